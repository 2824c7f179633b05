import type { CountValues } from "../rdfg/counts.js";
import type { Segment, SegmentRepeat } from "../rdfg/segment.js";
import type { StageGraph } from "../rdfg/stages.js";
import { type Candidate, type Candidates, contextSecondsPerItem, type Design, lanesOfPass } from "./candidates.js";
import { constant, evaluate, type Formula, formulaOf, product, scaled, sum } from "./formula.js";
import { haloSeconds, overlapsLoads } from "./modes.js";
import type { Cost, Mode, Partition, Wait } from "./plan.js";
import type { PlanningProblem } from "./problem.js";
import { type Pass, type Visit, visitsOf } from "./visits.js";

/** A partition whose configurations have no names yet. */
export interface Layout {
  readonly graph: StageGraph;
  readonly mode: Mode;
  /** The design that runs each stage. */
  readonly designs: readonly Design[];
  readonly loads: number;
  readonly cost: Cost;
}

const NO_COUNTS: CountValues = new Map();

export function passOf(problem: PlanningProblem, { devices = 1 }: Mode, design: Design, segment: Segment): Pass {
  const lanes = lanesOfPass(
    design.functions,
    segment.calls.map((call) => call.function),
  );
  return {
    configuration: design.key,
    fixedSeconds: constant(haloSeconds(problem, segment, devices)),
    secondsPerItem: constant(1 / (lanes * devices * problem.clockHertz)),
  };
}

/** The next configuration loads during a visit, and must be waited for if the visit is the shorter. */
export function waitAfter({ platform }: PlanningProblem, { regions = 1 }: Mode, visit: Visit): Wait<Formula> {
  const seconds = sum(constant(platform.reconfigurationSeconds / regions), scaled(visit.fixedSeconds, -1));
  return { times: visit.times, seconds, secondsPerItem: visit.secondsPerItem };
}

/** Leaves out the waits that no size has. */
export function waitsAt(waits: readonly Wait<Formula>[], values = NO_COUNTS): Wait[] {
  return waits
    .map(({ times, seconds, secondsPerItem }) => ({
      times: evaluate(times, values),
      seconds: evaluate(seconds, values),
      secondsPerItem: evaluate(secondsPerItem, values),
    }))
    .filter(({ times, seconds }) => times > 0 && seconds > 0);
}

/** The halo exchanges of each stage, in the whole program. */
export function haloSecondsByStage(problem: PlanningProblem, { stages, runsOf }: StageGraph, mode: Mode): number[] {
  return stages.map(({ segments }) =>
    segments.reduce((total, segment) => total + runsOf[segment.id] * haloSeconds(problem, segment, mode.devices), 0),
  );
}

/** Prices a path as it would run: a jump between two candidates that are the same hardware needs no load. */
export function layOut(
  problem: PlanningProblem,
  mode: Mode,
  candidates: Candidates,
  path: readonly Candidate[],
): Layout {
  const { graph } = candidates;
  const designs = path.flatMap((each) => Array<Design>(each.last - each.first + 1).fill(candidates.solve(each)));
  const reloads = graph.jumps.filter(({ fromStage, toStage }) => designs[fromStage].key !== designs[toStage].key);
  const loads = reloads.reduce((total, { times }) => total + times, 1);
  const compute = path.reduce((total, each) => total + each.computeSecondsPerItem, 0) / (mode.devices ?? 1);
  const loadSeconds = (overlapsLoads(mode) ? 1 : loads) * problem.platform.reconfigurationSeconds;
  const line = {
    fixedSeconds: haloSecondsByStage(problem, graph, mode).reduce((a, b) => a + b, loadSeconds),
    secondsPerItem: mode.regions
      ? compute
      : reloads.reduce((total, jump) => total + contextSecondsPerItem(problem, jump), compute),
  };
  if (!overlapsLoads(mode)) return { graph, mode, designs, loads, cost: line };
  const visits = visitsOf(graph.body, (segment) => passOf(problem, mode, designs[graph.stageOf[segment.id]], segment));
  const waits = waitsAt(visits.slice(0, -1).map((visit) => waitAfter(problem, mode, visit)));
  return { graph, mode, designs, loads, cost: { ...line, waits } };
}

/** The loads and cost of a layout at all the run-time counts that skip the same repeats as its own. */
export function formulasOf(problem: PlanningProblem, layout: Layout): Pick<Partition<Formula>, "loads" | "cost"> {
  const { graph, mode, designs } = layout;
  const visits = visitsOf(
    graph.body,
    (segment) => passOf(problem, mode, designs[graph.stageOf[segment.id]], segment),
    ({ count, runTime }: SegmentRepeat) => (runTime ? formulaOf(runTime) : constant(count)),
  );
  const total = (part: "fixedSeconds" | "secondsPerItem") => visits.map((visit) => product(visit.times, visit[part]));
  const loads = sum(...visits.map(({ times }) => times));
  const contexts = (mode.regions ? [] : visits.slice(1)).map(({ times, firstSegment }) =>
    scaled(times, contextSecondsPerItem(problem, { toSegment: firstSegment, times: 1 })),
  );
  const loadSeconds = scaled(overlapsLoads(mode) ? constant(1) : loads, problem.platform.reconfigurationSeconds);
  const cost = {
    fixedSeconds: sum(loadSeconds, ...total("fixedSeconds")),
    secondsPerItem: sum(...contexts, ...total("secondsPerItem")),
    ...(overlapsLoads(mode) && { waits: visits.slice(0, -1).map((visit) => waitAfter(problem, mode, visit)) }),
  };
  return { loads, cost };
}
