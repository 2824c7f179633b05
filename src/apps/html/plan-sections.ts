import { overlapsLoads } from "../../partition/modes.js";
import { type LoadStep, type Step, secondsAt } from "../../partition/plan.js";
import { type ScheduleAtSize, scheduleAt } from "../../partition/schedule.js";
import type { StoredPartition, StoredSchedule } from "../../partition/schedule-format.js";
import { duration } from "../../partition/text.js";
import { counted, whole } from "../../spec/suggest.js";
import { callGraph, collapsed } from "./call-graph.js";
import { chartOf, type Series } from "./chart.js";
import { graphDrawing } from "./graph-drawing.js";
import { type Content, html, numberText, shortened } from "./markup.js";
import type { Section } from "./page.js";
import { colourClass } from "./style.js";
import { bar, folded, leftOut, prose, table } from "./table.js";

const [OPEN_STEPS, MOST_STEPS] = [24, 300];
const [CURVE_POINTS, MOST_CURVES] = [48, 7];

export const chosenPartition = (schedule: StoredSchedule): ScheduleAtSize =>
  scheduleAt(schedule, Math.max(1, Math.ceil(schedule.size.value)));

const colourIn = ({ configurations }: ScheduleAtSize, name: string) =>
  configurations.findIndex((each) => each.name === name);

export function partitionText({ configurations, loads, regions, devices }: ScheduleAtSize | StoredPartition): string {
  return [
    loads === 1 ? "static" : `${counted(configurations.length, "configuration")}, ${counted(loads, "load")}`,
    ...(regions ? [counted(regions, "region")] : []),
    ...(devices ? [counted(devices, "device")] : []),
  ].join(", ");
}

export function graphSection(schedule: StoredSchedule): Section {
  const chosen = chosenPartition(schedule);
  const full = callGraph(schedule, chosen.timeline);
  const shown = collapsed(full);
  return {
    title: "Data flow, by configuration",
    lead: `The reconfiguration data flow graph (RDFG), with loops rolled up. A solid arrow goes through memory, and a dashed one is a stream between fused calls.${shown === full ? "" : " Neighbouring calls are drawn as one; schedule.json has them all."}`,
    body: graphDrawing(shown, (name) => colourIn(chosen, name)),
  };
}

/** The first `most` steps, and a count of those after them. */
function stepsDrawing({ segments }: StoredSchedule, chosen: ScheduleAtSize, most: number) {
  let [seen, colour] = [0, colourClass()];
  const load = ({ configuration, context }: LoadStep) => {
    colour = colourClass(colourIn(chosen, configuration));
    const kept = context.length > 0 && `, keeping ${shortened(context.join(", "), 30)}`;
    return html`<span class="chip load ${colour}">load ${shortened(configuration, 40)}${kept}</span>`;
  };
  const contentOf = (step: Step): Content => {
    switch (step.kind) {
      case "load":
        return load(step);
      case "run": {
        const names = shortened(segments[step.segment].calls.map((call) => call.function).join(" + "), 50);
        return html`<span class="chip ${colour}">run ${names}${step.times > 1 && ` × ${whole(step.times)}`}</span>`;
      }
      case "repeat": {
        const body = step.body.map(drawn);
        const last = colour;
        const between = step.between && html`<span class="soft">and between rounds</span>${load(step.between)}`;
        colour = last;
        return html`<div class="steps repeat"><b>${whole(step.count)} ×</b>${body}${between}</div>`;
      }
    }
  };
  const drawn = (step: Step): Content => {
    const [isShown, content] = [seen++ < most, contentOf(step)];
    return isShown && content;
  };
  const steps = chosen.timeline.map(drawn);
  return { markup: html`<div class="steps">${steps}${seen > most && "…"}</div>`, left: seen - most };
}

