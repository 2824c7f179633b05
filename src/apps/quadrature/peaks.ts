import { pointAt } from "./doubles.js";
import type { BoxProblem, Innermost, Loop, Outer } from "./doubles-problem.js";

/** Along each axis, in boxes of one to four dimensions: about as many as the reference's first panels have. */
const SCAN_POINTS = [384, 60, 18, 10];
const LEAST_STRIDE = 2 ** -24;
const MOST_MOVES = 200;
/** A peak is narrow where it falls to this share of its height on both sides, within a step of the scan. */
const NARROW = 1 / 4;

/**
 * For each axis, the shares of it at which an integrand's highest peak lies, if that is narrow. A grid that misses the
 * peak mostly still meets its tail, from where it can be climbed.
 */
export function narrowPeaks({ limits, integrand }: BoxProblem, outputs: number): number[][] {
  const terms = new Array<number>(outputs).fill(0);
  const sizesAt = (shares: readonly number[]): readonly number[] => {
    let loop: Loop | undefined = integrand;
    const last = limits.length - 1;
    for (let axis = 0; loop && axis < last; axis++) loop = (loop as Outer)(pointAt(limits[axis], shares[axis]));
    if (!loop) return terms.fill(0);
    (loop as Innermost)(pointAt(limits[last], shares[last]), terms);
    return terms;
  };
  const count = SCAN_POINTS[limits.length - 1];
  const starts = terms.map(() => ({ shares: limits.map(() => 0.5), size: 0 }));
  for (let index = 0; index < count ** limits.length; index++) {
    const shares = limits.map((_, axis) => ((Math.floor(index / count ** axis) % count) + Math.SQRT1_2) / count);
    for (const [output, term] of sizesAt(shares).entries())
      if (Math.abs(term) > starts[output].size) starts[output] = { shares, size: Math.abs(term) };
  }
  const peaks = starts.map(({ shares }, output) => {
    const sizeAt = (point: readonly number[]) => Math.abs(sizesAt(point)[output]);
    const top = climb(sizeAt, shares, 1 / count);
    const fallsAlong = (axis: number) =>
      [-1, 1].every((sign) => sizeAt(moved(top, axis, sign / count)) < NARROW * sizeAt(top));
    return top.map((share, axis) => (fallsAlong(axis) ? [share] : []));
  });
  return limits.map((_, axis) => peaks.flatMap((peak) => peak[axis]));
}

const moved = (shares: readonly number[], axis: number, by: number): number[] =>
  shares.map((share, at) => (at === axis ? Math.min(1, Math.max(0, share + by)) : share));

/** Compass search: takes a stride along any axis that rises, and halves it where none does. */
function climb(sizeAt: (shares: readonly number[]) => number, start: number[], firstStride: number): number[] {
  let [top, height, stride] = [start, sizeAt(start), firstStride];
  for (let moves = 0; moves < MOST_MOVES && stride >= LEAST_STRIDE; moves++) {
    const around = top.flatMap((_, axis) => [moved(top, axis, -stride), moved(top, axis, stride)]);
    const sizes = around.map(sizeAt);
    const highest = Math.max(...sizes);
    if (highest > height) [top, height] = [around[sizes.indexOf(highest)], highest];
    else stride /= 2;
  }
  return top;
}
