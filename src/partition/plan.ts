import type { Resources } from "../estimators/resources.js";
import type { SegmentedProgram } from "../rdfg/segment.js";
import type { Formula } from "./formula.js";
import type { PlanningProblem } from "./problem.js";

export interface ConfiguredFunction {
  readonly name: string;
  /** Of each instance. */
  readonly lanes: number;
  readonly instances: number;
}

/** One bitstream. Partitions that need the same functions with the same lanes share it. */
export interface Configuration {
  /** Unique in the plan, even ignoring case; made of function names, digits and underscores. */
  readonly name: string;
  readonly functions: readonly ConfiguredFunction[];
  /** The ids of the segments that it runs in any partition, ascending. */
  readonly segments: readonly number[];
  /** Infrastructure included. */
  readonly estimate: Resources;
}

export interface LoadStep {
  readonly kind: "load";
  readonly configuration: string;
  /** The arrays saved before the load and restored after it; none for the first load. */
  readonly context: readonly string[];
}

interface RunStep {
  readonly kind: "run";
  readonly segment: number;
  readonly times: number;
}

interface RepeatStep {
  readonly kind: "repeat";
  readonly count: number;
  readonly body: readonly Step[];
  /** Done between one iteration and the next, so `count` − 1 times. */
  readonly between?: LoadStep;
  /** Only in a `CountCase`. It replaces `count` by `offset` + `scale` × the named count, which is at least 1 there. */
  readonly runTime?: { readonly count: string; readonly scale: number; readonly offset: number };
}

export type Step = LoadStep | RunStep | RepeatStep;

/** Estimated time as a function of size. */
export interface CostLine {
  readonly fixedSeconds: number;
  readonly secondsPerItem: number;
}

/** A load that outlasts the passes that hide it. It adds `times` × max(0, `seconds` − size × `secondsPerItem`). */
export interface Wait<Amount = number> {
  readonly times: Amount;
  readonly seconds: Amount;
  readonly secondsPerItem: Amount;
}

/** A line, and with regions the waits for loads, which make it convex and piecewise linear. */
export interface Cost<Amount = number> {
  readonly fixedSeconds: Amount;
  readonly secondsPerItem: Amount;
  readonly waits?: readonly Wait<Amount>[];
}

export function secondsAt({ fixedSeconds, secondsPerItem, waits }: Cost, size: number): number {
  let seconds = fixedSeconds + secondsPerItem * size;
  if (waits) for (const wait of waits) seconds += wait.times * Math.max(0, wait.seconds - size * wait.secondsPerItem);
  return seconds;
}

/** How a partition uses the platform. */
export interface Mode {
  /** The equal regions that the device is cut into. Absent where every load is a full one. */
  readonly regions?: number;
  /** The devices that share the data. Absent for one. */
  readonly devices?: number;
}

export interface Partition<Amount = number> extends Mode {
  /** Distinct, in order of first load. */
  readonly configurations: readonly Configuration[];
  readonly loads: Amount;
  readonly cost: Cost<Amount>;
  readonly timeline: readonly Step[];
}

export interface WinningPartition extends Partition {
  /** The whole sizes at which it is the fastest, both ends included. */
  readonly sizes: { readonly min: number; readonly max: number };
  /** Where its line crosses that of the partition before it; null for the first. */
  readonly breakEvenSize: number | null;
}

/** Ranges of the run-time counts in which the same repeats are skipped, and the partitions that win there. */
export interface CountCase {
  readonly ranges: Readonly<Record<string, { readonly min: number; readonly max: number }>>;
  readonly partitions: readonly Partition<Formula>[];
  readonly static: Partition<Formula> | null;
}

/** The columns of Table II in Niu et al. (2015). Candidates are counted whether or not they fit. */
export interface PlanCounts {
  /** As executed, like `segments`. */
  readonly calls: bigint;
  readonly segments: bigint;
  readonly configurations: bigint;
  readonly partitions: bigint;
}

/** What `planReconfiguration` in planner.ts returns. */
export interface Plan {
  readonly problem: PlanningProblem;
  readonly program: SegmentedProgram;
  /** Every configuration of `partitions` and `static`, those of `best` first. */
  readonly configurations: readonly Configuration[];
  /** By ascending size; together they cover the range. */
  readonly partitions: readonly WinningPartition[];
  /** The one of `partitions` that wins at `size.value`. */
  readonly best: WinningPartition;
  /** Null where one configuration cannot hold everything. */
  readonly static: Partition | null;
  readonly counts: PlanCounts;
  /** False if a search for per-function lanes stopped at its limit, so that slightly better lanes may exist. */
  readonly lanesOptimal: boolean;
  /** False if a search of the sizes for partitions with regions stopped at its limit. */
  readonly everySizeSearched: boolean;
  /** What the platform offers and the program cannot use, and why. */
  readonly notes: readonly string[];
  /** Only with run-time counts. The rest of the plan is for their expected values. */
  readonly runTime?: { readonly cases: readonly CountCase[]; readonly everyCountSearched: boolean };
}

/** The `plan` of design.json. */
interface DesignPlan extends Mode {
  readonly seconds: number;
  readonly staticSeconds: number | null;
  readonly loads: number;
  readonly configurations: readonly {
    readonly name: string;
    readonly lanes: Readonly<Record<string, number>>;
    readonly estimate: Resources;
  }[];
}

export function lanesByFunction(configuration: Configuration): Record<string, number> {
  return Object.fromEntries(configuration.functions.map(({ name, lanes }) => [name, lanes]));
}

/** The keys of a mode that are set, and no others. */
export const modeOf = ({ regions, devices = 1 }: Mode): Mode => ({
  ...(regions && { regions }),
  ...(devices > 1 && { devices }),
});

/** Every configuration that wins at some size and counts, those of the best partition first. */
export function winningConfigurations({ best, partitions, runTime }: Plan): Configuration[] {
  const winners = [best, ...partitions, ...(runTime?.cases.flatMap((each) => each.partitions) ?? [])];
  return [...new Set(winners.flatMap(({ configurations }) => configurations))];
}

export function designPlan(plan: Plan): DesignPlan {
  const size = plan.problem.size.value;
  return {
    seconds: secondsAt(plan.best.cost, size),
    staticSeconds: plan.static && secondsAt(plan.static.cost, size),
    loads: plan.best.loads,
    ...modeOf(plan.best),
    configurations: plan.best.configurations.map((configuration) => ({
      name: configuration.name,
      lanes: lanesByFunction(configuration),
      estimate: configuration.estimate,
    })),
  };
}
