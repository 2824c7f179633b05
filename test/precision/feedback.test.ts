import { describe, expect, it } from "vitest";
import { seededRandom } from "../../src/numbers/random.js";
import { Rational } from "../../src/numbers/rational.js";
import { compiled, expectThreeWays, expectWithinBounds, sampledInputs } from "../support/datapaths.js";
import { failureOf, kernelSpec } from "../support/specs.js";

const x = { range: [-1, 1] };
const filter = (value, rest = {}) => ({ inputs: { x }, outputs: { y: { value, error: 1e-3 } }, ...rest });
const rangeOf = ({ datapath }) => datapath.signals.find(({ name }) => name === "y").range;
const stream = (values) => values.map((value) => [Rational.fromNumber(value)]);

/** The impulse response of b(z) / (1 - a(z)), by its difference equation. */
function impulseResponse(b, a, count) {
  const h = [];
  for (let n = 0; n < count; n++) h.push(a.reduce((sum, weight, k) => sum + weight * (h[n - 1 - k] ?? 0), b[n] ?? 0));
  return h;
}

describe("a stable filter", () => {
  const [b, a] = [
    [0.9, -1.6, 0.9],
    [1.6, -0.81],
  ];
  const forms = {
    "direct form I": filter("0.9*x - 1.6*x[-1] + 0.9*x[-2] + 1.6*y[-1] - 0.81*y[-2]"),
    "direct form II": filter("0.9*w - 1.6*w[-1] + 0.9*w[-2]", { let: { w: "x + 1.6*w[-1] - 0.81*w[-2]" } }),
  };

  it.each(Object.keys(forms))("in %s has the range that its worst input reaches", (form) => {
    const h = impulseResponse(b, a, 300);
    const design = compiled(forms[form]);
    expect(rangeOf(design)[1] / h.reduce((sum, value) => sum + Math.abs(value), 0)).toBeCloseTo(1, 4);
    const worst = h.map(Math.sign).reverse();
    expectWithinBounds(design, stream([...worst, ...worst.map((value) => -value)]));
  });

  it("with a slow pole has the gain 1 / (1 - pole)", () => {
    const design = compiled(filter("x + 0.9999 * y[-1]"));
    expect(rangeOf(design)[1] / 1e4).toBeCloseTo(1, 4);
    expectWithinBounds(design, stream(Array(3000).fill(0.987654321)));
  });

  const shapes = {
    "coupled states": filter("p", { let: { p: "x + 0.6*p[-1] - 0.7*q[-1]", q: "0.7*p[-1] + 0.6*q[-1]" } }),
    "an envelope follower after a filter": filter("0.1 * max(s, -s) + 0.9 * y[-1]", {
      let: { s: "x[1] - x + 0.5 * s[-1]" },
    }),
    "a comb, then a product": filter("c * c[-2] / 8", { let: { c: "x + 0.25 + 0.5 * c[-5]" } }),
    "uniform widths": { ...forms["direct form I"], wordlength: "uniform" },
    "24-bit words, truncated": { ...forms["direct form II"], wordlength: 24, rounding: "truncate" },
  };

  it.each(Object.keys(shapes))("with %s keeps its bound in Verilog", async (shape) => {
    const spec = kernelSpec(shapes[shape]);
    const rows = sampledInputs(spec.kernel, seededRandom(3), 300);
    expectWithinBounds(compiled(shapes[shape]), rows);
    await expectThreeWays(spec, rows);
  });
});

describe("a running sum", () => {
  it("of 0.0001, ten thousand times, ends near 1", () => {
    const design = compiled(filter("y[-1] + 0.0001", { length: 10_000 }));
    expect(rangeOf(design)[1]).toBeCloseTo(1, 5);
    expect(expectWithinBounds(design, stream(Array(10_000).fill(0)))).toBeGreaterThan(0.99);
  });

  it("of a billion bytes is exact in 38 bits, with nothing unrolled", () => {
    const spec = { ...filter("y[-1] + x", { length: 1e9 }), inputs: { x: { range: [0, 255], fraction: 0 } } };
    expect(compiled(spec).datapath.outputs[0]).toMatchObject({ errorBound: 0, format: { width: 38, signed: false } });
  });

  it("of a window stays as small as the window", () => {
    expect(rangeOf(compiled(filter("y[-1] + x - x[-16]", { length: 100_000 })))[1]).toBeCloseTo(16, 2);
  });

  it("of squares keeps its bound at full length", () => {
    expectWithinBounds(compiled(filter("y[-1] + x^2", { length: 500 })), stream(Array(500).fill(-0.99999123)));
  });
});

describe("a loop is refused", () => {
  const refusal = (...spec) => failureOf(() => compiled(filter(...spec))).diagnostics[0];

  it("where it is unstable, with its rate of growth", () => {
    expect(refusal("x + 1.05 * y[-1]")).toMatchObject({
      message: expect.stringMatching(/`y` is unstable/),
      label: expect.stringMatching(/about (5|4\.9|5\.1)%/),
    });
  });

  it("as unstable where a length does not keep it in bounds", () => {
    expect(refusal("x + 2 * y[-1]", { length: 150 }).message).toContain("unstable");
  });

  it("by the name of the loop at fault", () => {
    expect(refusal("s + 0.5 * y[-1]", { let: { s: "r + 1.9*s[-1] - 1.1*s[-2]", r: "x + 0.5*r[-1]" } }).message).toMatch(
      /`s` is unstable/,
    );
  });

  it.each(["x + y[-1]", "x + 1.6 * y[-1] - y[-2]"])("where it never forgets and has no length: %s", (value) => {
    expect(refusal(value)).toMatchObject({
      message: expect.stringContaining("never forgets"),
      help: expect.stringContaining("length"),
    });
  });

  it("where it is not linear", () => {
    expect(refusal("x * y[-1] + 1").message).toContain("not linear");
  });
});
