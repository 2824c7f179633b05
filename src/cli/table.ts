import type { Table } from "../apps/app.js";
import { bitLength, magnitude } from "../numbers/integers.js";
import type { Rational } from "../numbers/rational.js";
import { csvHeader } from "../spec/csv-text.js";

const POWERS_OF_FIVE: bigint[] = [];

function powerOfFive(exponent: number): bigint {
  POWERS_OF_FIVE[exponent] ??= 5n ** BigInt(exponent);
  return POWERS_OF_FIVE[exponent];
}

/** Exact for a fixed-point value, whose decimal always ends. Any other value is given as its nearest double. */
export function decimalOf(value: Rational): string {
  const { numerator, denominator } = value;
  if ((denominator & (denominator - 1n)) !== 0n) return String(value.toNumber());
  const places = bitLength(denominator) - 1;
  if (places === 0) return String(numerator);
  const digits = String(magnitude(numerator) * powerOfFive(places)).padStart(places + 1, "0");
  return `${numerator < 0n ? "-" : ""}${digits.slice(0, -places)}.${digits.slice(-places)}`;
}

/** A table's text, for rows that come in batches. */
export interface TableText {
  readonly head: string;
  rows(rows: Table["rows"]): string;
  readonly tail: string;
  /** Ends a table that a failure has cut short, so that no program takes it for whole. */
  readonly brokenTail: string;
}

export const csvTable = (columns: readonly string[]): TableText => ({
  head: `${csvHeader(columns)}\n`,
  rows: (rows) => rows.map((row) => `${row.map(decimalOf).join(",")}\n`).join(""),
  tail: "",
  brokenTail: "error: this output is incomplete\n",
});

/** An object for each row. `JSON.stringify` would round the values to doubles. */
export function jsonTable(columns: readonly string[]): TableText {
  const keys = columns.map((column) => JSON.stringify(column));
  let count = 0;
  const textOf = (row: readonly Rational[]) =>
    `${count++ > 0 ? "," : ""}\n  { ${row.map((value, k) => `${keys[k]}: ${decimalOf(value)}`).join(", ")} }`;
  return { head: "[", rows: (rows) => rows.map(textOf).join(""), tail: "\n]\n", brokenTail: "\n" };
}

type Batches = Iterable<Table["rows"]>;

export function* tableText(text: TableText, batches: Batches): Generator<string> {
  yield text.head;
  for (const rows of batches) yield text.rows(rows);
  yield text.tail;
}
