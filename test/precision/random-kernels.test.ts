import { describe, expect, it } from "vitest";
import { seededRandom } from "../../src/numbers/random.js";
import { compiled, everyInput, expectWithinBounds, sampledInputs } from "../support/datapaths.js";
import { randomKernel } from "../support/random-kernel.js";

const SEEDS = Array.from({ length: Number(process.env.PIPEWRIGHT_SEEDS ?? 24) }, (_, seed) => seed);

const SETTINGS = [
  { budget: { dsp: 0 } },
  {},
  { budget: { dsp: 0 }, rounding: "truncate" },
  { budget: { dsp: 1 }, rounding: "nearest", clock: "250 MHz" },
  { wordlength: "uniform" },
  { wordlength: 40, budget: { dsp: 3 } },
];

describe("random kernels stay within their proved bounds, and no word overflows", () => {
  it.each(SEEDS)("on every input, seed %i", (seed) => {
    const spec = randomKernel(seededRandom(seed), { operations: 3 + (seed % 8), inputs: 2, inputBits: 5 });
    const design = compiled({ ...spec, ...SETTINGS[seed % SETTINGS.length] });
    expect(expectWithinBounds(design, everyInput(design.kernel))).toBeLessThanOrEqual(1);
  });

  it.each(SEEDS)("on sampled real inputs, seed %i", (seed) => {
    const random = seededRandom(1000 + seed);
    const design = compiled({
      ...randomKernel(random, { operations: 4 + (seed % 17) }),
      ...SETTINGS[seed % SETTINGS.length],
    });
    expect(expectWithinBounds(design, sampledInputs(design.kernel, random, 300))).toBeLessThanOrEqual(1);
  });
});
