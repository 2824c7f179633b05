import { Decimal } from "decimal.js";
import { describe, expect, test } from "vitest";
import { evaluateStreams } from "../../src/kernel/evaluate.js";
import { Rational } from "../../src/numbers/rational.js";
import { failureOf, kernelSpec, pipelineSpec } from "../support/specs.js";

const Precise = Decimal.clone({ precision: 90 });
const PI = Precise.acos(-1);
const decimalOf = ({ numerator, denominator }) => new Precise(`${numerator}`).div(`${denominator}`);
const inputs = { x: { range: [-9, 9] } };
const kernelOf = (value, more = {}) => kernelSpec({ inputs, outputs: { y: { value, error: 1 } }, ...more }).kernel;
const streamOf = (kernel, xs) =>
  evaluateStreams(
    kernel,
    xs.map((x) => [Rational.fromNumber(x)]),
  ).map(([y]) => y);
const numbersOf = (kernel, xs) => streamOf(kernel, xs).map((y) => y.toNumber());

test.each([
  ["x / (x + 1) + x^-2", (x) => x.div(x.add(1)).add(x.pow(-2))],
  ["x^0.5 * x^(-1/3) + 10^x", (x) => x.sqrt().div(x.cbrt()).add(Precise.pow(10, x))],
  ["x^1.5 + x^(-2/3) + x^0.7 + x^x", (x) => x.pow(1.5).add(x.cbrt().pow(-2)).add(x.pow("0.7")).add(x.pow(x))],
  ["sin(pi*x/7) / sqrt(2) + atan(log(x))", (x) => PI.mul(x).div(7).sin().div(Precise.sqrt(2)).add(x.ln().atan())],
  ["exp(-40*x)^20 * tan(x) * cos(x)", (x) => x.mul(-800).exp().mul(x.sin())],
])("%s has 200 correct bits", (text, reference) => {
  const [value] = streamOf(kernelOf(text), [2.5]);
  expect(
    decimalOf(value)
      .div(reference(new Precise(2.5)))
      .sub(1)
      .abs()
      .toNumber(),
  ).toBeLessThan(2 ** -200);
});

test.each([
  ["x / sqrt(4) + cos(0)", ["multiply", "add"]],
  ["x / root", ["call", "divide"]],
  ["x * turn", ["pi", "multiply", "multiply"]],
  ["if(pi > 3, x, -x)", []],
  ["exp(1)^x", ["call"]],
])("%s needs %j", (text, expected) => {
  const { nodes } = kernelOf(text, { constants: { root: "sqrt(2)", turn: "2 * pi" } });
  expect(nodes.map(({ op }) => op).filter((op) => op !== "input" && op !== "constant")).toEqual(expected);
});

test("only a branch that is taken must lie in its function's domain", () => {
  expect(numbersOf(kernelOf("if(x > 0, log(x) / x, 7)"), [-1, 0, 1])).toEqual([7, 7, 0]);
  expect(() => streamOf(kernelOf("1 + log(x)"), [-1])).toThrow(RangeError);
});

test("halves and thirds as exponents reach the bases that their roots do", () => {
  expect(numbersOf(kernelOf("x^1.5"), [0, 4])).toEqual([0, 8]);
  expect(numbersOf(kernelOf("x^(2/3)"), [-8, 0])).toEqual([4, 0]);
});

test("an irrational range is rounded outward, and a limit down", () => {
  const { kernel } = kernelSpec({
    inputs: { x: { range: ["-pi", "pi"] } },
    outputs: { y: { value: "x", error: "pi" } },
    length: "log(8) / log(2)",
  });
  const excesses = [kernel.inputs[0].low.negate(), kernel.inputs[0].high, kernel.outputs[0].error].map((value) =>
    decimalOf(value).sub(PI).toNumber(),
  );
  expect(excesses.map(Math.sign)).toEqual([1, 1, -1]);
  expect(Math.max(...excesses.map(Math.abs))).toBeLessThan(2 ** -195);
  expect(kernel.length).toBe(3);
});

