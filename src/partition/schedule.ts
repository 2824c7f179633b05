import { invalid } from "../spec/diagnostic.js";
import { type CostLine, lanesByFunction, type Partition, type Plan, type Step, secondsAt } from "./plan.js";
import {
  type StoredConfiguration,
  type StoredPartition,
  type StoredSchedule,
  scheduleSchema,
} from "./schedule-format.js";

export { type StoredSchedule, scheduleSchema };

/** The best stored partition at one size: what `schedule --json` prints. Times are estimates. */
export interface ScheduleAtSize {
  readonly size: number;
  /** Outside the planned range, a partition that was not stored may be faster. */
  readonly inPlannedRange: boolean;
  readonly seconds: number;
  readonly staticSeconds: number | null;
  readonly loads: number;
  readonly cost: CostLine;
  readonly configurations: readonly StoredConfiguration[];
  readonly timeline: readonly Step[];
}

function storePartition({ configurations, loads, cost, timeline }: Partition): StoredPartition {
  return { configurations: configurations.map(({ name }) => name), loads, cost, timeline };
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
  };
}

function allPartitions(stored: StoredSchedule): StoredPartition[] {
  return stored.static ? [...stored.partitions, stored.static] : stored.partitions;
}

/** The first name or number that a partition uses and the file does not define. */
function danglingReference(stored: StoredSchedule): string | undefined {
  const defined = new Set(stored.configurations.map(({ name }) => name));
  const unknown = (name: string) => (defined.has(name) ? [] : [`configuration \`${name}\``]);
  const inStep = (step: Step): string[] => {
    switch (step.kind) {
      case "load":
        return unknown(step.configuration);
      case "run":
        return step.segment < stored.segments.length ? [] : [`segment ${step.segment}`];
      case "repeat":
        return [...step.body, ...(step.between ? [step.between] : [])].flatMap(inStep);
    }
  };
  return allPartitions(stored).flatMap(({ configurations, timeline }) => [
    ...configurations.flatMap(unknown),
    ...timeline.flatMap(inStep),
  ])[0];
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

export function scheduleAt(stored: StoredSchedule, size: number): ScheduleAtSize {
  if (!Number.isInteger(size) || size < 1) {
    throw invalid(`the size must be a whole number of items, at least 1, not ${size}`);
  }
  const planned = stored.partitions.find(({ sizes }) => sizes.min <= size && size <= sizes.max);
  const best =
    planned ?? allPartitions(stored).reduce((a, b) => (secondsAt(b.cost, size) < secondsAt(a.cost, size) ? b : a));
  return {
    size,
    inPlannedRange: planned !== undefined,
    seconds: secondsAt(best.cost, size),
    staticSeconds: stored.static && secondsAt(stored.static.cost, size),
    loads: best.loads,
    cost: best.cost,
    configurations: best.configurations.flatMap((name) => stored.configurations.filter((each) => each.name === name)),
    timeline: best.timeline,
  };
}
