import { describe, expect, test } from "vitest";
import { evaluateStreams } from "../../src/kernel/evaluate.js";
import { seededRandom } from "../../src/numbers/random.js";
import { verifyDesign } from "../../src/tools/verify.js";
import { build, buildToFolder, lint, runBothEngines } from "../support/designs.js";
import { failureOf, kernelSpec, pipelineSpec } from "../support/specs.js";

const kernelOf = (value) => ({ inputs: { x: { range: [-1, 1] } }, outputs: { y: { value, error: "2^-8" } } });
const RESONATOR = "1.13*y[-1] - 0.57*y[-2]";

describe.each([
  ["a running sum", { ...kernelOf("y[-1] + x"), length: 50 }, false],
  ["a running sum that looks ahead", { ...kernelOf("y[-1] + x[2] - x[-1]/3"), length: 50 }, false],
  ["a slow loop", { ...kernelOf(`${RESONATOR} + x - x[-1]`), clock: "300 MHz" }, true],
  ["a slow loop that looks ahead", { ...kernelOf(`${RESONATOR} + x[3]`), clock: "300 MHz" }, true],
])("a kernel with %s", (_, written, isSlow) => {
  test("passes its own bench and lint, and keeps its bound on both engines", async () => {
    const spec = kernelSpec(written);
    const { folder, description } = buildToFolder(spec);
    expect(description.interval > 1).toBe(isSlow);
    expect(await verifyDesign(folder)).toMatchObject({ passed: true });
    expect(lint(folder, description)).toBe("");

    const random = seededRandom(5);
    const { input, model, rtl } = await runBothEngines(
      spec,
      Array.from({ length: 50 }, () => [2 * random() - 1]),
    );
    expect(rtl).toEqual(model);
    const errors = evaluateStreams(spec.kernel, input).map(([y], item) => y.subtract(rtl[item][0]).abs().toNumber());
    expect(Math.max(...errors)).toBeLessThanOrEqual(description.outputs.y.errorBound);
  });
});

test("a slow loop is named, with a clock at which it closes", () => {
  const at = (clock) => build(kernelSpec({ ...kernelOf(`${RESONATOR} + x`), clock }));
  const { description, summary } = at("300 MHz");
  expect(summary.join("\n")).toMatch(/one item every \d+ clocks\n {2}the loop through y would close/);
  expect(at(`${description.loop.closingHertz} Hz`).description).toMatchObject({ interval: 1 });
});

describe("a pipeline", () => {
  const functions = {
    scale: kernelOf("0.3*x + 0.2*x[1]"),
    leak: kernelOf("0.5*y[-1] + 0.25*x[1]"),
    ring: kernelOf(`${RESONATOR} + x/8`),
  };
  const specOf = (program, more = {}) =>
    pipelineSpec({ functions, program, results: ["b"], size: 40, budget: { lut: 1500, dsp: 0 }, ...more });

  test.each([
    [["b = leak(a)"], ["b"]],
    [
      ["b = leak(a)", "b = scale(b)", "b = leak(b)", "d = scale(c)"],
      ["b", "d"],
    ],
  ])("gives feedback one lane, whatever LANES says, in %j", async (program, results) => {
    const spec = specOf(program, { results });
    const { folder, description } = buildToFolder(spec);
    expect(description.plan.configurations[0].lanes.leak).toBe(1);
    expect(await verifyDesign(folder)).toMatchObject({ passed: true });
    expect([lint(folder, description), lint(folder, description, "-GLANES=3")]).toEqual(["", ""]);
    const rows = Array.from({ length: 40 }, (_, item) => spec.inputs.map(() => Math.sin(item)));
    const { model, rtl } = await runBothEngines(spec, rows);
    expect(rtl).toEqual(model);
  });

  test("refuses a slow loop with a clock that works", () => {
    const { kind, diagnostics } = failureOf(() => build(specOf(["b = ring(a)"], { clock: "300 MHz" })));
    expect([kind, diagnostics[0].message]).toEqual(["infeasible", expect.stringContaining("`y` in `ring`")]);
    const [clock] = /\d+ MHz/.exec(diagnostics[0].help);
    expect(build(specOf(["b = ring(a)"], { clock })).description.functions.ring.interval).toBe(1);
  });
});
