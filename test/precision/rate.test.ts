import { describe, expect, it } from "vitest";
import { seededRandom } from "../../src/numbers/random.js";
import { verifyDesign } from "../../src/tools/verify.js";
import { synthesise } from "../../src/tools/yosys.js";
import { expectThreeWays, sampledInputs } from "../support/datapaths.js";
import { build, buildToFolder, lint } from "../support/designs.js";
import { randomKernel } from "../support/random-kernel.js";
import { kernelSpec } from "../support/specs.js";

const unit = { range: [-1, 1] };
const names = [..."abcdefgh"];
const inputs = Object.fromEntries([...names, ...names.map((name) => name.toUpperCase())].map((name) => [name, unit]));
const dotProduct = {
  inputs,
  outputs: { y: { value: names.map((name) => `${name} * ${name.toUpperCase()}`).join(" + "), error: 1e-3 } },
};
const estimateOf = (spec) => build(kernelSpec(spec)).description.estimate;

it("a dot product of eight takes eight DSP blocks over the interval", () => {
  expect([1, 2, 4, 8].map((interval) => estimateOf({ ...dotProduct, interval }).dsp)).toEqual([8, 4, 2, 1]);
});

it("synthesis finds as many blocks as the estimate", async () => {
  const { folder, description } = buildToFolder(kernelSpec({ ...dotProduct, interval: 4 }));
  const { resources } = await synthesise({ folder, ...description, family: "xc7", useDsp: true });
  expect(resources.dsp).toBe(2);
});

it("without DSP blocks, a multiplier in logic is shared", () => {
  const [whole, shared] = [1, 8].map((interval) => estimateOf({ ...dotProduct, interval, budget: { dsp: 0 } }));
  expect(shared.dsp).toBe(0);
  expect(shared.lut).toBeLessThan(0.8 * whole.lut);
});

describe("with shared multipliers, Verilog equals the model whenever items come, and lints clean", () => {
  const x = { range: [0.5, 2] };
  const single = (value, rest) => ({ inputs: { x }, outputs: { y: { value, error: 1e-4 } }, ...rest });
  const cases = {
    "a chain of dependent products": single("((0.3*x + 1.1)*x - 0.7)*x * (x + 0.2) + 1", { interval: 3 }),
    "multipliers in logic": { ...dotProduct, interval: 5, budget: { dsp: 0 } },
    "look-ahead and feedback": single("x[1]*x + x[-1]*x[2] + x[-2]^2 + 0.5*y[-1]", { interval: 2 }),
    functions: single("exp(x) * log(x) + x^2", { interval: 4 }),
    "plain products": single("0.37 * x^3 + 0.11 * x^2", { interval: 2, wordlength: "uniform" }),
    "floating point": single("x^3 * 0.3 + x^2", { interval: 3, arithmetic: "float" }),
    "a random kernel": { ...randomKernel(seededRandom(4), { operations: 25, offsets: true }), interval: 3 },
  };

  it.each(Object.keys(cases))("%s", async (name) => {
    const spec = kernelSpec(cases[name]);
    const { folder, description } = buildToFolder(spec);
    expect(description.interval).toBe(cases[name].interval);
    expect(description.files).toContain("rtl/pipewright_turns.v");
    expect(lint(folder, description)).toBe("");
    expect(await verifyDesign(folder)).toMatchObject({ passed: true });
    await expectThreeWays(spec, sampledInputs(spec.kernel, seededRandom(1), 60));
  });
});
