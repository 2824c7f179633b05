import { combined, dot, type Eigenpairs, eigenpairsOf, leadingEigenpairs, type Rows, times } from "./matrices.js";
import type { Mixing, QuantisedVector } from "./mixing.js";
import { deflate, errorBesideNoise, fidelityOf, quantise, realVector } from "./quantised.js";

export type Method = Mixing["method"];
export const METHODS: readonly Method[] = ["cholesky", "factor", "svd"];

/** Effort is counted in multiplications, not seconds, so that a spec always gives the same design. */
const [EIGEN_WORK, REFIT_WORK] = [3e8, 2e8];
/** A large matrix still gets a few refits, up to this much work. */
const [FEW_REFITS, MOST_REFIT_WORK] = [6, 1e9];
const [MOST_ROUNDS, MOST_REFITS] = [30, 150];
/** Refitting ends once the noise moves by less than this share of the variance. */
const SETTLED = 1e-7;
/** Spare vectors, which make the leading ones converge. */
const [SPARE, SPARE_A_TERM] = [8, 1];
const ROUNDS_A_TERM = 2;
/** Up to this size, a full decomposition is quick. */
const SMALL = 128;

/** The ways to approximate one covariance. It keeps its work, as a search asks for many counts and widths. */
export class Approximations {
  readonly size: number;
  private leading: Eigenpairs = { values: [], vectors: [] };
  private readonly factors = new Map<number, Rows>();
  private readonly deflations = new Map<
    number,
    { residue: Float64Array[]; terms: { u: QuantisedVector; v: QuantisedVector }[] }
  >();

  /** `root` is the covariance's `choleskyColumns`. */
  constructor(
    readonly covariance: Rows,
    private readonly root: Rows,
  ) {
    this.size = covariance.length;
  }

  get rank(): number {
    return this.root.length;
  }

  /** The fewest multipliers that a method can work with, and the most that it can use. */
  rangeOf(method: Method): readonly [number, number] {
    return method === "cholesky" ? [this.rank, this.rank] : method === "svd" ? [2, 2 * this.rank] : [1, this.rank];
  }

  /** With at most that many multipliers, which must be in the method's range or above it. */
  mixing(method: Method, multipliers: number, width: number): Mixing {
    const { size, covariance } = this;
    const count = Math.min(multipliers, this.rangeOf(method)[1]);
    if (method === "svd") return { method, size, width, terms: this.svdTerms(count >> 1, width) };
    const quantised = (columns: Rows) => columns.map((column) => quantise(column, width));
    if (method === "cholesky" || count === this.rank) return { method, size, width, columns: quantised(this.root) };
    const columns = quantised(this.refitted(count - 1));
    const reals = columns.map(realVector);
    const left = Float64Array.from(covariance, (row, at) =>
      reals.reduce((rest, column) => rest - column[at] ** 2, row[at]),
    );
    const noise = quantise(
      left.map((variance) => Math.sqrt(Math.max(0, variance))),
      width,
    );
    const withNoise: Mixing = { method, size, width, columns, noise };
    // Where the matrix is nearly of that rank, one more column does more than noise.
    const without: Mixing = { method, size, width, columns: quantised(scaledVectors(this.eigenpairs(count), count)) };
    return fidelityOf(without, covariance).mse < fidelityOf(withNoise, covariance).mse ? without : withNoise;
  }

  private eigenpairs(count: number): Eigenpairs {
    const { size, covariance } = this;
    if (Math.min(size, count + SPARE) <= this.leading.values.length) return this.leading;
    const held = Math.min(size, Math.max(count + SPARE, 2 * this.leading.values.length));
    const rounds = Math.max(3, Math.min(MOST_ROUNDS, Math.floor(EIGEN_WORK / (held * size ** 2))));
    this.leading =
      size <= SMALL || 3 * held > size
        ? eigenpairsOf(covariance)
        : leadingEigenpairs((vector) => times(covariance, vector), size, held, rounds, this.leading.vectors);
    return this.leading;
  }

