import { evaluateInDoubles, nodesUnder } from "../../kernel/doubles.js";
import type { ParameterSet } from "./parameter-sets.js";
import { COLUMN, type GridSize, POINT, POINTS, type Scheme, STEPS } from "./scheme.js";

/** What `points` and `steps` mean to a scheme, and so how to pose the same problem on a finer grid. */
export interface Refinement {
  /** The factors of one level. */
  readonly points: 1 | 2;
  readonly steps: number;
  /** No grid has another spacing, so only the time step can be refined. */
  readonly hasFixedSpacing: boolean;
  /** More points widen the domain, whose edges then give an error that finer levels keep. */
  readonly pointsSetWidth: boolean;
  /** For each output: `at` is a fixed count of points from an edge, and so moves as the spacing shrinks. */
  readonly drifts: readonly boolean[];
}

/** Halving the spacing asks for so many times the steps in a diffusion, a wave, and equations of third and fourth order. */
const [USUAL_STEP_FACTOR, ...OTHER_STEP_FACTORS] = [4, 2, 8, 16];
/** The flat columns about which the update is differentiated. A large one rises above an early exercise's floor. */
const FLAT_COLUMNS = [1e6, 1, -1e6, 1e-3];
const NUDGE = 1e-4;

/** `levels` is negative for a coarser grid. The parity of `points` is kept, so that a middle stays on or off a point. */
export function refined(grid: GridSize, factors: { points: number; steps: number }, levels = 1): GridSize {
  const odd = grid.points % 2;
  return {
    points: 2 * Math.round(((grid.points - odd) * factors.points ** levels) / 2) + odd,
    steps: Math.round(grid.steps * factors.steps ** levels),
  };
}

/** Without this, more steps reach a later time rather than the same one more finely. */
export function readsSteps({ formulas: { nodes }, initial, update, low, high, outputs }: Scheme): boolean {
  const roots = [...[initial, update, low, high].flatMap((rule) => rule?.node ?? []), ...outputs.map(({ at }) => at)];
  return nodesUnder(nodes, roots).some((id) => nodes[id].op === "parameter" && nodes[id].name === STEPS);
}

/** Reads the grid's meaning from how the weights of a point's neighbours change with it, where the outputs are taken. */
export function refinementFinder(scheme: Scheme): (grid: GridSize, sets: readonly ParameterSet[]) => Refinement {
  const { positionsOn, weightsOn } = stencilOf(scheme);
  return (grid, sets) => {
    const weights = sets.flatMap((set) => weightsOn(grid, set));
    const change = (points: number, steps: number, scale = 1) => {
      const other = sets.flatMap((set) => weightsOn(refined(grid, { points, steps }), set));
      const distance = weights.reduce((sum, weight, k) => sum + Math.abs(scale * other[k] - weight), 0);
      return distance / weights.reduce((sum, weight) => sum + Math.abs(weight), 0);
    };
    // Weights in proportion to the time step alone.
    if (change(2, 4, 4) < 0.1) return { points: 1, steps: 2, hasFixedSpacing: true, pointsSetWidth: false, drifts: [] };
    const usual = change(2, USUAL_STEP_FACTOR);
    const steps = OTHER_STEP_FACTORS.find((factor) => change(2, factor) < usual / 4) ?? USUAL_STEP_FACTOR;
    const finer = refined(grid, { points: 2, steps });
    const positions = sets.map((set) => [positionsOn(grid, set), positionsOn(finer, set)]);
    const drifts = scheme.outputs.map((_, k) =>
      positions.some(([before, after]) => {
        const [from, to] = [grid.points - 1 - before[k], finer.points - 1 - after[k]];
        return (before[k] >= 1 && before[k] === after[k]) || (from > 1 && from === to);
      }),
    );
    return { points: 2, steps, hasFixedSpacing: false, pointsSetWidth: change(2, 1) < 1e-6, drifts };
  };
}

function stencilOf({ formulas: { nodes }, update, outputs }: Scheme) {
  const evaluateUpdate = evaluateInDoubles(nodes, [update.node]);
  const evaluatePositions = evaluateInDoubles(
    nodes,
    outputs.map(({ at }) => at),
  );
  const offsets = nodesUnder(nodes, [update.node]).flatMap((id) => {
    const node = nodes[id];
    return node.op === "input" && node.name === COLUMN && node.offset !== 0 ? node.offset : [];
  });
  const numberOf = (name: string, grid: GridSize, set: ParameterSet) =>
    name === POINTS ? grid.points : name === STEPS ? grid.steps : (set.get(name) ?? Number.NaN);
  const positionsOn = (grid: GridSize, set: ParameterSet) =>
    evaluatePositions((leaf) => (leaf.op === "parameter" ? numberOf(leaf.name, grid, set) : Number.NaN));
  const weightsAt = (point: number, grid: GridSize, set: ParameterSet) => {
    const next = (flat: number, nudged?: number) =>
      evaluateUpdate((leaf) => {
        if (leaf.op !== "input") return leaf.op === "parameter" ? numberOf(leaf.name, grid, set) : Number.NaN;
        if (leaf.name === COLUMN) return leaf.offset === nudged ? flat * (1 + NUDGE) : flat;
        return leaf.name === POINT ? point : grid.steps / 2;
      })[0];
    const tried = FLAT_COLUMNS.map((flat) =>
      offsets.map((offset) => (next(flat, offset) - next(flat)) / (flat * NUDGE)),
    );
    return tried.find((weights) => weights.every(Number.isFinite) && weights.some(Boolean)) ?? offsets.map(() => 0);
  };
  const weightsOn = (grid: GridSize, set: ParameterSet) =>
    positionsOn(grid, set).flatMap((at) => weightsAt(Math.max(at, 1), grid, set));
  return { positionsOn, weightsOn };
}
