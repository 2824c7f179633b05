import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll } from "vitest";
import { kernelApp } from "../../src/apps/kernel/app.js";
import { pipelineApp } from "../../src/apps/pipeline/app.js";
import { readTable } from "../../src/apps/read-table.js";
import { seededRandom } from "../../src/numbers/random.js";
import { makeHost } from "../../src/tools/cosimulation.js";
import { writeDesign } from "../../src/tools/output-folder.js";
import { csvOf } from "./csv.js";
import { build } from "./designs.js";
import { context } from "./specs.js";

export function configurationsOf({ plan, ...design }) {
  return plan ? [...plan.configurations, ...plan.otherConfigurations] : [design];
}

/** Builds a design and its host program once for a group of tests. The result is filled in before they start. */
export function sharedHost(spec, { simulated = true, lanes = undefined } = {}) {
  const host = {};
  beforeAll(async () => {
    const design = build(spec);
    const folder = mkdtempSync(join(tmpdir(), "pipewright-test-"));
    Object.assign(host, design, { folder });
    writeDesign(folder, design);
    const models = simulated ? configurationsOf(design.description).map(({ wrapper }) => ({ ...wrapper, lanes })) : [];
    const program = await makeHost(folder, design.files, models);
    host.run = (args, input = "", options = {}) =>
      spawnSync(program, args, { cwd: folder, input, encoding: "utf8", maxBuffer: Infinity, ...options });
  });
  afterAll(() => host.folder && rmSync(host.folder, { recursive: true, force: true }));
  return host;
}

/** CSV of seeded values in [-1, 1]. */
export function randomCsv(columns, rows, seed = 1) {
  const random = seededRandom(seed);
  const lines = Array.from({ length: rows }, () => columns.map(() => 2 * random() - 1));
  return [columns, ...lines].map((cells) => `${cells.join(",")}\n`).join("");
}

/** What `pipewright run` prints with the model. */
export function modelCsv(spec, csv) {
  const app = spec.kind === "kernel" ? kernelApp : pipelineApp;
  return csvOf(app.runModel(spec, readTable("data", csv, app.inputColumns(spec)), context));
}

export function reportOf({ stderr }) {
  const [, configurations, loads, cycles] = /: (.*)\n.*loads: (\d+).*cycles: (\d+)/.exec(stderr) ?? [];
  return { configurations: configurations?.split(", "), loads: Number(loads), cycles: Number(cycles) };
}
