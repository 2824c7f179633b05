import { describe, expect, it } from "vitest";
import { seededRandom } from "../../src/numbers/random.js";
import { verifyDesign } from "../../src/tools/verify.js";
import { expectThreeWays, sampledInputs } from "../support/datapaths.js";
import { build, buildToFolder, lint, runBothEngines } from "../support/designs.js";
import { failureOf, kernelSpec, pipelineSpec } from "../support/specs.js";

const parameters = { rate: { range: [0, 0.1], value: 0.05 }, gain: { range: [-2, 2], value: 1.5 } };
const inputs = { x: { range: [-1, 1] } };
const kernel = (value, rest = {}) => ({ parameters, inputs, outputs: { y: { value, error: 1e-4 } }, ...rest });
const discounted = "0.3 * x * (exp(-2 * rate) / sqrt(1 + gain^2)) + log(1 + rate) - gain";

it("what depends only on parameters takes no hardware", () => {
  const { estimate, registers } = build(kernelSpec(kernel(discounted))).description;
  expect(registers).toHaveLength(2);
  expect(estimate).toMatchObject({ dsp: 1, bram: 0 });
  expect(estimate.lut).toBeLessThan(40);
});

it("the hardware is the same for every value", () => {
  const verilog = (...overrides) =>
    [...build(kernelSpec(kernel(discounted), ...overrides)).files].filter(([path]) => path.startsWith("rtl/"));
  expect(verilog("parameters.gain.value=-2")).toEqual(verilog());
});

describe("the bound holds in Verilog at both ends of the ranges", () => {
  const cases = {
    functions: kernel(discounted, { budget: { dsp: 0 } }),
    "a condition, offsets and feedback": kernel("if(rate < 0.5, gain, 1) * x[1] + rate + 0.5 * y[-1]"),
    "a parameter alone": kernel("gain * rate"),
    "shared multipliers": kernel("gain * x^2 + rate * x[-1] * x[-2]", { interval: 3 }),
    "floating point": kernel("x * sqrt(rate) + gain", { arithmetic: "float" }),
  };

  it.each(Object.keys(cases))("%s", async (name) => {
    const { folder, description } = buildToFolder(kernelSpec(cases[name]));
    expect(lint(folder, description)).toBe("");
    expect(await verifyDesign(folder)).toMatchObject({ passed: true });
    for (const [rate, gain] of [
      [0, -2],
      [0.1, 2],
    ]) {
      const spec = kernelSpec(cases[name], `parameters.rate.value=${rate}`, `parameters.gain.value=${gain}`);
      await expectThreeWays(spec, sampledInputs(spec.kernel, seededRandom(1), 40));
    }
  });
});

it("a pipeline's functions share them", async () => {
  const outputs = (value) => ({ y: { value, error: 1e-5 } });
  const spec = pipelineSpec({
    parameters,
    size: 20,
    budget: { lut: 3000 },
    functions: {
      blur: { inputs, outputs: outputs("(1 - 2 * rate) * x + rate * (x[-1] + x[1])") },
      scale: { inputs, outputs: outputs("gain * x") },
    },
    program: ["v = blur(u)", "w = scale(v)"],
    results: ["w"],
  });
  const { folder, description } = buildToFolder(spec);
  expect(lint(folder, description)).toBe("");
  expect(await verifyDesign(folder)).toMatchObject({ passed: true });
  const { model, rtl } = await runBothEngines(spec, [[1], [0], [0], [-1]]);
  expect(rtl).toEqual(model);
  model.forEach(([w], item) => {
    expect(w.toNumber()).toBeCloseTo([1.35, 0.075, -0.075, -1.35][item], 4);
  });
});

it("a value outside the range is refused", () => {
  expect(failureOf(() => kernelSpec(kernel("gain * x * rate"), "parameters.gain.value=3")).message).toBe(
    "the value of `gain` lies outside its range",
  );
});
