import { describe, expect, it } from "vitest";
import { domainMargin, functionRange, slopeRange } from "../../src/numbers/function-ranges.js";
import { NAMED_FUNCTIONS } from "../../src/numbers/functions.js";
import { Interval } from "../../src/numbers/interval.js";
import { preciseValue } from "../../src/numbers/precise.js";
import { seededRandom } from "../../src/numbers/random.js";
import { Rational } from "../../src/numbers/rational.js";

const FUNCTIONS = [...NAMED_FUNCTIONS, "reciprocal"];
const between = (lo, hi) => new Interval(lo, hi);
const precise = (f, x) => preciseValue(f, x, 160).value;
const holds = ({ lo, hi }, value) =>
  (lo === -Infinity || Rational.fromNumber(lo).compare(value) <= 0) &&
  (hi === Infinity || Rational.fromNumber(hi).compare(value) >= 0);

function draw(f, random, octaves) {
  const x = (random() - 0.5) * 2 ** ((random() - 0.4) * octaves);
  return f === "sqrt" || f === "log" ? Math.abs(x) : f === "exp" ? x % 700 : f === "normcdf" ? x % 37 : x;
}

describe("function ranges", () => {
  it.each(FUNCTIONS)("hold %s tightly at points", (f) => {
    const random = seededRandom(2);
    for (let k = 0; k < 500; k++) {
      const x = draw(f, random, k % 4 ? 8 : 120);
      const range = functionRange(f, Interval.point(x));
      expect(holds(range, precise(f, Rational.fromNumber(x))), `${f}(${x})`).toBe(true);
      expect(range.span).toBeLessThanOrEqual(range.magnitude * (f === "normcdf" ? 1e-12 : 3e-15));
    }
  });

  it.each(FUNCTIONS)("hold %s and its difference quotients over intervals", (f) => {
    const random = seededRandom(3);
    for (let k = 0; k < 150; k++) {
      const x = Interval.point(draw(f, random, 7)).hull(Interval.point(draw(f, random, 7)));
      const [a, b] = [random(), random()].map((share) => Rational.fromNumber(x.lo + share * x.span));
      expect(holds(functionRange(f, x), precise(f, a)), `${f}(${x})`).toBe(true);
      const quotient = precise(f, a).subtract(precise(f, b)).divide(a.subtract(b));
      expect(holds(slopeRange(f, x), quotient), `${f}'(${x})`).toBe(true);
    }
  });

  it("keep exact facts", () => {
    expect(functionRange("exp", between(-4000, 0))).toEqual(between(0, 1));
    expect(functionRange("sqrt", between(-1e-9, 1))).toEqual(between(0, 1));
    expect(functionRange("cbrt", between(-8, 27))).toEqual(between(-2, 3));
    expect(functionRange("reciprocal", between(-4, -1))).toEqual(between(-1, -0.25));
    expect(functionRange("log", between(0, 1))).toEqual(between(-Infinity, 0));
    expect(functionRange("sin", between(0, 3))).toEqual(between(0, 1));
    expect(functionRange("cos", between(-1, 4))).toEqual(between(-1, 1));
    expect(functionRange("normcdf", Interval.ALL)).toEqual(between(0, 1));
    expect(functionRange("tan", between(1, 2))).toEqual(Interval.ALL);
    expect(slopeRange("sqrt", between(0, 4))).toEqual(between(0.25, Infinity));
  });

  it.each(FUNCTIONS)("give no NaN for %s at the extremes", (f) => {
    const ends = [-Infinity, -1e308, -5e-324, 0, 5e-324, 1e308, Infinity];
    for (const x of ends.flatMap((lo) => ends.filter((hi) => hi > lo || hi === 0).map((hi) => between(lo, hi)))) {
      if (x.lo > x.hi) continue;
      for (const { lo, hi } of [functionRange(f, x), slopeRange(f, x)]) expect(lo, `${x}`).toBeLessThanOrEqual(hi);
      expect(domainMargin(f, x)).toBeGreaterThanOrEqual(0);
    }
  });

  it("measure the distance to a pole", () => {
    expect(domainMargin("tan", between(-1, 1.5))).toBeCloseTo(Math.PI / 2 - 1.5, 12);
    expect(domainMargin("tan", between(1.6, 4.6))).toBeCloseTo(1.6 - Math.PI / 2, 12);
    expect(domainMargin("tan", between(1, 2))).toBe(0);
    expect(domainMargin("reciprocal", between(-3, -2))).toBe(2);
    expect(domainMargin("log", between(-1, 2))).toBe(0);
    expect(domainMargin("exp", between(-1, 2))).toBe(Infinity);
  });
});
