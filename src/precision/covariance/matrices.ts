import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { seededRandom } from "../../numbers/random.js";

/** By rows. A symmetric matrix has both triangles. */
export type Rows = readonly Float64Array[];

export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += a[at] * b[at];
  return sum;
}

export function addScaled(to: Float64Array, from: Float64Array, factor: number): void {
  for (let at = 0; at < to.length; at++) to[at] += factor * from[at];
}

export const times = (rows: Rows, vector: Float64Array): Float64Array =>
  Float64Array.from(rows, (row) => dot(row, vector));

/** The sum of the vectors, each times its weight. */
export function combined(vectors: Rows, weights: ArrayLike<number>): Float64Array {
  const sum = new Float64Array(vectors[0].length);
  for (const [at, vector] of vectors.entries()) if (weights[at] !== 0) addScaled(sum, vector, weights[at]);
  return sum;
}

export const transposed = (rows: Rows, width = rows[0].length): Float64Array[] =>
  Array.from({ length: width }, (_, column) => Float64Array.from(rows, (row) => row[column]));

/** Entry (i, j) is left[i] · right[j], for a product that is known to be symmetric. */
export function symmetricProduct(left: Rows, right: Rows = left): Float64Array[] {
  const product = left.map(() => new Float64Array(left.length));
  for (const [i, row] of left.entries()) {
    for (let j = 0; j <= i; j++) product[i][j] = product[j][i] = dot(row, right[j]);
  }
  return product;
}

/** The largest first. */
export interface Eigenpairs {
  readonly values: readonly number[];
  readonly vectors: Rows;
}

export function eigenpairsOf(symmetric: Rows): Eigenpairs {
  const found = new EigenvalueDecomposition(new Matrix(symmetric as Float64Array[]), { assumeSymmetric: true });
  const [values, vectors] = [found.realEigenvalues, found.eigenvectorMatrix];
  const order = [...values.keys()].sort((a, b) => values[b] - values[a]);
  return {
    values: order.map((at) => values[at]),
    vectors: order.map((at) => Float64Array.from(vectors.getColumn(at))),
  };
}

/** Gram-Schmidt, twice over. A vector that adds no direction is replaced by a seeded one, and so is each that is missing. */
function orthonormal(vectors: Rows, count: number, size: number): Float64Array[] {
  const random = seededRandom(count);
  const basis: Float64Array[] = [];
  for (let at = 0; basis.length < count; at++) {
    const vector = vectors[at]?.slice() ?? Float64Array.from({ length: size }, () => random() - 0.5);
    const before = Math.sqrt(dot(vector, vector));
    for (let pass = 0; pass < 2; pass++) for (const unit of basis) addScaled(vector, unit, -dot(unit, vector));
    const length = Math.sqrt(dot(vector, vector));
    if (length > 1e-10 * before) basis.push(vector.map((entry) => entry / length));
  }
  return basis;
}

/**
 * The leading eigenpairs of a symmetric map without negative eigenvalues, by subspace iteration from `start`. A full
 * decomposition of a thousand assets would take longer than all the rest of a build.
 */
export function leadingEigenpairs(
  apply: (vector: Float64Array) => Float64Array,
  size: number,
  count: number,
  rounds: number,
  start: Rows = [],
): Eigenpairs {
  let basis = orthonormal(start, count, size);
  for (let round = 0; round < rounds && count < size; round++) basis = orthonormal(basis.map(apply), count, size);
  const { values, vectors } = eigenpairsOf(symmetricProduct(basis, basis.map(apply)));
  return { values, vectors: vectors.map((weights) => combined(basis, weights)) };
}
