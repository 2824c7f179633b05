import { describe, expect, it } from "vitest";
import { seededRandom } from "../../src/numbers/random.js";
import { compiled, expectWithinBounds, sampledInputs } from "../support/datapaths.js";
import { randomKernel } from "../support/random-kernel.js";

const SEEDS = Array.from({ length: Number(process.env.PIPEWRIGHT_SEEDS ?? 12) }, (_, seed) => seed);

/** Each is safe for any argument, and about as large as its argument or as 1. */
const WRAPPERS = [
  (a) => `exp(-abs(${a}))`,
  (a) => `log(0.1 + (${a})^2)`,
  (a) => `sqrt(abs(${a}))`,
  (a) => `sqrt(1 + (${a})^2)`,
  (a) => `cbrt(${a})`,
  (a) => `sin(7 * (${a}))`,
  (a) => `cos(${a}) / (1.5 + sin(${a}))`,
  (a) => `tan(atan(${a}) / 2)`,
  (a) => `normcdf(${a})`,
  (a) => `(${a}) / (-0.3 - (${a})^2)`,
];

/** A random kernel whose output passes through functions, and for odd seeds through a stable filter between them. */
function withFunctions(seed) {
  const random = seededRandom(300 + seed);
  const wrap = (text) => WRAPPERS[Math.floor(random() * WRAPPERS.length)](text);
  const spec = randomKernel(random, { operations: 5, outputs: 1, offsets: seed % 3 === 0 });
  const [radius, angle] = [0.3 + 0.65 * random(), 3 * random()];
  const feedback =
    seed % 2 ? ` + ${(2 * radius * Math.cos(angle)).toFixed(3)} * w[-1] - ${(radius ** 2).toFixed(3)} * w[-2]` : "";
  const lets = { ...spec.let, v: spec.outputs.y0.value, w: wrap("v") + feedback };
  const settings = [{}, { budget: { dsp: 0, bram: 0 } }, { rounding: "truncate" }, { wordlength: "uniform" }][
    (seed >> 1) % 4
  ];
  return {
    ...spec,
    ...settings,
    let: lets,
    outputs: { y: { value: `${wrap("w")} + 0.2 * w`, error: 2 ** -(3 + (seed % 7)) } },
  };
}

describe("random kernels with functions and feedback stay within their bounds", () => {
  it.each(SEEDS)("seed %i", (seed) => {
    const design = compiled(withFunctions(seed));
    expect(expectWithinBounds(design, sampledInputs(design.kernel, seededRandom(seed), 200))).toBeLessThanOrEqual(1);
  });
});
