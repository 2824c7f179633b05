import { describe, expect, it } from "vitest";
import { seededRandom } from "../../src/numbers/random.js";
import { Rational } from "../../src/numbers/rational.js";
import { checkContainment } from "../../src/precision/containment.js";
import { compiled, everyInput, expectWithinBounds, sampledInputs } from "../support/datapaths.js";
import { failureOf, kernelSpec } from "../support/specs.js";

const unit = { range: [-1, 1] };
const byte = { range: [0, 255], fraction: 0 };
const single = (inputs, value, error, rest = {}) => ({ inputs, outputs: { y: { value, error } }, ...rest });
const signal = ({ datapath }, wanted) => datapath.signals.find(({ name }) => name === wanted);
const refusal = (spec) => failureOf(() => compiled(spec)).diagnostics[0];
const sampled = (design) => sampledInputs(design.kernel, seededRandom(1), 1500);

describe("ranges", () => {
  it("follow correlations that intervals lose", () => {
    const [low, high] = signal(compiled(single({ x: { range: [0, 1] } }, "x * (1 - x)", 1e-4)), "y").range;
    expect(low).toBeCloseTo(0, 2);
    expect(high).toBeCloseTo(0.25, 2);
  });

  it("are tightened by subdivision: a Chebyshev polynomial stays in [-1, 1]", () => {
    const [low, high] = signal(compiled(single({ x: unit }, "16*x^5 - 20*x^3 + 5*x", 1e-4)), "y").range;
    expect(Math.max(-low, high)).toBeGreaterThanOrEqual(1);
    expect(Math.max(-low, high)).toBeLessThan(1.03);
  });

  it("give a 64-bit input 64 bits, and an exact result no error", () => {
    const { datapath } = compiled(single({ x: { range: [0, "2^64 - 1"], fraction: 0 } }, "3 * x", 0.01));
    expect(datapath.inputs[0].format).toEqual({ width: 64, signed: false, fraction: 0 });
    expect(datapath.outputs[0]).toMatchObject({ errorBound: 0, format: { width: 66 } });
  });
});

describe("bounds", () => {
  it("count the second-order term, which is all there is where both factors are tiny", () => {
    const tiny = { range: ["-2^-4", "2^-4"] };
    const formats = { a: { fraction: 3 }, b: { fraction: 3 } };
    const design = compiled(single({ a: tiny, b: tiny }, "a * b", 1, { formats, wordlength: 16 }));
    expect(design.datapath.outputs[0].errorBound).toBeCloseTo(3 * 2 ** -8, 10);
    expect(expectWithinBounds(design, sampled(design))).toBeGreaterThan(0.999);
  });

  it("let the error of a shared signal cancel", () => {
    const spec = single({ x: unit }, "t - u", 1, {
      let: { t: "x + 1", u: "x + 0.5" },
      formats: { x: { fraction: 2 } },
      wordlength: 12,
    });
    expect(compiled(spec).datapath.outputs[0].errorBound).toBeLessThan(1e-9);
  });

  it("do not add up through a network of min and max", () => {
    const inputs = { a: unit, b: unit, c: unit };
    const { datapath } = compiled(single(inputs, "max(min(a, b), min(max(a, b), c))", "2^-11"));
    expect(datapath.inputs.map(({ format }) => format.fraction)).toEqual([10, 10, 10]);
  });

  it("keep a comparison of exact inputs exact, even through an inexact constant", () => {
    const inputs = { a: { range: [0, 63], fraction: 0 }, b: { range: [0, 31], fraction: 0 } };
    const design = compiled(single(inputs, "if(0.3 * a >= b, 100, a) + (0.1 * a == b)", 0.25));
    expectWithinBounds(design, everyInput(design.kernel));
  });

  it("allow an `if` on real inputs where its branches meet", () => {
    const design = compiled(single({ x: { range: [-4, 4] } }, "if(abs(x) < 1, x^2 / 2, abs(x) - 0.5)", 1e-3));
    expect(expectWithinBounds(design, sampled(design))).toBeGreaterThan(0.2);
  });
});

