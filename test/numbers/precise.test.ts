import Decimal from "decimal.js";
import { describe, expect, it } from "vitest";
import { NAMED_FUNCTIONS } from "../../src/numbers/functions.js";
import { precisePi, preciseValue } from "../../src/numbers/precise.js";
import { seededRandom } from "../../src/numbers/random.js";
import { Rational } from "../../src/numbers/rational.js";

const Wide = Decimal.clone({ precision: 130 });
const decimalOf = (x) => new Wide(`${x.numerator}`).div(`${x.denominator}`);

function normcdf(x) {
  let [sum, term] = [x, x];
  for (let n = 3; term.abs().gt(sum.abs().mul("1e-130")); n += 2) {
    term = term.mul(x).mul(x).div(n);
    sum = sum.add(term);
  }
  return sum.mul(x.mul(x).div(-2).exp()).div(Wide.acos(-1).mul(2).sqrt()).add(0.5);
}

const REFERENCE = { reciprocal: (x) => new Wide(1).div(x), log: (x) => x.ln(), normcdf };
const LARGEST = { exp: 500, normcdf: 14 };

describe("preciseValue", () => {
  it.each([...NAMED_FUNCTIONS, "reciprocal"])("encloses %s as decimal.js computes it", (f) => {
    const random = seededRandom(1);
    const seeded = Array.from({ length: 16 }, () => (random() - 0.5) * 2 ** (12 * random() - 6));
    const points = [...seeded, 1e-20, 1 + 2 ** -50, Math.PI, Math.PI / 2, -13.5, 0.4, 2.5, -480.5, 2e5, 1e22]
      .filter((x) => Math.abs(x) <= (LARGEST[f] ?? Infinity))
      .map((x) => Rational.fromNumber(f === "sqrt" || f === "log" ? Math.abs(x) : x));
    for (const x of [...points, Rational.of(1n, 3n)]) {
      const truth = REFERENCE[f]?.(decimalOf(x)) ?? decimalOf(x)[f]();
      for (const bits of [10, 53, 150]) {
        const { value, radius } = preciseValue(f, x, bits);
        const miss = decimalOf(value).sub(truth).abs();
        expect(miss.lte(truth.abs().mul("1e-80").add(radius)), `${f}(${x}) at ${bits} bits`).toBe(true);
        expect(radius).toBeLessThanOrEqual(Math.abs(truth.toNumber()) * 2 ** -bits);
      }
    }
  });

  it.each([
    ["sqrt", "2.25", "3/2"],
    ["cbrt", "-0.008", "-1/5"],
    ["exp", "0", "1"],
    ["log", "1", "0"],
    ["normcdf", "0", "1/2"],
    ["reciprocal", "-3", "-1/3"],
  ])("finds %s(%s) exact", (f, x, expected) => {
    const { value, radius } = preciseValue(f, Rational.parse(x), 30);
    expect([`${value}`, radius]).toEqual([expected, 0]);
  });

  it("saturates or refuses huge arguments, and refuses those outside the domain", () => {
    const at = (f, x) => preciseValue(f, Rational.parse(x), 60);
    expect(at("exp", "-1e300").value.sign).toBe(0);
    expect(at("exp", "-1e300").radius).toBeGreaterThan(0);
    expect(at("normcdf", "1e300").value.toNumber()).toBe(1);
    expect(at("atan", "1e900").value.toNumber()).toBe(Math.PI / 2);
    expect(() => at("exp", "1e300")).toThrow(/too large/);
    expect(() => at("exp", "4000")).toThrow(/too large/);
    expect(() => at("log", "0")).toThrow(RangeError);
    expect(() => at("sqrt", "-1")).toThrow(RangeError);
  });

  it("encloses pi", () => {
    const { value, radius } = precisePi(300);
    expect(decimalOf(value).sub(Wide.acos(-1)).abs().lte(radius)).toBe(true);
    expect(radius).toBeLessThan(2 ** -298);
  });
});
