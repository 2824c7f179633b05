import { join } from "node:path";
import { builtInDevices } from "../../apps/devices.js";
import type { PointSynthesis, SweepResult } from "../../apps/sweep/format.js";
import { type Axis, gridOf, overridesOf, readAxis, type Setting } from "../../apps/sweep/grid.js";
import { type Question, readQuestion } from "../../apps/sweep/question.js";
import { sweepResult, type TriedPoint } from "../../apps/sweep/result.js";
import { invalid, PipewrightError } from "../../spec/diagnostic.js";
import { parseSpecDocument } from "../../spec/document.js";
import { diskContext, readText } from "../disk.js";
import { defaultFolder } from "../output-folder.js";
import type { Outcome } from "./point-result.js";
import { pointRunner, type Running, readAt, type Subject } from "./points.js";

const WORK_FOLDER = ".sweep-work";

export interface SweepRequest {
  readonly set?: readonly string[];
  /** Each a `KEY=VALUES`. */
  readonly vary?: readonly string[];
  readonly target?: string;
  readonly least?: string;
  readonly synth?: boolean;
  readonly output?: string;
}

type Tried = TriedPoint & { readonly outcome: Outcome };

export interface Sweep {
  readonly result: SweepResult;
  /** Where its files belong. */
  readonly folder: string;
  /** Points with no verdict, as their worker died or met a fault. */
  readonly lostCount: number;
}

export async function runSweep(file: string, request: SweepRequest, running: Running): Promise<Sweep> {
  const given = (request.vary ?? []).map(readAxis);
  const question = questionOf(request, given);
  gridOf(given);
  let subject: Subject = { file, text: readText(file), overrides: request.set ?? [] };
  const searched = given.length === 0 ? question : undefined;
  if (searched?.least === "device") subject = withoutCountedBudgets(subject);
  let axes = searched ? [firstAxis(searched)] : await withWholeCounts(subject, given);

  const grid = gridOf(axes);
  const title = await titleOf(subject, grid);
  const folder = request.output ?? `${defaultFolder(title.name)}-sweep`;
  const run = pointRunner(subject, join(folder, WORK_FOLDER), running);
  const attempt = async (settings: readonly Setting[]) =>
    (await run(settings.map(overridesOf))).map((outcome, index) => triedPoint(settings[index], outcome));

  let tried = await attempt(grid);
  const [{ outcome: first }] = tried;
  if (first.status === "invalid" && tried.every(({ outcome }) => outcome.status === "invalid")) {
    throw blamingVary(new PipewrightError("invalid", first.diagnostics), grid[0]);
  }
  if (searched?.resource && tried[0].built) {
    tried = await searchBudget(searched, tried[0], tried[0].built.design.budget[searched.resource], attempt);
    axes = [{ key: searched.least, values: tried.map(({ setting }) => setting[0][1]) }];
  }

  const result = sweepResult(title, axes, tried, question);
  if (request.synth) {
    const chosen = result.points.flatMap((point, index) =>
      point.feasible && (point.pareto || index === result.answer?.point) ? { point, ...tried[index] } : [],
    );
    const outcomes = await run(
      chosen.map(({ setting }) => overridesOf(setting)),
      true,
    );
    for (const [index, { point }] of chosen.entries()) point.synthesis = synthesisIn(outcomes[index]);
  }
  return { result, folder, lostCount: tried.filter(({ outcome }) => outcome.status === "lost").length };
}

function questionOf({ target, least }: SweepRequest, axes: readonly Axis[]): Question | undefined {
  const keys = axes.map(({ key }) => key);
  if (target !== undefined) return readQuestion(target, least, keys);
  if (least !== undefined) throw invalid("--least needs a --target", { help: 'for example, --target "250 ms"' });
  if (axes.length > 0) return undefined;
  throw invalid("there is nothing to sweep", { help: "give --vary KEY=VALUES, or --target with a time or a rate" });
}

function firstAxis({ least }: Question): Axis {
  if (least !== "device") return { key: least, values: ["100%"] };
  const devices = builtInDevices(diskContext(".")).sort((a, b) => a.resources.lut - b.resources.lut);
  return { key: least, values: devices.map(({ name }) => name) };
}