  /** The noise will mend the diagonal, so the columns are fitted to the other entries. The result depends on the start. */
  private refitted(count: number): Rows {
    const known = count === 0 ? [] : this.factors.get(count);
    if (known) return known;
    const { covariance } = this;
    const principal = scaledVectors(this.eigenpairs(count), count);
    // A fit with fewer columns is a start too, and a fallback where a large matrix allows few refits.
    const fewer = this.refitted(count === 1 ? 0 : 2 ** Math.floor(Math.log2(count - 1)));
    const starts = [
      fewer,
      ...(this.size <= SMALL ? [principal] : []),
      ...(this.size <= SMALL && count > 1 ? [[]] : []),
    ];
    const [best] = [fewer, principal, ...starts.map((start) => this.principalAxes(count, start))]
      .map((columns) => ({ columns, error: errorBesideNoise(columns, covariance) }))
      .sort((a, b) => a.error - b.error);
    this.factors.set(count, best.columns);
    return best.columns;
  }

  /** Takes turns at the noise, which is what the columns leave of each variance, and at the columns. */
  private principalAxes(count: number, start: Rows): Rows {
    const { size, covariance } = this;
    const held = Math.min(size, count + 2);
    const cost = 2 * held * size ** 2 + 5 * held ** 2 * size;
    const refits = Math.floor(
      Math.min(MOST_REFITS, Math.max(REFIT_WORK / cost, Math.min(FEW_REFITS, MOST_REFIT_WORK / cost))),
    );
    let [columns, basis] = [start, this.eigenpairs(count).vectors.slice(0, held) as Rows];
    let before = new Array<number>(size).fill(Infinity);
    for (let refit = 0; refit < refits; refit++) {
      const noise = covariance.map((row, at) =>
        Math.max(
          0,
          columns.reduce((rest, each) => rest - each[at] ** 2, row[at]),
        ),
      );
      if (noise.every((each, at) => Math.abs(each - before[at]) <= SETTLED * covariance[at][at])) break;
      before = noise;
      // Without columns there are large negative eigenvalues, which would pass for leading ones. A shift slows the rest.
      const shift = columns.length === 0 ? Math.max(...noise) : 0;
      const apply = (vector: Float64Array) =>
        times(covariance, vector).map((sum, at) => sum + (shift - noise[at]) * vector[at]);
      const { values, vectors } = leadingEigenpairs(apply, size, held, refit === 0 ? 1 + (refits >> 2) : 1, basis);
      basis = vectors;
      columns = scaledVectors({ vectors, values: values.map((value) => value - shift) }, count);
    }
    return columns;
  }

  /** Saiprasert et al. (2008): each term is the leading one of what the earlier terms, as rounded, leave of the root. */
  private svdTerms(count: number, width: number) {
    const { size } = this;
    const fresh = () => ({
      residue: Array.from({ length: size }, (_, at) => this.root[at]?.slice() ?? new Float64Array(size)),
      terms: [],
    });
    const { residue, terms } = this.deflations.get(width) ?? fresh();
    this.deflations.set(width, { residue, terms });
    const guesses = this.eigenpairs(count).vectors;
    const apply = (vector: Float64Array) => combined(residue, times(residue, vector));
    while (terms.length < count) {
      const start = [guesses[terms.length]];
      const [unit] = leadingEigenpairs(
        apply,
        size,
        Math.min(size, 1 + SPARE_A_TERM),
        size <= SMALL ? MOST_ROUNDS : ROUNDS_A_TERM,
        start,
      ).vectors;
      const right = times(residue, unit);
      const rootOfValue = Math.sqrt(Math.sqrt(dot(right, right)));
      const u = quantise(
        unit.map((entry) => entry * rootOfValue),
        width,
      );
      const v = quantise(
        right.map((entry) => entry / (rootOfValue || 1)),
        width,
      );
      deflate(residue, realVector(u), realVector(v));
      terms.push({ u, v });
    }
    return terms.slice(0, count);
  }
}

const scaledVectors = ({ values, vectors }: Eigenpairs, count: number): Rows =>
  vectors.slice(0, count).map((vector, at) => vector.map((entry) => entry * Math.sqrt(Math.max(0, values[at]))));
