import type { StageGraph } from "../rdfg/stages.js";
import { type Candidate, Candidates } from "./candidates.js";
import { discoverLines, piecewiseEnvelope, type Winner } from "./envelope.js";
import { type Layout, layOut } from "./layout.js";
import { sizeRange } from "./limits.js";
import { inRegion, overlapsLoads } from "./modes.js";
import { searchOverlapped } from "./overlap-search.js";
import type { Mode } from "./plan.js";
import type { PlanningProblem } from "./problem.js";
import { fastestPath } from "./shortest-path.js";

/** Steps of the searches with overlapped loads, times their candidates: a count, so that plans are repeatable. */
const OVERLAP_WORK = { inAll: 5e5, leastSteps: 8 };

/** The winners at every size, for one value of each run-time count. */
export interface Search {
  readonly winners: readonly Winner<Layout>[];
  /** On the most devices. */
  readonly static: Layout | undefined;
  /** By the regions that share the device. */
  readonly candidates: ReadonlyMap<number, Candidates>;
  readonly everySizeSearched: boolean;
}

/** Where loads do not overlap passes, every cost is a line. Halos cost every partition the same. */
function searchLines(problem: PlanningProblem, mode: Mode, candidates: Candidates): Layout[] {
  const [contextShare, computeShare] = [mode.regions ? 0 : 1, 1 / (mode.devices ?? 1)];
  const perItem = (each: Candidate) =>
    contextShare * each.contextSecondsPerItem + computeShare * each.computeSecondsPerItem;
  const lowestAt = (size: number) => {
    const path = fastestPath(candidates, (batch) => {
      for (const each of batch) each.seconds = each.loadSeconds + size * perItem(each);
    });
    const total = (part: (candidate: Candidate) => number) => path.reduce((sum, each) => sum + part(each), 0);
    return { path, cost: { fixedSeconds: total((each) => each.loadSeconds), secondsPerItem: total(perItem) } };
  };
  return discoverLines(lowestAt, ...sizeRange(problem)).map(({ path }) => layOut(problem, mode, candidates, path));
}

/** With `reference`, a search of the same stages at other counts, each configuration keeps the lanes that it has there. */
export function searchPartitions(
  problem: PlanningProblem,
  graph: StageGraph,
  modes: readonly Mode[],
  reference?: Search,
): Search {
  const candidates = new Map<number, Candidates>();
  const candidatesOf = ({ regions = 1 }: Mode): Candidates => {
    const found =
      candidates.get(regions) ?? new Candidates(inRegion(problem, regions), graph, reference?.candidates.get(regions));
    candidates.set(regions, found);
    return found;
  };
  const everything = candidatesOf({}).endingAt[graph.stages.length - 1].filter(({ first }) => first === 0);
  const statics = modes
    .filter(({ regions }) => !regions)
    .flatMap((mode) => everything.map((candidate) => layOut(problem, mode, candidatesOf(mode), [candidate])));

  // A single region is full reconfiguration without moving the context: faster if that is counted, and else the same.
  const savesContext = problem.platform.linkBytesPerSecond !== undefined && modes.some(({ regions }) => regions === 1);
  const inTurn = modes.filter(({ regions }) => regions === (savesContext ? 1 : undefined));
  const layouts = [...statics, ...inTurn.flatMap((mode) => searchLines(problem, mode, candidatesOf(mode)))];
  const overlapping = modes.filter(overlapsLoads);
  let everySizeSearched = true;
  for (const mode of overlapping) {
    const work = candidatesOf(mode).endingAt.reduce((count, { length }) => count + length, 0) * overlapping.length;
    const stepLimit = Math.max(OVERLAP_WORK.leastSteps, OVERLAP_WORK.inAll / work);
    const found = searchOverlapped(problem, mode, candidatesOf(mode), layouts, stepLimit);
    layouts.push(...found.layouts);
    everySizeSearched &&= found.complete;
  }
  const winners = piecewiseEnvelope(layouts, ...sizeRange(problem));
  return { winners, static: statics.at(-1), candidates, everySizeSearched };
}
