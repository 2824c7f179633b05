import type { CountRange } from "../../kernel/count-range.js";
import { Rational } from "../../numbers/rational.js";
import { infeasible, type PipewrightError } from "../../spec/diagnostic.js";
import { counted } from "../../spec/suggest.js";
import {
  BLOW_UP,
  type Discretisation,
  DiscretisationEstimator,
  ESTIMATE_WORK_NODES,
  type Extrapolation,
} from "./discretisation.js";
import { type ParameterSet, parameterSets } from "./parameter-sets.js";
import type { GridRanges } from "./read-scheme.js";
import type { GridSize, Scheme, SchemeOutput } from "./scheme.js";

interface GridChoice {
  readonly grid: GridSize;
  /** For each output, the larger of the search's estimate and the one on fresh parameter sets. */
  readonly estimates: Discretisation;
  /** For each output: its `error`, or what the estimate leaves of its `tolerance` if that is less. */
  readonly roundingLimits: readonly (Rational | undefined)[];
  /** The search reached its limit of work, so a smaller grid may well do. */
  readonly isCutShort: boolean;
}

const DISCRETISATION_SHARE = 0.9;
/** Counted in nodes rather than seconds, so that every machine finds the same grid. */
const SEARCH_WORK_NODES = 900e6;
const FIRST_LOOK_WORK_NODES = 30e6;
/** How far round the best grid so far each later pass looks, and at how many sizes an octave. */
const NARROWINGS = [
  [2, 2],
  [Math.SQRT2, 6],
];

const nodesOf = ({ points, steps }: GridSize) => points * steps;
const describeGrid = ({ points, steps }: GridSize) => `${counted(points, "point")} and ${counted(steps, "step")}`;

/**
 * The grid of fewest nodes, among those tried, whose estimated discretisation error leaves room for rounding within
 * each `tolerance`. It tries sizes an octave apart, then ever closer ones round the first that will do.
 */
export function searchGrid(scheme: Scheme, ranges: GridRanges, isUsable: (grid: GridSize) => boolean): GridChoice {
  const search = new Search(scheme, isUsable);
  let found = search.firstOf(gridsIn(ranges, 1));
  if (!found) throw search.failure(ranges);
  const near = ([least, most]: CountRange, count: number, factor: number): CountRange => [
    Math.max(least, Math.ceil(count / factor)),
    Math.min(most, Math.floor(count * factor)),
  ];
  for (const [factor, rungsPerOctave] of NARROWINGS) {
    const last: GridSize = found.grid;
    const around = {
      points: near(ranges.points, last.points, factor),
      steps: near(ranges.steps, last.steps, factor ** 2),
    };
    const smaller = gridsIn(around, rungsPerOctave, ranges.points[0]).filter((grid) => nodesOf(grid) < nodesOf(last));
    found = search.firstOf(smaller) ?? found;
  }
  const { grid, estimates } = found;
  const roundingLimits = scheme.outputs.map(({ error, tolerance }, k) => {
    const estimate = estimates.outputs[k];
    if (!tolerance || estimate.covers !== "all") return error;
    const left = tolerance.subtract(Rational.fromNumber(estimate.error));
    return error && error.compare(left) < 0 ? error : left;
  });
  return { grid, estimates, roundingLimits, isCutShort: search.stoppedAt !== undefined };
}

/** Fewest nodes first. Points keep the parity of `likePoints`, which decides whether the middle is a point. */
function gridsIn(ranges: GridRanges, rungsPerOctave: number, likePoints = ranges.points[0]): GridSize[] {
  const ladder = ([least, most]: CountRange, round: (count: number) => number) => {
    const rungs = Math.ceil(rungsPerOctave * Math.log2(most / least));
    const counts = Array.from({ length: rungs }, (_, rung) => round(least * 2 ** (rung / rungsPerOctave)));
    return [...new Set([...counts.filter((count) => count >= least && count < most), most])];
  };
  const odd = likePoints % 2;
  return ladder(ranges.points, (count) => 2 * Math.round((count - odd) / 2) + odd)
    .flatMap((points) => ladder(ranges.steps, Math.round).map((steps) => ({ points, steps })))
    .sort((a, b) => nodesOf(a) - nodesOf(b) || a.points - b.points);
}

