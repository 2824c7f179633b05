import { constant, type Formula } from "../../partition/formula.js";
import type { Step } from "../../partition/plan.js";
import type { StoredCountedPartition, StoredPartition, StoredSchedule } from "../../partition/schedule-format.js";
import { array, double, list, string, struct } from "./c-text.js";

export type HostSchedule = Pick<StoredSchedule, "partitions" | "static" | "runTime">;

type AnyPartition = (StoredPartition | StoredCountedPartition) & { readonly sizes?: { min: number; max: number } };

/** The schedule of a design that is one configuration, and one pass of segment 0. */
export function singlePass(configuration: string): HostSchedule {
  const timeline: Step[] = [
    { kind: "load", configuration, context: [] },
    { kind: "run", segment: 0, times: 1 },
  ];
  const partition = {
    configurations: [configuration],
    loads: 1,
    cost: { fixedSeconds: 0, secondsPerItem: 0 },
    timeline,
  };
  return { partitions: [{ ...partition, sizes: { min: 1, max: 1 }, breakEvenSize: null }], static: null };
}

/** The fields of a `pw_design` that hold its schedule. `configurations` and `arrays` are its names, in order. */
export function scheduleTables(schedule: HostSchedule, configurations: readonly string[], arrays: readonly string[]) {
  const counts = Object.entries(schedule.runTime?.counts ?? {});
  const countAt = (name: string) => counts.findIndex(([each]) => each === name);

  const formula = (amount: number | Formula): string =>
    list(
      "pw_term",
      (typeof amount === "number" ? constant(amount) : amount).map((term) =>
        struct({
          factor: double(term.factor),
          counts: term.counts.length > 0 ? list("size_t", term.counts.map(countAt)) : undefined,
        }),
      ),
    );

  const stepTable = (step: Step): string => {
    switch (step.kind) {
      case "load": {
        const context = step.context.map((name) => arrays.indexOf(name)).filter((at) => at >= 0);
        const configuration = configurations.indexOf(step.configuration);
        return struct({ kind: "PW_LOAD", configuration, context: list("size_t", context) });
      }
      case "run":
        return struct({ kind: "PW_RUN", segment: step.segment, times: formula(step.times) });
      case "repeat": {
        const { runTime, count, body, between } = step;
        const times = runTime && [...constant(runTime.offset), { factor: runTime.scale, counts: [runTime.count] }];
        return struct({
          kind: "PW_REPEAT",
          times: formula(times ?? count),
          body: list("pw_step", body.map(stepTable)),
          between: between && array("pw_step", [stepTable(between)]),
        });
      }
    }
  };

  const partitionTable = (partition: AnyPartition, isFallback: boolean) => {
    const { sizes, regions, devices = 1, cost, timeline } = partition;
    const waits = (cost.waits ?? []).map(({ times, seconds, secondsPerItem }) =>
      struct({ times: formula(times), seconds: formula(seconds), seconds_per_item: formula(secondsPerItem) }),
    );
    const loaded = partition.configurations.map((name) => configurations.indexOf(name));
    return struct({
      min_size: sizes && double(sizes.min),
      max_size: sizes && double(sizes.max),
      is_fallback: isFallback,
      regions,
      devices,
      fixed_seconds: formula(cost.fixedSeconds),
      seconds_per_item: formula(cost.secondsPerItem),
      waits: list("pw_wait", waits),
      configurations: list("size_t", loaded),
      timeline: list("pw_step", timeline.map(stepTable)),
    });
  };

  const caseTable = (
    ranges: readonly (readonly [string, { min: number; max: number }])[],
    { partitions, static: single }: { partitions: readonly AnyPartition[]; static: AnyPartition | null },
  ) => {
    const keyOf = ({ cost, timeline }: AnyPartition) => JSON.stringify([cost, timeline]);
    const isWanted =
      single?.configurations.every((name) => configurations.includes(name)) &&
      !partitions.map(keyOf).includes(keyOf(single));
    return struct({
      ranges: list(
        "pw_count_range",
        ranges.map(([name, { min, max }]) => struct({ count: countAt(name), min, max })),
      ),
      partitions: list("pw_partition", [
        ...partitions.map((partition) => partitionTable(partition, false)),
        ...(single && isWanted ? [partitionTable(single, true)] : []),
      ]),
    });
  };

  const expected = counts.map(([name, { value }]) => [name, { min: value, max: value }] as const);
  const others = (schedule.runTime?.cases ?? []).map((each) => caseTable(Object.entries(each.ranges), each));
  return {
    least_planned: double(schedule.partitions[0].sizes.min),
    most_planned: double(schedule.partitions[schedule.partitions.length - 1].sizes.max),
    counts: list(
      "pw_count",
      counts.map(([name, { min, max, value }]) => struct({ name: string(name), min, max, stated: value })),
    ),
    cases: list("pw_case", [caseTable(expected, schedule), ...others]),
  };
}
