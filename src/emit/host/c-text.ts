import { bitLength, magnitude } from "../../numbers/integers.js";

/* C initialisers. Every function returns source text. */

const LINE_LENGTH = 100;
/** The longest string literal that C11 promises. */
const LONGEST_STRING = 4095;

function braced(items: readonly string[]): string {
  const line = items.join(", ");
  if (line.length <= LINE_LENGTH && !line.includes("\n")) return `{${line}}`;
  return `{\n${items.map((item) => `  ${item.replaceAll("\n", "\n  ")},\n`).join("")}}`;
}

/** A field that is left out is zero. */
export function struct(fields: Readonly<Record<string, string | number | boolean | undefined>>): string {
  const given = Object.entries(fields).filter(([, value]) => value !== undefined);
  return braced(given.map(([name, value]) => `.${name} = ${value}`));
}

export const array = (type: string, items: readonly (string | number)[]): string =>
  `(const ${type}[])${braced(items.map(String))}`;

/** A `PW_LIST`. */
export const list = (type: string, items: readonly (string | number)[]): string =>
  `{${items.length}, ${items.length > 0 ? array(type, items) : "NULL"}}`;

/** Any text, as UTF-8. Only characters that can form no escape, trigraph or comment stand for themselves. */
export function string(text: string): string {
  const bytes = [...new TextEncoder().encode(text)];
  const escaped = (byte: number) => `\\${byte.toString(8).padStart(3, "0")}`;
  if (bytes.length > LONGEST_STRING) return array("char", [...bytes.map((byte) => `'${escaped(byte)}'`), 0]);
  const plain = (byte: number) => /[\w ,.+[\]-]/.exec(String.fromCharCode(byte))?.[0];
  return `"${bytes.map((byte) => plain(byte) ?? escaped(byte)).join("")}"`;
}

/** Reads back as the same double. */
export const double = (value: number): string => (/^-?\d+$/.test(`${value}`) ? `${value}.0` : `${value}`);

/** A `pw_integer`. */
export function integer(value: bigint): string {
  const limbs = Array.from({ length: Math.floor(bitLength(magnitude(value)) / 32) + 1 }, (_, at) =>
    BigInt.asUintN(32, value >> BigInt(32 * at)).toString(16),
  );
  return list(
    "uint32_t",
    limbs.map((limb) => `0x${limb}`),
  );
}
