import Decimal from "decimal.js";
import { expect, test } from "vitest";
import { chiSquareTail, inverseNormalTail, kolmogorovTail, normalTail } from "../../src/numbers/distributions.js";

const Wide = Decimal.clone({ precision: 400 });
const ROOT_TWO_PI = Wide.acos(-1).times(2).sqrt();

/** By the alternating Taylor series, in enough digits to survive its cancellation. */
function wideTail(x) {
  const square = new Wide(x).pow(2).div(-2);
  let sum = new Wide(0);
  for (let k = 0, term = new Wide(x); term.abs().gt("1e-200"); k++, term = term.times(square).div(k)) {
    sum = sum.plus(term.div(2 * k + 1));
  }
  return new Wide(0.5).minus(sum.div(ROOT_TWO_PI)).toNumber();
}

test.each([-3, 0.25, 1, 2.4375, 2.5, 6.25, 9.5, 20])(
  "the normal tail and its inverse are relatively accurate at %d",
  (x) => {
    const tail = wideTail(x);
    expect(Math.abs(normalTail(x) / tail - 1)).toBeLessThan(2e-13);
    expect(Math.abs(inverseNormalTail(tail) / x - 1)).toBeLessThan(2e-13);
  },
);

test("the inverse holds next to the median and at the ends", () => {
  expect(inverseNormalTail(0.5 - 2 ** -40) / (2 ** -40 * Math.sqrt(2 * Math.PI))).toBeCloseTo(1, 14);
  expect(normalTail(inverseNormalTail(1e-300)) / 1e-300).toBeCloseTo(1, 11);
  expect([0, 0.5, 1].map(inverseNormalTail)).toEqual([Infinity, 0, -Infinity]);
  expect(() => inverseNormalTail(1.5)).toThrow("not a probability");
});

test.each([
  [3.841, 1, 0.05],
  [9.21, 2, 0.01],
  [16.266, 3, 0.001],
  [3.94, 10, 0.95],
  [120.99, 97, 0.05],
  [149.449, 100, 0.001],
])("chi-square of %d with %d degrees has the tabulated tail", (statistic, degrees, tail) => {
  expect(chiSquareTail(statistic, degrees) / tail).toBeCloseTo(1, 3);
});

test("chi-square's median is two thirds below many degrees", () => {
  expect(chiSquareTail(10_001 - 2 / 3, 10_001)).toBeCloseTo(0.5, 6);
});

test("Kolmogorov's tail matches the tables", () => {
  expect(kolmogorovTail(1.3581e-6, 1e12)).toBeCloseTo(0.05, 5);
  expect(kolmogorovTail(0.5e-6, 1e12)).toBeCloseTo(0.9639, 4);
  expect(kolmogorovTail(0.29408, 20)).toBeCloseTo(0.05, 2);
  expect(kolmogorovTail(0, 20)).toBe(1);
});
