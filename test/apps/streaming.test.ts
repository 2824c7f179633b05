import { describe, expect, test } from "vitest";
import { finiteDifferenceApp } from "../../src/apps/finite-difference/app.js";
import { kernelApp } from "../../src/apps/kernel/app.js";
import { particleFilterApp } from "../../src/apps/particle-filter/app.js";
import { pipelineApp } from "../../src/apps/pipeline/app.js";
import { HELD_ROWS, streamedText } from "../../src/cli/run-stream.js";
import { csvTable } from "../../src/cli/table.js";
import { Rational } from "../../src/numbers/rational.js";
import { invalid } from "../../src/spec/diagnostic.js";
import { parseSpecDocument } from "../../src/spec/document.js";
import { context, kernelSpec, pipelineSpec } from "../support/specs.js";

const X = { x: { range: [-100, 100], fraction: 0 } };
const tableOf = (values, column = "x") => ({ columns: [column], rows: values.map((x) => [Rational.fromNumber(x)]) });
const numbersOf = (rows) => rows.map(([value]) => value.toNumber());
const SIZE = 9000;
const xs = Array.from({ length: SIZE }, (_, item) => ((item * 37) % 201) - 100);
const x = (item) => xs[item] ?? 0;

function inBatches(app, spec, { columns, rows }, sizes) {
  const stream = app.startModel(spec, context);
  const results = [];
  for (let [at, turn] = [0, 0]; at < rows.length; at += sizes[turn++ % sizes.length])
    results.push(...stream.push({ columns, rows: rows.slice(at, at + sizes[turn % sizes.length]) }));
  return [...results, ...stream.end()].flat();
}

describe("however the data is cut", () => {
  const cell = (row, column) => (column >= 0 && column < 9 ? x(9 * row + column) : 0);
  test.each([
    ["a window", "x[-1500] - 2*x + x[700]", {}, (item) => x(item - 1500) - 2 * x(item) + x(item + 700)],
    ["the ends", "m[-3] + m[2]", { let: { m: "x + 1" } }, (k) => x(k - 3) + x(k + 2) + +(k >= 3) + +(k + 2 < SIZE)],
    ["feedback", "y[-1] + x", { length: SIZE }, (item) => xs.slice(0, item + 1).reduce((a, b) => a + b)],
    [
      "a grid",
      "x[-1, 1] + x[1, -2]",
      { shape: ["any", 9] },
      (k) => cell(Math.floor(k / 9) - 1, (k % 9) + 1) + cell(Math.floor(k / 9) + 1, (k % 9) - 2),
    ],
    [
      "words too wide for a double",
      "x[-2] + x[1]",
      { inputs: { x: { range: [-100, 100], fraction: 60 } } },
      (item) => x(item - 2) + x(item + 1),
    ],
  ])("%s carries across batches", (_, value, more, exact) => {
    const spec = kernelSpec({ inputs: X, outputs: { y: { value, error: "2^-62" } }, ...more });
    const rows = inBatches(kernelApp, spec, tableOf(xs), [1, 0, 5, 4200, 333]);
    expect(numbersOf(rows)).toEqual(xs.map((_, item) => exact(item)));
  });

  test("a pipeline works on the whole array", () => {
    const spec = pipelineSpec({
      size: SIZE,
      functions: { shift: { inputs: X, outputs: { y: { value: "x[5]", error: "2^-10" } } } },
      program: [{ repeat: 3, do: ["x = shift(x)"] }],
      results: ["x"],
    });
    expect(numbersOf(inBatches(pipelineApp, spec, tableOf(xs), [7, 3000]))).toEqual(xs.map((_, item) => x(item + 15)));
  });

  const shipped = (app, name, ...settings) =>
    app.read(parseSpecDocument(name, context.readAsset(`specs/${name}.yaml`), settings), context);

  test("a particle filter keeps its particles", () => {
    const spec = shipped(particleFilterApp, "tracking", "particles=64");
    const input = tableOf([1, 2, 1.5, 0, -1, -2, 0.5], "z");
    expect(inBatches(particleFilterApp, spec, input, [0, 1, 2])).toEqual(
      inBatches(particleFilterApp, spec, input, [7]),
    );
  });

  test("a refused problem has its number in the whole data", () => {
    const spec = shipped(
      finiteDifferenceApp,
      "heat",
      "grid.points=9",
      "grid.steps=32",
      "outputs.temperature.error=1e-2",
    );
    const rows = [0.1, 0.1, 0.1, 0.1, 0.5].map((diffusivity) => [diffusivity, 1, 0.5].map(Rational.fromNumber));
    const input = { columns: ["diffusivity", "time", "position"], rows };
    expect(() => inBatches(finiteDifferenceApp, spec, input, [2])).toThrow("row 5: ");
  });
});

describe("printing", () => {
  function echoOf(batchCount) {
    const state = { read: 0 };
    const batch = tableOf(Array(HELD_ROWS / 10).fill(1));
    async function* batches() {
      for (; state.read < batchCount; state.read++) yield batch;
      throw invalid("a bad row");
    }
    const start = () => ({ columns: ["y"], push: ({ rows }) => [rows], end: () => [] });
    return { state, pieces: streamedText({ batches: batches(), start, checkRows() {}, textOf: csvTable }) };
  }

  test("a bad row in short data leaves nothing printed", () =>
    expect(echoOf(10).pieces.next()).rejects.toThrow("a bad row"));

  test("long data is read only as its results are taken, and a bad row marks them incomplete", async () => {
    const { state, pieces } = echoOf(13);
    await pieces.next();
    expect(state.read).toBe(10);
    await pieces.next();
    await pieces.next();
    expect((await pieces.next()).value).toBe("error: this output is incomplete\n");
    await expect(pieces.next()).rejects.toThrow("a bad row");
  });
});
