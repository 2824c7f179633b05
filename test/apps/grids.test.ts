import { spawnSync } from "node:child_process";
import { describe, expect, it } from "vitest";
import { kernelApp } from "../../src/apps/kernel/app.js";
import { pipelineApp } from "../../src/apps/pipeline/app.js";
import { evaluateStreams } from "../../src/kernel/evaluate.js";
import { seededRandom } from "../../src/numbers/random.js";
import { build, buildToFolder, lint, runBothEngines } from "../support/designs.js";
import { overGrid } from "../support/grids.js";
import { kernelSpec, pipelineSpec, renderedFailureOf } from "../support/specs.js";

const x = { range: [-1, 1] };
const ERROR = 2 ** -10;
const numbers = (rows) => rows.map((row) => row[0].toNumber());

function randomGrid(items) {
  const random = seededRandom(items);
  return Array.from({ length: items }, () => 2 * random() - 1);
}

/** Runs the design's own bench, which has stalls and several streams. */
function runBench(folder, { top, files }, ...flags) {
  const options = { cwd: folder, encoding: "utf8" };
  const compiled = spawnSync("iverilog", ["-g2005", "-s", top, "-o", "bench", ...flags, ...files], options);
  return compiled.stderr + spawnSync("vvp", ["-n", "bench"], options).stdout;
}

const KERNELS = [
  {
    title: "a five-point stencil, with rows in block RAM",
    shape: [3, 400],
    value: "(x[-1, 0] + 2*x[1, 0] + 3*x[0, -1] - x[0, 1] + x) / 8",
    exact: (at) => (at(-1, 0) + 2 * at(1, 0) + 3 * at(0, -1) - at(0, 1) + at(0, 0)) / 8,
  },
  {
    title: "neighbours at the same distance in the stream, and one that never exists",
    shape: [5, 3],
    value: "x[0, 2] - x[1, -1] + x[1, -3] + x[0, 3]",
    exact: (at) => at(0, 2) - at(1, -1),
  },
  {
    title: "a `let` and positions, which are zero beyond every edge",
    shape: [4, 5, 7],
    let: { m: "x[0, 1, 0] + 1 + k/8" },
    value: "m[1, -1, 1] - m[-1, 0, -2] + x * j/4 + i[1, 1, 0]/2 + k[-1, 0, 2]/8",
    exact(at, position, inside) {
      const m = (a, b, c) => (inside(a, b, c) ? at(a, b + 1, c) + 1 + (position[2] + c) / 8 : 0);
      const [i, j, k] = position;
      const moved = (inside(1, 1, 0) ? (i + 1) / 2 : 0) + (inside(-1, 0, 2) ? (k + 2) / 8 : 0);
      return m(1, -1, 1) - m(-1, 0, -2) + (at(0, 0, 0) * j) / 4 + moved;
    },
  },
  {
    title: "no look-ahead, at a fixed word length",
    shape: [3, 1, 20],
    keys: { wordlength: 18 },
    value: "x[-2, 0, 1] + x[0, 0, -1] * k/16 + i",
    exact: (at, [i, , k]) => at(-2, 0, 1) + (at(0, 0, -1) * k) / 16 + i,
  },
  {
    title: "shared multipliers",
    shape: [3, 18],
    keys: { interval: 2 },
    value: "x[1, 1] * x + x[-1, 0] * x[0, -1]",
    exact: (at) => at(1, 1) * at(0, 0) + at(-1, 0) * at(0, -1),
  },
  {
    title: "floating point",
    shape: [3, 4],
    keys: { arithmetic: "float" },
    value: "x[1, -1] + j",
    exact: (at, [, j]) => at(1, -1) + j,
  },
  {
    title: "long offsets in one dimension",
    shape: [900],
    keys: { shape: undefined, axes: undefined },
    let: { m: "x + 1" },
    value: "x[-600] + x[-40] - x[-39] + m[50]",
    exact: (at, _, inside) => at(-600) + at(-40) - at(-39) + (inside(50) ? at(50) + 1 : 0),
  },
];

describe("a kernel on a grid", () => {
  it.each(KERNELS)("matches brute force: $title", async ({ shape, value, exact, keys, ...rest }) => {
    const axes = ["i", "j", "k"].slice(0, shape.length);
    const outputs = { y: { value, error: ERROR } };
    const spec = kernelSpec({ shape, axes, inputs: { x }, let: rest.let, outputs, ...keys });
    const data = randomGrid(shape.reduce((a, b) => a * b));
    const expected = overGrid(shape, data, exact);
    const { input, model, rtl } = await runBothEngines(
      spec,
      data.map((item) => [item]),
    );
    expect(rtl).toEqual(model);
    const worst = (rows) => Math.max(...numbers(rows).map((got, item) => Math.abs(got - expected[item])));
    expect(worst(model)).toBeLessThanOrEqual(ERROR);
    expect(worst(evaluateStreams(spec.kernel, input))).toBeLessThan(1e-12);

    const { folder, description } = buildToFolder(spec);
    expect(lint(folder, description)).toBe("");
    expect(runBench(folder, description.testBenches[0])).toMatch(/^PASS/);
  });

  it("weighs a running sum by position in one dimension", async () => {
    const outputs = { y: { value: "y[-1] + n * x[1]", error: 1 } };
    const whole = { range: [0, 3], fraction: 0 };
    const spec = kernelSpec({ shape: ["any"], axes: ["n"], length: 8, inputs: { x: whole }, outputs });
    const { folder, description } = buildToFolder(spec);
    expect(runBench(folder, description.testBenches[0])).toMatch(/^PASS/);
    const { rtl } = await runBothEngines(spec, [[3], [1], [2], [3], [1]]);
    expect(numbers(rtl)).toEqual([0, 2, 8, 11, 11]);
  });

  it("keeps a long line out of flip-flops, and out of block RAM where the budget has none", () => {
    const keys = {
      inputs: { x: { range: [0, 255], fraction: 0 } },
      outputs: { y: { value: "x + x[-2048]", error: 1 } },
    };
    const [inRam, inLuts] = [{}, { bram: 0 }].map(
      (budget) => build(kernelSpec({ ...keys, budget })).description.estimate,
    );
    expect([inRam.bram, inLuts.bram]).toEqual([1, 0]);
    expect(Math.max(inRam.ff, inLuts.ff, inRam.lut)).toBeLessThan(100);
    expect(inLuts.lut).toBeGreaterThanOrEqual((8 * 2048) / 32);
  });
});

