// Finite-difference solvers beside Jin et al. (2011), fixed point beside single precision, and a specialised core.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse, stringify } from "yaml";
import { built, pipewright, scratchFolder, synthesised, table } from "./harness.js";

/** Quoted from the paper's Table II: lanes in single and in double precision. */
const PAPER_LANES = { european: [70, 34], american: [70, 34], asian: [50, 15] };
const OPTIONS = 12;

/** A shipped spec on the paper's device. Without `error`, the bound is only reported. */
function variant(name, error, more = {}) {
  const spec = { ...parse(readFileSync(`specs/${name}.yaml`, "utf8")), device: "xc6vlx550t", ...more };
  spec.outputs.price.error = error;
  const file = join(scratchFolder(), `${name}.yaml`);
  writeFileSync(file, stringify(spec));
  return file;
}

const lanesOf = (file) => built(file).design.finiteDifference.lanes;
const short = (value) => value.toExponential(1);

function lanesTable() {
  const rows = Object.entries(PAPER_LANES).map(([name, [single, double]]) => [
    name,
    built(`specs/${name}.yaml`).seconds.toFixed(1),
    lanesOf(variant(name, 1e-4)),
    `${lanesOf(variant(name, undefined, { arithmetic: "single" }))} (${single})`,
    `${lanesOf(variant(name, undefined, { arithmetic: "double" }))} (${double})`,
  ]);
  return table(["Option", "Build, s", "Fixed point, 1e-4", "Single (paper)", "Double (paper)"], rows);
}

function equalErrorTable() {
  const portfolio = join(scratchFolder(), "portfolio.csv");
  const lines = Array.from({ length: OPTIONS }, (_, k) =>
    [80 + 4 * k, 0.15 + 0.03 * k, 0.25 + 0.125 * k, k % 2 ? "put" : "call"].join(),
  );
  writeFileSync(portfolio, ["strike,volatility,maturity,type", ...lines, ""].join("\n"));
  const prices = (file) => pipewright("run", file, "--input", portfolio).stdout.trim().split("\n").slice(1).map(Number);
  const exact = prices(variant("european", 1e-10));
  const measure = (label, file) => {
    const { finiteDifference, outputs, ports } = built(file).design;
    const sampled = Math.max(...prices(file).map((price, k) => Math.abs(price - exact[k])));
    const { lane, lanes } = finiteDifference;
    const bound = outputs.price.errorBound;
    return { bound, sampled, row: [label, ports[0].width, short(bound), short(sampled), lane.lut, lane.dsp, lanes] };
  };
  const single = measure("single precision", variant("european", undefined, { arithmetic: "single" }));
  const rows = [
    single,
    measure("fixed, limit at single's bound", variant("european", single.bound)),
    measure("fixed, limit at single's sampled error", variant("european", single.sampled)),
  ];
  return table(
    ["European", "Bits", "Proved error", "Sampled error", "LUT a lane", "DSP a lane", "Lanes"],
    rows.map(({ row }) => row),
  );
}

function specialisedTable() {
  const rows = [false, true].map((specialise) => {
    const { folder } = built("specs/european.yaml", "cores=1", "lanes=1", "budget.dsp=0", `specialise=${specialise}`);
    const { estimate, resources } = synthesised(folder);
    return [specialise ? "specialised" : "general", estimate.lut, resources.lut, resources.ff];
  });
  return table(["One European lane without DSP blocks", "Estimated LUT", "Synthesised LUT", "Synthesised FF"], rows);
}

export const finiteDifferenceBench = () => [...lanesTable(), "", ...equalErrorTable(), "", ...specialisedTable()];
