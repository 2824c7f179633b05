import { expect, test } from "vitest";
import { mt11213, mt19937 } from "../../../src/random/uniform/twister.js";
import { wordsOf } from "../../../src/random/values.js";
import { expectVerilogMatches, synthesised, targetOf } from "../../support/sources.js";
import answers from "./lut-twister-answers.json";

const target = targetOf();

test.each([mt19937, mt11213])("$name gives the answers of C++, one a clock", async (kind) => {
  const source = kind.build({}, target);
  const [seedWord, known] = [source.seedWord(5489n, 0), answers.twisters[kind.name]];
  const { words, rate } = await expectVerilogMatches(source, 10000, seedWord);
  for (const all of [words, wordsOf(source, source.stream(seedWord), 10000)]) {
    const picked = Object.keys(known).map((number) => all[Number(number) - 1].toString(16).padStart(8, "0"));
    expect(picked).toEqual(Object.values(known));
  }
  expect(rate).toBe(1);
  expect(source.estimate).toMatchObject({ dsp: 0, bram: 2 });
});

test("other lanes and long seeds have streams of their own, in Verilog too", async () => {
  const source = mt11213.build({}, target);
  const seedWords = [source.seedWord(0n, 0), source.seedWord(0n, 1), source.seedWord(2n ** 32n, 0), 2n ** 32n];
  expect(new Set(seedWords.flatMap((word) => wordsOf(source, source.stream(word), 500))).size).toBe(2000);
  await expectVerilogMatches(source, 400, seedWords[1]);
});

test("a clock too fast for the seeding sum is refused", () => {
  expect(() => mt19937.build({}, { ...target, clockHertz: 700e6 })).toThrow(/too fast/);
});

test("its estimate is within a tenth of Yosys where LUTs have four inputs", async () => {
  const on = targetOf("ice40hx8k", "50 MHz");
  const source = mt11213.build({}, on);
  expect(Math.abs(source.estimate.lut / (await synthesised(source, on)).lut - 1)).toBeLessThan(0.1);
});
