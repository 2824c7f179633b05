import { describe, expect, it } from "vitest";
import { seededRandom } from "../../src/numbers/random.js";
import { Rational } from "../../src/numbers/rational.js";
import { compiled, expectThreeWays, expectWithinBounds, modelResults, sampledInputs } from "../support/datapaths.js";
import { failureOf, kernelSpec } from "../support/specs.js";

function kernel(ranges, value, limit, rest = {}) {
  const inputs = Object.fromEntries(Object.entries(ranges).map(([name, range]) => [name, { range }]));
  return { inputs, outputs: { y: { value, ...(typeof limit === "object" ? limit : { error: limit }) } }, ...rest };
}
const sampled = ({ kernel }, count = 400) => sampledInputs(kernel, seededRandom(2), count);
const refusal = (spec) => failureOf(() => compiled(spec)).diagnostics[0];

it("exp on [-4000, 0] is never negative or out of bound, ends included", () => {
  const design = compiled(kernel({ x: [-4000, 0] }, "exp(x)", 1e-5));
  const rows = [-4000, 0, ...Array.from({ length: 600 }, (_, k) => -k / 31), -3999.9, -2048, -1e-9].map((x) => [
    Rational.fromNumber(x),
  ]);
  expectWithinBounds(design, rows);
  expect(design.datapath.outputs[0].format.signed).toBe(false);
  expect(modelResults(design, rows)[1][0].toNumber()).toBeCloseTo(1, 4);
});

it("t / (t + 1) on [0, 999] has a range close to [0, 1]", () => {
  const design = compiled(kernel({ t: [0, 999] }, "t / (t + 1)", 1e-4));
  const [low, high] = design.datapath.signals.find(({ name }) => name === "y").range;
  expect(low).toBeCloseTo(0, 1);
  expect(high).toBeGreaterThanOrEqual(0.999);
  expect(high).toBeLessThan(1.02);
  expectWithinBounds(design, sampled(design));
});

describe("a kernel keeps its bound", () => {
  const cases = {
    "a root that reaches zero": kernel({ x: [-1, 1] }, "sqrt(1 - x^2)", 1e-3),
    "a cube root through zero": kernel({ x: [-2, 3] }, "cbrt(0.3 * x)", 1e-2),
    "a divisor that only subdivision shows safe": kernel({ x: [-2, 2] }, "1 / (x^3 - 3*x + 2.1)", 1e-3),
    "a negative divisor": kernel({ a: [-3, 3], b: [-9, -0.01] }, "a / b", 1e-2),
    "a tangent near its pole": kernel({ x: [-1, 1.55] }, "tan(x)", 1e-3),
    "irrational constants": kernel({ x: [0, 100] }, "sqrt(2) * sin(2 * pi * x) + exp(1) * x / pi", 1e-4),
    "a relative limit": kernel({ x: [-6, 6] }, "exp(x) + 0.001 * x^2", { relative: 1e-3 }),
    "a limit in last places": kernel({ x: [1, 50] }, "log(x) * atan(x)", { ulps: 1, fraction: 10 }),
    "offsets on a quotient": kernel({ x: [1, 2], z: [-3, -1] }, "m[-1] - m[2] + n[1]", 1e-3, {
      let: { m: "log(x) / z", n: "m[-2] / x" },
    }),
    "uniform widths": kernel({ x: [0.5, 2] }, "cos(x) / x", 1e-3, { wordlength: "uniform" }),
  };

  it.each(Object.keys(cases))("with %s", (name) => {
    const design = compiled(cases[name]);
    expect(expectWithinBounds(design, sampled(design))).toBeGreaterThan(0.05);
  });

  it("in Verilog, pricing a call by Black and Scholes", async () => {
    const lets = { width: "v * sqrt(t)", d: "(log(s / 100) + 0.05 * t) / width + width / 2" };
    const value = "s * normcdf(d) - 100 * exp(-0.05 * t) * normcdf(d - width)";
    const spec = kernelSpec(kernel({ s: [60, 140], v: [0.1, 0.5], t: [0.25, 2] }, value, 0.01, { let: lets }));
    await expectThreeWays(spec, sampled(spec, 200));
  });
});

describe("an unsafe argument is refused, with its place and range", () => {
  it.each([
    ["x / (x - 1)", "the divisor can be zero", "x - 1", "lies in [-1, 3]"],
    ["log(x)", "the argument of `log` can be zero or negative", "log(x)", "lies in [0, 4]"],
    ["sqrt(x - 1)", "the argument of `sqrt` can be negative", "sqrt(x - 1)", "lies in [-1, 3]"],
    ["tan(x)", "the argument of `tan` can be an odd multiple of pi/2", "tan(x)", "lies in [0, 4]"],
  ])("%s", (value, message, place, label) => {
    const found = refusal(kernel({ x: [0, 4] }, value, 1e-3));
    expect(found).toMatchObject({ message, label });
    expect(found.span.lineText.substr(found.span.column - 1, found.span.length)).toContain(place);
  });

  it("as is a relative limit on an output that reaches zero", () => {
    expect(refusal(kernel({ x: [-1, 2] }, "x^3", { relative: 0.01 })).message).toContain(
      "whose limit is relative, can be zero",
    );
  });
});
