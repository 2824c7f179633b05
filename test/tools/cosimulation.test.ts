import { readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { pipelineApp } from "../../src/apps/pipeline/app.js";
import { readTable } from "../../src/apps/read-table.js";
import { fetchCached, storeCached } from "../../src/tools/build-cache.js";
import { runRtl } from "../../src/tools/cosimulation.js";
import { scratchFolder } from "../support/scratch.js";
import { context, pipelineSpec } from "../support/specs.js";

afterEach(() => vi.unstubAllEnvs());

const spec = pipelineSpec({
  size: 1000,
  budget: { lut: 3000 },
  functions: {
    f: { inputs: { x: { range: ["-1/3", "1/7"] } }, outputs: { y: { value: "x[1] - x", error: "2^-80" } } },
  },
  program: ["v = f(u)"],
  results: ["v", "u"],
});
const tiny = `0.${"0".repeat(300)}7e-900`;
const input = readTable(
  "data",
  `u\n-0.3333333333333334\n${tiny}\n0.1428571428571429\n0.1\n`,
  pipelineApp.inputColumns(spec),
);
const job = pipelineApp.prepareRtlRun(spec, input, context);

test("a run gives the model's values, at the ends of a range too, and says that it has fewer lanes", async () => {
  expect((await runRtl(job)).rows).toEqual(pipelineApp.runModel(spec, input, context).rows);
  expect(job.notes).toEqual([expect.stringMatching(/`f` with 4 lanes, not \d+/)]);
});

test.each([
  [[], "Verilator", "apt-get install verilator"],
  [["verilator"], "make", "apt-get install make"],
  [["verilator", "make", "cc"], "a C++ compiler", "apt-get install g++"],
])("with only %j, it names %s and how to get it", async (present, name, help) => {
  const folder = scratchFolder();
  for (const tool of present) symlinkSync(process.execPath, join(folder, tool));
  vi.stubEnv("PATH", folder);
  await expect(runRtl(job)).rejects.toMatchObject({
    diagnostics: [{ message: expect.stringContaining(`needs ${name}`), help: expect.stringContaining(help) }],
  });
});

test("the cache takes one entry from two runs at once, and one that cannot be written does no harm", async () => {
  const folder = scratchFolder({ built: "code" });
  const [key, built, copy] = ["a".repeat(64), join(folder, "built"), join(folder, "copy")];
  vi.stubEnv("PIPEWRIGHT_CACHE", join(built, "under a file"));
  await storeCached(key, built);
  expect(await fetchCached(key, copy)).toBe(false);
  vi.stubEnv("PIPEWRIGHT_CACHE", join(folder, "cache"));
  await Promise.all([storeCached(key, built), storeCached(key, built)]);
  expect([readdirSync(join(folder, "cache")), await fetchCached(key, copy)]).toEqual([[key], true]);
});
