import { join } from "node:path";
import { loadSpec } from "../dist/index.js";
import { evaluateStreams } from "../dist/kernel/evaluate.js";
import { sampledInputs } from "../dist/kernel/samples.js";
import { seededRandom } from "../dist/numbers/random.js";
import { pipewright, scratchFolder, table, timedBuild } from "./harness.js";

const SAMPLES = 2000;
const figure = (value) => value.toExponential(1);

/** The largest error of the bit-exact model against 200-bit arithmetic, on seeded inputs. */
async function observedError(file) {
  const { app, spec, context } = await loadSpec(file, []);
  const rows = sampledInputs(spec.kernel, seededRandom(1), SAMPLES);
  const { rows: results } = app.runModel(spec, { columns: spec.kernel.inputs.map(({ name }) => name), rows }, context);
  return Math.max(
    ...evaluateStreams(spec.kernel, rows).map(([exact], item) => results[item][0].subtract(exact).abs().toNumber()),
  );
}

/** Every FPCore in a file, as a spec at the default limit. */
export function importAll(path) {
  const folder = scratchFolder();
  const imported = pipewright("import", path, "-o", folder, "--json");
  const { specs, skipped = [] } = JSON.parse(imported.stdout);
  if (!specs) throw new Error(imported.failure ?? imported.stdout);
  return { skipped, specs: specs.map(({ name, title }) => ({ name, title, file: join(folder, `${name}.yaml`) })) };
}

/** Builds each FPCore beside the uniform baseline. */
export async function fpcoreBench(path) {
  const { specs, skipped } = importAll(path);
  const refusals = skipped.map(
    ({ title, name, diagnostics }) => `${title ?? name}: not imported: ${diagnostics[0].message}`,
  );
  const rowsOf = async ({ name, title, file }) => {
    const { design, seconds, failure } = timedBuild(file);
    if (failure) {
      refusals.push(`${title ?? name}: refused: ${failure}`);
      return [];
    }
    const [{ errorBound }] = Object.values(design.outputs);
    const observed = await observedError(file);
    if (observed > errorBound) throw new Error(`${name}: an error of ${observed} breaks the bound ${errorBound}`);
    const { lut, ff, dsp, bram } = design.estimate;
    const ratio = design.comparison ? (design.comparison.area / design.comparison.uniformArea).toFixed(2) : "";
    return [
      [
        title ?? name,
        figure(errorBound),
        figure(observed),
        `${lut} / ${ff} / ${dsp} / ${bram}`,
        ratio,
        `${seconds.toFixed(1)} s`,
      ],
    ];
  };
  const rows = [];
  for (const spec of specs) rows.push(...(await rowsOf(spec)));
  const header = [
    "Kernel",
    "Bound, proved",
    "Error, sampled",
    "LUT / FF / DSP / RAM, estimated",
    "Area over uniform, estimated",
    "Build",
  ];
  return [...table(header, rows), "", ...refusals];
}
