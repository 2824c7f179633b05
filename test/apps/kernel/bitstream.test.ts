import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { kernelApp } from "../../../src/apps/kernel/app.js";
import { evaluateStreams } from "../../../src/kernel/evaluate.js";
import { seededRandom } from "../../../src/numbers/random.js";
import { Rational } from "../../../src/numbers/rational.js";
import { streamModel } from "../../../src/operators/bitstream/model.js";
import { compileKernel } from "../../../src/precision/compile.js";
import { build, runBothEngines } from "../../support/designs.js";
import { context, failureOf, kernelSpec, pipelineSpec, renderedFailureOf } from "../../support/specs.js";

const example = (name) => kernelSpec(readFileSync(`specs/${name}.yaml`, "utf8"));
const NIBBLE = { range: [0, 15], fraction: 0 };
const specOf = (y, more = {}) =>
  kernelSpec({ arithmetic: "bitstream", inputs: { a: NIBBLE, b: NIBBLE }, outputs: { y }, ...more });
const errorsOf = (spec, rows, found) =>
  evaluateStreams(spec.kernel, rows).map(([exact], at) => exact.subtract(found[at][0]).abs().toNumber());
const modelOf = (spec, rows) => kernelApp.runModel(spec, { columns: [], rows }, context).rows;
const PAIRS = Array.from({ length: 256 }, (_, at) => [at >> 4, at & 15].map((word) => Rational.of(BigInt(word))));

test.each(["roberts-cross", "median", "bilinear-scaling", "scene-merging"])("%s is within its bound", (name) => {
  const [spec, random] = [example(name), seededRandom(1)];
  const rows = Array.from({ length: 64 }, () =>
    spec.kernel.inputs.map(({ high, fraction }) =>
      Rational.fixed(BigInt(Math.round(random() * Number(high.floor(fraction)))), fraction),
    ),
  );
  const [{ errorBound, errorLimit }] = compileKernel(spec.kernel, spec.target).outputs;
  expect(errorBound).toBeLessThanOrEqual(errorLimit);
  expect(Math.max(...errorsOf(spec, rows, modelOf(spec, rows)))).toBeLessThanOrEqual(errorBound);
});

test("the median gives the majority of all 512 binary windows", () => {
  const { kernel, target } = example("median");
  const { words } = streamModel(compileKernel(kernel, target).bitstream);
  for (let pattern = 0; pattern < 512; pattern++) {
    const window = Array.from({ length: 9 }, (_, at) => 255 * ((pattern >> at) & 1));
    expect(words(window)).toEqual([window.toSorted((a, b) => a - b)[4]]);
  }
});

test("a grid with positions, a shifted let and two outputs runs in Verilog", async () => {
  const spec = kernelSpec({
    arithmetic: "bitstream",
    shape: ["any", 4],
    axes: ["row", "column"],
    interval: 16,
    inputs: { p: { range: [-4, 3], fraction: 0 } },
    let: { raised: "p + 1" },
    outputs: { y: { value: "raised[0, 1] + column", error: 0.6 }, z: { value: "max(p, p[-1, 0])", error: 0.1 } },
  });
  const { input, model, rtl } = await runBothEngines(
    spec,
    Array.from({ length: 12 }, (_, at) => [((5 * at) % 8) - 4]),
  );
  expect(rtl).toEqual(model);
  expect(Math.max(...errorsOf(spec, input, rtl))).toBeLessThanOrEqual(0.6);
  expect(rtl.map(([, z]) => z)).toEqual(evaluateStreams(spec.kernel, input).map(([, z]) => z));
});

test("parameters, comparisons in binary and comparisons of counts run in Verilog", async () => {
  const spec = kernelSpec({
    arithmetic: "bitstream",
    interval: 32,
    parameters: { gain: { range: [0, 2], value: 1.3 }, level: { ...NIBBLE, value: 6 } },
    inputs: { a: NIBBLE, b: { range: [-4, 3], fraction: 0 } },
    outputs: {
      y: { value: "min(gain*a, 15)", error: 2 },
      z: { value: "if(a - 2*b[1] > level, abs(a + 3*b), b)", error: 1 },
    },
  });
  const rows = Array.from({ length: 16 }, (_, at) => [at, ((5 * at) % 8) - 4]);
  const { model, rtl } = await runBothEngines(spec, rows);
  expect(rtl).toEqual(model);
  for (const [at, [a, b]] of rows.entries()) {
    const [y, z] = rtl[at].map((value) => value.toNumber());
    expect(Math.abs(y - Math.min(1.3 * a, 15))).toBeLessThanOrEqual(2);
    expect(Math.abs(z - (a - 2 * (rows[at + 1]?.[1] ?? 0) > 6 ? Math.abs(a + 3 * b) : b))).toBeLessThanOrEqual(1);
  }
});

