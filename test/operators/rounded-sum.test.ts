import { describe, expect, it } from "vitest";
import { CircuitBuilder } from "../../src/circuit/builder.js";
import { compileModel } from "../../src/circuit/simulator.js";
import { formatHolding } from "../../src/numbers/format.js";
import { Interval } from "../../src/numbers/interval.js";
import { seededRandom } from "../../src/numbers/random.js";
import { Rational } from "../../src/numbers/rational.js";
import { Coefficient } from "../../src/operators/coefficient.js";
import { productTerms, scaledTerms } from "../../src/operators/multipliers.js";
import { wordsOf } from "../../src/operators/operator.js";
import { roundedSum } from "../../src/operators/rounded-sum.js";

// Blocks this small make even short words take several tiles.
const technology = { dspWidths: [5, 4], addersPerStage: 1, lutMultiplierWidth: 4 };
const NOTHING = new Coefficient(Rational.ZERO);

/** The least and greatest error of a two-operand operator, over every pair of words. */
function errorsOf(operator, operands, exact) {
  const builder = new CircuitBuilder();
  const ranges = operands.map(wordsOf);
  const result = operator.build(
    builder,
    ranges.map((words, k) => builder.input(`x${k}`, words, formatHolding(words, 0))),
  );
  builder.output("y", result, formatHolding(builder.range(result), 0));
  const model = compileModel(builder.finish(), { checked: true });
  const errors = [];
  for (let a = ranges[0].min; a <= ranges[0].max; a++) {
    for (let b = ranges[1].min; b <= ranges[1].max; b++) {
      const values = [a, b].map((word, k) => Rational.fixed(word, operands[k].fraction));
      errors.push(
        Rational.fixed(model([a, b])[0], operator.fraction)
          .subtract(exact(...values))
          .toNumber(),
      );
    }
  }
  return new Interval(Math.min(...errors), Math.max(...errors));
}

function trial(seed) {
  const random = seededRandom(seed);
  const between = (low, high) => low + Math.floor(random() * (high - low + 1));
  const operand = () => {
    const [fraction, low] = [between(-2, 5), [0, -32, between(-70, 40)][between(0, 2)]];
    return { fraction, range: new Interval(low, low + between(1, 63)).scale(2 ** -fraction) };
  };
  const fraction = between(-4, 8);
  const innerFraction = random() < 0.25 ? Infinity : fraction + between(0, 3);
  const style = { dsp: random() < 0.3, plain: random() < 0.2, innerFraction };
  const constant = () =>
    new Coefficient(Rational.of(BigInt(between(-3000, 3000) || 1), [1000n, 256n, 7n][between(0, 2)]));
  return {
    operands: [operand(), operand()],
    rounding: { fraction, innerFraction, nearest: random() < 0.5 },
    style,
    constant,
  };
}

describe("on every input, the error stays within the contract", () => {
  const expectWithin = (operator, operands, exact, seed) => {
    const { lo, hi } = errorsOf(operator, operands, exact);
    expect(
      operator.error.has(lo) && operator.error.has(hi),
      `seed ${seed}: ${lo} to ${hi}, outside ${operator.error}`,
    ).toBe(true);
  };

  it("of a product", () => {
    for (let seed = 0; seed < 150; seed++) {
      const { operands, rounding, style } = trial(seed);
      const operator = roundedSum(productTerms(...operands, style, technology), NOTHING, rounding, technology);
      expectWithin(operator, operands, (a, b) => a.multiply(b), seed);
    }
  });

  it("of a weighted sum", () => {
    for (let seed = 0; seed < 150; seed++) {
      const { operands, rounding, style, constant } = trial(seed);
      const [weights, offset] = [[constant(), constant()], constant()];
      const coefficientFraction = style.innerFraction === Infinity ? 9 : undefined;
      const parts = operands.map((operand, k) =>
        scaledTerms(k, operand, weights[k], { ...style, coefficientFraction }, technology),
      );
      const terms = { rows: parts.flatMap(({ rows }) => rows), error: parts[0].error.add(parts[1].error) };
      const exact = (a, b) => a.multiply(weights[0].value).add(b.multiply(weights[1].value)).add(offset.value);
      expectWithin(roundedSum(terms, offset, rounding, technology), operands, exact, seed);
    }
  });
});

it("rounds a whole product to nearest, ties up", () => {
  const operands = [0, 1].map(() => ({ fraction: 3, range: new Interval(-4, 3.875) }));
  const terms = productTerms(...operands, { dsp: false, plain: false, innerFraction: Infinity }, technology);
  const operator = roundedSum(terms, NOTHING, { fraction: 2, innerFraction: Infinity, nearest: true }, technology);
  expect(errorsOf(operator, operands, (a, b) => Rational.fixed(a.multiply(b).round(2), 2)).isZero).toBe(true);
});
