import { Rational } from "../numbers/rational.js";
import type { Problems } from "./problems.js";
import type { Text } from "./source.js";
import { suggest } from "./suggest.js";

/** The size of each unit in the base unit of its kind. */
export type Units = ReadonlyMap<string, Rational>;

const units = (sizes: Record<string, number>, per = 1n): Units =>
  new Map(Object.entries(sizes).map(([unit, size]) => [unit, Rational.of(BigInt(size), per)]));

export const HERTZ = units({ Hz: 1, kHz: 1e3, MHz: 1e6, GHz: 1e9 });
export const SECONDS = units({ s: 1e9, ms: 1e6, us: 1e3, "\u00B5s": 1e3, "\u03BCs": 1e3, ns: 1 }, 10n ** 9n);
export const BYTES: Units = new Map([
  ...units({ B: 1, kB: 1e3, MB: 1e6, GB: 1e9, KiB: 2 ** 10, MiB: 2 ** 20, GiB: 2 ** 30 }),
  ...units({ bit: 1, kbit: 1e3, Mbit: 1e6, Gbit: 1e9, Kibit: 2 ** 10 }, 8n),
]);
export const BYTES_PER_SECOND: Units = new Map([...BYTES].map(([unit, size]) => [`${unit}/s`, size]));

/** The first `length` characters. */
export function textBefore(text: Text, length: number): Text {
  return { value: text.value.slice(0, length), locate: text.locate };
}

/** Splits `2 * 100 MHz` into its expression and the size of its unit. */
export function splitQuantity(text: Text, known: Units, problems: Problems): [Text, Rational] | undefined {
  const value = text.value.trimEnd();
  const match = /(?<!\p{L})\p{L}+(\s*\/\s*s)?$/u.exec(value);
  if (!match || !/[\p{L}\d_.)]$/u.test(value.slice(0, match.index).trimEnd())) {
    const span = text.locate(0, value.length);
    return problems.error(span, "expected a number and its unit", { help: suggest("", known.keys()) });
  }
  const unit = match[0].replace(/\s/g, "");
  const size = known.get(unit);
  if (size) return [textBefore(text, match.index), size];
  // `Gb/s` is one letter from `GB/s` and an eighth of it.
  const help = suggest(unit.replace(/b(?=\/s|$)/, "bit"), known.keys());
  return problems.error(text.locate(match.index, value.length), `unknown unit \`${unit}\``, { help });
}
