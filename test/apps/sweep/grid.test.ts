import { expect, test } from "vitest";
import { describeAxis, gridOf, readAxis } from "../../../src/apps/sweep/grid.js";
import { paretoMarks, standingOf } from "../../../src/apps/sweep/pareto.js";

test.each([
  ["10%,50%", ["10%", "50%"]],
  ["[0, 1],max(a, b),../own.yaml", ["[0, 1]", "max(a, b)", "../own.yaml"]],
  ["100..300 MHz:3", ["100 MHz", "200 MHz", "300 MHz"]],
  ["500 MHz..1 GHz:2", ["0.5 GHz", "1 GHz"]],
  ["1e-4..1e-2:3:log", ["0.0001", "0.001", "0.01"]],
  ["-0.1:0.2:0.1", ["-0.1", "0", "0.1", "0.2"]],
  ["2^-8..2^-10", ["2^-8", "2^-9", "2^-10"]],
  ["0,3..1", ["0", "3", "2", "1"]],
])("reads %s", (text, values) => expect(readAxis(`k=${text}`).values).toEqual(values));

test.each([
  ["k", /KEY=VALUES/],
  ["k=1,,2", /missing/],
  ["k=0..1:3:log", /cross 0/],
  ["k=0.1..0.5", /count/],
  ["k=1:2:10", /step/],
  ["k=1 s..2 MHz:3", /do not agree/],
  ["k=1..2:99999999999", /the most is 5,000/],
])("refuses %s", (text, message) => expect(() => readAxis(text)).toThrow(message));

test("refuses a product that is too large, and a key given twice", () => {
  expect(() => gridOf(["a=1..99", "b=1..99"].map(readAxis))).toThrow(/9,801 points/);
  expect(() => gridOf(["a.b=1,2", "a=3"].map(readAxis))).toThrow(/twice/);
});

test("gives an axis in its base unit", () => {
  expect(describeAxis(readAxis("t=1 ms,100 ms,10 s"))).toMatchObject({ numbers: [0.001, 0.1, 10], scale: "log" });
});

test("a dearer point is optimal only where it meets a harder requirement or another problem", () => {
  const marks = (key, values) => paretoMarks(values.map((value, at) => standingOf([[key, value]], [at])));
  expect(marks("budget.lut", ["1", "2"])).toEqual([true, false]);
  expect(marks("outputs.y.error", ["2^-8", "2^-9", "2^-7"])).toEqual([true, true, false]);
  for (const key of ["outputs.y.mean", "outputs.y.relative", "outputs.area.rms"])
    expect(marks(key, ["0.1", "0.01", "0.5"])).toEqual([true, true, false]);
  expect(marks("assets", ["a.csv", "b.csv"])).toEqual([true, true]);
  expect(marks("tranches.0.1", ["0.1", "0.2"])).toEqual([true, true]);
  expect(marks("size", ["10", "20", "5"])).toEqual([true, true, false]);
  expect(marks("constants.k", ["1", "2"])).toEqual([true, true]);
});
