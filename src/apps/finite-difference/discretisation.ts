import { type ParameterSet, parameterSets } from "./parameter-sets.js";
import { type Solution, type Solver, solveInDoubles } from "./reference.js";
import { type Refinement, readsSteps, refined, refinementFinder } from "./refinement.js";
import type { GridSize, Scheme } from "./scheme.js";

/** An estimate, never a bound: the largest over the parameter sets that were tried. */
type OutputEstimate = { readonly name: string } & (
  | { readonly covers: "all"; readonly error: number; readonly atStatedValues?: number; readonly caveat?: string }
  /** The figure is only a part of the error, perhaps a small one. */
  | { readonly covers: "time step"; readonly timeStepError: number; readonly caveat: string }
  | { readonly covers: "nothing"; readonly caveat: string }
);

export interface Discretisation {
  /** In the scheme's order. */
  readonly outputs: readonly OutputEstimate[];
  /** The parameter sets behind the figures. */
  readonly sets: number;
  /** Further sets, which were unstable or put an output outside the grid. */
  readonly skipped: number;
}

/** One output for one parameter set. `limit` is its value on an endlessly fine grid, to within about `doubt`. */
export interface Extrapolation {
  readonly set: ParameterSet;
  readonly output: number;
  readonly error: number;
  readonly limit: number;
  readonly doubt: number;
}

/** Three grids, each one level finer than the last. */
interface Trial {
  readonly set: ParameterSet;
  readonly outputs: readonly (readonly number[])[];
  /** Of the finest, from the grid in question. */
  readonly level: number;
  /** What a domain twice as wide adds to each output. */
  readonly widening: readonly number[];
}

export const ESTIMATE_WORK_NODES = 200e6;
const [SCOUTED_SETS, CLIMBING_MOVES, SCOUT_WORK_NODES, HARD_SETS] = [250, 150, 60e3, 3];
const FEWEST_POINTS = 9;
/** Of one level's change to the next. No order above the second is believed. */
const [LEAST_RATIO, MOST_RATIO] = [1.25, 4];
/** Columns of one problem that differ in size by more than this factor have blown up. */
export const BLOW_UP = 1e3;
/** As shares of an output's size: the doubles' own noise, and an error too large to extrapolate. */
const [NOISE, UNSETTLED] = [1e-11, 0.25];

const CAVEATS = {
  horizon: "no rule reads `steps`, so more steps reach a later time, and no finer grid poses the same problem",
  spacing:
    "the spacing follows neither `points` nor `steps`, so refinement sees only the time step; " +
    "the errors of the spacing and of the domain's edges are unknown, and may be far larger",
  drift: "`at` is a fixed number of points from an edge, so on a finer grid it is another place",
  unsolved:
    "every parameter set that was tried is unstable, or puts an output outside the grid, on this grid or a refined one",
  costly: "the grid is too large to refine, and has too few points or steps to coarsen",
  unsettled:
    "the output does not settle as the grid is refined: the grid is too coarse, or a finer one poses another problem",
  coarsened: "extrapolated from coarser grids, as finer ones take too long",
};

export function estimateDiscretisation(scheme: Scheme, grid: GridSize): Discretisation {
  const estimator = new DiscretisationEstimator(scheme);
  return estimator.estimate(grid, estimator.setsFor(grid, 1));
}

/** Richardson's extrapolation over three grids, with the order that all the parameter sets show together. */
export class DiscretisationEstimator {
  /** In all that it has solved. */
  workNodes = 0;

  private readonly solver: Solver;
  private readonly refinementOf: ReturnType<typeof refinementFinder>;

  constructor(private readonly scheme: Scheme) {
    this.solver = solveInDoubles(scheme);
    this.refinementOf = refinementFinder(scheme);
  }

  solve(grid: GridSize, set: ParameterSet): Solution {
    this.workNodes += grid.points * grid.steps;
    return this.solver(grid, set);
  }