export function timelineSection(schedule: StoredSchedule): Section {
  const chosen = chosenPartition(schedule);
  const { cost, size, seconds } = chosen;
  const [first, all] = [OPEN_STEPS, MOST_STEPS].map((most) => stepsDrawing(schedule, chosen, most));
  const waits = secondsAt({ fixedSeconds: 0, secondsPerItem: 0, waits: cost.waits }, size);
  const parts: [string, number][] = [
    ["Fixed: loads and latencies", cost.fixedSeconds],
    ["Growing with size: runs and transfers", size * cost.secondsPerItem],
  ];
  if (waits > 0) parts.push(["Waits that runs do not hide", waits]);
  return {
    title: "Timeline",
    lead: `Loads and runs at ${counted(size, "item")}, in order and not to scale.${overlapsLoads(chosen) ? " Each load after the first goes to an idle region, while the passes before it run." : ""}`,
    body: [
      first.markup,
      first.left > 0 && folded("More of the timeline", [all.markup, leftOut(all.left, "schedule.json")]),
      table(
        ["Part of the time", "Estimated"],
        parts.map(([name, part]) => [prose(name), bar(part / seconds, duration(part))]),
      ),
    ],
  };
}

const letterOf = (partition: number) => (partition < 26 ? String.fromCharCode(65 + partition) : `#${partition + 1}`);

export function sizeSection(schedule: StoredSchedule): Section {
  const { partitions, size } = schedule;
  const chosen = chosenPartition(schedule);
  const [least, most] = size.min < size.max ? [Math.max(1, size.min), size.max] : [chosen.size, chosen.size];
  const sizes = Array.from({ length: CURVE_POINTS + 1 }, (_, at) => least * (most / least) ** (at / CURVE_POINTS));
  const curve = ({ cost }: StoredPartition) => sizes.map((x) => ({ x, y: secondsAt(cost, x) }));
  const chosenAt = partitions.findIndex((each) => chosen.size <= each.sizes.max);
  const first = Math.max(0, Math.min(chosenAt - Math.floor(MOST_CURVES / 2), partitions.length - MOST_CURVES));
  const drawn = partitions.slice(first, first + MOST_CURVES);
  const series = drawn.map(
    (partition, colour): Series => ({
      name: `${letterOf(first + colour)}: ${partitionText(partition)}`,
      mark: "line",
      colour,
      points: curve(partition),
    }),
  );
  if (schedule.static && !drawn.some((each) => partitionText(each) === partitionText(schedule.static ?? each))) {
    series.push({ name: partitionText(schedule.static), mark: "dashed", points: curve(schedule.static) });
  }
  series.push({ name: "this build", mark: "rings", points: [{ x: chosen.size, y: chosen.seconds }] });
  const chart = chartOf({
    title: "Time against size",
    x: { label: "size (items)", scale: "log" },
    y: { label: "estimated time (s)", scale: "log" },
    series,
    markers: drawn.flatMap(({ breakEvenSize: x }, at) =>
      at > 0 && x !== null && x >= least && x <= most
        ? { x, text: `${letterOf(first + at)} overtakes ${letterOf(first + at - 1)} at ${numberText(x)}` }
        : [],
    ),
  });
  const rows = partitions.map((each, at) => [
    `${letterOf(at)}: ${partitionText(each)}`,
    `${whole(each.sizes.min)} to ${whole(each.sizes.max)}`,
    each.breakEvenSize === null ? "" : numberText(each.breakEvenSize),
  ]);
  return {
    title: "Time against size",
    lead: `Estimated, for each partition that is the fastest at some size${schedule.runTime ? ", with run-time counts at their expected values" : ""}.${partitions.length > MOST_CURVES ? ` The ${MOST_CURVES} nearest to this build's are drawn.` : ""}${least === most ? " Give size.range in the spec to compare sizes." : ""}`,
    body: [
      least < most && chart,
      table(["Partition", "Fastest at (items)", "Break-even (items)"], rows, { source: "schedule.json" }),
    ],
  };
}
