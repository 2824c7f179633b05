import { type CountValues, turnsAt } from "../rdfg/counts.js";
import { invalid } from "../spec/diagnostic.js";
import { suggest } from "../spec/suggest.js";
import { evaluate } from "./formula.js";
import { waitsAt } from "./layout.js";
import type { Step } from "./plan.js";
import type { StoredCountedPartition, StoredPartition, StoredSchedule } from "./schedule-format.js";

/** A value for every run-time count: the one given, which must lie in its range, or the one expected. */
export function countsWith({ runTime }: StoredSchedule, given: CountValues): CountValues {
  const counts = new Map(Object.entries(runTime?.counts ?? {}));
  for (const [name, value] of given) {
    const range = counts.get(name);
    if (!range) {
      const help = counts.size > 0 ? suggest(name, counts.keys()) : "declare it under `counts`, and build again";
      throw invalid(`the program has no run-time count \`${name}\``, { help });
    }
    if (!Number.isInteger(value) || value < range.min || value > range.max) {
      throw invalid(`\`${name}\` must be a whole number from ${range.min} to ${range.max}, not ${value}`, {
        help: `change it, or widen \`counts.${name}.range\` and build again`,
      });
    }
  }
  return new Map([...counts].map(([name, { value }]) => [name, given.get(name) ?? value]));
}

function stepsAt(steps: readonly Step[], values: CountValues): Step[] {
  return steps.map((step): Step => {
    if (step.kind !== "repeat") return step;
    const { runTime, ...repeat } = step;
    const count = runTime ? turnsAt(runTime, values.get(runTime.count) as number) : step.count;
    const body = stepsAt(step.body, values);
    const [only] = body;
    return body.length === 1 && only.kind === "run"
      ? { ...only, times: only.times * count }
      : { ...repeat, count, body };
  });
}

function partitionAt({ loads, cost, timeline, ...rest }: StoredCountedPartition, values: CountValues): StoredPartition {
  return {
    ...rest,
    loads: evaluate(loads, values),
    cost: {
      fixedSeconds: evaluate(cost.fixedSeconds, values),
      secondsPerItem: evaluate(cost.secondsPerItem, values),
      ...(cost.waits && { waits: waitsAt(cost.waits, values) }),
    },
    timeline: stepsAt(timeline, values),
  };
}

/** The stored partitions that can run at these counts, with plain numbers for their costs and repeats. */
export function partitionsAt({ runTime }: StoredSchedule, values: CountValues) {
  const found = runTime?.cases.find(({ ranges }) =>
    [...values].every(([name, value]) => ranges[name]?.min <= value && value <= ranges[name].max),
  );
  if (!found)
    throw invalid("the schedule has no case for these counts", { help: "build the design again to rewrite it" });
  return {
    partitions: found.partitions.map((each) => partitionAt(each, values)),
    static: found.static && partitionAt(found.static, values),
  };
}