  /** The stated values, some drawn sets, and those of many more whose outputs move most on cheap, coarse grids. */
  setsFor(grid: GridSize, seed: number): ParameterSet[] {
    const { parameters, outputs } = this.scheme;
    const drawn = parameterSets(parameters, seed).length;
    const all = parameterSets(parameters, seed, SCOUTED_SETS);
    const sets = all.slice(0, drawn);
    const refinement = this.refinementOf(grid, sets);
    // A grid of few points cannot be coarsened far, and so costs more to scout.
    const level =
      finestLevel(grid, refinement, SCOUT_WORK_NODES) ?? finestLevel(grid, refinement, 4 * SCOUT_WORK_NODES);
    if (level === undefined || refinement.hasFixedSpacing) return sets;
    const trials = all.slice(drawn).flatMap((set) => this.trial(grid, set, refinement, level) ?? []);
    const hardest = outputs.flatMap((_, k) => {
      // The edges' error stays as it is up to the grid in question, while the spacing's shrinks.
      const movement = ({ outputs: [, middle, fine], widening }: Trial) =>
        Math.abs(fine[k] - middle[k]) * MOST_RATIO ** (level - 1) + Math.abs(widening[k]);
      const ranked = trials.sort((a, b) => movement(b) - movement(a)).slice(0, Math.ceil(HARD_SETS / outputs.length));
      if (ranked.length === 0) return [];
      // Climbs from the hardest, borrowing one parameter at a time from the other sets.
      const top = all.slice(0, Math.ceil(CLIMBING_MOVES / outputs.length)).reduce((best, _, move) => {
        const { name } = parameters[move % parameters.length];
        const set = new Map(best.set).set(name, all[all.length - 1 - move].get(name) ?? 0);
        const trial = this.trial(grid, set, refinement, level);
        return trial && movement(trial) > movement(best) ? trial : best;
      }, ranked[0]);
      return [top, ...ranked];
    });
    return [...new Set([...sets, ...hardest.map(({ set }) => set)])];
  }

  /** The first of `sets` holds the stated values. `onExtrapolation` sees what lies behind each complete figure. */
  estimate(
    grid: GridSize,
    sets: readonly ParameterSet[],
    mostNodes = ESTIMATE_WORK_NODES,
    onExtrapolation?: (extrapolation: Extrapolation) => void,
  ): Discretisation {
    const unknown = (caveat: string, skipped = 0): Discretisation => ({
      outputs: this.scheme.outputs.map(({ name }) => ({ name, covers: "nothing", caveat })),
      sets: 0,
      skipped,
    });
    if (!readsSteps(this.scheme)) return unknown(CAVEATS.horizon);
    const refinement = this.refinementOf(grid, sets);
    // The stated values have a third of the work, and the other sets share the rest.
    const levels = sets.map((_, k) =>
      finestLevel(grid, refinement, k === 0 ? mostNodes / 3 : (2 * mostNodes) / 3 / (sets.length - 1)),
    );
    if (levels[0] === undefined) return unknown(CAVEATS.costly);
    const tried = levels.flatMap((level, k) =>
      level === undefined ? [] : [this.trial(grid, sets[k], refinement, level)],
    );
    const trials = tried.filter((trial) => trial !== undefined);
    const skipped = tried.length - trials.length;
    if (trials.length === 0) return unknown(CAVEATS.unsolved, skipped);

    const outputs = this.scheme.outputs.map(({ name }, output): OutputEstimate => {
      if (refinement.drifts[output]) return { name, covers: "nothing", caveat: CAVEATS.drift };
      const found = extrapolate(trials, output);
      if (!found) return { name, covers: "nothing", caveat: CAVEATS.unsettled };
      const error = Math.max(...found.map((each) => each.error));
      if (refinement.hasFixedSpacing)
        return { name, covers: "time step", timeStepError: error, caveat: CAVEATS.spacing };
      for (const each of found) onExtrapolation?.(each);
      const notes = [
        ...(trials.some(({ level }) => level < 0) ? [CAVEATS.coarsened] : []),
        ...(skipped > 0
          ? [`${skipped} of ${tried.length} parameter sets are left out, being unstable or off the grid`]
          : []),
      ];
      const stated = found[0].set === sets[0] && { atStatedValues: found[0].error };
      return { name, covers: "all", error, ...stated, ...(notes.length > 0 && { caveat: notes.join("; ") }) };
    });
    return { outputs, sets: trials.length, skipped };
  }

