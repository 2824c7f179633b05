import { RESOURCE_KINDS } from "../../estimators/resources.js";
import { duration } from "../../partition/text.js";
import { csvHeader } from "../../spec/csv-text.js";
import { counted, whole } from "../../spec/suggest.js";
import { wholePercent, withinText } from "../report.js";
import type { FeasiblePoint, PointSynthesis, SweepPoint, SweepResult } from "./format.js";

const settingsOf = ({ varied }: SweepResult, point: SweepPoint) => varied.map(({ key }) => `${point.settings[key]}`);

const hasSynthesis = ({ points }: SweepResult) => points.some((point) => point.feasible && point.synthesis);

export function sweepCsv(result: SweepResult): string {
  const { name, unit, basis } = result.merit;
  const synthesised = hasSynthesis(result) ? RESOURCE_KINDS : [];
  const figureNames = [
    `${basis} ${name}${unit && ` (${unit})`}`,
    ...RESOURCE_KINDS,
    ...["binding", "binding share", "largest proved error"],
    ...synthesised.map((kind) => `synthesised ${kind}`),
  ];
  const figures = ({ merit, resources, binding, bindingShare, errorBound, synthesis }: FeasiblePoint) => [
    ...[merit, ...RESOURCE_KINDS.map((kind) => resources[kind]), binding, bindingShare, errorBound ?? ""],
    ...synthesised.map((kind) => (synthesis?.status === "synthesised" ? synthesis.resources[kind] : "")),
  ];
  const rows = result.points.map((point) => [
    ...[...settingsOf(result, point), point.feasible, point.pareto],
    ...(point.feasible
      ? [...figures(point), point.synthesis?.status === "failed" ? point.synthesis.reason : ""]
      : [...figureNames.map(() => ""), point.reason]),
  ]);
  const header = [...result.varied.map(({ key }) => key), "feasible", "pareto", ...figureNames, "reason"];
  return [header, ...rows].map((row) => `${csvHeader(row.map(String))}\n`).join("");
}

const oneLine = (text: string) => text.replace(/\s*\n\s*/g, "; ");

function synthesisText(synthesis: PointSynthesis | undefined): string {
  if (!synthesis) return "";
  if (synthesis.status === "failed") return `not synthesised: ${oneLine(synthesis.reason)}`;
  const counts = RESOURCE_KINDS.map((kind) => `${whole(synthesis.resources[kind])} ${kind}`).join(", ");
  return synthesis.overBudget.length > 0 ? `${counts}; over budget in ${synthesis.overBudget.join(", ")}` : counts;
}

export function sweepLines(result: SweepResult): string[] {
  const { merit, points, varied, answer } = result;
  const meritText = (value: number) => {
    if (merit.unit === "s") return duration(value);
    if (merit.basis === "proved") return withinText(value);
    return Number.isInteger(value) && value < 1e6 ? whole(value) : value.toPrecision(4);
  };
  const bounds = new Set(points.flatMap((point) => (point.feasible ? point.errorBound : [])));
  const showsBounds = bounds.size > 1 && merit.basis !== "proved";
  const header = [
    ...["", ...varied.map(({ key }) => key)],
    /^s?$/.test(merit.unit) ? merit.name : `${merit.name} (${merit.unit})`,
    ...(showsBounds ? ["proved error"] : []),
    ...[...RESOURCE_KINDS, "binds"],
  ];
  const rows = points.map((point) => {
    const cells = [point.pareto ? "*" : "", ...settingsOf(result, point)];
    if (!point.feasible) return { cells, note: `${point.lost ? "lost" : "infeasible"}: ${oneLine(point.reason)}` };
    const counts = RESOURCE_KINDS.map((kind) => whole(Math.ceil(point.resources[kind])));
    const binds = `${point.binding} ${point.bindingShare > 0 && point.bindingShare < 0.01 ? "<1%" : wholePercent(point.bindingShare)}`;
    const bound = showsBounds ? [point.errorBound === undefined ? "" : withinText(point.errorBound)] : [];
    return {
      cells: [...cells, meritText(point.merit), ...bound, ...counts, binds],
      note: synthesisText(point.synthesis),
    };
  });
  const table = [{ cells: header, note: hasSynthesis(result) ? "synthesised by Yosys" : "" }, ...rows];
  const widths = header.map((_, column) => Math.max(...table.map(({ cells }) => cells[column]?.length ?? 0)));
  return [
    `${result.name}: ${counted(points.length, "point")}, ${whole(points.filter((point) => point.feasible).length)} feasible`,
    ...table.map(({ cells, note }) =>
      [...cells.map((cell, column) => cell.padStart(widths[column])), note].join("  ").trimEnd(),
    ),
    `* Pareto-optimal. The ${merit.name} is ${merit.basis}, and resources are estimated.`,
    ...(answer ? [answer.text] : []),
  ];
}
