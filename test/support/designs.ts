import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { kernelApp } from "../../src/apps/kernel/app.js";
import { pipelineApp } from "../../src/apps/pipeline/app.js";
import { parseDesignFile } from "../../src/emit/design-file.js";
import { Rational } from "../../src/numbers/rational.js";
import { writeDesign } from "../../src/tools/output-folder.js";
import { runOnBench } from "./bench-run.js";
import { scratchFolder } from "./scratch.js";
import { context } from "./specs.js";

const APPS = { kernel: kernelApp, pipeline: pipelineApp };

/** Builds a spec from `kernelSpec` or `pipelineSpec`. `description` has been through design.json's schema. */
export function build(spec) {
  const design = APPS[spec.kind].build(spec, context);
  return { ...design, description: parseDesignFile(JSON.stringify(design.description), "design.json") };
}

/** Builds into a folder that is removed when the test ends. */
export function buildToFolder(spec) {
  const [design, folder] = [build(spec), join(scratchFolder(), "design")];
  writeDesign(folder, design);
  return { ...design, folder };
}

/** Rows of numbers or rationals, in the order of the spec's inputs, through each engine. Gives rows of rationals. */
export async function runBothEngines(spec, rows) {
  const app = APPS[spec.kind];
  const input = {
    columns: app.inputColumns(spec).map(({ name }) => name),
    rows: rows.map((row) => row.map((value) => (value instanceof Rational ? value : Rational.fromNumber(value)))),
  };
  const rtl = await runOnBench(spec, input);
  return { input: input.rows, model: app.runModel(spec, input, context).rows, rtl: rtl.rows };
}

/** All that `verilator --lint-only -Wall` says of a top; empty when it is clean. */
export function lint(folder, { top, files }, ...flags) {
  const result = spawnSync("verilator", ["--lint-only", "-Wall", "--top-module", top, ...flags, ...files], {
    cwd: folder,
    encoding: "utf8",
  });
  if (result.error) throw result.error;
  return result.status === 0 ? result.stderr : result.stderr || `exit ${result.status}`;
}
