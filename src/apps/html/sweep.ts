import { RESOURCE_KINDS } from "../../estimators/resources.js";
import { duration } from "../../partition/text.js";
import { counted, whole } from "../../spec/suggest.js";
import { withinText } from "../report.js";
import type { FeasiblePoint, Merit, SweepPoint, SweepResult } from "../sweep/format.js";
import { type Chart, chartFile, chartOf } from "./chart.js";
import { type Content, html, numberText, percentText, shortened } from "./markup.js";
import { type Answer, type Figure, page, type Section } from "./page.js";
import {
  bestOf,
  feasiblePoints,
  frontierChart,
  isFlatIn,
  keyChart,
  settingsText,
  tellingResource,
} from "./sweep-charts.js";
import { nameOf, prose, table } from "./table.js";

const LIMITS = { open: 30, most: 1000, source: "sweep.csv" };
const MOST_FILE_NAME_CHARACTERS = 60;

function meritText(value: number, { unit, basis }: Merit): string {
  if (unit === "s") return duration(value);
  return `${basis === "proved" ? withinText(value) : numberText(value)} ${unit}`.trimEnd();
}

function figuresOf(point: FeasiblePoint, merit: Merit): Figure[] {
  const figures: Figure[] = [
    {
      label: merit.name.replace(/^./, (first) => first.toUpperCase()),
      value: meritText(point.merit, merit),
      basis: merit.basis,
    },
    { label: `${point.binding.toUpperCase()} budget used`, value: percentText(point.bindingShare), basis: "estimated" },
  ];
  if (point.errorBound !== undefined) {
    figures.push({ label: "Largest error", value: `≤ ${withinText(point.errorBound)}`, basis: "proved" });
  }
  if (point.synthesis?.status === "synthesised") {
    figures.push({ label: "LUTs", value: whole(point.synthesis.resources.lut), basis: "synthesised" });
  }
  return figures;
}

function synthesisText({ synthesis }: FeasiblePoint): string | undefined {
  if (!synthesis) return undefined;
  if (synthesis.status === "failed") return `Synthesis failed: ${synthesis.reason}`;
  const used = RESOURCE_KINDS.map((kind) => `${whole(synthesis.resources[kind])} ${kind.toUpperCase()}`).join(", ");
  const over = synthesis.overBudget.join(" and ").toUpperCase();
  return `Synthesised by ${synthesis.tool}: ${used}, ${over ? `OVER the budget of ${over}` : "within the budget"}.`;
}

function sweepAnswer(result: SweepResult): Answer {
  const { points, merit, varied, answer } = result;
  const feasible = feasiblePoints(result);
  const opening = (sentence: string, point?: SweepPoint): Answer =>
    point?.feasible
      ? { sentence: `${sentence} ${synthesisText(point) ?? ""}`.trimEnd(), figures: figuresOf(point, merit) }
      : { sentence, figures: [] };
  if (answer)
    return opening(answer.text.replace(/\.?$/, "."), answer.point === null ? undefined : points[answer.point]);
  if (feasible.length === 0) return opening("No point is feasible. The table gives each one's reason.");
  const best = bestOf(feasible, merit);
  const optimal = feasible.filter(({ pareto }) => pareto).length;
  return opening(
    `The best ${merit.basis} ${merit.name} is ${meritText(best.merit, merit)}, with ${settingsText(best, varied)}. Feasible: ${whole(feasible.length)} of ${counted(points.length, "point")}, with ${whole(optimal)} on the frontier.`,
    best,
  );
}

