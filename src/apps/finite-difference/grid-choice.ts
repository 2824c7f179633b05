import { unlessRefused } from "../../spec/diagnostic.js";
import { initialRange } from "./column-range.js";
import type { Discretisation } from "./discretisation.js";
import { searchGrid } from "./grid-search.js";
import { Instance } from "./instance.js";
import { sampledProblems } from "./parameter-sets.js";
import type { FiniteDifferenceSpec } from "./schema.js";
import type { GridSize, Scheme } from "./scheme.js";
import { proveStability, slopeConditions, weakestConditions } from "./stability.js";
import { hostTask, isAccepted } from "./task.js";

export interface ChosenGrid {
  readonly grid: GridSize;
  /** Each output's `error` is its limit on this grid. */
  readonly scheme: Scheme;
  /** Present where a search has made them. */
  readonly estimates?: Discretisation;
  readonly isCutShort?: boolean;
}

/** The stated grid, or the least that meets the tolerances: if it can, one that is stable across the parameters. */
export function chooseGrid({ scheme, grid: ranges }: FiniteDifferenceSpec): ChosenGrid {
  if (scheme.outputs.every(({ tolerance }) => !tolerance))
    return { scheme, grid: { points: ranges.points[0], steps: ranges.steps[0] } };
  const problems = sampledProblems(scheme);
  const isStableForSamples = (grid: GridSize) => {
    const instance = new Instance(scheme, grid);
    const column = initialRange(instance);
    return [...weakestConditions(instance, column), ...slopeConditions(instance, column)].some((condition) => {
      const task = hostTask(instance, { sent: [], received: [], outputs: [], conditions: [condition] });
      return problems.every((values) => isAccepted(task, values));
    });
  };
  const isStableAsStated = (grid: GridSize) => {
    const instance = new Instance(
      scheme,
      grid,
      scheme.parameters.map(({ name }) => name),
    );
    return unlessRefused(() => proveStability(instance, initialRange(instance))) !== undefined;
  };
  const { grid, estimates, roundingLimits, isCutShort } =
    unlessRefused(() => searchGrid(scheme, ranges, isStableForSamples)) ?? searchGrid(scheme, ranges, isStableAsStated);
  const outputs = scheme.outputs.map((output, at) => ({ ...output, error: roundingLimits[at] }));
  return { grid, estimates, isCutShort, scheme: { ...scheme, outputs } };
}
