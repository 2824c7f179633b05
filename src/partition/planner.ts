import { type Program, simplifyRepeats } from "../rdfg/program.js";
import type { SegmentedProgram } from "../rdfg/segment.js";
import { segmentProgram } from "../rdfg/segmentation.js";
import { findStages, type StageGraph } from "../rdfg/stages.js";
import { invalid } from "../spec/diagnostic.js";
import { type Candidate, Candidates, contextSecondsPerItem, type Design } from "./candidates.js";
import { collectConfigurations } from "./configurations.js";
import { discoverLines, lowerEnvelope } from "./envelope.js";
import { fitsOneLane, propertiesOf, requireAreaForOneLane, requireBandwidthForOneLane, sizeRange } from "./limits.js";
import type { Configuration, CostLine, Partition, Plan, PlanCounts } from "./plan.js";
import type { PlanningProblem } from "./problem.js";
import { fastestPath } from "./shortest-path.js";
import { buildTimeline } from "./timeline.js";

/** Leaves room to multiply by sizes and costs without overflowing a double. */
const MOST_CALLS = 1e200;

/** A partition whose configurations have no names yet. */
interface Layout {
  /** The design that runs each stage. */
  readonly designs: readonly Design[];
  readonly loads: number;
  readonly cost: CostLine;
}

function calledFunctions(program: Program): string[] {
  return program.flatMap((statement) =>
    statement.kind === "call" ? statement.function : calledFunctions(statement.body),
  );
}

function segmentToFit(problem: PlanningProblem): SegmentedProgram {
  const names = [...new Set(calledFunctions(simplifyRepeats(problem.program)))];
  if (names.length === 0) {
    throw invalid("the program makes no calls", { help: "add a call, and give each repeat a count of at least 1" });
  }
  requireAreaForOneLane(problem, names);
  const program = segmentProgram(problem.program, problem.results, {
    windowOf: (name) => propertiesOf(problem, name).window,
    fits: (routing) => fitsOneLane(problem, routing),
  });
  requireBandwidthForOneLane(problem, program.segments);
  return program;
}

function countChoices({ stages, executedCalls, executedSegments }: StageGraph): PlanCounts {
  if (executedCalls > MOST_CALLS) {
    throw invalid(`the program makes more than ${MOST_CALLS} calls`, { help: "lower the repeat counts" });
  }
  const count = BigInt(stages.length);
  return {
    calls: executedCalls,
    segments: executedSegments,
    configurations: (count * (count + 1n)) / 2n,
    partitions: 1n << (count - 1n),
  };
}

/** Prices a path as it would run: a jump between two candidates that are the same hardware needs no load. */
function layOut(
  problem: PlanningProblem,
  graph: StageGraph,
  candidates: Candidates,
  path: readonly Candidate[],
): Layout {
  const designs = path.flatMap((each) => Array<Design>(each.last - each.first + 1).fill(candidates.solve(each)));
  const reloads = graph.jumps.filter(({ fromStage, toStage }) => designs[fromStage].key !== designs[toStage].key);
  const loads = reloads.reduce((sum, { times }) => sum + times, 1);
  const compute = path.reduce((sum, each) => sum + each.computeSecondsPerItem, 0);
  const secondsPerItem = reloads.reduce((sum, jump) => sum + contextSecondsPerItem(problem, jump), compute);
  return { designs, loads, cost: { fixedSeconds: loads * problem.platform.reconfigurationSeconds, secondsPerItem } };
}

function toPartition(
  { designs, loads, cost }: Layout,
  program: SegmentedProgram,
  { stages }: StageGraph,
  named: ReadonlyMap<string, Configuration>,
): Partition {
  const bySegment = stages.flatMap(({ segments }, stage) =>
    segments.flatMap(() => named.get(designs[stage].key) ?? []),
  );
  const timeline = buildTimeline(program.body, ({ id }) => bySegment[id].name);
  return { configurations: [...new Set(bySegment)], loads, cost, timeline };
}

/** The flow of Niu et al. (2015): segments, configurations, and the fastest partition at every size in the range. */
export function planReconfiguration(problem: PlanningProblem): Plan {
  const program = segmentToFit(problem);
  const graph = findStages(program);
  const counts = countChoices(graph);
  const candidates = new Candidates(problem, graph);

  const [min, max] = sizeRange(problem);
  const paths = discoverLines((size) => fastestPath(candidates, size), min, max).map((path) => path.candidates);
  const everything = candidates.endingAt[graph.stages.length - 1].filter(({ first }) => first === 0);
  const statics = everything.map((candidate) => layOut(problem, graph, candidates, [candidate]));
  const layouts = [...statics, ...paths.map((path) => layOut(problem, graph, candidates, path))];
  const winners = lowerEnvelope(layouts, min, max);
  const bestAt = winners.findIndex(({ sizes }) => problem.size.value <= sizes.max);

  const kept = [winners[bestAt].line, ...winners.map(({ line }) => line), ...statics].map(({ designs }) => designs);
  const named = collectConfigurations(problem, graph.stages, kept);
  const partitions = winners.map(({ line, ...where }) => ({ ...toPartition(line, program, graph, named), ...where }));
  return {
    problem,
    program,
    configurations: [...named.values()],
    partitions,
    best: partitions[bestAt],
    static: statics.length > 0 ? toPartition(statics[0], program, graph, named) : null,
    counts,
    lanesOptimal: candidates.lanesOptimal,
    everySizeSearched: true,
    notes: [],
  };
}
