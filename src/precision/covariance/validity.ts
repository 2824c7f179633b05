import { addScaled, eigenpairsOf, type Rows } from "./matrices.js";

/** Of the variances: what is left below this counts as nothing, and so does an error of this size in the matrix. */
const [NOTHING_LEFT, TOLERANCE] = [1e-12, 1e-9];

/**
 * Columns, as many as the rank, whose outer products add up to the matrix: Cholesky's, with pivoting, so that a singular
 * matrix has them too. Gives nothing for one with a negative eigenvalue.
 */
export function choleskyColumns(covariance: Rows): Float64Array[] | undefined {
  const size = covariance.length;
  const variances = covariance.map((row, at) => row[at]);
  const left = Float64Array.from(variances);
  const shareLeft = (at: number) => (variances[at] > 0 ? left[at] / variances[at] : 0);
  const waiting = new Set(variances.keys());
  const columns: Float64Array[] = [];
  const remainder = (row: number) => {
    const entries = covariance[row].slice();
    for (const column of columns) addScaled(entries, column, -column[row]);
    return entries;
  };
  while (waiting.size > 0) {
    const pivot = [...waiting].reduce((a, b) => (shareLeft(b) > shareLeft(a) ? b : a));
    if (!(shareLeft(pivot) > NOTHING_LEFT * size)) break;
    const root = Math.sqrt(left[pivot]);
    const column = remainder(pivot).map((entry, at) => (waiting.has(at) ? entry / root : 0));
    for (const at of waiting) left[at] -= column[at] ** 2;
    waiting.delete(pivot);
    columns.push(column);
  }
  const slack = TOLERANCE + 2 * NOTHING_LEFT * size;
  const isSettled = (row: number) =>
    remainder(row).every((entry, at) => Math.abs(entry) <= slack * Math.sqrt(variances[row] * variances[at]));
  return [...waiting].every(isSettled) ? columns : undefined;
}

/** The least eigenvalue, and the elements by their weight in its eigenvector. */
export function leastEigenvalue(symmetric: Rows): { value: number; elements: number[] } {
  const { values, vectors } = eigenpairsOf(symmetric);
  const vector = vectors[vectors.length - 1];
  const elements = [...vector.keys()].sort((a, b) => Math.abs(vector[b]) - Math.abs(vector[a]));
  return { value: values[values.length - 1], elements };
}
