import type { CircuitBuilder } from "../../circuit/builder.js";
import type { Net } from "../../circuit/circuit.js";
import { exponentOf } from "../../numbers/doubles.js";
import { bitLength } from "../../numbers/integers.js";
import { Interval } from "../../numbers/interval.js";
import { precisePi } from "../../numbers/precise.js";
import { Rational } from "../../numbers/rational.js";
import { lookUp } from "../../operators/elementary/coefficient-table.js";
import type { FunctionOptions } from "../../operators/elementary/problem.js";
import { normaliseFixed } from "../../operators/float/convert.js";
import { biasOf, type FloatFormat } from "../../operators/float/format.js";
import { anyOf, complementIf, integer, isBelowZero, isZero, unless, wideAdd } from "../../operators/float/gates.js";
import type { Multipliers } from "../../operators/float/multiply.js";
import { floatConstant, floatSelect, significandOf, trueExponent } from "../../operators/float/nets.js";
import type { FloatFunction } from "../../operators/float/program.js";
import { roundFloat } from "../../operators/float/rounding.js";
import { shiftLeftBy } from "../../operators/shifters.js";
import { faithfulFunction, faithfulMultiple, faithfulProduct } from "./fixed-steps.js";

/** Arguments need a stated range where the format reaches past that of a quadruple. */
const LARGEST_EXPONENT = 16_383;
/** The table of windows has at most 2^this entries, and a shifter does the rest. */
const TABLE_INDEX_BITS = 6;
/** Two ports of a DSP block. The product with so many bits of the window still has adders that fit a stage. */
const PIECE_BITS = 34;

/** Payne and Hanek's reduction (1983), for arguments with exponents from `lowest` to `highest`. */
interface Reduction {
  readonly lowest: number;
  readonly highest: number;
  /** No such argument is within 2^-this quarter turns of a whole number of them. */
  readonly cancelledBits: number;
  /** 2/π times 2^power, less than 1.01 too small. */
  readonly scaledConstant: (power: number) => bigint;
}

function planReduction(format: FloatFormat, range: Interval): Reduction {
  const { mantissa } = format;
  const lowest = Math.max(1 - biasOf(format), -Math.ceil(mantissa / 2));
  const highest = Math.max(lowest, Math.min(biasOf(format), range.isFinite ? exponentOf(range.magnitude) : Infinity));
  if (highest > LARGEST_EXPONENT)
    throw new RangeError(`sin and cos with ${format.exponent} exponent bits need a range`);
  const places = 4 * mantissa + 64;
  const bits = Math.max(0, highest) + 2 * places;
  const { numerator, denominator } = precisePi(bits + 16).value;
  const constant = (denominator << BigInt(bits + 1)) / numerator;
  const scaledConstant = (power: number): bigint => constant >> BigInt(bits - power);
  // Below 1, an argument is nearest to no turn at all, or over 0.36 from a quarter.
  let cancelledBits = 1 + Math.ceil(mantissa / 2);
  for (let exponent = 0; exponent <= highest; exponent++) {
    const step = BigInt.asUintN(places, scaledConstant(exponent + 1 - mantissa + places));
    const distance = nearestMultiple(step, 1n << BigInt(places), 1n << BigInt(mantissa)) - (2n << BigInt(mantissa));
    cancelledBits = Math.max(cancelledBits, places + 1 - bitLength(distance));
  }
  return { lowest, highest, cancelledBits, scaledConstant };
}

/** How near a positive multiple of `step`, below `count` steps, comes to a multiple of `modulus`: by continued fractions. */
function nearestMultiple(step: bigint, modulus: bigint, count: bigint): bigint {
  let [distance, nextDistance, steps, nextSteps] = [modulus, step, 0n, 1n];
  while (nextSteps < count && nextDistance > 0n) {
    const quotient = distance / nextDistance;
    [distance, nextDistance] = [nextDistance, distance % nextDistance];
    [steps, nextSteps] = [nextSteps, steps + quotient * nextSteps];
  }
  return nextSteps < count ? 0n : distance;
}

