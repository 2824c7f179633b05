import { describe, expect, it } from "vitest";
import { seededRandom } from "../../../src/numbers/random.js";
import { Rational } from "../../../src/numbers/rational.js";
import { compiled, everyInput, expectThreeWays, expectWithinBounds, sampledInputs } from "../../support/datapaths.js";
import { build } from "../../support/designs.js";
import { randomKernel } from "../../support/random-kernel.js";
import { kernelSpec, renderedFailureOf } from "../../support/specs.js";

const real = (low, high) => ({ range: [low, high] });
const floatSpec = (inputs, y, rest = {}) => ({
  arithmetic: "float",
  clock: "200 MHz",
  inputs,
  outputs: { y },
  ...rest,
});
const sampled = (design, count = 400) => sampledInputs(design.kernel, seededRandom(7), count);
const refusalOf = (spec) => renderedFailureOf(() => compiled(spec));

const KERNELS = {
  polynomial: floatSpec({ x: real(-2, 2), w: real(0, 3) }, { value: "0.3 * x^3 - w * x + 1.7", error: 1e-5 }),
  quotient: floatSpec({ t: real(0, 999) }, { value: "t / (t + 1)", error: 1e-9 }),
  "wide product": floatSpec(
    { a: real(1e-6, 1e6), b: real(1e-3, 1e3), c: real(0.5, 1e4) },
    { value: "sqrt(a * b / c + a)", relative: 1e-5 },
  ),
  "root at zero": floatSpec({ x: real(-1, 1) }, { value: "sqrt(1 - x * x)", error: 1e-3 }),
  "vanishing exp": floatSpec({ x: real(-4000, 0) }, { value: "exp(x)", error: 1e-4 }),
  "relative exp": floatSpec({ x: real(-30, 30) }, { value: "exp(x) / pi", relative: 1e-4 }),
  "log and waves": floatSpec({ x: real(0.1, 20) }, { value: "log(x) * sin(x) + cos(2 * pi * x)", error: 1e-4 }),
  "through fixed point": floatSpec({ x: real(-1, 1.2) }, { value: "tan(x) + atan(3 * x) * normcdf(x)", error: 1e-4 }),
  "cube root": floatSpec({ x: real(-2, 2) }, { value: "cbrt(x)", error: 1e-3 }),
  choices: floatSpec(
    { x: real(-3, 3), w: real(-1, 2) },
    { value: "if(x < w, w - x, 0.3 * (x - w)) * max(abs(x), w)", error: 1e-4 },
  ),
  window: floatSpec({ x: real(1, 2) }, { value: "0.3 * x[-1] + w[2]", error: 1e-4 }, { let: { w: "x + 1" } }),
  "near a double": floatSpec({ x: real(1, 2), w: real(1, 2) }, { value: "x * w / (x + w)", error: 1e-15 }),
};

describe.each(Object.entries(KERNELS))("%s", (_, spec) => {
  it("keeps its bound, which is not idle, and no narrower format is proved to", () => {
    const design = compiled(spec);
    const { mantissa, exponent } = design.datapath.float;
    const share = expectWithinBounds(design, sampled(design));
    expect(share).toBeGreaterThan(0.03);
    expect(refusalOf({ ...spec, mantissa: mantissa - 1 })).toContain(`needs a mantissa of ${mantissa} bits`);
    expect(refusalOf({ ...spec, mantissa, exponent: exponent - 1 })).toContain(`needs an exponent of ${exponent} bits`);
  });
});