  private trial(grid: GridSize, set: ParameterSet, refinement: Refinement, level: number): Trial | undefined {
    const solutions: Solution[] = [];
    const sizes: number[] = [];
    for (const at of [level - 2, level - 1, level]) {
      const solution = this.solve(refined(grid, refinement, at), set);
      solutions.push(solution);
      sizes.push(solution.column.reduce((most, value) => Math.max(most, Math.abs(value)), 0));
      if (![...sizes, ...solution.outputs].every(Number.isFinite)) return;
      if (Math.max(...sizes) > BLOW_UP * Math.min(...sizes)) return;
    }
    const outputs = solutions.map((solution) => solution.outputs);
    if (!refinement.pointsSetWidth) return { set, outputs, level, widening: outputs[0].map(() => 0) };
    const base = Math.min(level, 0);
    const wider = this.solve(refined(refined(grid, refinement, base), { points: 2, steps: 1 }), set).outputs;
    const widening = wider.map((value, k) => value - outputs[2 - level + base][k]);
    return widening.every(Number.isFinite) ? { set, outputs, level, widening } : undefined;
  }
}

/** The finest level, at most 2, that `mostNodes` pay for together with the two below it. */
function finestLevel(grid: GridSize, refinement: Refinement, mostNodes: number): number | undefined {
  const nodesAt = (level: number) => grid.points * grid.steps * (refinement.points * refinement.steps) ** level;
  for (let level = 2; ; level--) {
    const coarsest = refined(grid, refinement, level - 2);
    if (level < 2 && (coarsest.points < FEWEST_POINTS || coarsest.steps < refinement.steps)) return;
    const widening = refinement.pointsSetWidth ? 2 * nodesAt(Math.min(level, 0)) : 0;
    if (nodesAt(level) + nodesAt(level - 1) + nodesAt(level - 2) + widening <= mostNodes) return level;
  }
}

/** Gives nothing where the output does not converge. */
function extrapolate(trials: readonly Trial[], output: number): Extrapolation[] | undefined {
  const series = trials.map(({ outputs }) => outputs.map((values) => values[output]));
  const size = Math.max(...series.flat().map(Math.abs));
  const totalChange = (to: number) => series.reduce((sum, values) => sum + Math.abs(values[to] - values[to - 1]), 0);
  const observed = totalChange(2) <= NOISE * size ? MOST_RATIO : totalChange(1) / totalChange(2);
  if (observed < LEAST_RATIO) return;
  const ratio = Math.min(observed, MOST_RATIO);
  const found = trials.map(({ set, level, widening }, k): Extrapolation => {
    const [coarse, middle, fine] = series[k];
    const [first, second] = [middle - coarse, fine - middle];
    // A kink or an `at` between points makes the changes erratic. Then only their size is extrapolated, not their sign.
    const isRegular = Math.abs(first / second / observed - 1) < 0.2;
    const rest = (isRegular ? second : Math.max(Math.abs(second), Math.abs(first) / ratio)) / (ratio - 1);
    const seen = level > 0 ? fine - series[k][2 - level] : 0;
    const ofSpacing = (isRegular ? Math.abs(seen + rest) : Math.abs(seen) + rest) * ratio ** Math.min(level, 0);
    const ofEdges = Math.abs(widening[output]);
    const limit = fine + (isRegular ? rest : 0) + widening[output];
    return { set, output, error: ofSpacing + ofEdges, limit, doubt: Math.abs(rest) + ofEdges };
  });
  return found.every(({ error }) => error <= UNSETTLED * size) ? found : undefined;
}