describe("word lengths", () => {
  const cubic = single({ x: unit, w: { range: [0, 9] } }, "0.3 * x^3 + w * x - 0.77 * w", 1e-4, { budget: { dsp: 0 } });

  it("report a baseline, a share of the gain, an LP bound and shares of the error that add up", () => {
    const { datapath } = compiled(cubic, {});
    const { area, uniformArea, widthsOnlyArea, lpBound, uniformEstimate } = datapath.comparison;
    expect(uniformEstimate).toEqual(compiled({ ...cubic, wordlength: "uniform" }).datapath.estimate);
    expect([lpBound, area, widthsOnlyArea, uniformArea]).toEqual(
      [lpBound, area, widthsOnlyArea, uniformArea].sort((a, b) => a - b),
    );
    expect(area).toBeLessThan(uniformArea / 2);
    expect(datapath.signals.reduce((sum, { errorShare }) => sum + (errorShare.y ?? 0), 0)).toBeCloseTo(1, 9);
  });

  it("are the least single fraction under `uniform`: two roundings of 2^-(F+1) within 2^-10", () => {
    const { datapath } = compiled(single({ a: unit, b: unit }, "a + b", "2^-10", { wordlength: "uniform" }));
    expect(datapath.signals.map(({ format }) => format.fraction)).toEqual([10, 10, 10]);
  });

  it("are as given under a number", () => {
    const { datapath } = compiled({ ...cubic, wordlength: 24 });
    expect([...datapath.inputs, ...datapath.outputs].map(({ format }) => format.width)).toEqual([24, 24, 24]);
    expect(Math.max(...datapath.signals.map(({ format }) => format.width))).toBe(24);
  });

  it("multiply once by a common factor", () => {
    const { datapath } = compiled(single({ a: unit, b: unit, c: unit }, "a*b + a*c - a", 1e-4));
    expect(datapath.signals.filter(({ operation }) => operation.endsWith("product"))).toHaveLength(1);
  });

  it("use DSP blocks as far as the budget allows, and more where logic is short", () => {
    const estimateWith = (budget, error = 1e-4) =>
      compiled({ ...single({ a: unit, b: unit, c: unit, d: unit }, "a*b + c*d", error), budget }).datapath.estimate;
    expect([0, 1, 50].map((dsp) => estimateWith({ dsp }).dsp)).toEqual([0, 1, 2]);
    const coarse = estimateWith({}, 0.2);
    expect(coarse.dsp).toBe(0);
    expect(estimateWith({ lut: coarse.lut - 1 }, 0.2).lut).toBeLessThan(coarse.lut);
  });
});

describe("a refusal names a setting that works", () => {
  const product = single({ a: unit, b: unit }, "a * b", 1e-5);
  const named = (spec, pattern) => Number(pattern.exec(refusal(spec).message)[1]);

  it("for a budget too small", () => {
    const lut = named({ ...product, budget: { lut: 10, dsp: 0 } }, /needs (\d+) LUTs/);
    expect(compiled({ ...product, budget: { lut, dsp: 0 } }).datapath.estimate.lut).toBeLessThanOrEqual(lut);
  });

  it("for a pinned width too narrow", () => {
    const spec = (width) =>
      single({ a: byte, b: byte }, "t + 1", 0.5, { let: { t: "a * b" }, formats: { t: { fraction: 0, width } } });
    expect(refusal(spec(12)).message).toBe("`t` needs 16 bits, but its format has 12");
    expect(signal(compiled(spec(16)), "t").format).toEqual({ width: 16, signed: false, fraction: 0 });
  });

  it("for a pinned fraction too coarse", () => {
    const spec = (fraction) => ({ ...product, formats: { a: { fraction } } });
    const needed = named(spec(8), /`a` needs (\d+) fraction bits/);
    expect(signal(compiled(spec(needed)), "a").format.fraction).toBe(needed);
    expect(refusal(spec(needed - 1)).message).toContain(`needs ${needed}`);
  });

  it("for too short a word length", () => {
    const needed = named({ ...product, wordlength: 8 }, /`y` needs a word length of (\d+)/);
    expect(compiled({ ...product, wordlength: needed }).datapath.outputs[0].errorBound).toBeLessThanOrEqual(1e-5);
    expect(refusal({ ...product, wordlength: needed - 1 }).message).toContain(`${needed} bits`);
  });

  it("for a step in a real input", () => {
    const step = (x) => single({ x }, "if(x < 0.3, 0, 5)", 0.1);
    expect(refusal(step(unit))).toMatchObject({
      message: expect.stringContaining("wrong way"),
      help: expect.stringContaining("`fraction`"),
    });
    expect(compiled(step({ ...unit, fraction: 8 })).datapath.outputs[0].errorBound).toBeLessThanOrEqual(0.1);
  });
});

describe("containment", () => {
  const check = (value) =>
    checkContainment(kernelSpec(single({ x: unit }, value, 1e-6)).kernel, "y", Rational.of(-1n), Rational.ONE, 1e-6);

  it("proves a range that is only just kept", () => {
    expect(check("x + 0.1 * x * (1 - x^2)")).toEqual({ verdict: "inside" });
  });

  it("finds an input that leaves it, inside the box", () => {
    const { verdict, value, witness } = check("4.001 * x * (1 - abs(x))");
    const x = Number(witness.split("=")[1]);
    expect(verdict).toBe("leaves");
    expect(Math.abs(value)).toBeGreaterThan(1);
    expect(value).toBeCloseTo(4.001 * x * (1 - Math.abs(x)), 4);
  });
});