function allowanceOf({ error, tolerance }: SchemeOutput): number | undefined {
  if (!tolerance) return;
  const share = DISCRETISATION_SHARE * tolerance.toNumber();
  return error && error.compare(tolerance) < 0 ? Math.min(share, tolerance.subtract(error).toNumber()) : share;
}

/** The output of a grid that is furthest from its allowance. */
interface Shortfall {
  readonly grid: GridSize;
  readonly output: number;
  /** The estimated error over the allowance; infinite without a complete figure. */
  readonly excess: number;
  readonly caveat?: string;
}

class Search {
  private readonly estimator: DiscretisationEstimator;
  private readonly allowances: readonly (number | undefined)[];
  private readonly sets: readonly ParameterSet[];
  /** The best known limits of the outputs, against which one solution can rule a grid out. */
  private readonly limits = new Map<ParameterSet, Map<number, Extrapolation>>();
  /** The set that last ruled a grid out, and most likely will again. */
  private hardest?: ParameterSet;
  /** Each set's error over its allowance, when it was last estimated. */
  private readonly hardness = new Map<ParameterSet, number>();
  /** Fresh sets that have failed a grid, which every later grid must pass too. */
  private readonly failedSets: ParameterSet[] = [];
  private seed = 1;
  private best?: Shortfall;
  private bestRuledOut?: { grid: GridSize; excess: number };
  /** The first grid that the limit of work kept it from trying. */
  stoppedAt?: GridSize;

  constructor(
    private readonly scheme: Scheme,
    private readonly isUsable: (grid: GridSize) => boolean,
  ) {
    this.estimator = new DiscretisationEstimator(scheme);
    this.allowances = scheme.outputs.map(allowanceOf);
    this.sets = parameterSets(scheme.parameters, this.seed);
  }

  firstOf(grids: readonly GridSize[]): Pick<GridChoice, "grid" | "estimates"> | undefined {
    for (const grid of grids) {
      if (this.estimator.workNodes > SEARCH_WORK_NODES) {
        this.stoppedAt ??= grid;
        return;
      }
      if (!this.isUsable(grid) || this.isRuledOut(grid)) continue;
      // A grid that is too large for a first look still has a full one.
      const work = nodesOf(grid) > FIRST_LOOK_WORK_NODES ? ESTIMATE_WORK_NODES : FIRST_LOOK_WORK_NODES;
      const first = this.passing(
        grid,
        [...this.sets, ...this.failedSets],
        grids.length === 1 ? ESTIMATE_WORK_NODES : work,
      );
      const fresh = first && this.passing(grid, this.estimator.setsFor(grid, ++this.seed));
      if (first && fresh) return { grid, estimates: larger(first, fresh) };
    }
    return undefined;
  }

  failure(ranges: GridRanges): PipewrightError {
    if (this.bestRuledOut) this.passing(this.bestRuledOut.grid, [...this.sets, ...this.failedSets]);
    if (!this.best) {
      const help = `allow more than ${counted(ranges.steps[1], "step")}, or fewer than ${counted(ranges.points[0], "point")}`;
      return infeasible("the scheme is stable on no grid that was tried", { span: this.scheme.update.span, help });
    }
    const { grid, output, excess, caveat } = this.best;
    const { name, span } = this.scheme.outputs[output];
    if (!Number.isFinite(excess)) {
      return infeasible(`the \`tolerance\` of \`${name}\` cannot be checked: ${caveat}`, {
        span,
        help: "write the spacing, the time step and `at` from `points` and `steps`, or give one grid and only `error`",
      });
    }
    const allowance = this.allowances[output] ?? 0;
    const [reached, allowed] = [excess * allowance, allowance].map((figure) => figure.toExponential(2));
    const widen = this.stoppedAt
      ? `start the ranges higher: the search reached its limit of work at ${describeGrid(this.stoppedAt)}`
      : "allow a larger grid";
    return infeasible(
      `no grid that was tried meets the \`tolerance\` of \`${name}\`: the best, of ${describeGrid(grid)}, ` +
        `has an estimated discretisation error of ${reached}, and ${allowed} is allowed`,
      { span, help: `raise the \`tolerance\`, narrow the parameters' ranges, or ${widen}` },
    );
  }

