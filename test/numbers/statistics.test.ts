import { expect, test } from "vitest";
import { chiSquareTest, kolmogorovTest, leastOfMany } from "../../src/numbers/statistics.js";

test("Mendel's peas give the textbook statistic, with the two small bins pooled", () => {
  const result = chiSquareTest([315, 108, 101, 32], [312.75, 104.25, 104.25, 34.75]);
  expect(result.degrees).toBe(2);
  expect(result.statistic).toBeCloseTo(2.25 ** 2 / 312.75 + 3.75 ** 2 / 104.25 + 36 / 139, 12);
  expect(result.pValue).toBeCloseTo(Math.exp(-result.statistic / 2), 12);
});

test("the Kolmogorov-Smirnov distance is taken on both sides of each step", () => {
  expect(kolmogorovTest([0.9, 0.1, 0.2, 0.3]).statistic).toBeCloseTo(0.45, 12);
  expect(kolmogorovTest([0.1, 0.9, 0.8, 0.7]).statistic).toBeCloseTo(0.45, 12);
});

test("the least of many p-values keeps its digits", () => {
  expect(leastOfMany(0.5, 3)).toBeCloseTo(0.875, 14);
  expect(leastOfMany(1e-30, 7) / 7e-30).toBeCloseTo(1, 14);
  expect(leastOfMany(1, 7)).toBe(1);
});
