import type { CountValues } from "../rdfg/counts.js";
import { invalid } from "../spec/diagnostic.js";
import { countsWith, partitionsAt } from "./counted-schedule.js";
import {
  type Cost,
  lanesByFunction,
  type Mode,
  modeOf,
  type Partition,
  type Plan,
  type Step,
  secondsAt,
} from "./plan.js";
import {
  type StoredConfiguration,
  type StoredPartition,
  type StoredSchedule,
  scheduleSchema,
} from "./schedule-format.js";

export { type StoredSchedule, scheduleSchema };

/** The best stored partition at one size: what `schedule --json` prints. Times are estimates. */
export interface ScheduleAtSize extends Mode {
  readonly size: number;
  /** The value of each run-time count, if the program has any. */
  readonly counts?: Readonly<Record<string, number>>;
  /** Outside the planned range, a partition that was not stored may be faster. */
  readonly inPlannedRange: boolean;
  readonly seconds: number;
  readonly staticSeconds: number | null;
  readonly loads: number;
  readonly cost: Cost;
  readonly configurations: readonly StoredConfiguration[];
  readonly timeline: readonly Step[];
}

function storePartition<Amount>(partition: Partition<Amount>) {
  const { configurations, loads, cost, timeline } = partition;
  return { configurations: configurations.map(({ name }) => name), ...modeOf(partition), loads, cost, timeline };
}

function storeRunTime({ runTime, problem }: Plan): Pick<StoredSchedule, "runTime"> {
  if (!runTime) return {};
  const counts = Object.fromEntries((problem.runTimeCounts ?? []).map(({ name, ...range }) => [name, range]));
  const cases = runTime.cases.map((each) => ({
    ranges: each.ranges,
    partitions: each.partitions.map(storePartition),
    static: each.static && storePartition(each.static),
  }));
  return { runTime: { counts, everyCountSearched: runTime.everyCountSearched, cases } };
}

/** The content of schedule.json. */
export function storeSchedule(plan: Plan): StoredSchedule {
  const { problem, program, partitions, counts } = plan;
  return {
    format: 1,
    size: { min: partitions[0].sizes.min, max: partitions[partitions.length - 1].sizes.max, value: problem.size.value },
    clockHertz: problem.clockHertz,
    platform: {
      reconfigurationSeconds: problem.platform.reconfigurationSeconds,
      linkBytesPerSecond: problem.platform.linkBytesPerSecond ?? null,
      memoryBytesPerSecond: problem.platform.memoryBytesPerSecond ?? null,
      ...(problem.platform.devices && { devices: problem.platform.devices }),
    },
    counts: {
      calls: `${counts.calls}`,
      segments: `${counts.segments}`,
      configurations: `${counts.configurations}`,
      partitions: `${counts.partitions}`,
    },
    inputs: program.inputs,
    results: program.results,
    segments: program.segments.map(({ calls }) => ({ calls: calls.map(({ span: _, ...call }) => call) })),
    configurations: plan.configurations.map((configuration) => ({
      name: configuration.name,
      lanes: lanesByFunction(configuration),
      instances: Object.fromEntries(configuration.functions.map(({ name, instances }) => [name, instances])),
      estimate: configuration.estimate,
    })),
    partitions: partitions.map((partition) => ({
      sizes: partition.sizes,
      breakEvenSize: partition.breakEvenSize,
      ...storePartition(partition),
    })),
    static: plan.static && storePartition(plan.static),
    ...storeRunTime(plan),
  };
}

function allPartitions<T>(choice: { readonly partitions: readonly T[]; readonly static: T | null }): readonly T[] {
  return choice.static ? [...choice.partitions, choice.static] : choice.partitions;
}

/** The first name or number that a partition uses and the file does not define. */
function danglingReference(stored: StoredSchedule): string | undefined {
  const defined = new Set(stored.configurations.map(({ name }) => name));
  const unknown = (name: string) => (defined.has(name) ? [] : [`configuration \`${name}\``]);
  const unknownCount = (name: string) =>
    Object.hasOwn(stored.runTime?.counts ?? {}, name) ? [] : [`count \`${name}\``];
  const inStep = (step: Step): string[] => {
    switch (step.kind) {
      case "load":
        return unknown(step.configuration);
      case "run":
        return step.segment < stored.segments.length ? [] : [`segment ${step.segment}`];
      case "repeat":
        return [
          ...(step.runTime ? unknownCount(step.runTime.count) : []),
          ...[...step.body, ...(step.between ? [step.between] : [])].flatMap(inStep),
        ];
    }
  };
  const counted = (stored.runTime?.cases ?? []).flatMap((each) => allPartitions(each));
  const formulas = counted.flatMap(({ loads, cost }) => [
    loads,
    cost.fixedSeconds,
    cost.secondsPerItem,
    ...(cost.waits ?? []).flatMap(({ times, seconds, secondsPerItem }) => [times, seconds, secondsPerItem]),
  ]);
  return [
    ...[...allPartitions<StoredPartition>(stored), ...counted].flatMap(({ configurations, timeline }) => [
      ...configurations.flatMap(unknown),
      ...timeline.flatMap(inStep),
    ]),
    ...formulas.flat().flatMap(({ counts }) => counts.flatMap(unknownCount)),
  ][0];
}

/** Reads the text of a schedule.json. `file` names it in errors. */
export function parseSchedule(text: string, file = "schedule.json"): StoredSchedule {
  const refuse = (cause: string) => invalid(`${file} ${cause}`, { help: "build the design again to rewrite it" });
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    throw refuse("is not JSON");
  }
  const format = typeof json === "object" && json !== null && "format" in json ? json.format : undefined;
  if (typeof format === "number" && format > 1) {
    throw invalid(`${file} has format ${format}, and this Pipewright reads format 1`, { help: "upgrade Pipewright" });
  }
  const parsed = scheduleSchema.safeParse(json);
  if (!parsed.success) {
    const [{ path, message }] = parsed.error.issues;
    throw refuse(`is not a schedule: ${path.length > 0 ? `${path.join(".")}: ` : ""}${message}`);
  }
  const dangling = danglingReference(parsed.data);
  if (dangling) throw refuse(`uses ${dangling} and does not define it`);
  return parsed.data;
}

/** A run-time count that is not among `given` has its expected value. */
export function scheduleAt(stored: StoredSchedule, size: number, given: CountValues = new Map()): ScheduleAtSize {
  if (!Number.isInteger(size) || size < 1) {
    throw invalid(`the size must be a whole number of items, at least 1, not ${size}`);
  }
  const planned = stored.partitions.find(({ sizes }) => sizes.min <= size && size <= sizes.max);
  const values = countsWith(stored, given);
  const isExpected = [...values].every(([name, value]) => stored.runTime?.counts[name].value === value);
  const choice = isExpected ? stored : partitionsAt(stored, values);
  const options: readonly StoredPartition[] = planned ? choice.partitions : allPartitions<StoredPartition>(choice);
  const best =
    (isExpected && planned) || options.reduce((a, b) => (secondsAt(b.cost, size) < secondsAt(a.cost, size) ? b : a));
  return {
    size,
    ...(stored.runTime && { counts: Object.fromEntries(values) }),
    ...modeOf(best),
    inPlannedRange: planned !== undefined,
    seconds: secondsAt(best.cost, size),
    staticSeconds: choice.static && secondsAt(choice.static.cost, size),
    loads: best.loads,
    cost: best.cost,
    configurations: best.configurations.flatMap((name) => stored.configurations.filter((each) => each.name === name)),
    timeline: best.timeline,
  };
}
