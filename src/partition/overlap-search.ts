import { segmentsOf } from "../rdfg/stages.js";
import type { Candidate, Candidates, Design } from "./candidates.js";
import { NOISE } from "./lane-search.js";
import { haloSecondsByStage, type Layout, layOut, passOf, waitAfter, waitsAt } from "./layout.js";
import { sizeRange } from "./limits.js";
import { type Mode, secondsAt, type Wait } from "./plan.js";
import type { PlanningProblem } from "./problem.js";
import { fastestPath, leastSeconds, type Pricing } from "./shortest-path.js";
import { type Pass, visitsOf } from "./visits.js";

const ELSEWHERE: Pass = { configuration: "", fixedSeconds: [], secondsPerItem: [] };

/**
 * Prices a candidate at `size` along its tangent at `touching`. The time is convex in the size, so a tangent is
 * a lower bound. A candidate pays for its passes, and for waiting after them; the first load is left out.
 */
function tangents(problem: PlanningProblem, mode: Mode, { graph }: Candidates) {
  const [loadSeconds, devices] = [problem.platform.reconfigurationSeconds / (mode.regions ?? 1), mode.devices ?? 1];
  const halosBefore = [0];
  for (const seconds of haloSecondsByStage(problem, graph, mode)) halosBefore.push(seconds + (halosBefore.at(-1) ?? 0));
  const endsProgram = ({ last }: Candidate) => last === graph.stages.length - 1;
  const spans = graph.body.map((node) => {
    const stages = segmentsOf([node]).map(({ id }) => graph.stageOf[id]);
    return { node, first: stages[0], last: stages[stages.length - 1] };
  });
  const known = new Map<Candidate, Wait[]>();
  const waitsOf = (candidate: Candidate, design: Design): Wait[] => {
    const nodes = spans
      .filter(({ first, last }) => first <= candidate.last && candidate.first <= last)
      .map(({ node }) => node);
    const visits = visitsOf(nodes, (segment) => {
      const stage = graph.stageOf[segment.id];
      return candidate.first <= stage && stage <= candidate.last ? passOf(problem, mode, design, segment) : ELSEWHERE;
    });
    if (endsProgram(candidate)) visits.pop();
    const followed = visits.filter(({ configuration }) => configuration === design.key);
    const waits = waitsAt(followed.map((visit) => waitAfter(problem, mode, visit)));
    known.set(candidate, waits);
    return waits;
  };
  return (touching: number, size: number): Pricing =>
    (batch) => {
      for (const candidate of batch) {
        const halos = halosBefore[candidate.last + 1] - halosBefore[candidate.first];
        const secondsPerItem = candidate.computeSecondsPerItem / devices;
        candidate.seconds = halos + size * secondsPerItem;
        if (!candidate.design) {
          const loading = (candidate.entries - (endsProgram(candidate) ? 1 : 0)) * loadSeconds;
          if (halos + touching * secondsPerItem < loading) candidate.seconds = loading;
          continue;
        }
        for (const wait of known.get(candidate) ?? waitsOf(candidate, candidate.design)) {
          if (touching * wait.secondsPerItem >= wait.seconds) continue;
          candidate.seconds += wait.times * (wait.seconds - size * wait.secondsPerItem);
        }
      }
    };
}

/**
 * The partitions with overlapped loads that beat `rivals` at some whole size. An interval of sizes is closed when one
 * known partition, which is convex, lies at both ends below the shortest path over tangents, which is concave.
 * Otherwise it is halved, at most `stepLimit` times in all.
 */
export function searchOverlapped(
  problem: PlanningProblem,
  mode: Mode,
  candidates: Candidates,
  rivals: readonly Layout[],
  stepLimit: number,
): { layouts: Layout[]; complete: boolean } {
  const known = [...rivals];
  const along = tangents(problem, mode, candidates);
  const bound = (touching: number, size: number) =>
    (problem.platform.reconfigurationSeconds + leastSeconds(candidates, along(touching, size))) * (1 + NOISE);
  const isReached = (size: number, seconds: number) => known.some(({ cost }) => secondsAt(cost, size) <= seconds);
  const solveAt = (size: number): void => {
    if (isReached(size, bound(size, size))) return;
    const layout = layOut(problem, mode, candidates, fastestPath(candidates, along(size, size)));
    if (!isReached(size, secondsAt(layout.cost, size) * (1 + NOISE))) known.push(layout);
  };

  const [min, max] = sizeRange(problem);
  for (const size of [problem.size.value, min, max]) solveAt(size);
  const open = [[min, max]];
  let [steps, complete] = [0, true];
  for (const [from, to] of open) {
    if (to - from <= 1) continue;
    const middle = Math.min(to - 1, Math.max(from + 1, Math.round(Math.sqrt(from * to))));
    const [atFrom, atTo] = [bound(middle, from), bound(middle, to)];
    if (known.some(({ cost }) => secondsAt(cost, from) <= atFrom && secondsAt(cost, to) <= atTo)) continue;
    complete = ++steps <= stepLimit;
    if (!complete) break;
    solveAt(middle);
    open.push([from, middle], [middle, to]);
  }
  return { layouts: known.slice(rivals.length), complete };
}
