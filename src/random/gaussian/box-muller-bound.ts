import { powerOfTwo, productUp, sumUp } from "../../numbers/doubles.js";
import { functionRange } from "../../numbers/function-ranges.js";
import { Interval } from "../../numbers/interval.js";

/** A function unit's contract: it is within `tolerance` before it rounds to nearest at `fraction` bits. */
export interface Precision {
  readonly fraction: number;
  /** Under half a last place, so that the result never passes a bound that its format holds. */
  readonly tolerance: number;
}

/** Of e = -2 log u0, of f = sqrt e, and of g, the sine or the cosine. */
export interface Precisions {
  readonly e: Precision;
  readonly f: Precision;
  readonly g: Precision;
}

export const errorOf = ({ fraction, tolerance }: Precision): number => sumUp(powerOfTwo(-fraction - 1), tolerance);

const root = (x: Interval): Interval => functionRange("sqrt", x);

/** Holds -2 log u, for u from 2^-bits to 1. */
export const squaredRadii = (bits: number): Interval =>
  functionRange("log", new Interval(powerOfTwo(-bits), 1))
    .scale(-2)
    .max(Interval.ZERO);

/** Bounds the radius that a uniform of this many bits can give. */
export const reachOf = (bits: number): number => root(squaredRadii(bits)).hi;

export const bitsToReach = (radius: number): number => Math.ceil(radius ** 2 / (2 * Math.LN2));

/**
 * Bounds |f g as computed - f g|, for every input, given what the product's own rounding adds. The root magnifies the
 * error of a small e, and a large f that of g, so each octave of the computed e is taken by itself.
 */
export function sampleError(radiusBits: number, { e, f, g }: Precisions, productError: number): number {
  const [eError, fError, gError] = [e, f, g].map(errorOf);
  const largest = squaredRadii(radiusBits).hi;
  const rootChange = (computed: number): number => {
    const x = Interval.point(computed);
    const roots = root(x).add(root(x.add(Interval.within(eError))));
    return productUp(eError, functionRange("reciprocal", roots).hi);
  };
  // Where the computed e is 0, so is the computed f.
  let worst = root(Interval.point(eError)).hi;
  for (let low = powerOfTwo(-e.fraction); low <= sumUp(largest, eError); low *= 2) {
    const radius = root(Interval.point(Math.min(largest, sumUp(2 * low, eError)))).hi;
    // f' g' - f g = (f' - f) g' + f (g' - g), and |g'| is at most 1.
    worst = Math.max(worst, sumUp(sumUp(rootChange(low), fError), productUp(radius, gError)));
  }
  return sumUp(worst, productError);
}
