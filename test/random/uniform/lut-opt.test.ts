import { expect, test } from "vitest";
import { isIrreducible, isPrimitive, linearComplexity } from "../../../src/random/uniform/gf2.js";
import { periodPrimes } from "../../../src/random/uniform/gf2-periods.js";
import { polynomialOf } from "../../../src/random/uniform/lut-network.js";
import { lutOpt, lutOptSum, matrixSource } from "../../../src/random/uniform/lut-opt.js";
import { PRINTED_MATRICES } from "../../../src/random/uniform/lut-opt-matrices.js";
import { dimensionGaps, SEARCH_SIZES, searchMatrix } from "../../../src/random/uniform/lut-opt-search.js";
import { wordsOf } from "../../../src/random/values.js";
import { expectVerilogMatches, targetOf } from "../../support/sources.js";
import answers from "./lut-twister-answers.json";

const target = targetOf();

test.each(answers.lutOpt)("the matrix with polynomial $polynomial gives the known answers", async (known) => {
  const printed = PRINTED_MATRICES.find(({ taps }) => taps.length === known.size);
  const network = { ...printed, taps: known.taps ?? printed.taps };
  expect(polynomialOf(network).toString(16)).toBe(known.polynomial);
  expect(isPrimitive(polynomialOf(network), periodPrimes(known.size))).toBe(true);
  for (const [at, [largest, sum]] of (known.gaps ?? []).entries()) {
    expect(dimensionGaps(network, network.outputs.slice(0, [32, known.size][at]))).toEqual({ largest, sum });
  }
  const source = known.taps ? matrixSource(network, target) : lutOpt.build({ width: known.size }, target);
  const expected = [...known.first.split(" "), known.output10000].map((hex) => BigInt(`0x${hex}`));
  const { words } = await expectVerilogMatches(source, 10000, 1n);
  for (const all of [words, wordsOf(source, source.stream(1n), 10000)]) {
    expect([...all.slice(0, 16), all[9999]]).toEqual(expected);
  }
});

test("the 32-bit matrix needs its repair", () => {
  const network = PRINTED_MATRICES[1];
  const polynomial = polynomialOf({ ...network, taps: network.taps.with(12, [17, 22, 31]) });
  expect(polynomial >> 32n === 1n && isIrreducible(polynomial)).toBe(false);
});

test("a searched matrix visits every state but zero", () => {
  for (const settings of [{ width: 8 }, { width: 12, taps: 3, search: 99 }, { width: 13, taps: 5 }]) {
    const source = lutOpt.build(settings, target);
    const period = 2 ** settings.width - 1;
    expect(new Set(wordsOf(source, source.stream(1n), period)).size).toBe(period);
  }
});

test("the search finds the known first selectors, and has the primes of each size", () => {
  expect([80, 81].map((size) => searchMatrix(size, 3, 0).selector)).toEqual([0x406, 0x1d2]);
  expect(SEARCH_SIZES.filter((size) => !periodPrimes(size))).toEqual([]);
  expect(() => lutOpt.build({ width: 200 }, target)).toThrow(/no search/);
  expect(() => lutOpt.build({}, target).stream(0n)).toThrow(/all zero/);
});

test.each([1, 2])("the sum with %i streams matches its Verilog, and its low bit is not linear", async (streams) => {
  const source = lutOptSum.build({ streams }, target);
  const { words, rate } = await expectVerilogMatches(source, 1100);
  const lowBits = words.filter((_, at) => at % streams === streams - 1).map((word) => Number(word & 1n));
  expect(linearComplexity(lowBits)).toBeGreaterThan(530);
  expect(rate).toBe(1);
  expect(() => source.stream(1n)).toThrow(/all zero/);
});
