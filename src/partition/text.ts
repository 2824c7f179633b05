import { RESOURCE_KINDS, type Resources } from "../estimators/resources.js";
import type { CountValues } from "../rdfg/counts.js";
import { counted, whole } from "../spec/suggest.js";
import { overlapsLoads } from "./modes.js";
import type { LoadStep, Mode, Plan, Step } from "./plan.js";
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

export function duration(seconds: number): string {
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

function modeText({ platform }: StoredSchedule, { regions, devices = 1 }: Mode): string {
  const offered = platform.devices?.count ?? 1;
  return [
    regions ? `, ${counted(regions, "region")}` : "",
    offered > 1 ? `, on ${devices < offered ? `${devices} of ` : ""}${offered} devices` : "",
  ].join("");
}

function headline(stored: StoredSchedule, chosen: ScheduleAtSize): string[] {
  const { size, counts = {}, seconds, staticSeconds, loads, configurations, devices = 1 } = chosen;
  const design = `${counted(configurations.length, "configuration")}, ${counted(loads, "load")}${modeText(stored, chosen)}`;
  const where = [whole(size), ...Object.entries(counts).map(([name, value]) => `${name} = ${whole(value)}`)].join(", ");
  const best = `Best at size ${where}: ${design}, estimated ${duration(seconds)}`;
  if (staticSeconds === null) return [best, "Static design: none, as one configuration cannot hold every function"];
  const most = stored.static?.devices ?? 1;
  if (devices < most && seconds < staticSeconds) {
    return [
      best,
      `Static design on ${most} devices: estimated ${duration(staticSeconds)}; fewer devices are faster here, as they exchange fewer halos`,
    ];
  }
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

function timelineLines(stored: StoredSchedule, mode: Mode, steps: readonly Step[], indent: string): string[] {
  const kept = (arrays: string) =>
    mode.regions ? `, keeping ${arrays} on the device` : `, saving and restoring ${arrays}`;
  const load = ({ configuration, context }: LoadStep) =>
    `load ${configuration}${context.length > 0 ? kept(context.join(", ")) : ""}`;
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
          ...timelineLines(stored, mode, step.body, `${indent}  `),
          ...(step.between ? [`${indent}  unless this is the last time, ${load(step.between)}`] : []),
        ];
    }
  };
  return steps.flatMap(linesOf);
}

/** What `schedule` prints: the best partition at a size, and its whole timeline. */
export function scheduleLines(stored: StoredSchedule, size: number, counts?: CountValues): string[] {
  const best = scheduleAt(stored, size, counts);
  const range = `${whole(stored.size.min)} to ${whole(stored.size.max)}`;
  const outside = `This size is outside the planned range, ${range}: widen size.range and build again to be sure of the best`;
  return [
    ...headline(stored, best),
    ...(best.inPlannedRange ? [] : [outside]),
    "Configurations:",
    ...best.configurations.map((configuration) => configurationLine(configuration, Infinity)),
    "Timeline:",
    ...timelineLines(stored, best, best.timeline, "  "),
    ...(overlapsLoads(best)
      ? ["Each load after the first goes to an idle region, while the passes before it run"]
      : []),
    ...notCounted(stored),
  ];
}

function runTimeLines({ runTime }: Plan): string[] {
  if (!runTime) return [];
  const kept = runTime.cases.reduce((count, { partitions }) => count + partitions.length, 0);
  const where = runTime.everyCountSearched ? "all their values" : "a sample of their values";
  return [`Run-time counts: ${counted(kept, "partition")} kept, the winners at ${where}`];
}

/** What `build` prints of a plan: about 20 lines at most, however long the program. */
export function summaryLines(plan: Plan): string[] {
  const stored = storeSchedule(plan);
  const best = scheduleAt(stored, Math.max(1, Math.ceil(stored.size.value)));
  const { calls, segments, configurations, partitions } = plan.counts;
  const candidates = `${counted(configurations, "candidate configuration")}, ${counted(partitions, "partition")}`;
  const more = (left: number) => `  and ${left} more in schedule.json`;
  const configurationRows = best.configurations.map((each) => configurationLine(each, SUMMARY_FUNCTIONS));
  const sizeRows = plan.partitions.map(({ sizes, configurations: used, loads, ...mode }) => {
    const design =
      loads === 1 ? "the static design" : `${counted(used.length, "configuration")}, ${counted(loads, "load")}`;
    return `  ${whole(sizes.min)} to ${whole(sizes.max)}: ${design}${modeText(stored, mode)}`;
  });
  const [winner, versusStatic] = headline(stored, best);
  return [
    `Program: ${counted(calls, "call")} in ${counted(segments, "segment")}; ${candidates}`,
    winner,
    ...atMost(SUMMARY_ROWS, configurationRows, more),
    versusStatic,
    "Fastest by size:",
    ...atMost(SUMMARY_ROWS, sizeRows, more),
    ...(plan.lanesOptimal ? [] : ["Lanes are the best found by a limited search, and no slower than uniform lanes"]),
    ...(plan.everySizeSearched
      ? []
      : ["With regions, the search of other sizes stopped at its limit: a faster partition may exist there"]),
    ...runTimeLines(plan),
    ...plan.notes,
    ...notCounted(stored),
  ];
}