test("no mean is taken over a parameter's range", () => {
  const spec = specOf({ value: "k*a + b", mean: 4 }, { parameters: { k: { range: [0, 1], value: 1 } } });
  expect(compileKernel(spec.kernel, spec.target).outputs[0].errorBound).toBeLessThanOrEqual(4);
});

test("a jump in a real input is refused under a worst-case limit", () => {
  const inputs = { a: { range: [0, 1] }, b: NIBBLE };
  const shown = renderedFailureOf(() => build(specOf({ value: "if(a > 0.3, b, 0)", error: 1 }, { inputs })));
  expect(shown).toContain("rounding a real input can turn this comparison");
});

test("a mean limit takes a shorter stream, and reports the true mean and a true worst case", () => {
  const [spec, strict] = [specOf({ value: "a*b", mean: 3 }), specOf({ value: "a*b", error: 3 })];
  const { description, summary } = build(spec);
  const errors = errorsOf(spec, PAIRS, modelOf(spec, PAIRS));
  const mean = errors.reduce((sum, error) => sum + error) / 256;
  expect(description.bitstream.outputs.y.mean).toEqual({ value: mean, limit: 3, basis: "exhaustive", cases: 256 });
  expect(description.outputs.y.errorBound).toBeGreaterThanOrEqual(Math.max(...errors));
  expect(description.interval).toBeLessThan(build(strict).description.interval);
  expect(summary.at(-1)).toMatch(/^Fixed point wins/);
});

test.each(["clock-division", "rotation", "direct-ld", "integrated-ld", "p2lsg"])("%s can be exact", (method) => {
  const spec = specOf({ value: "a*b", error: 1e-6 }, { bitstream: { method }, interval: 64 });
  const { bitstream, outputs } = compileKernel(spec.kernel, spec.target);
  expect([bitstream.schedule, outputs[0].errorBound]).toMatchObject([{ method, length: 256, lanes: 4 }, 0]);
  expect(Math.max(...errorsOf(spec, PAIRS, modelOf(spec, PAIRS)))).toBe(0);
});

test.each([
  ["a*b", 16 * 15],
  ["a*b*a", 32 * 31 * 29],
])("relatively prime lengths give %s exactly", (value, length) => {
  const spec = specOf({ value, error: 1e-6 }, { bitstream: { method: "relatively-prime" } });
  const { bitstream, outputs } = compileKernel(spec.kernel, spec.target);
  expect([bitstream.schedule.length, outputs[0].errorBound]).toEqual([length, 0]);
  expect(Math.max(...errorsOf(spec, PAIRS, modelOf(spec, PAIRS)))).toBe(0);
});

test("a sum whose weights are thirds can be exact", () => {
  const spec = specOf({ value: "a + 2*b", error: 1e-6 });
  const { bitstream, outputs } = compileKernel(spec.kernel, spec.target);
  expect([bitstream.schedule.length, outputs[0].errorBound]).toEqual([64, 0]);
  expect(Math.max(...errorsOf(spec, PAIRS, modelOf(spec, PAIRS)))).toBe(0);
});

test.each([
  ["1 + exp(a)", "exp(a)", "`exp` cannot be a bit stream"],
  ["min(a*b, 9) * min(a*b, 9)", "min(a*b, 9)", "known only once it is counted"],
  ["a / (b + 0.25)", "b + 0.25", "the divisor can be as small as"],
  ["a / b", "b", "the divisor can be zero"],
  ["if(a*a < b, 1, a)", "a*a < b", "a comparison of products"],
  ["a + y[-1]/2", "y[-1]", "feedback cannot be a bit stream"],
])("%s is refused at %s", (value, place, message) => {
  const shown = renderedFailureOf(() => build(specOf({ value, error: 1 })));
  expect(shown).toContain(message);
  expect(/\^+/.exec(shown)[0].length).toBeGreaterThanOrEqual(place.length);
  expect(shown).toContain("help:");
});

test("a length that is too short is refused with one that works", () => {
  const work = () => build(specOf({ value: "a*b", error: 1e-3 }, { bitstream: { length: 64 } }));
  expect(renderedFailureOf(work)).toContain("`length: 256` meets them");
});

test("a pipeline's function is refused", () => {
  const f = { arithmetic: "bitstream", inputs: { a: NIBBLE }, outputs: { y: { value: "a", error: 1 } } };
  const messages = failureOf(() => pipelineSpec({ functions: { f } })).diagnostics.map(({ message }) => message);
  expect(messages).toContain("a function of a pipeline cannot use bit streams");
});
