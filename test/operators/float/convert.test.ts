import { expect, it } from "vitest";
import { CircuitBuilder } from "../../../src/circuit/builder.js";
import { compileModel } from "../../../src/circuit/simulator.js";
import { formatHolding } from "../../../src/numbers/format.js";
import { Interval } from "../../../src/numbers/interval.js";
import { seededRandom } from "../../../src/numbers/random.js";
import { Rational } from "../../../src/numbers/rational.js";
import { floatAccumulate, sizeAccumulator } from "../../../src/operators/float/accumulator.js";
import { boundedFloatToFixed, fixedToFloat, floatToFloat } from "../../../src/operators/float/convert.js";
import { encodeFloat, nearestFloat } from "../../../src/operators/float/format.js";
import { floatInput, floatOutput } from "../../../src/operators/float/nets.js";
import {
  awkwardWord,
  checkedModel,
  DOUBLE,
  everyWord,
  meaning,
  mismatches,
  randomBits,
  SINGLE,
  searchRounder,
} from "./reference.js";

const SMALL = { mantissa: 5, exponent: 4 };

function rounderOfDoubles(format) {
  const round = searchRounder(format);
  return (x) =>
    x === 0 || !Number.isFinite(x) ? x : Math.sign(x) * round((t) => Rational.fromNumber(Math.abs(x)).compare(t));
}

function fromFixed(format, words, fraction) {
  const builder = new CircuitBuilder();
  const word = builder.input("in", words, formatHolding(words, fraction));
  floatOutput(builder, "out", fixedToFloat(builder, format, word, fraction));
  const model = compileModel(builder.finish(), { checked: true });
  return (input) => meaning(format, model([input])[0]);
}

it.each([
  [-1024, 1023, 2],
  [-700, 5, 13],
  [0, 7, 1],
  [40, 300, -1],
  [-9, -3, 0],
  [0, 0, 0],
  [0, 1, 3],
])("rounds every word from %i to %i with %i fraction bits to a float", (min, max, fraction) => {
  const got = fromFixed(SMALL, { min: BigInt(min), max: BigInt(max) }, fraction);
  const [words, round] = [Array.from({ length: max - min + 1 }, (_, k) => BigInt(min + k)), rounderOfDoubles(SMALL)];
  expect(mismatches(words, got, (word) => round(Number(word) * 2 ** -fraction))).toEqual([]);
});

it("rounds 200-bit words as the machine does", () => {
  const random = seededRandom(1);
  const words = Array.from(
    { length: 2000 },
    () => (randomBits(random, 200) - 2n ** 199n) >> BigInt(Math.floor(200 * random())),
  );
  expect(mismatches(words, fromFixed(DOUBLE, { min: -(2n ** 199n), max: 2n ** 199n }, 0), Number)).toEqual([]);
});

it.each([
  [-128, 127, 3],
  [0, 5, 0],
  [-3, 70000, 10],
  [-20, -4, -2],
])("rounds every float in range to the words from %i to %i with %i fraction bits", (min, max, fraction) => {
  const [builder, words] = [new CircuitBuilder(), { min: BigInt(min), max: BigInt(max) }];
  builder.output(
    "out",
    boundedFloatToFixed(builder, floatInput(builder, "in", SMALL), fraction, words),
    formatHolding(words, fraction),
  );
  const model = compileModel(builder.finish(), { checked: true });
  const wanted = (word) => {
    const scaled = meaning(SMALL, word) * 2 ** fraction;
    const nearest = Math.abs(scaled % 1) === 0.5 ? 2 * Math.round(scaled / 2) : Math.round(scaled);
    return nearest + 0;
  };
  const inside = everyWord(SMALL).filter(
    (word) => meaning(SMALL, word) * 2 ** fraction >= min && meaning(SMALL, word) * 2 ** fraction <= max,
  );
  expect(inside.length).toBeGreaterThan(10);
  expect(mismatches(inside, (word) => Number(model([word])[0]), wanted)).toEqual([]);
});

it.each([SMALL, { mantissa: 4, exponent: 6 }, { mantissa: 9, exponent: 2 }, { mantissa: 8, exponent: 5 }])(
  "rounds every float of another format to %o, in a circuit and in software",
  (format) => {
    const source = { mantissa: 7, exponent: 5 };
    const model = checkedModel(source, 1, (builder, a) => floatToFloat(builder, format, a));
    const round = rounderOfDoubles(format);
    const wanted = (word) => round(meaning(source, word));
    expect(mismatches(everyWord(source), (word) => meaning(format, model([word])[0]), wanted)).toEqual([]);
    expect(mismatches(everyWord(source), (word) => nearestFloat(format, meaning(source, word)), wanted)).toEqual([]);
  },
);

it("rounds doubles to singles as the machine does", () => {
  const model = checkedModel(DOUBLE, 1, (builder, a) => floatToFloat(builder, SINGLE, a));
  const random = seededRandom(2);
  const words = Array.from({ length: 4000 }, () => awkwardWord(random, DOUBLE));
  const wanted = (word) => Math.fround(meaning(DOUBLE, word)) * (Math.abs(meaning(DOUBLE, word)) < 2 ** -126 ? 0 : 1);
  expect(mismatches(words, (word) => meaning(SINGLE, model([word])[0]), wanted)).toEqual([]);
});

function accumulatorModel(accumulator) {
  const builder = new CircuitBuilder();
  const term = floatInput(builder, "term", SINGLE);
  const restart = builder.input("restart", { min: 0n, max: 1n }, { width: 1, signed: false, fraction: 0 });
  floatOutput(builder, "sum", floatAccumulate(builder, accumulator, term, DOUBLE, restart));
  const model = compileModel(builder.finish(), { checked: true });
  return (terms) => terms.map((value, k) => meaning(DOUBLE, model([encodeFloat(SINGLE, value), BigInt(k === 0)])[0]));
}

it.each([
  [-1000, 12],
  [0, 3],
  [-1000, 150],
])("accumulates terms from %i to 1000 at %i fraction bits", (low, fraction) => {
  const accumulator = sizeAccumulator(new Interval(low, 1000), 64, fraction);
  const [sums, random] = [accumulatorModel(accumulator), seededRandom(fraction)];
  const drawn = () => Math.fround((low + (1000 - low) * random()) * random() ** 8);
  const [largest, least] = [1024 - 2 ** -14, low < 0 ? 2 ** -14 - 1024 : 0];
  for (const draw of [drawn, drawn, drawn, () => largest, () => least]) {
    const terms = Array.from({ length: 64 }, draw);
    const got = sums(terms);
    let total = 0n;
    const totals = terms.map((term) => {
      total += BigInt(Math.sign(term) * Math.round(Math.abs(term) * 2 ** accumulator.fraction));
      return Number(total) / 2 ** accumulator.fraction;
    });
    expect(got).toEqual(totals);
    const exact = terms
      .map(Rational.fromNumber)
      .reduce((a, b) => a.add(b))
      .toNumber();
    expect(Math.abs(got[63] - exact)).toBeLessThanOrEqual(accumulator.error);
  }
});

it("makes a sum NaN from a term that it cannot hold until the restart", () => {
  const accumulator = sizeAccumulator(new Interval(0, 3), 4, 8);
  const sums = accumulatorModel(accumulator);
  for (const bad of [4, -1, Infinity, Number.NaN]) {
    expect(sums([1.5, -0, bad, 1])).toEqual([1.5, 1.5, Number.NaN, Number.NaN]);
  }
});
