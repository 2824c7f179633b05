import type { CircuitBuilder } from "../../circuit/builder.js";
import { normalise } from "../shifters.js";
import { magnitudeKey } from "./compare.js";
import { anyOf, complementIf, integer, not, shiftOut, unless } from "./gates.js";
import { commonFormat, type FloatNets, floatNegate, significandOf } from "./nets.js";
import { roundFloat } from "./rounding.js";

/** Correctly rounded, on a single path. An exact cancellation gives +0. */
export function floatAdd(builder: CircuitBuilder, a: FloatNets, b: FloatNets): FloatNets {
  const format = commonFormat(a, b);
  const { mantissa } = format;
  // The flags alone settle a sum with an infinity.
  const keyOf = (value: FloatNets) => magnitudeKey(builder, { ...value, infinite: integer(builder, 0) });
  const swap = builder.less(keyOf(a), keyOf(b));
  const pick = (first: FloatNets, second: FloatNets): FloatNets => ({
    ...first,
    sign: builder.mux(swap, second.sign, first.sign),
    exponent: builder.mux(swap, second.exponent, first.exponent),
    fraction: builder.mux(swap, second.fraction, first.fraction),
  });
  const [large, small] = [pick(a, b), pick(b, a)];

  // A zero is shifted right out. It leaves a sticky bit, which is too small to move the rounded sum.
  const distance = builder.subtract(large.exponent, small.exponent);
  const guarded = builder.shift(significandOf(builder, small), 2);
  const aligned = shiftOut(builder, guarded, distance, builder.or(a.zero, b.zero));
  const subtracts = builder.xor(a.sign, b.sign);
  const addend = complementIf(builder, subtracts, builder.concat(aligned.word, aligned.sticky, 1));
  const width = mantissa + 4;
  const sum = builder.low(builder.add(builder.shift(significandOf(builder, large), 3), addend, subtracts), width);

  const { word, count } = normalise(builder, sum, width);
  const cancels = not(builder, builder.bit(word, width - 1));
  const bothZero = builder.and(a.zero, b.zero);
  const infinite = builder.or(a.infinite, b.infinite);
  const finiteSign = unless(builder, large.sign, builder.and(subtracts, builder.or(cancels, bothZero)));
  return roundFloat(builder, format, {
    sign: builder.mux(a.infinite, a.sign, builder.mux(b.infinite, b.sign, finiteSign)),
    exponent: builder.add(large.exponent, builder.subtract(integer(builder, 1), count)),
    significand: word,
    width,
    zero: builder.or(cancels, bothZero),
    infinite,
    nan: anyOf(builder, a.nan, b.nan, builder.and(subtracts, builder.and(a.infinite, b.infinite))),
  });
}

export const floatSubtract = (builder: CircuitBuilder, a: FloatNets, b: FloatNets): FloatNets =>
  floatAdd(builder, a, floatNegate(builder, b));
