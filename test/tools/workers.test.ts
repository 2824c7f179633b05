import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, it, onTestFinished } from "vitest";
import { runJobs } from "../../src/apps/jobs.js";
import { invalid } from "../../src/spec/diagnostic.js";
import { workerPool } from "../../src/tools/workers.js";
import { circuitOf } from "../circuit/trial-circuits.js";
import { failureOf } from "../support/specs.js";

const BUILT = new URL("../../dist/tools/worker.js", import.meta.url);
const circuit = circuitOf([8], (_, x) => x);
const sums = { rule: "trapezoidal", axes: 1, circuit, feeds: [{ from: "scalar", port: "x" }], scalarPorts: ["x"] };
const items = Array.from({ length: 200 }, (_, k) => ({ density: 2, sent: [[BigInt(k)]] }));
const expected = items.map((_, k) => [4n * BigInt(k)]);
const poolOf = (script) => workerPool({ threads: 1, script, startAfterMs: 0 });

/** Dawdles over its own items until another thread has taken one. */
function runSlowly(workers, work, list = items) {
  const [results, own] = [[], []];
  const slowly = (item) => {
    const index = list.indexOf(item);
    if (index === own.length) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100);
    own.push(index);
    return work(index);
  };
  workers.run({ kind: "sums", shared: sums, items: list, work: slowly, take: (result) => results.push(result) > 0 });
  return { results, own };
}

it("shares items with another thread, and gives the results in order", () => {
  const workers = poolOf(BUILT);
  for (let batch = 0; batch < 2; batch++) {
    const { results, own } = runSlowly(workers, (index) => expected[index]);
    expect(results).toEqual(expected);
    expect(own.length).toBeLessThan(items.length);
  }
});

it.each([[{}], [{ workers: poolOf(BUILT) }]])("stops at the first result that is refused", (context) => {
  expect(runJobs(context, "sums", sums, items, ([sum]) => sum < 20n)).toEqual(expected.slice(0, 6));
});

it("throws the error of an item that fails on another thread", () => {
  const refusal = invalid("no density", { help: "give one" });
  const work = (index) => {
    if (index === 199) throw refusal;
    return expected[index];
  };
  expect(failureOf(() => runSlowly(poolOf(BUILT), work, items.with(199, { density: 2, sent: [] })))).toBe(refusal);
});

it("does the item of a thread that dies", () => {
  const folder = mkdtempSync(join(tmpdir(), "pipewright-worker-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const script = join(folder, "dies.mjs");
  writeFileSync(
    script,
    `import { workerData } from "node:worker_threads";
    workerData.on("message", ({ control }) => { Atomics.add(control, 0, 1); process.exit(1); });`,
  );
  const { results, own } = runSlowly(poolOf(pathToFileURL(script)), (index) => expected[index]);
  expect(results).toEqual(expected);
  expect(own).not.toEqual([...items.keys()]);
});
