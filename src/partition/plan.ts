import type { Resources } from "../estimators/resources.js";
import type { SegmentedProgram } from "../rdfg/segment.js";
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

export interface RunStep {
  readonly kind: "run";
  readonly segment: number;
  readonly times: number;
}

export interface RepeatStep {
  readonly kind: "repeat";
  readonly count: number;
  readonly body: readonly Step[];
  /** Done between one iteration and the next, so `count` − 1 times. */
  readonly between?: LoadStep;
}

export type Step = LoadStep | RunStep | RepeatStep;

/** Estimated time as a function of size. */
export interface CostLine {
  readonly fixedSeconds: number;
  readonly secondsPerItem: number;
}

export const secondsAt = (cost: CostLine, size: number): number => cost.fixedSeconds + cost.secondsPerItem * size;

export interface Partition {
  /** Distinct, in order of first load. */
  readonly configurations: readonly Configuration[];
  readonly loads: number;
  readonly cost: CostLine;
  readonly timeline: readonly Step[];
}

export interface WinningPartition extends Partition {
  /** The whole sizes at which it is the fastest, both ends included. */
  readonly sizes: { readonly min: number; readonly max: number };
  /** Where its line crosses that of the partition before it; null for the first. */
  readonly breakEvenSize: number | null;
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
}

/** The `plan` of design.json. */
export interface DesignPlan {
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

export function designPlan(plan: Plan): DesignPlan {
  const size = plan.problem.size.value;
  return {
    seconds: secondsAt(plan.best.cost, size),
    staticSeconds: plan.static && secondsAt(plan.static.cost, size),
    loads: plan.best.loads,
    configurations: plan.best.configurations.map((configuration) => ({
      name: configuration.name,
      lanes: lanesByFunction(configuration),
      estimate: configuration.estimate,
    })),
  };
}
