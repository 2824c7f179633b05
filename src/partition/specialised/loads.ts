import { ROUNDING_SLACK } from "../limits.js";
import type { BitstreamMaking, SpecialisedDesign } from "./designs.js";

/** The search for a deadline stops when it is known to this part of itself. */
const DEADLINE_PRECISION = 1e-4;

type RegionTimes = Pick<SpecialisedDesign, "regions" | "loadSeconds" | "computeSeconds">;

/** One bitstream into one region, which then prices `count` options of the group, from its option `first`. */
interface Load {
  readonly group: number;
  readonly first: number;
  readonly count: number;
  readonly region: number;
  readonly startSeconds: number;
  /** When the port is free again. */
  readonly endSeconds: number;
  /** When the region is free again. */
  readonly doneSeconds: number;
}

export interface LoadSchedule {
  /** In the order that they use the port. */
  readonly loads: readonly Load[];
  readonly makespanSeconds: number;
  /** No schedule on these regions is shorter. */
  readonly lowerBoundSeconds: number;
}

interface Group {
  readonly group: number;
  readonly size: number;
  readonly readySeconds: number;
}

/**
 * Takes the largest group first, to the region that is free first. A group that would pass a deadline goes on in
 * another region, and the deadline is bisected. That is a heuristic, so a lower bound comes with it.
 */
export function scheduleLoads(sizes: readonly number[], times: RegionTimes, making?: BitstreamMaking): LoadSchedule {
  const groups = sizes
    .map((size, group) => ({ group, size }))
    .sort((a, b) => b.size - a.size)
    .map(({ group, size }, rank) => ({
      group,
      size,
      readySeconds: making ? Math.ceil((rank + 1) / making.machines) * making.seconds : 0,
    }));
  const lowerBoundSeconds = lowerBound(groups, times);
  let loads = fill(groups, times, Infinity) ?? [];
  let [missed, met] = [lowerBoundSeconds, makespan(loads)];
  while (met - missed > DEADLINE_PRECISION * met) {
    const deadline = (missed + met) / 2;
    const split = fill(groups, times, deadline);
    if (split) [loads, met] = [split, makespan(split)];
    else missed = deadline;
  }
  return { loads, makespanSeconds: met, lowerBoundSeconds: Math.min(lowerBoundSeconds, met) };
}

const makespan = (loads: readonly Load[]) => loads.reduce((last, load) => Math.max(last, load.doneSeconds), 0);

/** From the work of the regions, of the port and of the machines, each alone. */
function lowerBound(groups: readonly Group[], { regions, loadSeconds, computeSeconds }: RegionTimes): number {
  if (groups.length === 0) return 0;
  const options = groups.reduce((sum, { size }) => sum + size, 0);
  const [firstReady, lastReady] = [groups[0].readySeconds, groups[groups.length - 1].readySeconds];
  return Math.max(
    firstReady + (groups.length * loadSeconds + options * computeSeconds) / regions,
    firstReady + loadSeconds + Math.ceil(options / regions) * computeSeconds,
    firstReady + groups.length * loadSeconds + computeSeconds,
    lastReady + loadSeconds + computeSeconds,
  );
}

function fill(groups: readonly Group[], times: RegionTimes, deadline: number): Load[] | undefined {
  const freeSeconds = new Array<number>(times.regions).fill(0);
  const loads: Load[] = [];
  let portFreeSeconds = 0;
  for (const { group, size, readySeconds } of groups) {
    for (let first = 0; first < size; ) {
      let region = 0;
      for (let other = 1; other < times.regions; other++) if (freeSeconds[other] < freeSeconds[region]) region = other;
      const startSeconds = Math.max(freeSeconds[region], portFreeSeconds, readySeconds);
      const endSeconds = startSeconds + times.loadSeconds;
      const count = Math.min(size - first, Math.floor((deadline - endSeconds) / times.computeSeconds + ROUNDING_SLACK));
      if (!(count >= 1)) return undefined;
      const doneSeconds = endSeconds + count * times.computeSeconds;
      loads.push({ group, first, count, region, startSeconds, endSeconds, doneSeconds });
      freeSeconds[region] = doneSeconds;
      portFreeSeconds = endSeconds;
      first += count;
    }
  }
  return loads;
}
