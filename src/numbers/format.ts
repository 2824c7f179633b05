import { type IntegerRange, widthOf } from "./integers.js";

/** A fixed-point word. Its value is its integer times 2^-fraction; `fraction` may be negative or exceed `width`. */
export interface Format {
  readonly width: number;
  readonly signed: boolean;
  readonly fraction: number;
}

export function formatHolding(range: IntegerRange, fraction: number): Format {
  return { width: widthOf(range), signed: range.min < 0n, fraction };
}

/** Every integer that the word can hold. */
export function capacityOf({ width, signed }: Format): IntegerRange {
  const count = 1n << BigInt(width);
  return signed ? { min: -count / 2n, max: count / 2n - 1n } : { min: 0n, max: count - 1n };
}

/** `s2.14` is signed, with 2 integer bits (sign included) and 14 fraction bits; `u8.0` is a byte. */
export function describeFormat({ width, signed, fraction }: Format): string {
  return `${signed ? "s" : "u"}${width - fraction}.${fraction}`;
}