/** |x| in quarter turns modulo 4, to within 2 × 2^-fraction. `index` is the exponent less the lowest. */
function quarterTurns(
  builder: CircuitBuilder,
  significand: Net,
  index: Net,
  { lowest, highest, scaledConstant }: Reduction,
  fraction: number,
  multipliers: Multipliers,
): Net {
  const mantissa = bitLength(builder.range(significand).max);
  const indexBits = bitLength(BigInt(highest - lowest));
  const fineBits = Math.max(0, indexBits - TABLE_INDEX_BITS);
  const slack = 2 ** fineBits - 1;
  // The bits of 2/π before the window add whole turns, and those after it under 0.51 of a last place.
  const windowFraction = fraction + mantissa + 1;
  const width = windowFraction + 2;
  const windows = Array.from({ length: 2 ** (indexBits - fineBits) }, (_, coarse) => {
    const exponent = Math.min(highest, lowest + coarse * 2 ** fineBits);
    return BigInt.asUintN(width + slack, scaledConstant(exponent + 1 - mantissa + windowFraction + slack));
  });
  const [coarse] = lookUp(builder, builder.slice(index, fineBits, indexBits - fineBits), [windows], "lut");
  const window = builder.shift(shiftLeftBy(builder, coarse, builder.low(index, fineBits), width + slack), -slack);

  // At most two pieces reach below the last place of the sum, and each loses under a quarter of the result's.
  const inner = fraction + 2;
  let sum = integer(builder, 0);
  for (let from = 0; from < width; from += PIECE_BITS) {
    const piece = { net: builder.slice(window, from, PIECE_BITS), fraction: windowFraction - from };
    const product = faithfulProduct(builder, { net: significand, fraction: 0 }, piece, inner, multipliers);
    sum = builder.low(wideAdd(builder, sum, builder.low(product, inner + 2)), inner + 2);
  }
  return builder.shift(sum, -2);
}

/**
 * ±sin r, where r in [0, π/2] is the argument's distance from a zero of the function. Within 2^-nearBits quarter turns
 * of a zero the result is r. Elsewhere it is above 2^-nearBits, so a fixed-point sine with that many more bits will do.
 */
export function floatSinCos(
  which: "sin" | "cos",
  format: FloatFormat,
  range: Interval,
  options: FunctionOptions,
): FloatFunction {
  const { mantissa } = format;
  const reduction = planReduction(format, range);
  const { lowest, highest, cancelledBits } = reduction;
  const nearBits = Math.ceil(mantissa / 2);
  // In halves of a last place. Near a zero: 0.83 for taking r, 0.1 for the reduction, 0.02 for the product with π/2.
  // Elsewhere: 0.5 for the sine, 0.08 for the reduction, 0.33 for cutting it and for the product.
  const turnFraction = cancelledBits + mantissa + 6;
  const sineFraction = nearBits + mantissa + 1;
  const fraction = Math.max(turnFraction - nearBits, sineFraction + 2);
  const operand = { range: new Interval(0, 101 / 64), fraction };
  const rightAngle = precisePi(fraction + 16).value.multiply(Rational.of(1n, 2n));
  return {
    build(builder, a) {
      const index = trueExponent(builder, a, -lowest);
      const turns = quarterTurns(builder, significandOf(builder, a), index, reduction, turnFraction, options);
      const [odd, lower] = [0, 1].map((place) => builder.bit(turns, turnFraction + place));
      const falling = which === "sin" ? odd : builder.xor(odd, integer(builder, 1));
      const distance = builder.low(complementIf(builder, falling, turns), turnFraction);
      const isNear = isZero(builder, builder.shift(distance, nearBits - turnFraction));
      const [magnified, plain] = [nearBits, 0].map((by) =>
        builder.slice(distance, turnFraction - fraction - by, fraction),
      );
      const angle = faithfulMultiple(
        builder,
        { net: builder.mux(isNear, magnified, plain), fraction },
        rightAngle,
        fraction,
      );
      const sine = builder.shift(
        faithfulFunction(builder, "sin", angle, operand, sineFraction, options),
        fraction - sineFraction,
      );
      const least = 1n << BigInt(fraction - Math.max(nearBits, cancelledBits - nearBits));
      const value = normaliseFixed(
        builder,
        format,
        builder.low(builder.mux(isNear, angle, sine), fraction + 1),
        fraction,
        least,
      );

      const tiny = builder.or(a.zero, isBelowZero(builder, index));
      const beyond = unless(builder, builder.less(integer(builder, highest - lowest), index), tiny);
      const nan = anyOf(builder, a.nan, a.infinite, beyond);
      const result = roundFloat(builder, format, {
        ...value,
        sign: builder.xor(lower, which === "sin" ? a.sign : odd),
        exponent: builder.subtract(
          value.exponent,
          builder.mux(isNear, integer(builder, nearBits), integer(builder, 0)),
        ),
        sticky: integer(builder, 1),
        zero: integer(builder, 0),
        nan,
      });
      // Below 2^lowest, x and 1 are neighbours of the exact results.
      return floatSelect(
        builder,
        unless(builder, tiny, nan),
        which === "sin" ? a : floatConstant(builder, format, 1),
        result,
      );
    },
  };
}
