import { addScaled, combined, dot, eigenpairsOf, type Rows, symmetricProduct, times, transposed } from "./matrices.js";

/** In units of size^3, of which a decomposition costs one. One is always made. */
const REPAIR_WORK = 1.9e9;
const [MOST_DECOMPOSITIONS, MOST_GRADIENT_STEPS] = [100, 30];
/** Of the diagonal. */
const SETTLED = 1e-7;

/** A symmetric matrix with its negative eigenvalues set to zero. The products of `roots` give it. */
function positivePart(symmetric: Rows) {
  const { values, vectors } = eigenpairsOf(symmetric);
  const rank = values.filter((value) => value > 0).length;
  const scaled = vectors.slice(0, rank).map((vector, at) => vector.map((entry) => entry * Math.sqrt(values[at])));
  return { values, vectors, rank, roots: transposed(scaled, symmetric.length) };
}

/** In the sum of the squares of the changes. */
export const nearestCovariance = (symmetric: Rows): Float64Array[] => symmetricProduct(positivePart(symmetric).roots);

/** The nearest correlation is the positive part of the matrix with its diagonal shifted, where `objective` is least. */
function dualPoint(symmetric: Rows, shifts: Float64Array) {
  const part = positivePart(symmetric.map((row, at) => row.with(at, row[at] + shifts[at])));
  const squares = part.values.reduce((sum, value) => sum + Math.max(0, value) ** 2, 0);
  return {
    ...part,
    shifts,
    objective: shifts.reduce((rest, shift) => rest - shift, squares / 2),
    misses: Float64Array.from(part.roots, (row) => 1 - dot(row, row)),
  };
}

type DualPoint = ReturnType<typeof dualPoint>;

/** How the positive part's diagonal moves with the shifts. */
function derivativeAt({ values, vectors, rank }: DualPoint): (step: Float64Array) => Float64Array {
  const [kept, dropped] = [vectors.slice(0, rank), vectors.slice(rank)];
  const within = symmetricProduct(transposed(kept, values.length)).map((row) => row.map((entry) => entry ** 2));
  return (step) => {
    const moved = times(within, step);
    for (const [i, vector] of dropped.length > 0 ? kept.entries() : []) {
      const stepped = vector.map((entry, at) => entry * step[at]);
      const weights = dropped.map((other, j) => (2 * values[i] * dot(stepped, other)) / (values[i] - values[rank + j]));
      for (const [at, entry] of combined(dropped, weights).entries()) moved[at] += vector[at] * entry;
    }
    return moved;
  };
}

/** By conjugate gradients, more exactly as the misses shrink. */
function newtonStep(point: DualPoint): Float64Array {
  const [derivative, residue, step] = [derivativeAt(point), point.misses.slice(), point.misses.map(() => 0)];
  let [direction, left] = [residue.slice(), dot(residue, residue)];
  const enough = left * Math.min(1e-3, left);
  for (let round = 0; round < MOST_GRADIENT_STEPS && left > Math.max(enough, SETTLED ** 2 / 4); round++) {
    const moved = derivative(direction);
    // The derivative may be singular.
    addScaled(moved, direction, 1e-9);
    const [length, before] = [left / dot(direction, moved), left];
    addScaled(step, direction, length);
    addScaled(residue, moved, -length);
    left = dot(residue, residue);
    direction = direction.map((entry, at) => residue[at] + (left / before) * entry);
  }
  return step;
}

interface NearCorrelation {
  readonly matrix: Float64Array[];
  /** For one that was cut short: its distance from the given matrix is at most this many times the least. */
  readonly distanceRatio?: number;
}

/** The nearest with a diagonal of ones, by Qi and Sun's (2006) Newton method. A large one is cut short, and is then only near. */
export function nearestCorrelation(symmetric: Rows, work = REPAIR_WORK): NearCorrelation {
  const isSettled = ({ misses }: DualPoint) => misses.every((miss) => Math.abs(miss) < SETTLED);
  let allowed = Math.min(MOST_DECOMPOSITIONS, Math.floor(work / symmetric.length ** 3)) - 1;
  let point = dualPoint(
    symmetric,
    Float64Array.from(symmetric, (row, at) => 1 - row[at]),
  );
  while (allowed > 0 && !isSettled(point)) {
    const [from, step] = [point, newtonStep(point)];
    for (let length = 1; allowed > 0 && point === from; length /= 2, allowed--) {
      const next = dualPoint(
        symmetric,
        from.shifts.map((shift, at) => shift + length * step[at]),
      );
      // Near the end, rounding hides the fall of the objective.
      const missesHalve = 4 * dot(next.misses, next.misses) < dot(from.misses, from.misses);
      if (missesHalve || next.objective < from.objective - 1e-4 * length * dot(step, from.misses)) point = next;
    }
  }
  const units = point.roots.map((row) => {
    const length = Math.sqrt(dot(row, row)) || 1;
    return row.map((entry) => entry / length);
  });
  const matrix = symmetricProduct(units).map((row, at) => row.with(at, 1));
  if (isSettled(point)) return { matrix };
  const squaresOf = (rows: Rows) => rows.reduce((sum, row) => sum + dot(row, row), 0);
  const changes = matrix.map((row, i) => row.map((entry, j) => entry - symmetric[i][j]));
  // By duality, no correlation is nearer than this.
  const leastSquares = squaresOf(symmetric) - 2 * point.objective;
  return { matrix, distanceRatio: Math.sqrt(squaresOf(changes) / Math.max(0, leastSquares)) };
}
