import { exponentOf } from "../../numbers/doubles.js";
import { addScaled, combined, dot, type Rows, symmetricProduct, transposed } from "./matrices.js";
import type { Mixing, QuantisedVector } from "./mixing.js";

/** Scaled by the power of two that fills the words best, and rounded to nearest. */
export function quantise(vector: Float64Array, width: number): QuantisedVector {
  const largest = vector.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
  const fraction = largest > 0 ? width - 2 - exponentOf(largest) : 0;
  const [scale, most] = [2 ** fraction, 2 ** (width - 1) - 1];
  return {
    fraction,
    words: Int32Array.from(vector, (entry) => Math.max(-most, Math.min(most, Math.round(entry * scale)))),
  };
}

export const realVector = ({ words, fraction }: QuantisedVector): Float64Array =>
  Float64Array.from(words, (word) => word * 2 ** -fraction);

/** How near a mixing's covariance, with perfect normals and exact sums, is to the one wanted. */
export interface Fidelity {
  /** Over all entries. */
  readonly mse: number;
  /** Of the total, and the least and the most of any one element. */
  readonly varianceKept: number;
  readonly elementVarianceKept: readonly [number, number];
}

/** Entry (i, j) of the covariance is left[i] · right[j], and on the diagonal also the square of the noise. */
function factorsOf(mixing: Mixing): { left: Rows; right: Rows; noise?: Float64Array } {
  if (mixing.method !== "svd") {
    const rows = transposed(mixing.columns.map(realVector), mixing.size);
    return { left: rows, right: rows, noise: mixing.noise && realVector(mixing.noise) };
  }
  const left = transposed(
    mixing.terms.map(({ u }) => realVector(u)),
    mixing.size,
  );
  // Once they are rounded, the v are no longer orthogonal.
  const overlaps = symmetricProduct(mixing.terms.map(({ v }) => realVector(v)));
  return { left, right: overlaps.length > 0 ? left.map((row) => combined(overlaps, row)) : left };
}

export function fidelityOf(mixing: Mixing, covariance: Rows): Fidelity {
  const { left, right, noise } = factorsOf(mixing);
  let [squares, made, wanted, least, most] = [0, 0, 0, Infinity, -Infinity];
  for (const [i, row] of covariance.entries()) {
    for (let j = 0; j < i; j++) squares += 2 * (dot(left[i], right[j]) - row[j]) ** 2;
    const variance = dot(left[i], right[i]) + (noise?.[i] ?? 0) ** 2;
    squares += (variance - row[i]) ** 2;
    made += variance;
    wanted += row[i];
    if (row[i] > 0) [least, most] = [Math.min(least, variance / row[i]), Math.max(most, variance / row[i])];
  }
  return { mse: squares / covariance.length ** 2, varianceKept: made / wanted, elementVarianceKept: [least, most] };
}

/** The entry that is furthest off, as a share of the product of its two standard deviations. */
export function worstScaledEntry(mixing: Mixing, covariance: Rows): { share: number; row: number; column: number } {
  const { left, right, noise } = factorsOf(mixing);
  let worst = { share: 0, row: 0, column: 0 };
  for (const [row, entries] of covariance.entries()) {
    for (let column = 0; column <= row; column++) {
      const made = dot(left[row], right[column]) + (row === column ? (noise?.[row] ?? 0) ** 2 : 0);
      const scale = Math.sqrt(entries[row] * covariance[column][column]);
      const share = scale > 0 ? Math.abs(made - entries[column]) / scale : 0;
      if (share > worst.share) worst = { share, row, column };
    }
  }
  return worst;
}

/** The sum of the squared errors of some columns, where noise makes up any variance that they lack. */
export function errorBesideNoise(columns: Rows, covariance: Rows): number {
  const rows = transposed(columns, covariance.length);
  let squares = 0;
  for (const [i, row] of covariance.entries()) {
    for (let j = 0; j < i; j++) squares += 2 * (dot(rows[i], rows[j]) - row[j]) ** 2;
    squares += Math.max(0, dot(rows[i], rows[i]) - row[i]) ** 2;
  }
  return squares;
}

/** Takes the outer product of u and v from a matrix that is held by its columns. */
export function deflate(columns: readonly Float64Array[], u: Float64Array, v: Float64Array): void {
  for (const [at, column] of columns.entries()) addScaled(column, u, -v[at]);
}
