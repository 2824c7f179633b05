import type { CountValues, RunTimeCount } from "../rdfg/counts.js";
import { type Program, simplifyRepeats } from "../rdfg/program.js";
import type { SegmentedProgram } from "../rdfg/segment.js";
import { segmentProgram } from "../rdfg/segmentation.js";
import { atCounts, findStages, type StageGraph } from "../rdfg/stages.js";
import { invalid } from "../spec/diagnostic.js";
import { collectConfigurations } from "./configurations.js";
import { countCases, pointsToTry } from "./count-cases.js";
import { constant, type Formula } from "./formula.js";
import { formulasOf, type Layout } from "./layout.js";
import { fitsOneLane, propertiesOf, requireAreaForOneLane, requireBandwidthForOneLane, sizeRange } from "./limits.js";
import { listModes, overlapsLoads } from "./modes.js";
import type { Configuration, CountCase, Mode, Partition, Plan, PlanCounts, WinningPartition } from "./plan.js";
import type { PlanningProblem } from "./problem.js";
import { type Search, searchPartitions } from "./search.js";
import { buildTimeline } from "./timeline.js";

/** Leaves room to multiply by sizes and costs without overflowing a double. */
const MOST_CALLS = 1e200;

/** The values of the run-time counts that are tried, times the work of each: a count, so that plans are repeatable. */
const COUNT_WORK = { inAll: 5e4, ofOverlappedMode: 30 };

/** The partitions of one case of the run-time counts. A program without any has one case. */
interface CaseSearch {
  readonly ranges: readonly RunTimeCount[];
  /** At the counts nearest to those expected, which choose the lanes. Undefined where no call runs. */
  readonly reference?: Search;
  /** The distinct winners at all the counts tried. */
  readonly winners: readonly Layout[];
  readonly everyCountSearched: boolean;
  readonly everySizeSearched: boolean;
}

const noCalls = () =>
  invalid("the program makes no calls", { help: "add a call, and give each repeat a count of at least 1" });

function calledFunctions(program: Program): string[] {
  return program.flatMap((statement) =>
    statement.kind === "call" ? statement.function : calledFunctions(statement.body),
  );
}

function segmentToFit(problem: PlanningProblem): SegmentedProgram {
  const names = [...new Set(calledFunctions(simplifyRepeats(problem.program)))];
  if (names.length === 0) throw noCalls();
  requireAreaForOneLane(problem, names);
  const program = segmentProgram(problem.program, problem.results, {
    windowOf: (name) => propertiesOf(problem, name).window,
    fits: (routing) => fitsOneLane(problem, routing),
  });
  requireBandwidthForOneLane(problem, program.segments);
  return program;
}

function requireFiniteCalls(graph: StageGraph): StageGraph {
  if (graph.executedCalls <= MOST_CALLS) return graph;
  throw invalid(`the program makes more than ${MOST_CALLS} calls`, { help: "lower the repeat counts" });
}

function countChoices({ stages, executedCalls, executedSegments }: StageGraph): PlanCounts {
  const count = BigInt(stages.length);
  return {
    calls: executedCalls,
    segments: executedSegments,
    configurations: (count * (count + 1n)) / 2n,
    partitions: 1n << (count - 1n),
  };
}

const valuesOf = (counts: readonly RunTimeCount[]): CountValues =>
  new Map(counts.map(({ name, value }) => [name, value]));

function searchCase(
  problem: PlanningProblem,
  { body }: SegmentedProgram,
  modes: readonly Mode[],
  ranges: readonly RunTimeCount[],
  workLimit: number,
): CaseSearch {
  const graphAt = (values: CountValues) => requireFiniteCalls(findStages({ body: atCounts(body, values) }));
  const graph = graphAt(valuesOf(ranges));
  if (graph.stages.length === 0) return { ranges, winners: [], everyCountSearched: true, everySizeSearched: true };
  const reference = searchPartitions(problem, graph, modes);
  const weight = modes.reduce((sum, mode) => sum + (overlapsLoads(mode) ? COUNT_WORK.ofOverlappedMode : 1), 0);
  const { points, all } = pointsToTry(ranges, workLimit / (weight * graph.stages.length ** 2));
  const winners = new Map<string, Layout>();
  let everySizeSearched = true;
  const keep = (search: Search): void => {
    everySizeSearched &&= search.everySizeSearched;
    for (const { line } of search.winners) {
      const changes = line.designs.map(({ key }, at) => (key === line.designs[at - 1]?.key ? "" : key));
      const key = JSON.stringify([line.mode, changes]);
      if (!winners.has(key)) winners.set(key, { ...line, graph });
    }
  };
  keep(reference);
  for (const point of points.filter((each) => ranges.some(({ name, value }) => each.get(name) !== value))) {
    keep(searchPartitions(problem, graphAt(point), modes, reference));
  }
  return { ranges, reference, winners: [...winners.values()], everyCountSearched: all, everySizeSearched };
}

