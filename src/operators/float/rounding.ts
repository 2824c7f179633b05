import type { CircuitBuilder } from "../../circuit/builder.js";
import type { Net } from "../../circuit/circuit.js";
import { type FloatFormat, onesOf } from "./format.js";
import { isBelowZero, isNonzero, isZero, unless } from "./gates.js";
import type { FloatNets } from "./nets.js";

/** A normalised result before rounding. Of its flags, `nan` overrides `infinite`, and that overrides `zero`. */
export interface Unrounded {
  readonly sign: Net;
  /** Biased, and not yet limited to the format's range. */
  readonly exponent: Net;
  /** Of `width` bits, of which the first is taken to be 1. */
  readonly significand: Net;
  readonly width: number;
  /** Set where bits beyond the significand are not all zero. Give 1 where there can be no tie. */
  readonly sticky?: Net;
  readonly zero?: Net;
  readonly infinite?: Net;
  readonly nan?: Net;
}

/** To nearest, ties to even. Then overflow gives infinity, and underflow gives zero. */
export function roundFloat(builder: CircuitBuilder, format: FloatFormat, value: Unrounded): FloatNets {
  const no = builder.constant(0n);
  const { sign, significand, sticky = no, zero = no, infinite = no, nan = no } = value;
  const fractionBits = format.mantissa - 1;
  const dropped = value.width - format.mantissa;
  const kept = builder.slice(significand, dropped, fractionBits);
  const below = builder.or(sticky, isNonzero(builder, builder.low(significand, Math.max(0, dropped - 1))));
  const up = builder.and(builder.bit(significand, dropped - 1), builder.or(below, builder.bit(kept, 0)));
  // A carry out of the fraction raises the exponent.
  const rounded = builder.add(builder.concat(value.exponent, kept, fractionBits), no, up);
  const exponent = builder.shift(rounded, -fractionBits);
  const top = onesOf(format.exponent);
  const underflow =
    builder.range(exponent).min > 0n ? no : builder.or(isBelowZero(builder, exponent), isZero(builder, exponent));
  const overflow = builder.less(builder.constant(top - 1n), exponent);
  return {
    format,
    sign,
    exponent: builder.low(exponent, format.exponent),
    fraction: builder.low(rounded, fractionBits),
    zero: unless(builder, builder.or(zero, underflow), infinite, nan),
    infinite: unless(builder, builder.or(infinite, unless(builder, overflow, zero)), nan),
    nan,
  };
}

/** For a word of `width` bits with its leading one in either of the top two: drops a bit, and tells which it was. */
export function normaliseOnce(builder: CircuitBuilder, word: Net, width: number): { significand: Net; high: Net } {
  const high = builder.bit(word, width - 1);
  return { significand: builder.mux(high, builder.shift(word, -1), builder.low(word, width - 1)), high };
}
