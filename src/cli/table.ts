import type { Table } from "../apps/app.js";
import { bitLength, magnitude } from "../numbers/integers.js";
import type { Rational } from "../numbers/rational.js";

export { defaultTable, readTable } from "../apps/read-table.js";

/** Exact for a fixed-point value, whose decimal always ends. Any other value is given as its nearest double. */
export function decimalOf(value: Rational): string {
  const { numerator, denominator } = value;
  if ((denominator & (denominator - 1n)) !== 0n) return String(value.toNumber());
  const places = bitLength(denominator) - 1;
  if (places === 0) return String(numerator);
  const digits = String(magnitude(numerator) * 5n ** BigInt(places)).padStart(places + 1, "0");
  return `${numerator < 0n ? "-" : ""}${digits.slice(0, -places)}.${digits.slice(-places)}`;
}

/** Column names are the spec's names, which need no quoting. */
export function csvOf({ columns, rows }: Table): string {
  return [columns, ...rows.map((row) => row.map(decimalOf))].map((cells) => `${cells.join(",")}\n`).join("");
}

/** An object for each row. `JSON.stringify` would round the values to doubles. */
export function jsonOf({ columns, rows }: Table): string {
  const keys = columns.map((column) => JSON.stringify(column));
  const objects = rows.map((row) => `\n  { ${row.map((value, k) => `${keys[k]}: ${decimalOf(value)}`).join(", ")} }`);
  return `[${objects.join(",")}\n]\n`;
}
