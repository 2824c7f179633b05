import type { Target } from "../../estimators/device.js";
import { leastBudget } from "../../estimators/margin.js";
import { addResources, exceeded, RESOURCE_KINDS, type Resources } from "../../estimators/resources.js";
import { infeasible, type PipewrightError } from "../../spec/diagnostic.js";
import { counted, listWords, whole } from "../../spec/suggest.js";
import { columnWrapperArea } from "../axi-area.js";
import { areaOf, memoriesOf } from "./area.js";
import type { ColumnEngine, Split } from "./column-engine.js";
import { lanesInUse, leastSlots, timingOf } from "./timing.js";

export { areaOf, timingOf };

export type SplitGoal = "throughput" | "latency";

/** Splits this close to the highest rate count as equal, and the smallest of them is taken. */
const RATE_TOLERANCE = 0.002;

/** The least budget that holds a split: the top, its wrapper, and the margin for synthesis. */
export const budgetFor = (engine: ColumnEngine, split: Split, { device }: Pick<Target, "device">): Resources =>
  leastBudget(addResources(areaOf(engine, split, device), columnWrapperArea(engine, device)), device);

/** Every count of lanes that leaves none of them empty. */
function usefulLanes(engine: ColumnEngine): number[] {
  const counts: number[] = [];
  for (let lanes = 1; lanes <= Math.ceil(engine.points / leastSlots(engine)); lanes++) {
    if (lanesInUse(engine, lanes) === lanes) counts.push(lanes);
  }
  return counts;
}

const leastBy = <Item>(items: readonly Item[], cost: (item: Item) => number, tolerance = 0): Item[] => {
  const costs = items.map(cost);
  const least = costs.reduce((a, b) => Math.min(a, b));
  return items.filter((_, at) => costs[at] <= least * (1 + tolerance));
};

/**
 * The split that solves the most problems a second, or that solves one soonest and then the most. No core is added
 * that the loader could not feed. What `fixed` gives is kept.
 */
export function chooseSplit(engine: ColumnEngine, target: Target, goal: SplitGoal, fixed: Partial<Split> = {}): Split {
  const { budget, device } = target;
  const fits = (split: Split) => exceeded(budgetFor(engine, split, target), budget).length === 0;
  const share = (split: Split) => {
    const needed = budgetFor(engine, split, target);
    return Math.max(...RESOURCE_KINDS.map((kind) => needed[kind] / Math.max(budget[kind], 0.01)));
  };
  const memories = fixed.memory ? [fixed.memory] : memoriesOf(device);
  const smallest = (fixed.lanes === undefined ? usefulLanes(engine) : [fixed.lanes]).flatMap((lanes) =>
    memories.map((memory): Split => ({ cores: fixed.cores ?? 1, lanes, memory })),
  );
  const withMostCores = (split: Split): Split => {
    let best = split;
    while (timingOf(engine, best).problemClocks > engine.points + 1 && fits({ ...best, cores: best.cores + 1 })) {
      best = { ...best, cores: best.cores + 1 };
    }
    return best;
  };

  let splits = smallest.filter(fits);
  if (splits.length === 0) throw tooLarge(engine, leastBy(smallest, share)[0], target, fixed);
  if (goal === "latency") {
    // Lanes past those that fill the pipeline shorten only the last step.
    splits = leastBy(splits, (split) => timingOf(engine, split).latencyClocks, RATE_TOLERANCE);
  }
  if (fixed.cores === undefined) splits = splits.map(withMostCores);
  splits = leastBy(splits, (split) => timingOf(engine, split).problemClocks, RATE_TOLERANCE);
  return leastBy(splits, share)[0];
}

function tooLarge(engine: ColumnEngine, split: Split, target: Target, fixed: Partial<Split>): PipewrightError {
  const needed = budgetFor(engine, split, target);
  const kinds = exceeded(needed, target.budget);
  const amounts = (area: Resources) =>
    listWords(
      kinds.map((kind) => `${whole(area[kind])} ${kind}`),
      "and",
    );
  const shape = `${counted(split.cores, "core")} of ${counted(split.lanes, "lane")}`;
  const canShrink = (fixed.cores ?? 1) > 1 || (fixed.lanes ?? 1) > 1;
  return infeasible(
    `the solver does not fit: with ${shape} it needs ${amounts(needed)}, but the budget has ${amounts(target.budget)}`,
    {
      span: target.budgetSpan,
      help: `raise the budget, or ${canShrink ? "ask for fewer cores or lanes" : "allow a larger error or use fewer points"}; the estimate includes the bus wrapper and a margin for synthesis`,
    },
  );
}
