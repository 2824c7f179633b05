import { exponentOf } from "../../numbers/doubles.js";
import { Interval } from "../../numbers/interval.js";
import { preciseValue } from "../../numbers/precise.js";
import { Rational } from "../../numbers/rational.js";
import type { FunctionOptions } from "../../operators/elementary/problem.js";
import { fixedSize, normaliseFixed, signAndSize } from "../../operators/float/convert.js";
import { biasOf, type FloatFormat } from "../../operators/float/format.js";
import { complementIf, integer, isZero, unless, wideAdd } from "../../operators/float/gates.js";
import { significandOf } from "../../operators/float/nets.js";
import type { FloatFunction } from "../../operators/float/program.js";
import { roundFloat } from "../../operators/float/rounding.js";
import { faithfulFunction, faithfulMultiple, faithfulProduct } from "./fixed-steps.js";

/* A value that is within half a last place of the exact one rounds to one of the exact one's two neighbours. */

const logOfTwo = (): Rational => preciseValue("log", Rational.of(2n), 128).value;

/** exp x = 2^k exp y, where y = x - k log 2 lies in (-1/2, 1/2). */
export function floatExp(format: FloatFormat, range: Interval, options: FunctionOptions): FloatFunction {
  const fraction = format.mantissa + 4;
  // From 2^(exponent - 1) on, the result overflows or underflows.
  const integerBits = Math.max(0, Math.min(format.exponent - 1, exponentOf(range.magnitude) + 1));
  const saturates = integerBits === format.exponent - 1;
  const half = 1n << BigInt(fraction - 1);
  const log2 = logOfTwo();
  return {
    build(builder, a) {
      const { size, guard, tooLarge } = fixedSize(builder, a, integerBits + fraction, fraction);
      const signed = complementIf(builder, a.sign, size);
      // k is within 1/2 + 1/8 + 1/(16 log 2) of x / log 2.
      const coarse = { net: builder.shift(signed, 4 - fraction), fraction: 4 };
      const eighths = faithfulMultiple(builder, coarse, Rational.ONE.divide(log2), 3);
      const k = builder.shift(builder.add(eighths, integer(builder, 4)), -3);
      const multiple = faithfulMultiple(builder, { net: k, fraction: 0 }, log2.negate(), fraction);
      const y = builder.narrow(wideAdd(builder, multiple, signed, builder.xor(guard, a.sign)), {
        min: -half,
        max: half,
      });
      // Half a last place is 8 × 2^-fraction or more. The power errs by 4 of those, and y by 1.5 times a slope of 1.65.
      const power = faithfulFunction(
        builder,
        "exp",
        y,
        { range: Interval.within(0.5), fraction },
        fraction - 2,
        options,
      );
      const value = normaliseFixed(builder, format, power, fraction - 2, half >> 2n);
      return roundFloat(builder, format, {
        ...value,
        exponent: builder.add(k, value.exponent),
        sticky: integer(builder, 1),
        zero: builder.and(tooLarge, a.sign),
        infinite: unless(builder, tooLarge, a.sign),
        nan: saturates ? a.nan : builder.or(a.nan, tooLarge),
      });
    },
  };
}

/**
 * log x = k log 2 + log(1 + z), where x = 2^k (1 + z) and z lies in [-1/4, 1/2). Near x = 1 the result is z - z²/2.
 * Elsewhere it is above 2^-(nearBits + 1), so a fixed-point logarithm with that many more bits is accurate enough.
 */
export function floatLog(format: FloatFormat, options: FunctionOptions): FloatFunction {
  const { mantissa } = format;
  const nearBits = Math.ceil(mantissa / 2);
  const fraction = mantissa + nearBits + 1;
  const operand = { range: new Interval(0.75, 1.5), fraction: mantissa };
  const log2 = logOfTwo();
  return {
    build(builder, a) {
      const halved = builder.bit(a.fraction, mantissa - 2);
      const significand = significandOf(builder, a);
      const reduced = builder.mux(halved, significand, builder.shift(significand, 1));
      const k = builder.add(a.exponent, integer(builder, -biasOf(format)), halved);
      // Where k is not 0, the result is above 1/4, and half its last place holds both errors.
      const multiple = faithfulMultiple(builder, { net: k, fraction: 0 }, log2, mantissa + 3);
      const logarithm = faithfulFunction(builder, "log", reduced, operand, fraction, options);
      const far = wideAdd(builder, builder.shift(multiple, nearBits - 2), logarithm);

      // Exactly (z - z²/2) × 2^nearBits, where the high bits of z only repeat its sign.
      const zBits = mantissa - nearBits;
      const signBits = complementIf(builder, halved, integer(builder, 0));
      const z = builder.concat(signBits, builder.low(reduced, zBits), zBits);
      const isSmall = builder.equal(builder.slice(reduced, zBits, nearBits), builder.low(signBits, nearBits));
      const isNear = builder.and(isSmall, isZero(builder, k));
      const square = faithfulProduct(builder, { net: z, fraction: 0 }, { net: z, fraction: 0 }, 0, options);
      const series = builder.subtract(builder.shift(z, mantissa + 1), square);
      const near = builder.shift(series, nearBits - zBits);

      const { sign, size } = signAndSize(builder, builder.mux(isNear, near, far));
      const value = normaliseFixed(builder, format, size, fraction, 1n << BigInt(mantissa));
      return roundFloat(builder, format, {
        ...value,
        sign: builder.or(a.zero, unless(builder, sign, a.infinite)),
        exponent: builder.subtract(
          value.exponent,
          builder.mux(isNear, integer(builder, nearBits), integer(builder, 0)),
        ),
        sticky: integer(builder, 1),
        infinite: builder.or(a.zero, a.infinite),
        nan: builder.or(a.nan, unless(builder, a.sign, a.zero)),
      });
    },
  };
}
