// The FPBench kernels against two baselines: uniform word lengths after Yosys, and Daisy's bounds.
import { loadSpec } from "../dist/index.js";
import { importAll } from "./fpcore.js";
import { built, synthesised, table } from "./harness.js";

/** Quoted from Daisy's regression tests, for 32-bit fixed point. */
const DAISY = {
  kepler0: 7.6e-7,
  kepler2: 1.85e-5,
  rigidBody1: 2.89e-6,
  sineOrder3: 1.31e-8,
  turbine1: 1.03e-6,
  turbine3: 7.38e-7,
};
const POLYNOMIAL_OPERATIONS = ["constant", "input", "negate", "add", "subtract", "multiply"];
/** From the importer's 16 bits below the largest output to 12. */
const COARSER = 2 ** 4;

const synthesisedLuts = (file, ...settings) =>
  synthesised(built(file, "budget.dsp=0", ...settings).folder).resources.lut;

export async function areaBench(path) {
  const ratios = [];
  for (const { file } of importAll(path).specs) {
    const { nodes, outputs } = (await loadSpec(file, [])).spec.kernel;
    if (!nodes.every(({ op }) => POLYNOMIAL_OPERATIONS.includes(op))) continue;
    const limits = outputs.map(({ name, error }) => `outputs.${name}.error=${COARSER * error.toNumber()}`);
    ratios.push(synthesisedLuts(file, ...limits) / synthesisedLuts(file, ...limits, "wordlength=uniform"));
  }
  const mean = Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
  const figures = [mean, Math.min(...ratios), Math.max(...ratios)].map((ratio) => ratio.toFixed(2));
  return table(["Kernels", "LUTs over uniform, geometric mean", "Best", "Worst"], [[ratios.length, ...figures]]);
}

export function daisyBench(path) {
  const rows = importAll(path)
    .specs.filter(({ name }) => Object.hasOwn(DAISY, name))
    .map(({ name, file }) => {
      const [{ errorBound }] = Object.values(built(file, "wordlength=32", "rounding=truncate").design.outputs);
      return [name, errorBound.toExponential(2), DAISY[name].toExponential(2), (errorBound / DAISY[name]).toFixed(2)];
    });
  return table(["Kernel", "Ours, proved", "Daisy's, quoted", "Ratio"], rows);
}
