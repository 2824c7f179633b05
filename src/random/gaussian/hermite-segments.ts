import { inverseNormalTail, normalDensity } from "../../numbers/distributions.js";

// A uniform code is folded to its distance from the middle, which stands for u = 1/2 + distance × 2^-32.

export const UNIFORM_BITS = 32;
export const DISTANCE_BITS = UNIFORM_BITS - 1;
export const DISTANCES = 2 ** DISTANCE_BITS;
/** No segment is longer than 2^this. Any longer, and the first would miss the negative coefficient that it loses. */
export const OFFSET_BITS = 26;
export const DEGREE = 5;

const CODE = 2 ** -UNIFORM_BITS;
/** Half a unit in the last of 21 bits behind the hidden one. */
const MIDPOINT_ERROR = 2 ** -22;
/** The last codes go in pairs, each on a line, because their quintics would overflow binary32. */
const LINEAR_CODES = 64;

export interface Segment {
  /** Its first distance. It ends where the next starts. */
  readonly start: number;
  /** Of the powers of u - u(start), the constant first. Each is a binary32 number, and none is negative. */
  readonly coefficients: readonly number[];
}

export const quantileAt = (distance: number): number => inverseNormalTail(0.5 - distance * CODE);

function valueAndDerivatives(distance: number): number[] {
  const x = quantileAt(distance);
  const slope = 1 / normalDensity(x);
  return [x, slope, x * slope * slope];
}

/** Matches the quantile and two derivatives at both ends, but for a negative coefficient, which becomes zero. */
function quintic(start: number, codes: number): number[] {
  const h = codes * CODE;
  const [x0, slope0, curve0] = valueAndDerivatives(start);
  const [x1, slope1, curve1] = valueAndDerivatives(start + codes);
  // What Taylor's quadratic leaves over at the far end.
  const value = x1 - x0 - h * (slope0 + (h * curve0) / 2);
  const slope = h * (slope1 - slope0 - h * curve0);
  const curve = (h * h * (curve1 - curve0)) / 2;
  return [
    x0,
    slope0,
    curve0 / 2,
    (10 * value - 4 * slope + curve) / h ** 3,
    (-15 * value + 7 * slope - 2 * curve) / h ** 4,
    (6 * value - 3 * slope + curve) / h ** 5,
  ].map((coefficient) => Math.max(0, coefficient));
}

function fitsMidpoint(start: number, codes: number): boolean {
  const offset = (codes / 2) * CODE;
  const value = quintic(start, codes).reduceRight((sum, coefficient) => sum * offset + coefficient);
  return Math.abs(value / quantileAt(start + codes / 2) - 1) <= MIDPOINT_ERROR;
}

/** Each segment is what remains, halved until it is accurate enough. */
export function hermiteSegments(): Segment[] {
  const segments: Segment[] = [];
  const linearFrom = DISTANCES - LINEAR_CODES;
  for (let start = 0; start < linearFrom; ) {
    let codes = Math.min(linearFrom - start, 2 ** OFFSET_BITS);
    while (!fitsMidpoint(start, codes)) codes = Math.ceil(codes / 2);
    segments.push({ start, coefficients: quintic(start, codes).map(Math.fround) });
    start += codes;
  }
  for (let start = linearFrom; start < DISTANCES; start += 2) {
    const first = Math.fround(quantileAt(start));
    const slope = (Math.fround(quantileAt(start + 1)) - first) / CODE;
    segments.push({ start, coefficients: [first, slope, 0, 0, 0, 0] });
  }
  return segments;
}

/**
 * The index table of each octave of 1 - u, by the number of leading ones in the distance. The bits after the first zero
 * pick a cell, which holds the segment of its first distance. No cell reaches further than the next segment.
 */
export function octaveIndexes(segments: readonly Segment[]): number[][] {
  const segmentOf = (distance: number): number => segments.filter(({ start }) => start <= distance).length - 1;
  return Array.from({ length: DISTANCE_BITS + 1 }, (_, ones) => {
    const first = DISTANCES - 2 ** (DISTANCE_BITS - ones);
    const codes = Math.ceil(2 ** (DISTANCE_BITS - ones - 1));
    for (let size = codes; ; size /= 2) {
      const starts = Array.from({ length: codes / size }, (_, cell) => first + cell * size);
      if (starts.every((start) => segmentOf(start + size - 1) <= segmentOf(start) + 1)) return starts.map(segmentOf);
    }
  });
}
