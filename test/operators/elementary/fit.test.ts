import { describe, expect, it } from "vitest";
import { NAMED_FUNCTIONS } from "../../../src/numbers/functions.js";
import { Interval } from "../../../src/numbers/interval.js";
import { preciseValue } from "../../../src/numbers/precise.js";
import { Rational } from "../../../src/numbers/rational.js";
import { fitSegment, sizeOf } from "../../../src/operators/elementary/fit.js";
import { growthOf, taylorSeries, termBound } from "../../../src/operators/elementary/taylor.js";

const FUNCTIONS = [...NAMED_FUNCTIONS, "reciprocal"];

describe("a fitted segment", () => {
  it.each(FUNCTIONS)("has a bound that holds at every word, and is nearly reached: %s", (f) => {
    for (const [degree, min, max, direction] of [
      [0, 0n, 127n, 1n],
      [2, 40n, 99n, -1n],
      [5, 0n, 127n, 1n],
      [11, 3n, 127n, -1n],
    ]) {
      const curve = { f, origin: Rational.of(4n, 5n), step: Rational.of(direction, 3000n), words: { min, max } };
      const { coefficients, error } = fitSegment({ curve, first: 0n, bits: 7 }, degree, 2 ** (-11 * degree - 10));
      let worst = 0;
      for (let word = min; word <= max; word++) {
        const t = Rational.of(word - 64n, 64n);
        const y = coefficients.reduceRight(
          (sum, { middle, fraction }) => sum.multiply(t).add(Rational.fixed(middle, fraction)),
          Rational.ZERO,
        );
        const exact = preciseValue(f, curve.origin.add(curve.step.multiply(Rational.of(word))), 170).value;
        worst = Math.max(worst, y.subtract(exact).abs().toNumber());
      }
      expect(worst).toBeLessThanOrEqual(error);
      expect(worst).toBeGreaterThan(0.9 * error);
    }
  });

  it("comes within 3 per cent of the minimax error that Lee et al. (2006) give for sqrt on [2, 4)", () => {
    const curve = {
      f: "sqrt",
      origin: Rational.of(2n),
      step: Rational.fixed(1n, 30),
      words: { min: 0n, max: 2n ** 31n },
    };
    const { error } = fitSegment({ curve, first: 0n, bits: 25 }, 1, 1e-5);
    expect(error / 5.33e-6).toBeGreaterThan(0.999);
    expect(error / 5.33e-6).toBeLessThan(1.03);
  });
});

it.each(FUNCTIONS)("the growth of %s bounds its Taylor coefficients", (f) => {
  for (const x of [2 ** -7, 0.5, 1.5625, 3, 9]) {
    const growth = growthOf(f, Interval.point(x));
    const series = taylorSeries(f, Rational.fromNumber(x), Rational.fromNumber(growth.reach), 30, 300);
    for (let n = 1; n <= 30; n++) {
      expect(sizeOf(series[n]), `order ${n} at ${x}`).toBeLessThanOrEqual(
        termBound(growth, n, growth.reach) * (1 + 1e-12),
      );
    }
  }
});