/** A count was meant for the spec's own device, but a percentage holds for any. */
function withoutCountedBudgets(subject: Subject): Subject {
  const { root } = parseSpecDocument(subject.file, subject.text, subject.overrides);
  const budget = root.type === "mapping" ? root.entries.get("budget")?.value : undefined;
  const removals = [...(budget?.type === "mapping" ? budget.entries : [])].flatMap(([kind, { value }]) =>
    value.type === "scalar" && !value.text.value.includes("%") ? `budget.${kind}=` : [],
  );
  return { ...subject, overrides: [...subject.overrides, ...removals] };
}

const isBad = (read: unknown) => read instanceof PipewrightError && read.kind === "invalid";

/** Rounds a range for a key that takes only whole numbers. */
async function withWholeCounts(subject: Subject, axes: readonly Axis[]): Promise<Axis[]> {
  const settled: Axis[] = [];
  for (const { key, values, wholeValues } of axes) {
    const isRefused = async (value?: string) => isBad(await readAt(subject, [`${key}=${value}`]));
    const isCount =
      wholeValues && (/^(budget|size)\b/.test(key) || (await isRefused(values.find((value) => value.includes(".")))));
    settled.push({ key, values: isCount ? wholeValues : values });
  }
  return settled;
}

/** Refuses, before any work, a spec that can be read at no point. */
async function titleOf(subject: Subject, grid: readonly Setting[]) {
  let refusal: PipewrightError | undefined;
  for (const setting of grid) {
    const read = await readAt(subject, overridesOf(setting));
    if (!(read instanceof PipewrightError)) return { name: read.name, kind: read.kind };
    refusal ??= blamingVary(read, setting);
  }
  throw refusal;
}

/** A point's values reach the spec as overrides, which the user did not write. */
function blamingVary({ kind, diagnostics }: PipewrightError, setting: Setting): PipewrightError {
  const renamed = diagnostics.map(({ span, ...rest }) => {
    const own = overridesOf(setting).find((override) => span?.lineText === `--set ${override}`);
    return { ...rest, span: span && own ? { ...span, lineText: `--vary ${own}`, column: span.column + 1 } : span };
  });
  return new PipewrightError(kind, renamed);
}

function reasonOf(outcome: Outcome): string | undefined {
  if (outcome.status === "built") return undefined;
  const errors = outcome.diagnostics.filter(({ severity }) => severity === "error");
  return errors.map(({ message, help }) => (help ? `${message} (${help})` : message)).join("\n");
}

function triedPoint(setting: Setting, outcome: Outcome): Tried {
  return {
    setting,
    outcome,
    built: outcome.status === "built" ? outcome.built : undefined,
    reason: reasonOf(outcome),
    isLost: outcome.status === "lost",
  };
}

function synthesisIn(outcome: Outcome): PointSynthesis {
  return (outcome.status === "built" && outcome.synthesis) || { status: "failed", reason: reasonOf(outcome) ?? "" };
}

/** Narrows down to a budget that reaches the target where one less does not. Two probes a round keep two cores busy. */
async function searchBudget(
  { least, reaches }: Question,
  whole: Tried,
  most: number,
  attempt: (settings: readonly Setting[]) => Promise<Tried[]>,
): Promise<Tried[]> {
  const passes = ({ built }: Tried) => built !== undefined && reaches(built);
  const tried = new Map([[most, whole]]);
  let [low, high] = [-1, most];
  while (passes(whole) && high - low > 1) {
    const thirds = [1, 2].map((third) => low + Math.round((third * (high - low)) / 3));
    const probes = [...new Set(thirds)];
    const points = await attempt(probes.map((probe) => [[least, `${probe}`]]));
    for (const [index, probe] of probes.entries()) tried.set(probe, points[index]);
    high = probes.find((_, index) => passes(points[index])) ?? high;
    low = probes.findLast((probe) => probe < high) ?? low;
  }
  return [...tried].sort(([a], [b]) => a - b).map(([, point]) => point);
}
