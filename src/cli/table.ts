import type { Table } from "../apps/app.js";
import { bitLength, magnitude } from "../numbers/integers.js";
import type { Rational } from "../numbers/rational.js";
import { csvHeader } from "../spec/csv-text.js";

/** Exact for a fixed-point value, whose decimal always ends. Any other value is given as its nearest double. */
export function decimalOf(value: Rational): string {
  const { numerator, denominator } = value;
  if ((denominator & (denominator - 1n)) !== 0n) return String(value.toNumber());
  const places = bitLength(denominator) - 1;
  if (places === 0) return String(numerator);
  const digits = String(magnitude(numerator) * 5n ** BigInt(places)).padStart(places + 1, "0");
  return `${numerator < 0n ? "-" : ""}${digits.slice(0, -places)}.${digits.slice(-places)}`;
}

type Batches = Iterable<Table["rows"]>;

export function* csvText(columns: readonly string[], batches: Batches): Generator<string> {
  yield `${csvHeader(columns)}\n`;
  for (const rows of batches) yield rows.map((row) => `${row.map(decimalOf).join(",")}\n`).join("");
}

/** An object for each row. `JSON.stringify` would round the values to doubles. */
export function* jsonText(columns: readonly string[], batches: Batches): Generator<string> {
  const keys = columns.map((column) => JSON.stringify(column));
  let before = "";
  yield "[";
  for (const rows of batches) {
    if (rows.length === 0) continue;
    yield before +
      rows.map((row) => `\n  { ${row.map((value, k) => `${keys[k]}: ${decimalOf(value)}`).join(", ")} }`).join(",");
    before = ",";
  }
  yield "\n]\n";
}
