import Decimal from "decimal.js";
import { expect, test } from "vitest";
import { faultOf } from "../../../src/precision/host/conditions.js";
import { resultsOf, wordsSent } from "../../../src/precision/host/words.js";
import { exact, fixed, floating, parameter, taskOf } from "../../support/tasks.js";

const Precise = Decimal.clone({ precision: 70, rounding: Decimal.ROUND_HALF_CEIL });
const parameters = [parameter("x", -200, 200, 100.1)];
const DEFAULTS = new Map();
const sending = (term, word, items = 1) =>
  taskOf({ parameters, items }, (node) => ({ sent: [{ port: "u", node: node(term), ...word }] }));
const words = (...given) => wordsSent(sending(...given), DEFAULTS)[0];
const HIDDEN_ONE = ["log", ["exp", 1]];

test.each([
  ["exp", "exp"],
  ["log", "ln"],
  ["sqrt", "sqrt"],
  ["cbrt", "cbrt"],
  ["sin", "sin"],
  ["cos", "cos"],
  ["tan", "tan"],
  ["atan", "atan"],
])("%s is rounded as decimal.js rounds it", (f, method) => {
  for (const fraction of [8, 44, 170]) {
    const expected = Array.from({ length: 12 }, (_, i) => {
      const value = Precise(i).plus("100.1").div(17)[method]();
      return BigInt(value.times(Precise(2).pow(fraction)).round().toFixed());
    });
    expect(words([f, ["divide", ["add", "i", "x"], 17]], fixed(200, fraction), 12)).toEqual(expected);
  }
});

test("ties go up in fixed point and to even in float, however they are reached", () => {
  const halves = ["multiply", ["subtract", "i", 1.5], HIDDEN_ONE];
  expect(words(halves, fixed(8, 0), 4)).toEqual([-1n, 0n, 1n, 2n]);
  const singles = Float32Array.from([0, 1, 2, 3], (i) => 2 ** 24 + i);
  expect(words(["multiply", ["add", "i", 2 ** 24], HIDDEN_ONE], floating(24, 8), 4)).toEqual(
    [...new Uint32Array(singles.buffer)].map(BigInt),
  );
  expect(words(["subtract", HIDDEN_ONE, 1], floating(53, 11))).toEqual([0n]);
});

test("equal things are not less, and tiny things are not zero", () => {
  expect(words(["less", 100.1, ["multiply", "x", ["exp", 0]]], fixed(4, 0))).toEqual([0n]);
  expect(words(["less", 1, ["add", 1, ["exp", -700]]], fixed(4, 0))).toEqual([1n]);
});

test("a word without a value, or too large, is refused, but not for a branch that is not taken", () => {
  const inverse = ["divide", 1, ["subtract", "i", HIDDEN_ONE]];
  expect(words(["select", ["less", ["abs", ["subtract", "i", 1]], 1], 5, inverse], fixed(4, 0), 3)).toEqual([
    -1n,
    5n,
    1n,
  ]);
  const messageOf = (...given) => faultOf(sending(...given), DEFAULTS)?.message;
  expect(messageOf(inverse, fixed(4, 0), 3)).toBe("`u` at index 1 has no value, because it divides by zero");
  expect(messageOf("i", fixed(4, 0), 9)).toBe("`u` at index 8 does not fit its format");
  expect(messageOf(["exp", "x"], floating(24, 8))).toBe("`u` at index 0 does not fit its format");
});

test("an output is linear between indices, with zeros beyond the ends", () => {
  const task = taskOf({ parameters, items: 3 }, (node) => ({
    received: [{ port: "v", ...fixed(8, 1) }],
    outputs: [{ name: "rise", value: node(["subtract", ["input", "v", 1], "v"]), at: node("x"), fraction: 4 }],
  }));
  const at = (x) => new Map([["x", exact(x)]]);
  const rises = [0, 0.25, 1.5, 2].map((x) => resultsOf(task, at(x), [[2n, 6n, -8n]])[0].toNumber());
  expect(rises).toEqual([2, -0.25, -1.5, 4]);
  expect([-1e-30, 0, 2, 2.001].map((x) => faultOf(task, at(x)) !== undefined)).toEqual([true, false, false, true]);
});

test("a condition names the least setting that meets it, and equality meets it", () => {
  const stable = (steps, margin, isWhole = true) =>
    taskOf({ parameters, settings: { steps } }, (node) => ({
      conditions: [
        {
          margin: node(margin),
          over: [{ name: "j", offset: 0, low: node(-0.5), high: node(10.5), isWhole }],
          failure: "it is not stable",
          raise: { setting: "steps", key: "grid.steps" },
        },
      ],
    }));
  // The most of j (12 - j) is 36, and 36 × 100.1 is 3603.6.
  const load = ["multiply", ["multiply", "j", ["subtract", 12, "j"]], "x"];
  const margin = ["subtract", 1, ["divide", load, "steps"]];
  for (const isWhole of [true, false]) {
    expect(faultOf(stable(100, margin, isWhole), DEFAULTS)).toEqual({
      message: "it is not stable",
      help: "set `grid.steps` to 3604 or more",
      hasRemedy: true,
    });
  }
  expect(faultOf(stable(3603.6, margin), DEFAULTS)).toBeUndefined();
  expect(faultOf(stable(3603.6, margin, false), DEFAULTS).message).toMatch(/^the check could not rule out that it/);
  expect(faultOf(stable(1, ["subtract", 9, "j"]), DEFAULTS).help).toMatch(/^no value of `grid.steps`/);
});