  private passing(grid: GridSize, sets: readonly ParameterSet[], mostNodes?: number): Discretisation | undefined {
    for (const set of sets) this.hardness.delete(set);
    const estimates = this.estimator.estimate(grid, sets, mostNodes, (found) => this.remember(found));
    const [worst] = estimates.outputs
      .map((estimate, output): Shortfall => {
        const allowance = this.allowances[output];
        if (allowance === undefined) return { grid, output, excess: 0 };
        if (estimate.covers !== "all") return { grid, output, excess: Infinity, caveat: estimate.caveat };
        if (estimate.atStatedValues !== undefined) return { grid, output, excess: estimate.error / allowance };
        return { grid, output, excess: Infinity, caveat: "the stated values are unstable, or lie off the grid" };
      })
      .sort((a, b) => Number(b.excess > a.excess) - Number(a.excess > b.excess));
    if (worst.excess < 1) return estimates;
    const [failed] = [...sets].sort((a, b) => (this.hardness.get(b) ?? 0) - (this.hardness.get(a) ?? 0));
    if (![...this.sets, ...this.failedSets].includes(failed) && failed !== sets[0]) this.failedSets.push(failed);
    if (!this.best || worst.excess < this.best.excess) this.best = worst;
    return undefined;
  }

  private remember(found: Extrapolation): void {
    const known = this.limits.get(found.set) ?? new Map<number, Extrapolation>();
    if (found.doubt < (known.get(found.output)?.doubt ?? Infinity)) known.set(found.output, found);
    this.limits.set(found.set, known);
    const excess = found.error / (this.allowances[found.output] ?? Infinity);
    this.hardness.set(found.set, Math.max(excess, this.hardness.get(found.set) ?? 0));
  }

  private isRuledOut(grid: GridSize): boolean {
    const hardness = (set: ParameterSet) => (set === this.hardest ? Number.MAX_VALUE : (this.hardness.get(set) ?? 0));
    const sets = [...this.limits.keys()].sort((a, b) => hardness(b) - hardness(a));
    for (const set of sets.slice(0, Math.floor(FIRST_LOOK_WORK_NODES / nodesOf(grid)))) {
      const { outputs } = this.estimator.solve(grid, set);
      for (const { output, limit, doubt } of this.limits.get(set)?.values() ?? []) {
        const [allowance = Infinity, error] = [this.allowances[output], Math.abs(outputs[output] - limit)];
        // An unstable set is left out here as it is in an estimate.
        if (!(error > allowance + doubt && error < BLOW_UP * (Math.abs(limit) + allowance))) continue;
        const excess = error / allowance;
        if (excess < (this.bestRuledOut?.excess ?? Infinity)) this.bestRuledOut = { grid, excess };
        this.hardest = set;
        return true;
      }
    }
    return false;
  }
}

function larger(first: Discretisation, fresh: Discretisation): Discretisation {
  const outputs = fresh.outputs.map((estimate, k) => {
    const other = first.outputs[k];
    return estimate.covers === "all" && other.covers === "all"
      ? { ...estimate, error: Math.max(estimate.error, other.error) }
      : estimate;
  });
  return { ...fresh, outputs };
}
