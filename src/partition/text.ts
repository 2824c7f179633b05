import { RESOURCE_KINDS, type Resources } from "../estimators/resources.js";
import { counted, whole } from "../spec/suggest.js";
import type { LoadStep, Plan, Step } from "./plan.js";
import { type ScheduleAtSize, type StoredSchedule, scheduleAt, storeSchedule } from "./schedule.js";
import type { StoredConfiguration } from "./schedule-format.js";

const SUMMARY_ROWS = 5;
const SUMMARY_FUNCTIONS = 3;
const SECOND_UNITS = [
  [1, "s"],
  [1e-3, "ms"],
  [1e-6, "us"],
  [1e-9, "ns"],
] as const;

function duration(seconds: number): string {
  const [scale, unit] = SECOND_UNITS.find(([least]) => seconds >= least) ?? SECOND_UNITS[seconds === 0 ? 0 : 3];
  return `${Number((seconds / scale).toPrecision(4))} ${unit}`;
}

function area(estimate: Resources): string {
  const used = RESOURCE_KINDS.filter((kind) => kind === "lut" || estimate[kind] > 0);
  return used.map((kind) => `${whole(Math.ceil(estimate[kind]))} ${kind.toUpperCase()}`).join(", ");
}

function atMost(limit: number, items: string[], more: (left: number) => string): string[] {
  return items.length <= limit + 1 ? items : [...items.slice(0, limit), more(items.length - limit)];
}

function configurationLine({ name, lanes, instances, estimate }: StoredConfiguration, functionLimit: number): string {
  const functions = Object.entries(lanes).map(
    ([each, count]) => `${each} ${instances[each] > 1 ? `${instances[each]} x ` : ""}${whole(count)}`,
  );
  const shown = atMost(functionLimit, functions, (left) => `${left} more`);
  return `  ${name}: lanes ${shown.join(", ")}; estimated ${area(estimate)}`;
}

function headline({ size, seconds, staticSeconds, loads, configurations }: ScheduleAtSize): string[] {
  const design = `${counted(configurations.length, "configuration")}, ${counted(loads, "load")}`;
  const best = `Best at size ${whole(size)}: ${design}, estimated ${duration(seconds)}`;
  if (staticSeconds === null) return [best, "Static design: none, as one configuration cannot hold every function"];
  if (loads === 1) return [best, "Static design: this one; reconfiguring does not pay at this size"];
  const speedUp = (staticSeconds / seconds).toFixed(2);
  return [best, `Static design: estimated ${duration(staticSeconds)}; reconfiguring is ${speedUp} times as fast`];
}

function notCounted({ platform }: StoredSchedule): string[] {
  return [
    ...(platform.linkBytesPerSecond === null ? ["context transfer (no platform.link)"] : []),
    ...(platform.memoryBytesPerSecond === null ? ["the memory bandwidth limit (no platform.memory)"] : []),
  ].map((what) => `Not counted: ${what}`);
}

function timelineLines(stored: StoredSchedule, steps: readonly Step[], indent: string): string[] {
  const load = ({ configuration, context }: LoadStep) =>
    `load ${configuration}${context.length > 0 ? `, saving and restoring ${context.join(", ")}` : ""}`;
  const linesOf = (step: Step): string[] => {
    switch (step.kind) {
      case "load":
        return [indent + load(step)];
      case "run": {
        const functions = stored.segments[step.segment].calls.map((call) => call.function).join(" + ");
        return [`${indent}run ${functions}${step.times > 1 ? `, ${whole(step.times)} times` : ""}`];
      }
      case "repeat":
        return [
          `${indent}repeat ${whole(step.count)} times:`,
          ...timelineLines(stored, step.body, `${indent}  `),
          ...(step.between ? [`${indent}  unless this is the last time, ${load(step.between)}`] : []),
        ];
    }
  };
  return steps.flatMap(linesOf);
}

/** What `schedule` prints: the best partition at a size, and its whole timeline. */
export function scheduleLines(stored: StoredSchedule, size: number): string[] {
  const best = scheduleAt(stored, size);
  const range = `${whole(stored.size.min)} to ${whole(stored.size.max)}`;
  const outside = `This size is outside the planned range, ${range}: widen size.range and build again to be sure of the best`;
  return [
    ...headline(best),
    ...(best.inPlannedRange ? [] : [outside]),
    "Configurations:",
    ...best.configurations.map((configuration) => configurationLine(configuration, Infinity)),
    "Timeline:",
    ...timelineLines(stored, best.timeline, "  "),
    ...notCounted(stored),
  ];
}

/** What `build` prints of a plan: at most 20 lines, however long the program. */
export function summaryLines(plan: Plan): string[] {
  const stored = storeSchedule(plan);
  const best = scheduleAt(stored, Math.max(1, Math.ceil(stored.size.value)));
  const { calls, segments, configurations, partitions } = plan.counts;
  const candidates = `${counted(configurations, "candidate configuration")}, ${counted(partitions, "partition")}`;
  const more = (left: number) => `  and ${left} more in schedule.json`;
  const configurationRows = best.configurations.map((each) => configurationLine(each, SUMMARY_FUNCTIONS));
  const sizeRows = plan.partitions.map(({ sizes, configurations: used, loads }) => {
    const design =
      loads === 1 ? "the static design" : `${counted(used.length, "configuration")}, ${counted(loads, "load")}`;
    return `  ${whole(sizes.min)} to ${whole(sizes.max)}: ${design}`;
  });
  const [winner, versusStatic] = headline(best);
  return [
    `Program: ${counted(calls, "call")} in ${counted(segments, "segment")}; ${candidates}`,
    winner,
    ...atMost(SUMMARY_ROWS, configurationRows, more),
    versusStatic,
    "Fastest by size:",
    ...atMost(SUMMARY_ROWS, sizeRows, more),
    ...(plan.lanesOptimal ? [] : ["Lanes are the best found by a limited search, and no slower than uniform lanes"]),
    ...notCounted(stored),
  ];
}
