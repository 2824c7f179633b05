import { expect, it } from "vitest";
import { CircuitBuilder } from "../../../src/circuit/builder.js";
import { compileModel } from "../../../src/circuit/simulator.js";
import { formatHolding } from "../../../src/numbers/format.js";
import { Rational } from "../../../src/numbers/rational.js";
import { fitPolynomials } from "../../../src/precision/functions/horner.js";
import { plansFor } from "../../../src/precision/functions/plan.js";
import { everyWord, technology } from "./units.js";

// Only the cheapest plan is ever built, and its last rounding hides small errors. Here every plan is held to its own
// tolerance before that rounding.
it.each([
  ["exp", -30, 1.5],
  ["log", 2 ** -6, 40],
  ["sqrt", -0.1, 30],
  ["cbrt", -20, 30],
  ["reciprocal", -30, -0.25],
  ["sin", -17, 9],
  ["cos", -9, 17],
  ["tan", -1.5625, 1.5],
  ["atan", -25, 20],
])("every plan meets its tolerance on every word: %s on [%d, %d]", (f, lo, hi) => {
  const [fraction, tolerance, resultFraction] = [f === "tan" ? 13 : 9, 2 ** -12, 30];
  const words = { min: BigInt(Math.ceil(lo * 2 ** fraction)), max: BigInt(Math.floor(hi * 2 ** fraction)) };
  const options = { technology, dsp: false };
  const plans = plansFor({ f, words, fraction, tolerance, resultFraction, options });
  expect(plans.length).toBeGreaterThan(1);
  const machine = f === "sqrt" ? (x) => Math.sqrt(Math.max(0, x)) : (Math[f] ?? ((x) => 1 / x));
  for (const plan of plans) {
    const polynomials = fitPolynomials(plan, Rational.ZERO, options);
    const builder = new CircuitBuilder();
    const x = builder.input("x", words, formatHolding(words, fraction));
    const value = plan.reduction.build(builder, x, (word, bank = builder.constant(0n)) =>
      polynomials.build(builder, word, bank),
    );
    for (const [k, net] of [value.net, value.mirror?.when ?? builder.constant(0n)].entries()) {
      builder.output(`y${k}`, net, formatHolding(builder.range(net), 0));
    }
    const model = compileModel(builder.finish(), { checked: true });
    const worst = everyWord(words).reduce((most, word) => {
      const [y, mirrored] = model([word]);
      const result = Number(mirrored ? -y : y) / 2 ** value.fraction;
      return Math.max(most, Math.abs(result - machine(Number(word) / 2 ** fraction)));
    }, 0);
    expect(worst, plan.reduction.name).toBeLessThanOrEqual(tolerance + 2 ** -resultFraction);
  }
});
