import Decimal from "decimal.js";
import { describe, expect, it } from "vitest";
import { Interval } from "../../../src/numbers/interval.js";
import { seededRandom } from "../../../src/numbers/random.js";
import { Rational } from "../../../src/numbers/rational.js";
import { encodeFloat, largestFinite, leastNormal } from "../../../src/operators/float/format.js";
import { compileFloatModel } from "../../../src/operators/float/model.js";
import { floatFunction } from "../../../src/precision/float/functions.js";
import {
  awkwardWord,
  checkedModel,
  DOUBLE,
  everyWord,
  meaning,
  SINGLE,
  technology,
  twoTo,
} from "../../operators/float/reference.js";

const FUNCTIONS = ["exp", "log", "sin", "cos"];

function evaluator(f, format, range, dsp = true) {
  const model = checkedModel(format, 1, floatFunction(f, format, { technology, dsp }, range).build);
  return (x) => meaning(format, model([encodeFloat(format, x)])[0]);
}

/** The floats on either side of `exact`, as magnitudes, where the format's range does not end first. */
function isFaithful(format, got, exact) {
  if (!Number.isFinite(exact) || exact === 0) return Object.is(got, exact);
  const size = Math.abs(exact);
  let binade = twoTo(Math.max(-1000, Math.floor(Math.log2(size))));
  if (binade > size) binade /= 2;
  const unit = binade * twoTo(1 - format.mantissa);
  const limited = (value) => (value < leastNormal(format) ? 0 : value > largestFinite(format) ? Infinity : value);
  return [Math.floor, Math.ceil].some((side) => Object.is(got, Math.sign(exact) * limited(side(size / unit) * unit)));
}

/** Doubles cannot tell that these lie just inside x or 1. */
function machineValue(f, x) {
  const value = Math[f](x);
  if (x === 0 || !(Math.abs(x) <= 2 ** -20) || f === "log") return value;
  return f === "sin"
    ? x * (1 - 2 ** -40)
    : f === "cos"
      ? 1 - 2 ** -40
      : value === 1
        ? 1 + Math.sign(x) * 2 ** -40
        : value;
}

const unfaithful = (f, format, evaluate, values) =>
  values.filter((x) => !isFaithful(format, evaluate(x), machineValue(f, x))).slice(0, 3);

describe.each(FUNCTIONS)("%s", (f) => {
  it.each([
    [4, 2],
    [4, 8],
    [5, 5],
    [8, 3],
    [8, 8],
    [11, 5],
  ])("is faithful on every input of %i and %i bits", (mantissa, exponent) => {
    const format = { mantissa, exponent };
    const values = everyWord(format).map((word) => meaning(format, word));
    expect(unfaithful(f, format, evaluator(f, format, undefined, mantissa % 2 === 0), values)).toEqual([]);
  });

  it("is faithful in single precision", () => {
    const random = seededRandom(1);
    const values = [
      ...Array.from({ length: 6000 }, () => meaning(SINGLE, awkwardWord(random, SINGLE))),
      ...Array.from({ length: 2000 }, (_, k) => [
        (k * Math.PI) / 2,
        1 + (random() - 0.5) * random() ** 12,
        180 * random() - 90,
      ]).flat(),
      // The single nearest to a multiple of π/2.
      16367173 * 2 ** 72,
    ];
    expect(unfaithful(f, SINGLE, evaluator(f, SINGLE), values.map(Math.fround))).toEqual([]);
  });

  it("is faithful in double precision, and beside the machine's result", () => {
    const Precise = Decimal.clone({ precision: 60 });
    const exactly = (x) =>
      new Precise(`${Rational.fromNumber(x).numerator}`).div(`${Rational.fromNumber(x).denominator}`);
    const [evaluate, random] = [evaluator(f, DOUBLE), seededRandom(2)];
    const hard =
      {
        exp: () => (1400 * random() - 700) * random() ** 4,
        log: () => 1 + (random() - 0.5) * twoTo(-Math.floor(52 * random())),
      }[f] ?? (() => (Math.ceil(1e6 * random() ** 6) * Math.PI) / 2 + random() * twoTo(-Math.floor(70 * random())));
    for (const x of Array.from({ length: 200 }, hard).filter((value) => value !== 1)) {
      const exact = exactly(x)[f === "log" ? "ln" : f]();
      const unit = new Precise(2).pow(exact.abs().log(2).floor().minus(52));
      expect(exactly(evaluate(x)).minus(exact).abs().lt(unit), `${f}(${x})`).toBe(true);
    }
    // The last is the double nearest to a multiple of π/2.
    for (const x of [
      ...Array.from({ length: 2000 }, () => meaning(DOUBLE, awkwardWord(random, DOUBLE))),
      6381956970095103 * twoTo(797),
    ]) {
      const [got, machine] = [evaluate(x), Math[f](x) * (Math.abs(Math[f](x)) < 2 ** -1022 ? 0 : 1)];
      expect(Object.is(got, machine) || Math.abs(got - machine) <= Math.abs(machine) * 2 ** -52, `${f}(${x})`).toBe(
        true,
      );
    }
  }, 60_000);

  it.each([0.01, 3, 40])("is faithful within ±%d where that is its range, and beyond gives no wrong number", (end) => {
    const format = { mantissa: 7, exponent: 7 };
    const evaluate = evaluator(f, format, Interval.within(end));
    const values = everyWord(format).map((word) => meaning(format, word));
    expect(
      unfaithful(
        f,
        format,
        evaluate,
        values.filter((x) => Math.abs(x) <= end || !Number.isNaN(evaluate(x))),
      ),
    ).toEqual([]);
  });
});

it("runs a function's own circuit inside the fast model", () => {
  const format = { mantissa: 12, exponent: 6 };
  const steps = [
    { op: "input", index: 0 },
    { op: "call", function: floatFunction("exp", format, { technology, dsp: true }), operand: 0 },
    { op: "negate", operand: 1 },
  ];
  const [model, evaluate] = [
    compileFloatModel({ format, inputCount: 1, steps, outputs: [2] }),
    evaluator("exp", format),
  ];
  for (const x of [0, 1, -2.5, 30, -30, Number.NaN]) expect(model([x])).toEqual([-evaluate(x)]);
});