describe("feedback", () => {
  const impulse = [1, 0, 0, 0, 0, 0];

  test.each([
    ["x + y[-1] + y[-2]", {}, [1, 1, 2, 3, 5, 8], ["y"]],
    ["c", { c: "x - s[-1]", s: "c[0 - 1 + 1] + 0*s[-1]" }, [1, -1, 1, -1, 1, -1], ["c"]],
    ["a", { a: "x - b[-1]", b: "a[-1]" }, [1, 0, -1, 0, 1, 0], ["a", "b"]],
    [
      "after[-2]",
      { after: "total + 10", total: "total[-1] + x", idle: "idle[-1]" },
      [0, 0, 11, 11, 11, 11],
      ["after", "total"],
    ],
    ["y[-1] + lifted[1]", { lifted: "x[-1] + 1" }, [2, 3, 4, 5, 6, 6], ["y"]],
  ])("%s with %j", (text, lets, expected, states) => {
    const kernel = kernelOf(text, { let: lets });
    expect(numbersOf(kernel, impulse)).toEqual(expected);
    expect(kernel.states.map(({ name }) => name)).toEqual(states);
  });

  test("a loop without delay is refused, even beside one with it", () => {
    const work = () => kernelOf("a", { let: { a: "a[-1] + b", b: "x + a" } });
    expect(failureOf(work).message).toBe("`a` is defined in terms of itself");
  });

  test("a long stream keeps short fractions", () => {
    const last = streamOf(kernelOf("0.99 * y[-1] + x"), Array(2000).fill(1)).at(-1);
    const exact = Precise.sub(1, Precise.pow("0.99", 2000)).mul(100);
    expect(decimalOf(last).sub(exact).abs().toNumber()).toBeLessThan(2 ** -200);
    expect(last.denominator).toBeLessThan(2n ** 600n);
  });

  test("in a pipeline, the length is the top of `size`", () => {
    const functions = { sum: { inputs, outputs: { y: { value: "y[-1] + x", error: 1 } } } };
    const spec = pipelineSpec({
      functions,
      size: { range: [10, 500], value: 20 },
      program: ["b = sum(a)"],
      results: ["b"],
    });
    expect(spec.functions.get("sum").kernel.length).toBe(500);
  });
});

describe("limits", () => {
  const read = (limit, more = {}) => kernelSpec({ inputs, outputs: { y: { value: "x/3", ...limit } }, ...more }).kernel;
  const single = { arithmetic: "float", mantissa: 24 };

  test.each([
    [{ ulps: 2, fraction: 8 }, {}, [2 ** -7, undefined]],
    [{ error: "0.5 ulp" }, { formats: { y: { fraction: 4 } } }, [2 ** -5, undefined]],
    [{ error: "2 * ulp" }, { constants: { ulp: 3 } }, [6, undefined]],
    [{ error: "0.1%" }, {}, [undefined, 0.001]],
    [{ relative: "2^-10" }, { arithmetic: "float" }, [undefined, 2 ** -10]],
    [{ error: "4 ulps" }, single, [undefined, 2 ** -22]],
    [{}, single, [undefined, undefined]],
  ])("%j with %j", (limit, more, expected) => {
    const [{ error, relativeError }] = read(limit, more).outputs;
    expect([error?.toNumber(), relativeError?.toNumber()]).toEqual(expected);
  });

  test.each([
    [{}, { arithmetic: "float" }, "`y` has no `error`"],
    [{ ulps: 1 }, { arithmetic: "float" }, "a limit in last places needs to know the last place of `y`"],
    [{}, { ...single, mantissa: 54 }, "`mantissa` must be a whole number from 4 to 53, not 54"],
    [{}, { ...single, wordlength: 16 }, "`wordlength` is for fixed point only"],
    [{}, { ...single, rounding: "truncate" }, "floating point always rounds to nearest"],
    [{ fraction: 8 }, single, "a floating-point output has no `fraction`"],
    [
      { error: 1, fraction: 8 },
      { formats: { y: { fraction: 9 } } },
      "`y` has 8 fraction bits here, but 9 under `formats`",
    ],
    [
      { error: 1 },
      { inputs: { x: { range: [0, 1], fraction: 4 } }, formats: { x: { fraction: 3 } } },
      "`x` is exact at 4 fraction bits, but its format has 3",
    ],
  ])("%j with %j is refused", (limit, more, message) =>
    expect(failureOf(() => read(limit, more)).message).toBe(message),
  );
});