/** Turns layouts into partitions, once their configurations have names. */
function partitionMaker(problem: PlanningProblem, named: ReadonlyMap<string, Configuration>) {
  const outline = ({ graph, designs, mode }: Layout, anyCounts: boolean) => {
    const byStage = designs.map(({ key }) => named.get(key) as Configuration);
    const timeline = buildTimeline(graph.body, ({ id }) => byStage[graph.stageOf[id]].name, anyCounts);
    return { configurations: [...new Set(byStage)], ...mode, timeline };
  };
  const [first] = named.values();
  return {
    fixed: (layout: Layout): Partition => ({ ...outline(layout, false), loads: layout.loads, cost: layout.cost }),
    counted: (layout: Layout): Partition<Formula> => ({ ...outline(layout, true), ...formulasOf(problem, layout) }),
    /** Where no call runs. A timeline always starts with a load. */
    idle: <Amount>(amount: (value: number) => Amount): Partition<Amount> => ({
      configurations: [first],
      loads: amount(1),
      cost: { fixedSeconds: amount(problem.platform.reconfigurationSeconds), secondsPerItem: amount(0) },
      timeline: [{ kind: "load", configuration: first.name, context: [] }],
    }),
  };
}

/** The flow of Niu et al. (2015): segments, configurations, and the fastest partition at every size in the range. */
export function planReconfiguration(problem: PlanningProblem): Plan {
  const program = segmentToFit(problem);
  const { modes, notes } = listModes(problem, program.segments);
  const { runTimeCounts = [], size } = problem;
  const cases = countCases(program.body, runTimeCounts).map((ranges, _, { length }) =>
    searchCase(problem, program, modes, ranges, COUNT_WORK.inAll / length),
  );
  const expected = cases.find(({ ranges }) => ranges.every(({ value }, at) => value === runTimeCounts[at].value));
  const { winners = [], static: staticLayout } = expected?.reference ?? {};

  const bestAt = Math.max(
    0,
    winners.findIndex(({ sizes }) => size.value <= sizes.max),
  );
  const named = collectConfigurations(problem, [
    ...[...winners.slice(bestAt, bestAt + 1), ...winners].map(({ line }) => line),
    ...cases.flatMap((each) => each.winners),
    ...cases.flatMap(({ reference }) => reference?.static ?? []),
  ]);
  if (named.size === 0) throw noCalls();
  const make = partitionMaker(problem, named);
  const [min, max] = sizeRange(problem);
  const partitions: WinningPartition[] = expected?.reference
    ? winners.map(({ line, ...where }) => ({ ...make.fixed(line), ...where }))
    : [{ ...make.idle(Number), sizes: { min, max }, breakEvenSize: null }];
  const describeCase = ({ ranges, reference, winners: kept }: CaseSearch): CountCase => ({
    ranges: Object.fromEntries(ranges.map((range) => [range.name, { min: range.min, max: range.max }])),
    partitions: reference ? kept.map(make.counted) : [make.idle(constant)],
    static: reference ? (reference.static ? make.counted(reference.static) : null) : make.idle(constant),
  });
  const candidates = cases.flatMap(({ reference }) => [...(reference?.candidates.values() ?? [])]);
  const everyCountSearched = cases.every((each) => each.everyCountSearched);
  return {
    problem,
    program,
    configurations: [...named.values()],
    partitions,
    best: partitions[bestAt],
    static: expected?.reference ? (staticLayout ? make.fixed(staticLayout) : null) : make.idle(Number),
    counts: countChoices(findStages({ body: atCounts(program.body, valuesOf(runTimeCounts)) })),
    lanesOptimal: candidates.every((each) => each.lanesOptimal),
    everySizeSearched: cases.every((each) => each.everySizeSearched),
    notes,
    ...(runTimeCounts.length > 0 && { runTime: { cases: cases.map(describeCase), everyCountSearched } }),
  };
}
