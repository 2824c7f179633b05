import { powerOfTwo } from "../numbers/doubles.js";
import { Interval } from "../numbers/interval.js";
import type { SignedDigit } from "./coefficient.js";
import { integerBits, type Operand, signedIntegerBits } from "./operator.js";

/** A run of bits of an operand, or a constant word. */
export interface Field {
  /** The operand's position, or the constant itself. */
  readonly source: number | bigint;
  readonly from: number;
  /** Absent where the field runs to the top of the word, sign included. */
  readonly bits?: number;
  readonly words: Interval;
  /** The field's last bit is worth 2^weight. */
  readonly weight: number;
}

/** One term of a sum that a tree of adders will take. Its last bit is worth 2^weight. */
export type Row = { readonly weight: number; readonly values: Interval } & (
  | { readonly kind: "word"; readonly field: Field; readonly negative: boolean }
  | { readonly kind: "booth"; readonly multiplicand: Field; readonly multiplier: Field; readonly digit: number }
  | { readonly kind: "multiply"; readonly left: Field; readonly right: Field; readonly dsp: boolean }
);

export function operandField(position: number, { range, fraction }: Operand): Field {
  return { source: position, from: 0, words: range.scale(powerOfTwo(fraction)), weight: -fraction };
}

export function constantField(word: bigint, weight: number): Field {
  return { source: word, from: 0, words: Interval.ofInteger(word), weight };
}

export const signedWidth = (field: Field): number => Math.max(1, signedIntegerBits(field.words));

/** The bits of a row that are worth 2^cut or more. */
export function rowWidth(row: Row, cut: number): number {
  const top =
    row.kind === "booth" ? signedIntegerBits(row.values.hull(row.values.negate())) : integerBits(row.values.abs());
  const sign = row.kind !== "booth" && row.values.lo < 0 && row.values.hi > 0 ? 1 : 0;
  return Math.max(0, top + sign - Math.max(cut, row.weight));
}

/** A field times a constant given by its signed digits: a shift-and-add multiplier. */
export function shiftedRows(field: Field, digits: readonly SignedDigit[]): Row[] {
  return digits.map(({ exponent, negative }) => {
    const weight = field.weight + exponent;
    return {
      kind: "word",
      field,
      negative,
      weight,
      values: field.words.scale((negative ? -1 : 1) * powerOfTwo(weight)),
    };
  });
}

/** The fewest signed digits that add up to word × 2^weight. */
function nonAdjacentForm(word: bigint, weight: number): SignedDigit[] {
  const digits: SignedDigit[] = [];
  for (let [rest, exponent] = [word, weight]; rest !== 0n; rest >>= 1n, exponent++) {
    if ((rest & 1n) === 0n) continue;
    const negative = (rest & 2n) !== 0n;
    digits.push({ exponent, negative });
    if (negative) rest++;
  }
  return digits;
}

/** About how many bits `logicRows` would have from 2^cut up, without making them. */
export function logicBits(multiplicand: Field, multiplier: Field, cut: number): number {
  const [width, rows] = [signedWidth(multiplicand) + 1, signedWidth(multiplier)];
  const dropped = cut - multiplicand.weight - multiplier.weight;
  // A third of a constant's signed digits are not zero.
  const stride = typeof multiplier.source === "bigint" ? 3 : 2;
  let bits = 0;
  for (let place = 0; place < rows; place += stride) bits += Math.max(0, 1 + width - Math.max(0, dropped - place));
  return bits;
}

/** A product in LUTs: radix-4 Booth rows, half as many as the multiplier has bits. */
export function logicRows(multiplicand: Field, multiplier: Field): Row[] {
  if (typeof multiplier.source === "bigint")
    return shiftedRows(multiplicand, nonAdjacentForm(multiplier.source, multiplier.weight));
  const count = Math.ceil(signedWidth(multiplier) / 2);
  const topDigit = (word: number): number => Math.floor((Math.floor(word * powerOfTwo(3 - 2 * count)) + 1) / 2);
  const rows: Row[] = [];
  for (let digit = 0; digit < count; digit++) {
    const digits =
      digit === count - 1
        ? new Interval(topDigit(multiplier.words.lo), topDigit(multiplier.words.hi))
        : new Interval(-2, digit === 0 ? 1 : 2);
    const weight = multiplicand.weight + multiplier.weight + 2 * digit;
    const values = multiplicand.words.multiply(digits).scale(powerOfTwo(weight));
    rows.push({ kind: "booth", multiplicand, multiplier, digit, weight, values });
  }
  return rows;
}

export function multiplyRow(left: Field, right: Field, dsp: boolean): Row {
  const weight = left.weight + right.weight;
  return {
    kind: "multiply",
    left,
    right,
    dsp,
    weight,
    values: left.words.multiply(right.words).scale(powerOfTwo(weight)),
  };
}

/** Cuts a whole word, from the top, into fields that each fit a signed port. The short one is last, so it matters least. */
export function tile(field: Field, portWidth: number): Field[] {
  let from = signedWidth(field) - portWidth;
  if (from <= 0) return [field];
  const fields = [subfield(field, from)];
  while (from > 0) {
    const bits = Math.min(portWidth - 1, from);
    from -= bits;
    fields.push(subfield(field, from, bits));
  }
  return fields;
}

function subfield(field: Field, from: number, bits?: number): Field {
  const weight = field.weight + from;
  if (typeof field.source === "bigint") {
    const shifted = field.source >> BigInt(from);
    return constantField(bits === undefined ? shifted : BigInt.asUintN(bits, shifted), weight);
  }
  const top = (word: number): number => Math.floor(word * powerOfTwo(-from));
  const words =
    bits === undefined ? new Interval(top(field.words.lo), top(field.words.hi)) : new Interval(0, powerOfTwo(bits) - 1);
  return { source: field.source, from, bits, words, weight };
}
