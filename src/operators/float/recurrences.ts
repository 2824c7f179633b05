import type { CircuitBuilder } from "../../circuit/builder.js";
import { biasOf, onesOf } from "./format.js";
import { anyOf, complementIf, integer, isBelowZero, not, unless } from "./gates.js";
import { commonFormat, type FloatNets, significandOf, trueExponent } from "./nets.js";
import { normaliseOnce, roundFloat } from "./rounding.js";

/*
 * Non-restoring recurrences: one adder for each bit of the result. Neither a quotient nor a square root of floats can
 * lie half-way between two floats, so one bit beyond the mantissa decides the rounding, and no remainder is tested.
 */

export function floatDivide(builder: CircuitBuilder, a: FloatNets, b: FloatNets): FloatNets {
  const format = commonFormat(a, b);
  const { mantissa } = format;
  const divisor = significandOf(builder, b);
  const { max } = builder.range(divisor);
  let [partial, quotient, digit] = [significandOf(builder, a), integer(builder, 0), integer(builder, 1)];
  for (let step = 0; step < mantissa + 2; step++) {
    const sum = builder.add(partial, complementIf(builder, digit, divisor), digit);
    const remainder = builder.narrow(sum, { min: -max, max: max - 1n });
    digit = not(builder, isBelowZero(builder, remainder));
    quotient = builder.concat(quotient, digit, 1);
    partial = builder.shift(remainder, 1);
  }
  const { significand, high } = normaliseOnce(builder, quotient, mantissa + 2);
  const exact = builder.range(b.fraction).max === 0n;
  return roundFloat(builder, format, {
    sign: builder.xor(a.sign, b.sign),
    exponent: builder.subtract(a.exponent, trueExponent(builder, b), exact ? undefined : not(builder, high)),
    ...(exact ? { significand: a.fraction, width: mantissa } : { significand, width: mantissa + 1 }),
    sticky: integer(builder, 1),
    zero: builder.or(a.zero, b.infinite),
    infinite: builder.or(a.infinite, b.zero),
    nan: anyOf(builder, a.nan, b.nan, builder.and(a.zero, b.zero), builder.and(a.infinite, b.infinite)),
  });
}

/** The root of -0 is -0, and that of any other negative number is NaN. */
export function floatSqrt(builder: CircuitBuilder, a: FloatNets): FloatNets {
  const { format } = a;
  const { mantissa } = format;
  // The bias is odd, so this is even where the true exponent is, and its half is the root's biased exponent.
  const doubled = builder.add(a.exponent, integer(builder, biasOf(format)));
  const significand = significandOf(builder, a);
  const radicand = builder.mux(builder.bit(doubled, 0), builder.shift(significand, 1), significand);
  let [root, digit] = [integer(builder, 1), integer(builder, 1)];
  const leading = builder.subtract(builder.shift(radicand, 1 - mantissa), root);
  let remainder = leading;
  for (let bits = 1; bits <= mantissa; bits++) {
    const partial = builder.concat(remainder, builder.slice(radicand, mantissa - 1 - 2 * bits, 2), 2);
    // -(4 root + 1) after a one, and 4 root + 3 after a zero.
    const trial = builder.concat(complementIf(builder, digit, root), integer(builder, 3), 2);
    const limit = onesOf(bits + 2);
    remainder = builder.narrow(builder.add(partial, trial), { min: -limit, max: limit });
    digit = not(builder, isBelowZero(builder, remainder));
    root = builder.concat(root, digit, 1);
  }
  return roundFloat(builder, format, {
    sign: a.sign,
    exponent: builder.shift(doubled, -1),
    significand: root,
    width: mantissa + 1,
    sticky: integer(builder, 1),
    zero: a.zero,
    infinite: a.infinite,
    nan: builder.or(a.nan, unless(builder, a.sign, a.zero)),
  });
}