function pointSections(result: SweepResult): Section[] {
  const { points, varied, merit } = result;
  const keys = varied.map(({ key }) => key);
  const settings = (point: SweepPoint) => keys.map((key) => nameOf(`${point.settings[key]}`));
  const feasible = feasiblePoints(result);
  const hasErrors = feasible.some(({ errorBound }) => errorBound !== undefined);
  const common =
    feasible[0]?.warnings?.filter((text) => feasible.every(({ warnings }) => warnings?.includes(text))) ?? [];
  const notesOf = (point: FeasiblePoint) =>
    [synthesisText(point) ?? [], point.warnings?.filter((text) => !common.includes(text)) ?? []].flat().join(" ");
  const hasNotes = feasible.some(notesOf);
  const rowOf = (point: FeasiblePoint): Content[] => [
    point.pareto && html`<span role="img" aria-label="Pareto-optimal">★</span>`,
    ...settings(point),
    meritText(point.merit, merit),
    ...RESOURCE_KINDS.map((kind) => whole(point.resources[kind])),
    `${point.binding.toUpperCase()} ${percentText(point.bindingShare)}`,
    ...(hasErrors ? [point.errorBound !== undefined && withinText(point.errorBound)] : []),
    ...(hasNotes ? [prose(shortened(notesOf(point), 300))] : []),
  ];
  const header = [
    ...["", ...keys, merit.name, ...RESOURCE_KINDS.map((kind) => kind.toUpperCase()), "Binds"],
    ...(hasErrors ? ["Proved error"] : []),
    ...(hasNotes ? ["Notes"] : []),
  ];
  const rows = feasible.toSorted((a, b) => Number(b.pareto) - Number(a.pareto)).map(rowOf);
  const reasons = points.flatMap((point) =>
    point.feasible ? [] : [[...settings(point), prose(point.reason.replaceAll("\n", "; "))]],
  );
  const warned = common.length > 0 && html`<p class="soft">At every point: ${shortened(common.join("; "), 600)}.</p>`;
  const lead = `Pareto-optimal points (★) come first. The ${merit.name} is ${merit.basis}; resources are estimates. The resource that binds is the nearest to its budget.`;
  return [
    ...(rows.length > 0 ? [{ title: "Feasible points", lead, body: [table(header, rows, LIMITS), warned] }] : []),
    ...(reasons.length > 0 ? [{ title: "Infeasible points", body: table([...keys, "Reason"], reasons, LIMITS) }] : []),
  ];
}

/** A key that leaves the merit as it is shows in the report by what it costs. */
function chartsOf(result: SweepResult): { name: string; chart: Chart; lead?: string; isFileOnly?: boolean }[] {
  const lead =
    "Every resource counts, and so does what a point asks for, such as a tighter error limit: a Pareto-optimal point may look beaten here.";
  return [
    { name: "frontier", chart: frontierChart(result), lead },
    ...result.varied.flatMap((varied) => {
      const merit = { name: `merit-${varied.key}`, chart: keyChart(result, varied) };
      if (!isFlatIn(result, varied)) return merit;
      const chart = keyChart(result, varied, tellingResource(result));
      const lead = `Among the feasible points, this key leaves the ${result.merit.name} as it is.`;
      return [
        { ...merit, isFileOnly: true },
        { name: `cost-${varied.key}`, chart, lead },
      ];
    }),
  ];
}

/** The text of a sweep's report.html. */
export function sweepReport(result: SweepResult): string {
  const charts = chartsOf(result).flatMap(({ chart, lead, isFileOnly }) => {
    const body = !isFileOnly && chartOf(chart);
    return body ? { title: chart.title.replace(/^./, (first) => first.toUpperCase()), lead, body } : [];
  });
  const subtitle = `${result.kind}, swept over ${result.varied.map(({ key }) => key).join(", ")}`;
  return page(result.name, subtitle, sweepAnswer(result), [...charts, ...pointSections(result)]);
}

/** SVG files by name: `frontier.svg`, `merit-KEY.svg` and perhaps `cost-KEY.svg`. None where no point is feasible. */
export function sweepPlots(result: SweepResult): Map<string, string> {
  const files = new Map<string, string>();
  for (const { name, chart } of chartsOf(result)) {
    const stem = name
      .toLowerCase()
      .replace(/[^a-z0-9_.-]/g, "_")
      .slice(0, MOST_FILE_NAME_CHARACTERS);
    let file = `${stem}.svg`;
    for (let copy = 2; files.has(file); copy++) file = `${stem}-${copy}.svg`;
    const text = chartFile(chart);
    if (text) files.set(file, text);
  }
  return files;
}
