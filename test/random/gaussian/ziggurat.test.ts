import { describe, expect, it } from "vitest";
import { compileModel } from "../../../src/circuit/simulator.js";
import { normalTail, normcdf } from "../../../src/numbers/distributions.js";
import { chiSquareTest, kolmogorovTest } from "../../../src/numbers/statistics.js";
import { buildZiggurat, ziggurat } from "../../../src/random/gaussian/ziggurat.js";
import { FORMAT, ZigguratBuilder } from "../../../src/random/gaussian/ziggurat-builder.js";
import { layersOf } from "../../../src/random/gaussian/ziggurat-layers.js";
import { LOG_ERROR, negatedLog, tailCircuit } from "../../../src/random/gaussian/ziggurat-tail.js";
import { valuesOf } from "../../../src/random/values.js";
import { expectVerilogMatches, targetOf } from "../../support/sources.js";

const target = targetOf();
const usual = ziggurat.build({}, target);

describe("a Ziggurat's parts", () => {
  it("has Marsaglia and Tsang's constants", () => {
    for (const [count, r, area] of [
      [128, 3.442619856, 9.912563035e-3],
      [256, 3.654152885, 4.928673234e-3],
    ]) {
      expect(layersOf(count).r).toBeCloseTo(r, 8);
      expect(layersOf(count).area).toBeCloseTo(area, 11);
    }
  });

  it("has a logarithm with the paper's error, in every octave", () => {
    const builder = new ZigguratBuilder(target);
    builder.output("log", negatedLog(builder, builder.bitsIn("word", 32)), { ...FORMAT, width: 33 });
    const model = compileModel(builder.finish(), { checked: true });
    const errors = Array.from({ length: 32 * 64 }, (_, at) => {
      const word = Math.floor(2 ** (at / 64));
      return Math.abs(Number(model([BigInt(word)])[0]) / 2 ** 27 + Math.log(word / 2 ** 32));
    });
    expect(Math.max(...errors)).toBeCloseTo(0.885e-3, 4);
    expect(Math.max(...errors)).toBeLessThan(LOG_ERROR);
  });

  it("rejects a zero uniform, and reaches as far as the least other one takes it", () => {
    const { r } = layersOf(256);
    const model = compileModel(tailCircuit(r, target));
    expect([0n, 0n, 1n, 0n].map((word) => model([word])[1])).toEqual([0n, 0n, 0n, 1n]);
    expect(usual.tailReach.value).toBeCloseTo(r + (32 * Math.LN2) / r, 3);
  });

  it("refuses other numbers of layers", () => {
    expect(() => ziggurat.build({ layers: 200 }, target)).toThrow(/200 layers/);
  });
});

describe("a Ziggurat's values", () => {
  it("pass chi-square and Kolmogorov-Smirnov at 10^7, with the right mass beyond r", () => {
    const [count, perUnit, reach] = [1e7, 1024, 10];
    const bins = new Float64Array(2 * reach * perUnit);
    const stream = usual.stream(usual.seedWord(1n, 0));
    let beyond = 0;
    for (let block = 0; block < 100; block++) {
      for (const value of valuesOf(usual, stream, count / 100)) {
        bins[Math.floor((value + reach) * perUnit)]++;
        if (Math.abs(value) > 3.654152885) beyond++;
      }
    }
    const upTo = (bin) => normcdf(bin / perUnit - reach);
    const [observed, expected] = [new Array(160).fill(0), new Array(160).fill(0)];
    let [below, distance] = [0, 0];
    bins.forEach((inBin, bin) => {
      observed[bin >> 7] += inBin;
      expected[bin >> 7] += count * (upTo(bin + 1) - upTo(bin));
      below += inBin;
      distance = Math.max(distance, Math.abs(below / count - upTo(bin + 1)));
    });
    expect(below).toBe(count);
    expect(chiSquareTest(observed, expected).pValue).toBeGreaterThan(0.01);
    expect(distance * Math.sqrt(count)).toBeLessThan(1.63);
    expect(Math.abs(beyond - 2.58e-4 * count)).toBeLessThan(3 * Math.sqrt(2.58e-4 * count));
  }, 60_000);

  it.each([2, 3.5, 4, 6, 8])("follow the normal tail when forced beyond %d", (from) => {
    const values = valuesOf(usual, usual.tailStream(usual.seedWord(2n, 0), from), 4000);
    const shares = values.map((value) => 0.5 + (Math.sign(value) * normalTail(Math.abs(value))) / normalTail(from) / 2);
    expect(kolmogorovTest(shares).pValue).toBeGreaterThan(1e-3);
  });
});

describe("a Ziggurat in Verilog", () => {
  it.each([
    [{ layers: 512, form: "direct" }, 3000],
    [{ layers: 128, form: "ram-efficient", units: 2 }, 2000],
  ])(
    "matches its model, at its stated rate: %o",
    async (settings, beats) => {
      const generator = ziggurat.build(settings, target);
      expect(Math.abs((await expectVerilogMatches(generator, beats)).rate - generator.rate)).toBeLessThan(0.012);
    },
    60_000,
  );

  it("shares its tail unit in a fixed order, where few layers make tails common", async () => {
    const generator = buildZiggurat(4, "ram-efficient", 3, target);
    const { words } = await expectVerilogMatches(generator, 500);
    const isTail = words.map((word) => Math.abs(Number(word)) / 2 ** 27 > layersOf(4).r);
    expect(isTail.filter(Boolean).length).toBeGreaterThan(20);
    expect(isTail.some((is, at) => is && isTail.slice(at - (at % 3), at).includes(true))).toBe(true);
  }, 60_000);
});
