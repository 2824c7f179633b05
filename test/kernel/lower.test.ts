import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { evaluateStreams } from "../../src/kernel/evaluate.js";
import { operandsOf } from "../../src/kernel/kernel.js";
import { Rational } from "../../src/numbers/rational.js";
import { PipewrightError } from "../../src/spec/diagnostic.js";
import { failureOf, kernelSpec } from "../support/specs.js";

const kernelOf = (value, more = {}) =>
  kernelSpec({ inputs: { x: { range: [-9, 9] }, z: { range: [-9, 9] } }, outputs: { y: { value, error: 1 } }, ...more })
    .kernel;

const streamOf = (kernel, xs, z = 2) =>
  evaluateStreams(
    kernel,
    xs.map((x) => [x, z].map(Rational.fromNumber)),
  ).map(([y]) => y.toNumber());

const operations = (kernel) => kernel.nodes.map((node) => node.op).filter((op) => op !== "input" && op !== "constant");

describe("the grammar, at x = 3 and z = 2", () => {
  test.each([
    ["-x^2", -9],
    ["2^3^2", 512],
    ["2^-2*x", 0.75],
    ["2^-1^2", 0.5],
    ["x - z - 1", 0],
    ["x / 2 / 3", 0.5],
    ["+x - -z", 5],
    ["(-2)^3 + x^0 + 0^0", -6],
    [".5 + 5. + 1e1 + 2.5E-1", 15.75],
    ["min(x, 7, z, 4, 9) + max(z, x) * abs(-x)", 11],
    ["not x < z and z < x", 1],
    ["z < x or x < z and x < z", 1],
    ["(x >= 3) + (x <= 3) + (x == 3) + (x != 3) + (x > 3)", 3],
    ["if(x + 1 > 2*z, 10, 20)", 20],
    ["0.1 + 0.2 == 0.3", 1],
  ])("%s is %d", (text, expected) => expect(streamOf(kernelOf(text), [3])).toEqual([expected]));
});

test("simplified random expressions equal JavaScript's own arithmetic", () => {
  // Each case is the text for Pipewright and the text for JavaScript; small whole numbers keep doubles exact.
  const { number } = fc.letrec((tie) => {
    const depth = { maxDepth: 4, depthIdentifier: "depth", depthSize: "large" };
    const form = (parts, write) =>
      fc.tuple(...parts).map((given) => [0, 1].map((side) => write(side, ...given.map((part) => part[side]))));
    const pick = (...pairs) => fc.constantFrom(...pairs.map((pair) => (Array.isArray(pair) ? pair : [pair, pair])));
    const [n, c] = [tie("number"), tie("condition")];
    return {
      number: fc.oneof(
        depth,
        pick("x", "z", "x", "0", "1", "2", "(-1)"),
        form([n, pick("+", "-", "*"), n], (_, a, op, b) => `(${a} ${op} ${b})`),
        form([n], (_, a) => `(-${a})`),
        form([n], (_, a) => `(${a} / 2)`),
        form([pick("x", "(-z)", "(x - z)"), pick("0", "1", "2")], (js, a, k) => `(${a} ${js ? "**" : "^"} ${k})`),
        form([pick("min", "max"), n, n], (js, f, a, b) => `${js ? "Math." : ""}${f}(${a}, ${b})`),
        form([n], (js, a) => `${js ? "Math." : ""}abs(${a})`),
        form([c, n, n], (js, test, a, b) => (js ? `(${test} ? ${a} : ${b})` : `if(${test}, ${a}, ${b})`)),
        form([c], (_, test) => `(+${test})`),
      ),
      condition: fc.oneof(
        depth,
        form(
          [pick("x", "z", "0"), pick("<", "<=", ">", ">=", "==", "!="), pick("x", "z", "1")],
          (_, a, op, b) => `(${a} ${op} ${b})`,
        ),
        form([n, pick("<", ">="), n], (_, a, op, b) => `(${a} ${op} ${b})`),
        form([c, pick(["and", "&&"], ["or", "||"]), c], (_, a, op, b) => `(${a} ${op} ${b})`),
        form([c], (js, a) => `(${js ? "!" : "not "}${a})`),
      ),
    };
  });
  const xs = [-2, -1, 0, 1, 2];
  const agrees = ([text, javascript], z) => {
    const [kernel, reference] = [kernelOf(text), new Function("x", "z", `return ${javascript} + 0`)];
    expect(streamOf(kernel, xs, z)).toEqual(xs.map((x) => reference(x, z)));
    expect(kernel.nodes.every((node, id) => operandsOf(node).every((operand) => operand >= 0 && operand < id))).toBe(
      true,
    );
    expect(new Set([kernel.outputs[0].node, ...kernel.nodes.flatMap(operandsOf)]).size).toBe(kernel.nodes.length);
  };
  fc.assert(fc.property(number, fc.integer({ min: -2, max: 2 }), agrees), { seed: 1, numRuns: 300 });
});

