import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterEach, expect, test, vi } from "vitest";
import { sweepFileSchema } from "../../../src/apps/sweep/format.js";
import { sweepCsv } from "../../../src/apps/sweep/text.js";
import { loadSpec } from "../../../src/tools/spec-file.js";
import { POINT_SCRIPT } from "../../../src/tools/sweep/executor.js";
import { localExecutor } from "../../../src/tools/sweep/local.js";
import { runPoint } from "../../../src/tools/sweep/run-point.js";
import { runSweep } from "../../../src/tools/sweep/sweep.js";
import { scratchFolder } from "../../support/scratch.js";

const BLOCK = `
name: block
kind: pipeline
device: own.yaml
clock: 100 MHz
platform: { link: 1000 GB/s, reconfiguration: { time: 1 ms } }
size: 1e6
functions: { f: { cost: { lut: 1000 } } }
program: [{ repeat: 1000, do: [u = f(u)] }]
results: [u]
`;

afterEach(() => vi.unstubAllEnvs());

/** Points run in this process, the last first, and `ran` lists them. */
function bench(files = {}) {
  const folder = scratchFolder({ "spec.yaml": BLOCK, "own.yaml": "name: own\nextends: xc7a35t\n", ...files });
  vi.stubEnv("PIPEWRIGHT_CACHE", join(folder, "cache"));
  const [spec, ran] = [join(folder, "spec.yaml"), []];
  const inProcess = {
    async run(job, pending, onDone) {
      for (const index of pending.toReversed()) {
        await runPoint(job.file, index);
        ran.push(index);
        onDone(index);
      }
    },
  };
  const sweep = async (request, executor = inProcess) => {
    const running = { executor, signal: new AbortController().signal };
    return (await runSweep(spec, { output: join(folder, "out"), ...request }, running)).result;
  };
  return { folder, spec, ran, sweep };
}

const BUDGETS = { vary: ["budget.lut=500,2000,2500,4000"] };

test("a row has its reason, or the design that a build gives", async () => {
  const { spec, sweep } = bench();
  const result = await sweep(BUDGETS);
  sweepFileSchema.parse(result);
  expect(result.points.map(({ feasible }) => feasible)).toEqual([false, true, true, true]);
  expect(result.points[0].reason).toMatch(/LUT/i);
  // 10^9 items on 2 lanes at 100 MHz.
  expect(result.points[1].merit).toBeCloseTo(5, 1);
  expect(result.points[1]).toMatchObject({ settings: { "budget.lut": 2000 }, binding: "lut", bindingShare: 1 });
  const loaded = await loadSpec(spec, ["budget.lut=4000"]);
  expect(result.points[3].design).toEqual(loaded.app.build(loaded.spec, loaded.context).description);
});

test("a longer word buys a smaller error, so no word length beats another", async () => {
  const kernel =
    "kind: kernel\ndevice: xc7a35t\nclock: 100 MHz\ninputs: { x: { range: [0, 1] } }\noutputs: { y: 0.3 * x }";
  const { merit, points } = await bench({ "spec.yaml": kernel }).sweep({ vary: ["wordlength=6,10,14"] });
  expect(merit.name).toBe("error bound");
  expect(points.map(({ pareto }) => pareto)).toEqual([true, true, true]);
});

test("a misspelt key is refused before any work", async () => {
  const { ran, sweep } = bench();
  await expect(sweep({ vary: ["budget.lutt=1,2"] })).rejects.toThrow(/unknown key `lutt`/);
  expect(ran).toEqual([]);
});

test("the cache serves a point until a file that it read changes", async () => {
  const { folder, ran, sweep } = bench();
  const first = await sweep(BUDGETS);
  expect(await sweep(BUDGETS)).toEqual(first);
  expect(ran).toHaveLength(4);
  writeFileSync(join(folder, "own.yaml"), "name: own\nextends: xc7a200t\n");
  expect((await sweep(BUDGETS)).points[1].design.budget.dsp).toBe(740);
});

test("a point that finished unseen is not run again", async () => {
  const { ran, sweep } = bench();
  const killed = { run: (job) => runPoint(job.file, 2).then(() => Promise.reject(new Error("killed"))) };
  await expect(sweep(BUDGETS, killed)).rejects.toThrow("killed");
  await sweep(BUDGETS);
  expect(ran).toEqual([3, 1, 0]);
});

test("finds the least budget for a time", async () => {
  const { sweep } = bench();
  // Three lanes take 3.3 s, and four 2.5 s.
  const { answer, points } = await sweep({ target: "3 s" });
  expect(points[answer.point].settings).toEqual({ "budget.lut": 4000 });
  expect((await sweep({ ...BUDGETS, target: "150 k/s" })).answer.point).toBe(1);
  expect((await sweep({ target: "1 ms" })).answer.point).toBeNull();
});

test("a user's text is no formula in the CSV", async () => {
  expect(sweepCsv(await bench().sweep({ vary: ["name==1+1"] }))).toContain("\n'=1+1,true,");
});

test("the pool survives a killed worker, and gives the same result", async () => {
  const dying = `
    import { existsSync, writeFileSync } from "node:fs";
    const mark = new URL("died", import.meta.url);
    if (!existsSync(mark)) { writeFileSync(mark, "once"); process.kill(process.pid, "SIGKILL"); }
    await import(${JSON.stringify(pathToFileURL(POINT_SCRIPT))});`;
  const expected = await bench().sweep(BUDGETS);
  const { folder, sweep } = bench({ "dying.mjs": dying, "dead.mjs": "process.exit(1);" });
  const pool = (script) => localExecutor({ concurrency: 1, script: join(folder, script) });
  expect((await sweep({ vary: ["budget.lut=2000"] }, pool("dead.mjs"))).points[0].reason).toMatch(/worker died/);
  expect(await sweep(BUDGETS, pool("dying.mjs"))).toEqual(expected);
  expect(readFileSync(join(folder, "died"), "utf8")).toBe("once");
});