describe("random kernels stay within their bounds", () => {
  const seeds = Array.from({ length: Number(process.env.PIPEWRIGHT_SEEDS ?? 6) }, (_, seed) => seed);

  it.each(seeds)("on every input at a short mantissa, seed %i", (seed) => {
    const spec = randomKernel(seededRandom(seed), { operations: 3 + (seed % 8), inputs: 2, inputBits: 5 });
    const outputs = Object.fromEntries(Object.entries(spec.outputs).map(([name, { value }]) => [name, value]));
    const design = compiled({
      ...spec,
      outputs,
      arithmetic: "float",
      mantissa: 4 + (seed % 7),
      budget: { dsp: seed % 2 },
    });
    expect(expectWithinBounds(design, everyInput(design.kernel))).toBeLessThanOrEqual(1);
  });

  it.each(seeds)("on sampled real inputs, seed %i", (seed) => {
    const spec = randomKernel(seededRandom(500 + seed), { operations: 4 + (seed % 9), offsets: seed % 3 === 0 });
    const design = compiled({ ...spec, arithmetic: "float" });
    expect(expectWithinBounds(design, sampled(design, 200))).toBeLessThanOrEqual(1);
  });

  it.each(seeds)("with functions, quotients and underflow, seed %i", (seed) => {
    const random = seededRandom(900 + seed);
    const pick = (list) => list[Math.floor(random() * list.length)];
    const fill = (form, depth) =>
      form.replace(/[#@]/g, (hole) => `(${(hole === "#" ? anyValue : positive)(depth - 1)})`);
    const anyValue = (depth) =>
      depth === 0
        ? pick(["x", "x", "w", "0.3"])
        : fill(
            pick([
              "# - @",
              "# * #",
              "# / @",
              "log(@)",
              "sin(#)",
              "cos(#)",
              "atan(#)",
              "cbrt(#)",
              "tan(sin(#))",
              "sqrt(abs(#))",
              "min(#, @)",
            ]),
            depth,
          );
    const positive = (depth) =>
      depth === 0
        ? pick(["w", "w", "pi", "x * x + 0.25"])
        : fill(
            pick([
              "@ + @",
              "@ * @",
              "@ / @",
              "sqrt(@)",
              "cbrt(@)",
              "exp(atan(#))",
              "exp(x)",
              "normcdf(x)",
              "max(#, @)",
            ]),
            depth,
          );
    const inputs = { x: { range: [-3, 2], fraction: pick([undefined, 4]) }, w: real(pick([0.01, 0.5]), pick([2, 30])) };
    const y = seed % 2 ? { value: positive(3), relative: pick([0.05, 1e-3, 1e-9]) } : anyValue(3);
    const design = compiled(floatSpec(inputs, y, seed % 2 ? {} : { mantissa: pick([7, 10, 28]) }));
    expect(expectWithinBounds(design, sampled(design, 120))).toBeLessThanOrEqual(1);
  });
});

it("bounds one rounding by half a last place", () => {
  const inputs = { a: { range: [1, 1.375], fraction: 7 }, b: { range: [1, 1.375], fraction: 7 } };
  const design = compiled(floatSpec(inputs, "a * b", { mantissa: 8 }));
  expect(design.datapath.outputs[0].errorBound).toBe(2 ** -8);
  expect(expectWithinBounds(design, everyInput(design.kernel))).toBe(1);
});

it("proves a result exact where rounding cannot reach it", () => {
  const inputs = { a: { range: [0, 15], fraction: 0 }, b: { range: [-8, 7], fraction: 0 } };
  const design = compiled(floatSpec(inputs, { value: "if(a * b < 12, a, 3 - b)", error: 0.01 }));
  expect([design.datapath.float.mantissa, design.datapath.outputs[0].errorBound]).toEqual([4, 0]);
  expectWithinBounds(design, everyInput(design.kernel));
});

it("does not reassociate", () => {
  const boundOf = (value) =>
    compiled(floatSpec({ x: real(0, 1) }, value, { mantissa: 16 })).datapath.outputs[0].errorBound;
  expect(boundOf("(x + 1000) - 999")).toBeGreaterThan(200 * boundOf("x + (1000 - 999)"));
});

it("counts underflow where the exponent is given", () => {
  const design = compiled(floatSpec({ x: real(0, 1) }, "x * x", { mantissa: 12, exponent: 3 }));
  expect(design.datapath.outputs[0].errorBound).toBeGreaterThanOrEqual(0.25);
  expect(expectWithinBounds(design, sampled(design))).toBeGreaterThan(0.3);
});

it("keeps to a budget without DSP or RAM blocks", () => {
  const { estimate } = compiled({ ...KERNELS["log and waves"], budget: { dsp: 0, bram: 0 } }).datapath;
  expect([estimate.dsp, estimate.bram]).toEqual([0, 0]);
});

describe("feedback", () => {
  const length = 300;
  const withState = (x, lets, y) => floatSpec({ x }, y, { let: lets, length });
  const SUMS = {
    "a sum": withState(real(-1, 1), { s: "s[-1] + x * 0.3" }, { value: "s", error: 1e-3 }),
    "a mean": withState(real(1, 50), { s: "s[-1] + x", n: "n[-1] + 1" }, { value: "s / n", relative: 1e-4 }),
    "a sum of sums": withState(
      real(0, 1),
      { v: "0.01 + v[-1] - x", p: "p[-1] + 0.1 * v[-1]" },
      { value: "p - p[-3]", error: 0.1 },
    ),
  };

  it.each(Object.entries(SUMS))("bounds %s over the whole stream, at one item a clock", (_, spec) => {
    const design = compiled(spec);
    expect(design.datapath.pipeline.interval).toBe(1);
    expectWithinBounds(design, sampled(design, length));
    const { low, high } = design.kernel.inputs[0];
    for (const value of [low, high, high.multiply(Rational.of(997n, 1000n))])
      expectWithinBounds(design, new Array(length).fill([value]));
  });

  it("simulates as Verilog", async () => {
    const spec = kernelSpec(SUMS["a sum of sums"]);
    expect(await expectThreeWays(spec, sampledInputs(spec.kernel, seededRandom(1), 100))).toBeLessThanOrEqual(1);
  });

  it.each([
    [{ s: "0.5 * s[-1] + x" }],
    [{ s: "x - s[-1]" }],
    [{ s: "s[-2] + x" }],
    [{ s: "s[-1] + t[-1]", t: "x - s" }],
  ])("refuses the loop %o", (lets) => {
    expect(refusalOf(withState(real(0, 1), lets, { value: "s", error: 1 }))).toContain("is not a running sum");
  });

  it("asks for the length of a running sum", () => {
    expect(refusalOf({ ...SUMS["a sum"], length: undefined })).toContain("length: 10000");
  });
});

describe("refuses", () => {
  it("a limit beyond doubles", () => {
    expect(refusalOf(floatSpec({ x: real(1, 2) }, { value: "x / 3", error: 1e-20 }))).toContain(
      "no mantissa of up to 53 bits",
    );
  });

  it("a jump that rounding can move", () => {
    expect(refusalOf(floatSpec({ x: real(0, 1) }, { value: "if(x < 0.3, 0, 2)", error: 0.1 }))).toContain(
      "go the wrong way",
    );
  });

  it("a divisor that can be zero, or that a short mantissa can make zero", () => {
    expect(refusalOf(floatSpec({ x: real(0, 2) }, { value: "1 / (x - 1)", error: 1 }))).toContain(
      "the divisor can be zero",
    );
    expect(refusalOf(floatSpec({ x: real(1.001, 2) }, "1 / (x - 1)", { mantissa: 6 }))).toContain("set `mantissa` to");
  });
});

it("builds Verilog that equals the model, and says what format it took", async () => {
  const spec = kernelSpec(KERNELS["wide product"]);
  expect(await expectThreeWays(spec, sampledInputs(spec.kernel, seededRandom(2), 100))).toBeLessThanOrEqual(1);
  const { description, summary } = build(spec);
  expect(summary).toContain(
    `Floating point: ${description.float.mantissa} mantissa bits, ${description.float.exponent} exponent bits`,
  );
  // Roundings of 1/2 + 1/2 + 1/2 + 1/2 + 1/2 + 1/2 + 1 times 2^-mantissa.
  expect(description.float.mantissa).toBe(Math.ceil(Math.log2(4 / 1e-5)));
});
