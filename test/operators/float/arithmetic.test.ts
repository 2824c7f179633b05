import { describe, expect, it } from "vitest";
import { seededRandom } from "../../../src/numbers/random.js";
import { Rational } from "../../../src/numbers/rational.js";
import { floatAdd, floatSubtract } from "../../../src/operators/float/add.js";
import { floatEqual, floatExtreme, floatLess } from "../../../src/operators/float/compare.js";
import { nanWord } from "../../../src/operators/float/format.js";
import { floatMultiply } from "../../../src/operators/float/multiply.js";
import { floatAbs, floatConstant, floatNegate, floatOfFlag } from "../../../src/operators/float/nets.js";
import { floatDivide, floatSqrt } from "../../../src/operators/float/recurrences.js";
import {
  awkwardWord,
  checkedModel,
  DOUBLE,
  everyWord,
  meaning,
  mismatches,
  SINGLE,
  searchRounder,
  technology,
} from "./reference.js";

const multiplier = (dsp) => (builder, a, b) => floatMultiply(builder, a, b, { technology, dsp });
const flagged = (test) => (builder, a, b) => floatOfFlag(builder, a.format, test(builder, a, b));

/** Each with the machine's operation, and the name of the exact one where it rounds. */
const BINARY = [
  ["add", floatAdd, (a, b) => a + b, "add"],
  ["subtract", floatSubtract, (a, b) => a - b, "subtract"],
  ["multiply on DSPs", multiplier(true), (a, b) => a * b, "multiply"],
  ["multiply in LUTs", multiplier(false), (a, b) => a * b, "multiply"],
  ["divide", floatDivide, (a, b) => a / b, "divide"],
  ["min", (builder, a, b) => floatExtreme(builder, "min", a, b), Math.min],
  ["max", (builder, a, b) => floatExtreme(builder, "max", a, b), Math.max],
  ["less", flagged(floatLess), (a, b) => Number(a < b)],
  ["equal", flagged(floatEqual), (a, b) => Number(a === b)],
];
const isNormal = (value) => value !== 0 && Number.isFinite(value);

function exactly(format, machine, operation) {
  const round = searchRounder(format);
  return (a, b) => {
    if (!operation || !isNormal(a) || !isNormal(b)) return machine(a, b);
    const exact = Rational.fromNumber(a)[operation](Rational.fromNumber(b));
    return (exact.sign || 1) * round((threshold) => exact.abs().compare(threshold));
  };
}

describe.each([
  { mantissa: 4, exponent: 4 },
  { mantissa: 5, exponent: 2 },
])("on every input of %o", (format) => {
  const words = everyWord(format);
  const pairs = words.flatMap((a) => words.map((b) => [a, b]));

  it.each(BINARY)("%s equals exact arithmetic, rounded", (_, build, machine, operation) => {
    const [model, wanted] = [checkedModel(format, 2, build), exactly(format, machine, operation)];
    const got = (pair) => meaning(format, model(pair)[0]);
    expect(mismatches(pairs, got, ([a, b]) => wanted(meaning(format, a), meaning(format, b)))).toEqual([]);
  });

  it.each(BINARY.slice(0, 5))("%s is the same with a constant operand", (_, build) => {
    const general = checkedModel(format, 2, build);
    for (const word of words.filter((_, k) => k % 11 === 0 || k % 16 === 0)) {
      const constant = (builder) => floatConstant(builder, format, meaning(format, word));
      const left = checkedModel(format, 1, (builder, b) => build(builder, constant(builder), b));
      const right = checkedModel(format, 1, (builder, a) => build(builder, a, constant(builder)));
      expect(
        mismatches(
          words,
          (b) => left([b])[0],
          (b) => general([word, b])[0],
        ),
      ).toEqual([]);
      expect(
        mismatches(
          words,
          (a) => right([a])[0],
          (a) => general([a, word])[0],
        ),
      ).toEqual([]);
    }
  });
});

it.each([
  { mantissa: 4, exponent: 2 },
  { mantissa: 7, exponent: 3 },
  { mantissa: 10, exponent: 4 },
])("sqrt, abs and negate are right on every input of %o", (format) => {
  const round = searchRounder(format);
  const root = (a) =>
    isNormal(a) && a > 0 ? round((t) => Rational.fromNumber(a).compare(t.multiply(t))) : Math.sqrt(a);
  for (const [build, wanted] of [
    [floatSqrt, root],
    [floatAbs, Math.abs],
    [floatNegate, (a) => -a],
  ]) {
    const model = checkedModel(format, 1, build);
    const got = (word) => meaning(format, model([word])[0]);
    expect(mismatches(everyWord(format), got, (word) => wanted(meaning(format, word)))).toEqual([]);
  }
});

describe.each([
  ["single", SINGLE, Math.fround, 2 ** -126],
  ["double", DOUBLE, (value) => value, 2 ** -1022],
])("at %s precision", (_, format, toMachine, leastNormal) => {
  const random = seededRandom(format.mantissa);
  const pairs = Array.from({ length: 6000 }, () => [awkwardWord(random, format), awkwardWord(random, format)]);

  it.each([...BINARY, ["sqrt", floatSqrt, Math.sqrt]])(
    "%s equals the machine's, but for subnormals",
    (_, build, machine) => {
      const model = checkedModel(format, 2, build);
      const result = (pair) => toMachine(machine(...pair.map((word) => meaning(format, word))));
      // The machine also reaches the least normal from further below, on the coarser grid of its subnormals.
      const clear = pairs.filter((pair) => Math.abs(result(pair)) !== leastNormal);
      const wanted = (pair) => result(pair) * (Math.abs(result(pair)) < leastNormal ? 0 : 1);
      expect(mismatches(clear, (pair) => meaning(format, model(pair)[0]), wanted)).toEqual([]);
    },
  );
});

it("gives the words of IEEE 754, and one NaN", () => {
  const divide = checkedModel(SINGLE, 2, floatDivide);
  expect(divide([0x3f800000n, 0x40400000n])).toEqual([0x3eaaaaabn]);
  expect(divide([0xbf800000n, 0x00000001n])).toEqual([0xff800000n]);
  expect(divide([0x80800000n, 0x40000000n])).toEqual([0x80000000n]);
  expect(divide([0xffc12345n, 0x40000000n])).toEqual([0x7fc00000n]);
  expect(nanWord(DOUBLE)).toBe(0x7ff8000000000000n);
});

it("refuses formats that it does not have, and mixed ones", () => {
  expect(() => checkedModel({ mantissa: 54, exponent: 11 }, 2, floatAdd)).toThrow(
    "a mantissa has 4 to 53 bits, not 54",
  );
  const mixed = (builder, a) => floatAdd(builder, a, floatConstant(builder, DOUBLE, 1));
  expect(() => checkedModel(SINGLE, 1, mixed)).toThrow("different float formats");
});