describe("a pipeline on a grid", () => {
  const shape = [4, 5, 18];
  const fused = (keys) =>
    pipelineSpec({
      shape: ["any", ...shape.slice(1)],
      axes: ["i", "j", "k"],
      size: 360,
      budget: { lut: 2500 },
      functions: {
        blur: {
          inputs: { x },
          let: { m: "x + 1" },
          outputs: { y: { value: "(x[1, 0, 0] - x[-1, 1, 0] + m[0, -1, 1] + x[0, 0, -2] + i/4) / 8", error: ERROR } },
        },
        mix: { inputs: { a: x, b: x }, outputs: { c: { value: "if(k < 7, a, a - b)", error: ERROR } } },
      },
      program: ["t = blur(u)", "w = mix(t, u)"],
      results: ["w"],
      ...keys,
    });

  it("matches brute force", async () => {
    const data = randomGrid(360);
    const expected = overGrid(shape, data, (at, [i, , k], inside) => {
      const m = inside(0, -1, 1) ? at(0, -1, 1) + 1 : 0;
      return (at(1, 0, 0) - at(-1, 1, 0) + m + at(0, 0, -2) + i / 4) / 8 - (k < 7 ? 0 : at(0, 0, 0));
    });
    const { model, rtl } = await runBothEngines(
      fused(),
      data.map((item) => [item]),
    );
    expect(rtl).toEqual(model);
    for (const [item, got] of numbers(model).entries()) expect(Math.abs(got - expected[item])).toBeLessThan(2 * ERROR);
  });

  // Xilinx parts hold these lines in shift registers, and an ECP5 in block RAM.
  it.each([
    ["xc7a200t", [1, 7, 18, 100]],
    ["lfe5u-85f", [2, 5, 23]],
  ])("gives the same results on %s with lanes %j", (device, counts) => {
    const { folder, description } = buildToFolder(fused({ device, clock: "50 MHz" }));
    const [bench] = description.testBenches;
    expect(description.estimate.bram > 0).toBe(device === "lfe5u-85f");
    for (const lanes of counts) {
      expect(runBench(folder, bench, `-P${bench.top}.LANES=${lanes}`)).toMatch(/^PASS/);
      if (lanes < 20) expect(lint(folder, description, `-GLANES=${lanes}`)).toBe("");
    }
  });

  it("says which sizes are valid, and refuses others", () => {
    const spec = fused();
    expect(build(spec).description.grid).toEqual({
      shape: [null, 5, 18],
      planeItems: 90,
      leastItems: 90,
      mostItems: 360,
    });
    expect(pipelineApp.mostRows(spec).count).toBe(360);
    expect(renderedFailureOf(() => pipelineApp.checkRows(spec, 100))).toMatch(/planes of 90 items[\s\S]*90 or 180/);
    expect(renderedFailureOf(() => fused({ size: 100 }))).toContain("the size is 100, but");
  });
});

describe("a faulty grid", () => {
  const spec = (keys, value = "x") => kernelSpec({ inputs: { x }, outputs: { y: { value, error: ERROR } }, ...keys });

  it.each([
    [{ shape: [4, 4] }, "x[1]", "takes 2 offsets, not 1"],
    [{ shape: [4, 4] }, "x[1, 0, 0]", "takes 2 offsets, not 3"],
    [{}, "x[1, 0]", "give a `shape`"],
    [{ shape: [4, 4] }, "x[0.5, 0]", "constant whole number"],
    [{ shape: [4, 4], let: { m: "x[0, 16000] + 1" } }, "m[0, 16000]", "reaches more than 16384"],
    [{ shape: [4, 4] }, "x + y[-1, 0]/2", "which a grid cannot have"],
    [{ shape: [4, "any"] }, "x", "only the first extent"],
    [{ shape: [4, 0] }, "x", "whole number from 1"],
    [{ shape: [2, 2, 2, 2] }, "x[1, 1, 1, 1]", "at most 3 dimensions"],
    [{ shape: [4, 4], axes: ["i"] }, "x", "`axes` names 1"],
    [{ shape: [4, 4], axes: ["i", "x"] }, "x", "both an axis and an input"],
    [{ shape: [4, 4], length: 10 }, "x", "`length` is 10, but"],
    [{ axes: ["i"] }, "x", "needs a `shape`"],
    [{ shape: ["any", 4], axes: ["i", "j"] }, "x * i", "has no limit"],
  ])("%j with %s: %s", (keys, value, message) => {
    expect(renderedFailureOf(() => spec(keys, value))).toContain(message);
  });

  it("takes exactly its items where every extent is given", () => {
    const fixed = spec({ shape: [4, 5] });
    expect(() => kernelApp.checkRows(fixed, 20)).not.toThrow();
    expect(renderedFailureOf(() => kernelApp.checkRows(fixed, 15))).toContain("the 4 x 5 grid has 20 items");
  });
});
