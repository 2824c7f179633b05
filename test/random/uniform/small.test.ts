import { describe, expect, it } from "vitest";
import { compileModel } from "../../../src/circuit/simulator.js";
import { bitsOf } from "../../../src/random/seeds.js";
import { ciprngMc, ciprngXor } from "../../../src/random/uniform/ciprng.js";
import { binomialCount } from "../../../src/random/uniform/ciprng-flips.js";
import { lcgRoot } from "../../../src/random/uniform/pcg-root.js";
import { SMALL_GENERATORS } from "../../../src/random/uniform/small.js";
import { WordBuilder } from "../../../src/random/uniform/small-words.js";
import { thundering, thunderingSeedWord } from "../../../src/random/uniform/thundering.js";
import { wordsOf } from "../../../src/random/values.js";
import { benchOutput, expectVerilogMatches, synthesised, targetOf } from "../../support/sources.js";
import {
  CIPRNG_MC,
  CIPRNG_XOR,
  knownWords,
  pinnedWords,
  ROOT,
  SMALL,
  seedWordOf,
  THUNDERING,
} from "./small-answers.js";

const target = targetOf();
const small = (name, on = target) => SMALL_GENERATORS.find((kind) => kind.name === name).build({}, on);
const statesOf = (...names) => names.map((name) => SMALL[name].state);

/** The bench holds every simulated word to the model, so this pins both. */
async function expectKnown(source, seedWord, answers) {
  const { words, rate } = await expectVerilogMatches(source, 10_000, seedWord);
  expect(pinnedWords(words)).toEqual(knownWords(answers));
  expect(rate / source.rate).toBeCloseTo(1, 1.7);
}

describe("the small generators", () => {
  it.each(Object.keys(SMALL))("%s gives its known answers, and refuses a zero state", async (name) => {
    const source = small(name);
    await expectKnown(source, seedWordOf(SMALL[name].state), SMALL[name]);
    expect(() => source.stream(0n)).toThrow(/zero/);
  });

  it("refuse a Tausworthe component whose only set bits are unused, in Verilog too", async () => {
    const source = small("taus88");
    const dead = seedWordOf("33278541 00000007 a5d77088");
    expect(() => source.stream(dead)).toThrow(/bits 35 to 63/);
    const unchecked = { ...source, stream: () => source.stream(source.seedWord(1n, 0)) };
    expect(await benchOutput(unchecked, 4, dead)).toMatch(/^FAIL.*bits 35 to 63/m);
  });

  it("give pcg32 without DSP blocks", async () => {
    const source = small("pcg32", targetOf("ice40hx8k", "60 MHz"));
    const { words } = await expectVerilogMatches(source, 40, seedWordOf(SMALL.pcg32.state));
    expect(words.slice(0, 16)).toEqual(knownWords(SMALL.pcg32).slice(0, 16));
    expect(source.estimate.dsp).toBe(0);
  });

  it("are candidates only where they meet the needs", () => {
    const meeting = (needs) =>
      SMALL_GENERATORS.filter((kind) => kind.candidates(needs).length > 0).map(({ name }) => name);
    expect(meeting({ isNonLinear: true })).toEqual(["pcg32"]);
    expect(meeting({ bitsPerClock: 33, periodLog2: 100 })).toEqual(["lfsr258", "xorshift128+"]);
  });
});

describe("CIPRNG", () => {
  it("gives the known answers of XOR", () =>
    expectKnown(
      ciprngXor.build({}, target),
      seedWordOf(...statesOf("xorshift64", "xorshift128+", "lfsr113")),
      CIPRNG_XOR,
    ));

  it("gives the known answers of MC, at its mean rate", () =>
    expectKnown(ciprngMc.build({}, target), seedWordOf(...statesOf("taus88", "lfsr113")), CIPRNG_MC));

  it("spends a clock on each draw of MC, and one on each later count", async () => {
    const { rate } = await expectVerilogMatches(
      ciprngMc.build({}, target),
      16,
      seedWordOf(...statesOf("taus88", "lfsr113")),
    );
    expect(16 / rate).toBeCloseTo(
      CIPRNG_MC.draws.slice(1).reduce((sum, draws) => sum + draws, 16),
      0,
    );
  });

  it("steps the count at each cumulative sum of Pascal's row", () => {
    const words = new WordBuilder();
    const model = compileModel(words.finish([binomialCount(words, words.input("word_in", 32)[0])]));
    let [row, sum] = [[1n], 0n];
    while (row.length < 33) row = [...row, 0n].map((ways, at, above) => ways + (above[at - 1] ?? 0n));
    for (let m = 0; m < 32; m++) {
      sum += row[m];
      expect([...model([sum - 1n]), ...model([sum])]).toEqual([BigInt(m), BigInt(m + 1)]);
    }
    expect(
      knownWords(SMALL.taus88)
        .slice(0, 16)
        .map((word) => Number(model([word])[0])),
    ).toEqual(CIPRNG_MC.counts);
  });

  it.each([ciprngXor, ciprngMc])("builds every combination of $name, and refuses a zero state", (kind) => {
    const { choices } = kind.settings.combination;
    const firsts = choices.map((combination) => {
      const source = kind.build({ combination }, target);
      expect(() => source.stream(0n)).toThrow(/zero/);
      return wordsOf(source, source.stream(source.seedWord(1n, 0)), 4).join();
    });
    expect(new Set(firsts).size).toBe(choices.length);
  });
});

describe("ThundeRiNG", () => {
  const rootWord = seedWordOf(SMALL.pcg32.state);

  it("has the authors' root", () => {
    const stream = lcgRoot(target).stream(rootWord);
    expect(pinnedWords(wordsOf({ format: { width: 64 } }, stream, 10_000))).toEqual(knownWords(ROOT));
  });

  it("gives both sets of known answers, aligned across three links", async () => {
    const known = [...THUNDERING.authors, ...THUNDERING.wideSpacing];
    const seedWord = seedWordOf(SMALL.pcg32.state, ...known.map(({ state }) => state));
    const { words } = await expectVerilogMatches(
      thundering.build({ streams: 8, streamsPerLink: 3 }, target),
      10_000,
      seedWord,
    );
    expect(known.map((_, stream) => pinnedWords(words.filter((_, at) => at % 8 === stream)))).toEqual(
      known.map(knownWords),
    );
  });

  it("spaces its decorrelators by jumping ahead", () => {
    const seedWord = thunderingSeedWord(rootWord, seedWordOf(SMALL.xorshift128.state), 64);
    for (const { stream, state } of THUNDERING.wideSpacing)
      expect(bitsOf(seedWord, 128 + 192 * stream, 192)).toBe(seedWordOf(state));
  });

  it("refuses a zero decorrelator", () => {
    expect(() => thundering.build({ streams: 1 }, target).stream(rootWord)).toThrow(/zero/);
  });

  it("takes no more DSP blocks for more streams, after Yosys", async () => {
    const on = targetOf("ice40up5k", "12 MHz");
    const roomy = { ...on, budget: { ...on.budget, dsp: 16 } };
    const [one, three] = await Promise.all(
      [1, 3].map((streams) => synthesised(thundering.build({ streams }, roomy), roomy)),
    );
    expect(one.dsp).toBeGreaterThan(0);
    expect(three.dsp).toBe(one.dsp);
    expect(three.ff).toBeGreaterThan(one.ff + 2 * 128);
  });
});
