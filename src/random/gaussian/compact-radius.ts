import type { CircuitBuilder } from "../../circuit/builder.js";
import type { Net } from "../../circuit/circuit.js";
import { powerOfTwo, productUp, sumUp } from "../../numbers/doubles.js";
import { functionRange } from "../../numbers/function-ranges.js";
import { Interval } from "../../numbers/interval.js";
import { lookUp } from "../../operators/elementary/coefficient-table.js";
import type { FunctionOptions } from "../../operators/elementary/problem.js";
import { type Operand, operandWithin, wordsOf } from "../../operators/operator.js";
import { normalise } from "../../operators/shifters.js";
import { roundedProduct } from "./box-muller-transform.js";

const SLOPE_FRACTION = 14;
/** Of the intercepts and the radius. They are unsigned, so 16 bits hold them out to 16 sigma. */
export const RADIUS_FRACTION = 12;
/** The bits of the scaled input that reach the multiplier. */
const SCALED_BITS = 16;
/** Each segment is cut into this many steps for its proof. */
const STEPS = 16;

/** intercept + slope × m, where m in [1/2, 1) is the scaled distance of u from the nearer end of (0, 1). */
interface Line {
  readonly slope: number;
  readonly intercept: number;
  /** Holds the line, on the segment. */
  readonly values: Interval;
  /** Bounds its distance from the radius there. */
  readonly error: number;
}

interface CompactRadius {
  readonly inputBits: number;
  readonly segments: number;
  readonly result: Operand;
  /** Proved, for every input word. */
  readonly error: number;
  build(builder: CircuitBuilder, u: Net): Net;
}

/**
 * sqrt(-2 log u) from one table of lines. Each half of (0, 1) has `depth` - 1 octaves that shrink towards its end, each
 * in 2^partBits parts. A word of the lower half stands for the bottom of its step, and one of the upper half for the
 * top, so that inverting it gives 1 - u. A distance under 2^-depth is clamped to that.
 */
export function compactRadius(depth: number, partBits: number, options: FunctionOptions): CompactRadius {
  const lines = fitLines(depth, partBits);
  const slopes = operandWithin(Interval.within(Math.max(...lines.map(({ slope }) => Math.abs(slope)))), SLOPE_FRACTION);
  const scaled = operandWithin(new Interval(1 / 2, 1 - powerOfTwo(-SCALED_BITS)), SCALED_BITS);
  const product = roundedProduct(slopes, scaled, RADIUS_FRACTION, options);
  const evaluation = sumUp(product.error.magnitude, productUp(slopes.range.hi, powerOfTwo(-SCALED_BITS)));
  const values = lines.map((line) => line.values).reduce((a, b) => a.hull(b));
  // Near u = 1 a line may dip a last place below zero, which only turns a tiny sample round.
  const result = operandWithin(values.add(Interval.within(evaluation)), RADIUS_FRACTION);
  const columns = [
    lines.map(({ slope }) => BigInt(slope * powerOfTwo(SLOPE_FRACTION))),
    lines.map(({ intercept }) => BigInt(intercept * powerOfTwo(RADIUS_FRACTION))),
  ];
  const bits = depth + partBits - 1;
  return {
    inputBits: bits + 1,
    segments: lines.length,
    result,
    error: sumUp(Math.max(...lines.map(({ error }) => error)), evaluation),
    build(builder, u) {
      const zero = builder.constant(0n);
      const isUpper = builder.bit(u, bits);
      const flips = builder.mux(isUpper, builder.constant((1n << BigInt(bits)) - 1n), zero);
      const { word, count } = normalise(builder, builder.xor(builder.low(u, bits), flips), bits, depth - 2);
      const below = builder.slice(word, bits - SCALED_BITS, SCALED_BITS - 1);
      const clamped = builder.mux(builder.bit(word, bits - 1), below, zero);
      const part = builder.shift(clamped, partBits + 1 - SCALED_BITS);
      const row = builder.concat(builder.concat(count, isUpper, 1), part, partBits);
      const [slope, intercept] = lookUp(builder, row, columns, options.bram ? "bram" : "lut");
      const m = builder.concat(builder.constant(1n), clamped, SCALED_BITS - 1);
      return builder.narrow(builder.add(intercept, product.build(builder, [slope, m])), wordsOf(result));
    },
  };
}

/** In the table's order: by octave, then half, then part. */
export function fitLines(depth: number, partBits: number): Line[] {
  const parts = 2 ** partBits;
  return Array.from({ length: 2 * (depth - 1) * parts }, (_, row) => {
    const from = (parts + (row % parts)) / (2 * parts);
    const isUpper = ((row >> partBits) & 1) === 1;
    return fitLine(isUpper, powerOfTwo(-1 - (row >> (partBits + 1))), from, 1 / (2 * parts));
  });
}

/**
 * The chord's slope, with the intercept that centres the error: the minimax line, where the curve bends one way.
 * Between two steps of h, the error strays from their own chord by at most h^2 / 8 times the second derivative.
 */
function fitLine(isUpper: boolean, scale: number, from: number, length: number): Line {
  const uniformsAt = (m: Interval): Interval => (isUpper ? Interval.ONE.subtract(m.scale(scale)) : m.scale(scale));
  const radiiAt = (m: Interval): Interval => {
    // -log u is at least 1 - u, which stays exact where u itself is too near 1 for a double.
    const logarithm = functionRange("log", uniformsAt(m)).negate();
    return functionRange("sqrt", (isUpper ? logarithm.max(m.scale(scale)) : logarithm).scale(2));
  };
  const nearest = (value: number, fraction: number) => Math.round(value * powerOfTwo(fraction)) / powerOfTwo(fraction);

  const step = length / STEPS;
  const points = Array.from({ length: STEPS + 1 }, (_, k) => Interval.point(from + k * step));
  const radii = points.map(radiiAt);
  const slope = nearest((radii[STEPS].middle - radii[0].middle) / length, SLOPE_FRACTION);
  const residuals = radii.map((radius, k) => radius.subtract(points[k].scale(slope))).reduce((a, b) => a.hull(b));
  const intercept = nearest(residuals.middle, RADIUS_FRACTION);

  // The second derivative in u is (1/f - 1/f^3) / u^2.
  const whole = new Interval(from, from + length);
  const inverse = functionRange("reciprocal", radiiAt(whole));
  const relativeStep = functionRange("reciprocal", uniformsAt(whole)).scale(scale * step);
  const bend = inverse.subtract(inverse.multiply(inverse.square())).multiply(relativeStep.square());
  const offset = Interval.point(intercept);
  return {
    slope,
    intercept,
    values: whole.scale(slope).add(offset),
    error: sumUp(residuals.subtract(offset).magnitude, bend.magnitude / 8),
  };
}
