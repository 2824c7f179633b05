import { Ball } from "../../numbers/ball.js";
import { exponentOf, powerOfTwo } from "../../numbers/doubles.js";
import { greatest, least } from "../../numbers/integers.js";
import { Rational } from "../../numbers/rational.js";
import { argumentAt, argumentsOf, type Segment } from "./curve.js";
import { growthOf, HIGHEST_ORDER, ROUNDING_ALLOWANCE, taylorSeries, termBound } from "./taylor.js";

/** A polynomial in t, which runs from -1 at a segment's first word to 1 just past its last. */
export interface Fit {
  /** From the constant up. */
  readonly coefficients: readonly Ball[];
  /** Proved: some polynomial with coefficients in those balls is this near the curve, at each of its words. */
  readonly error: number;
}

/** Beyond what the tolerance needs, so that the balls' radii do not matter. */
const SPARE_BITS = 40;
const SHARE_BITS = 16n;

/** The coefficients of the Chebyshev polynomials, from the constant up. */
const CHEBYSHEV = [[1n], [0n, 1n]];
for (let n = 2; n < HIGHEST_ORDER; n++) {
  CHEBYSHEV.push([0n, ...CHEBYSHEV[n - 1]].map((value, k) => 2n * value - (CHEBYSHEV[n - 2][k] ?? 0n)));
}

export const sizeOf = (ball: Ball): number => Number(ball.magnitude) * powerOfTwo(-ball.fraction) * ROUNDING_ALLOWANCE;

/**
 * Takes a Taylor series whose remainder is small beside `tolerance`, and cuts its Chebyshev expansion at `degree`.
 * That is within a few per cent of minimax, and the dropped coefficients bound the error.
 */
export function fitSegment({ curve, first, bits }: Segment, degree: number, tolerance: number): Fit {
  const size = 1n << BigInt(bits);
  const [min, max] = [greatest(first, curve.words.min), least(first + size - 1n, curve.words.max)];
  const fraction = Math.max(0, -exponentOf(tolerance)) + SPARE_BITS;

  const growth = growthOf(curve.f, argumentsOf(curve, { min, max }));
  const distance = (Math.abs(curve.step.toNumber()) * Number(max - min)) / 2;
  let order = min === max ? 0 : degree;
  while (order + 1 < HIGHEST_ORDER && termBound(growth, order + 1, distance) > tolerance / 256) order++;
  let error = termBound(growth, order + 1, distance);

  const centre = argumentAt(curve, Rational.of(min + max, 2n));
  const series = taylorSeries(curve.f, centre, curve.step.multiply(Rational.of(size, 2n)), order, fraction);
  // The part of the segment that the curve fills, rounded up.
  const share = (((max - min) << SHARE_BITS) + size - 1n) / size;
  for (let n = order; n > degree; n--) error += economise(series, share);
  while (series.length <= degree) series.push(Ball.integer(0n, fraction));

  // The series is about the middle of the words; move it to the middle of the segment.
  const offset = 2n * first + size - min - max;
  for (let from = 0; from < degree; from++) {
    for (let k = degree - 1; k >= from; k--) series[k] = series[k].add(series[k + 1].scale(offset, size));
  }
  return { coefficients: series, error: error * ROUNDING_ALLOWANCE };
}

/** Removes the last term by taking away a Chebyshev polynomial scaled to ±share. Gives the most that this changes. */
function economise(series: Ball[], share: bigint): number {
  const n = series.length - 1;
  const scaled = (factor: bigint, power: number): Ball =>
    series[n].scale(factor * share ** BigInt(power), 1n << (SHARE_BITS * BigInt(power) + BigInt(n - 1)));
  for (let k = n - 2; k >= 0; k -= 2) series[k] = series[k].subtract(scaled(CHEBYSHEV[n][k], n - k));
  const change = sizeOf(scaled(1n, n));
  series.pop();
  return change;
}

/** The same polynomial as c0 + (t - nodes[0]) (c1 + (t - nodes[1]) (c2 + ...)). */
export function newtonForm(coefficients: readonly Ball[], nodes: readonly Rational[]): Ball[] {
  const form = [...coefficients];
  nodes.forEach(({ numerator, denominator }, from) => {
    for (let k = form.length - 2; k >= from; k--) form[k] = form[k].add(form[k + 1].scale(numerator, denominator));
  });
  return form;
}