test.each([
  ["x*z + z*x", ["multiply", "add"]],
  ["(x*1 + 0) / 1 - 0", []],
  ["--x + (z*z - z*z) + 0*abs(z)", []],
  ["x + -z", ["subtract"]],
  ["-x / 3", ["multiply"]],
  ["x^8", ["multiply", "multiply", "multiply"]],
  ["if(x >= z, x, z)", ["less", "select"]],
  ["if(1 < 2, x, x*z)", []],
])("%s needs %j", (text, expected) => expect(operations(kernelOf(text))).toEqual(expected));

test("division by a constant multiplies by its exact reciprocal", () => {
  expect(kernelOf("x / 1.772").nodes.flatMap((node) => (node.value ? [`${node.value}`] : []))).toEqual(["250/443"]);
});

describe("offsets", () => {
  test("a stream is zero beyond its ends", () => {
    expect(streamOf(kernelOf("10*x[-1] + x[k]", { constants: { k: "1 + 1" } }), [1, 2, 3, 4])).toEqual([3, 14, 20, 30]);
  });

  test("so is a let, even where its formula would not be", () => {
    const kernel = kernelOf("n[1]", { let: { n: "m[-2] + 100", m: "x[1] + 10" } });
    expect(streamOf(kernelOf("m[-1]", { let: { m: "x[1] + 10" } }), [1, 2, 3, 4])).toEqual([0, 12, 13, 14]);
    expect(streamOf(kernel, [1, 2, 3, 4])).toEqual([100, 112, 113, 0]);
    expect(streamOf(kernelOf("one[1]", { let: { one: "1" } }), [5, 5])).toEqual([1, 0]);
    expect(streamOf(kernelOf("m[-1]", { let: { m: "x[1]" } }), [1, 2])).toEqual([0, 2]);
  });
});

test("a chain of shifted lets equals the same steps on arrays, and grows only with its square", () => {
  const steps = 24;
  const lets = Object.fromEntries(Array.from({ length: steps }, (_, k) => [`t${k + 1}`, `t${k}[-1] - t${k}[1] + 1`]));
  const kernel = kernelOf(`t${steps}`, { let: { t0: "x", ...lets } });
  const xs = [3, -1, 4, 1, -5, 9, 2];
  let expected = xs;
  for (let k = 0; k < steps; k++) expected = expected.map((_, i, t) => (t[i - 1] ?? 0) - (t[i + 1] ?? 0) + 1);
  expect(streamOf(kernel, xs)).toEqual(expected);
  expect(kernel.nodes.length).toBeLessThan(2 * steps ** 2);
  expect(kernel.nodes).not.toContainEqual({ op: "present", offset: 0 });
});

describe("size", () => {
  test("depth costs no stack", () => {
    const depth = 12_000;
    expect(streamOf(kernelOf(`${"(1 + ".repeat(depth)}x${")".repeat(depth)}`), [1])).toEqual([depth + 1]);
    expect(streamOf(kernelOf(Array(depth).fill("x").join(" + ")), [2])).toEqual([2 * depth]);
    expect(streamOf(kernelOf(`${"-".repeat(depth)}x`), [2])).toEqual([2]);
  });

  test("nor does a long chain of lets, written backwards", () => {
    const lets = Object.fromEntries(Array.from({ length: 12_000 }, (_, k) => [`t${k}`, `t${k + 1} + 1`]));
    expect(streamOf(kernelOf("t0", { let: { ...lets, t12000: "x" } }), [0])).toEqual([12_000]);
  });

  test.each(["9^9^9", "10^400", "0.5^5000", "1.0001^1e6", "(2^999)^999", "x^1e9", "1e99999"])(
    "%s is refused",
    (text) => {
      expect(failureOf(() => kernelOf(text)).diagnostics).toHaveLength(1);
    },
  );
});

test("any string of tokens gives a kernel or diagnostics", () => {
  const token = fc.constantFrom(
    ..."x z y 0 1 2.5 9 + - * / ^ ( ) ( ) [ ] , < == and not if min abs pi sqrt $ . \u00e9 \ud83d".split(" "),
  );
  const read = (tokens, glue) => {
    try {
      expect(kernelOf(tokens.join(glue)).outputs).toHaveLength(1);
    } catch (error) {
      if (!(error instanceof PipewrightError)) throw error;
      expect(error.diagnostics.every(({ span }) => span.line > 0 && span.column > 0)).toBe(true);
    }
  };
  fc.assert(fc.property(fc.array(token, { maxLength: 8 }), fc.constantFrom("", " "), read), { seed: 2, numRuns: 500 });
});
