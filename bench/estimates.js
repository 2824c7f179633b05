import { leastBudget } from "../dist/estimators/margin.js";
import { exceeded } from "../dist/estimators/resources.js";
import { ToolFailure } from "../dist/tools/process.js";
import { LEAST_SCALE } from "../scripts/calibration/area.js";
import { PLATFORMS, SEEDS } from "../scripts/calibration/corpus.js";
import { designOf, familyDesigns } from "../scripts/calibration/designs.js";
import { routedPeriod, withSynthesis, yosysVersion } from "../scripts/calibration/measure.js";
import { table } from "./harness.js";

/* No design here was used in the fit. */

const CHECK_DESIGNS = 12;

const percent = (share) => `${(100 * share).toFixed(1)}%`;

export async function familyErrorRow(family) {
  const samples = await withSynthesis(familyDesigns(family, SEEDS.check, CHECK_DESIGNS), family);
  const errors = ["lut", "ff"].flatMap((kind) => {
    const misses = samples.map(
      ({ estimate, synthesised }) =>
        Math.abs(estimate[kind] - synthesised[kind]) / Math.max(LEAST_SCALE, synthesised[kind]),
    );
    return [misses.reduce((sum, miss) => sum + miss) / misses.length, Math.max(...misses)].map(percent);
  });
  const exact = samples.filter(({ estimate, synthesised }) =>
    ["dsp", "bram"].every((kind) => estimate[kind] === synthesised[kind]),
  );
  return [family, samples.length, ...errors, exact.length];
}

/** Builds each design again in the least budget that the tool says it fits. */
export async function budgetLines() {
  const rows = [];
  for (const family of ["xc7", "ice40"]) {
    const tight = familyDesigns(family, SEEDS.budgets, 5).map(({ spec, estimate, target }) =>
      designOf({ ...spec, budget: leastBudget(estimate, target.device) }),
    );
    if (tight.includes(undefined)) throw new Error("a design was refused the budget that it needs");
    for (const { target, estimate, synthesised } of await withSynthesis(tight, family)) {
      const counts = ["lut", "ff"].flatMap((kind) => [estimate[kind], target.budget[kind], synthesised[kind]]);
      rows.push([target.device.name, ...counts, exceeded(synthesised, target.budget).length === 0 ? "yes" : "no"]);
    }
  }
  const columns = ["LUT", "FF"].flatMap((kind) => [`${kind} estimated`, "budget", "synthesised"]);
  return [
    ...table(["device", ...columns, "fits"], rows),
    "",
    `Synthesis fits the budget on ${rows.filter((row) => row.at(-1) === "yes").length} of ${rows.length}.`,
  ];
}

function asUnrouted(failure) {
  if (failure instanceof ToolFailure) return { periodNs: Infinity };
  throw failure;
}

export async function clockLines() {
  const rows = [];
  let tool;
  for (const design of familyDesigns("ice40", SEEDS.clocks, 10)) {
    const { target, pipeline, estimate } = design;
    const { periodNs, version } = await routedPeriod(design, target).catch(asUnrouted);
    const periodsNs = [1e9 / target.clockHertz, Math.max(...pipeline.stageDelaysNs), periodNs];
    const megahertz = periodsNs.map((ns) => (1e3 / ns).toFixed(1));
    rows.push([target.device.name, estimate.lut, estimate.dsp, ...megahertz, periodNs <= periodsNs[0] ? "yes" : "no"]);
    tool ??= version;
  }
  return [
    ...table(["device", "LUT", "DSP", "MHz requested", "estimated", "routed", "met"], rows),
    "",
    `${tool} meets the clock on ${rows.filter((row) => row.at(-1) === "yes").length} of ${rows.length}.`,
  ];
}

export async function estimatesBench() {
  const rows = [];
  for (const family of Object.keys(PLATFORMS)) rows.push(await familyErrorRow(family));
  const header = ["family", "designs", "LUT mean", "worst", "FF mean", "worst", "DSP and RAM exact"];
  return [
    `Error of the estimate against ${yosysVersion}:`,
    "",
    ...table(header, rows),
    "",
    ...(await budgetLines()),
    "",
    ...(await clockLines()),
  ];
}
