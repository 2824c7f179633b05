import { describe, it } from "vitest";
import { seededRandom } from "../../src/numbers/random.js";
import { everyInput, expectThreeWays, sampledInputs } from "../support/datapaths.js";
import { randomKernel } from "../support/random-kernel.js";
import { kernelSpec } from "../support/specs.js";

const SETTINGS = [
  { budget: { dsp: 0 } },
  { clock: "250 MHz" },
  { wordlength: "uniform" },
  { wordlength: 36, rounding: "truncate" },
];

describe("exact arithmetic, the model and simulated Verilog agree", () => {
  it.each([0, 1, 2, 3])("on every input of a small kernel, seed %i", async (seed) => {
    const spec = kernelSpec({
      ...randomKernel(seededRandom(50 + seed), { operations: 8, inputs: 2, inputBits: 5 }),
      ...SETTINGS[seed],
    });
    await expectThreeWays(spec, everyInput(spec.kernel));
  });

  it.each([0, 1, 2, 3, 4, 5, 6, 7])("on streams of real inputs with offsets, seed %i", async (seed) => {
    const random = seededRandom(70 + seed);
    const spec = kernelSpec({ ...randomKernel(random, { operations: 16, offsets: true }), ...SETTINGS[seed % 4] });
    await expectThreeWays(spec, sampledInputs(spec.kernel, random, 200));
  });
});
