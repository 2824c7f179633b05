import { describe, expect, it } from "vitest";
import { exceeded } from "../../../src/estimators/resources.js";
import { normcdf } from "../../../src/numbers/distributions.js";
import { kolmogorovTest } from "../../../src/numbers/statistics.js";
import { boxMuller } from "../../../src/random/gaussian/box-muller.js";
import { designBoxMuller } from "../../../src/random/gaussian/box-muller-design.js";
import { valuesOf } from "../../../src/random/values.js";
import { expectVerilogMatches, targetOf } from "../../support/sources.js";
import { bandPValue, checkedModel, exactRadius, randomWords } from "./box-muller-reference.js";

const target = targetOf();
const generator = boxMuller.build({}, target);

/** Against doubles, for each angle with u0 random, tiny and near 1. */
function worstError(design, angles) {
  const { radiusBits, angleBits, format } = design;
  const model = checkedModel([radiusBits, angleBits], design.build);
  const [random, top] = [randomWords(1), (1n << BigInt(radiusBits)) - 1n];
  let worst = 0;
  angles.forEach((angle, k) => {
    const turn = (2 * Math.PI * Number(angle)) / 2 ** angleBits;
    const short = () => random(1 + (Number(random(16)) % radiusBits));
    for (const u0 of [random(radiusBits), k % 2 ? random(3) + 1n : short(), top - short()]) {
      const radius = u0 === 0n ? 0 : exactRadius(u0, radiusBits);
      const [sine, cosine] = model([u0, angle]).map((word) => Number(word) * 2 ** -format.fraction);
      worst = Math.max(worst, Math.abs(sine - radius * Math.sin(turn)), Math.abs(cosine - radius * Math.cos(turn)));
    }
  });
  return worst;
}

describe("Box-Muller at 16 bits and 8.2 sigma", () => {
  const design = designBoxMuller(16, 48, target);

  it("proves one last place with the paper's fraction bits for e, f and g", () => {
    expect(generator.format).toEqual({ width: 16, signed: true, fraction: 11 });
    expect(generator.accuracy).toEqual({ value: design.accuracy, basis: "proved" });
    expect(design.accuracy).toBeLessThan(2 ** -11);
    expect(generator.tailReach.value).toBeCloseTo(8.1573, 4);
    expect(generator.tableBits).toBeLessThanOrEqual(24_704);
    const { e, f, g } = design.precisions;
    expect([e.fraction, f.fraction, g.fraction]).toEqual([24, 13, 15]);
  });

  it.each(["xc4vsx55", "ice40up5k"])("fits, with no more table bits than the paper, on %s", (device) => {
    const other = targetOf(device, "30 MHz");
    const { tableBits, accuracy, estimate } = boxMuller.build({}, other);
    expect(exceeded(estimate, other.budget)).toEqual([]);
    expect(tableBits).toBeLessThanOrEqual(24_704);
    expect(accuracy.value).toBeLessThan(2 ** -11);
  });

  it("keeps to its bound at all 65,536 angles", () => {
    const worst = worstError(
      design,
      Array.from({ length: 65_536 }, (_, k) => BigInt(k)),
    );
    expect(worst).toBeLessThanOrEqual(design.accuracy);
    expect(worst).toBeGreaterThan(0.8 * design.accuracy);
  });

  it("gives 0 for u0 = 0, and its reach for the next word", () => {
    const model = checkedModel([48, 16], design.build);
    expect(model([0n, 1234n])).toEqual([0n, 0n]);
    expect(model([1n, 0n])).toEqual([0n, BigInt(Math.round(exactRadius(1n, 48) * 2048))]);
  });

  it("is normal, in the body and in forced tails", () => {
    const values = valuesOf(generator, generator.stream(generator.seedWord(1n, 0)), 200_000);
    expect(kolmogorovTest(values.map(normcdf)).pValue).toBeGreaterThan(0.01);
    for (const from of [0, 3, 6]) expect(bandPValue(generator, from, from + 1.5, 30_000)).toBeGreaterThan(0.01);
    expect(() => generator.tailStream(generator.seedWord(1n, 0), 8.2)).toThrow(/a tail starts/);
  });

  it("gives two values a clock in Verilog, as its model does", async () => {
    const { rate, words } = await expectVerilogMatches(generator, 100);
    expect([rate, words.length]).toEqual([1, 200]);
  });
});

describe("Box-Muller at other widths and reaches", () => {
  it.each([
    [8, 12, "xc7a200t"],
    [9, 46, "xc7a200t"],
    [16, 48, "ice40hx8k"],
    [24, 64, "lfe5u-85f"],
    [32, 121, "xc7a200t"],
  ])("is within a last place at %i bits, with %i of u0, on %s", (width, radiusBits, device) => {
    const design = designBoxMuller(width, radiusBits, targetOf(device, "40 MHz"));
    const random = randomWords(2);
    // The axes come often: a wave is reflected there, and the radius's error is at its largest.
    const angles = Array.from({ length: 1500 }, (_, k) =>
      k % 3 ? random(design.angleBits) : random(2) << BigInt(design.angleBits - 2),
    );
    expect(design.accuracy).toBeLessThan(2 ** -design.format.fraction);
    expect(design.reach + design.accuracy).toBeLessThan(2 ** (width - 1 - design.format.fraction));
    expect(worstError(design, angles)).toBeLessThanOrEqual(design.accuracy);
  });

  it.each([
    [8, 4, "ice40hx8k"],
    [24, 10, "xc7a200t"],
  ])("matches its model in Verilog at %i bits and %d sigma on %s", async (width, tail, device) => {
    await expectVerilogMatches(boxMuller.build({ width, tail }, targetOf(device, "60 MHz")), 20);
  });

  it("offers the narrowest output that meets the needs", () => {
    const [settings] = boxMuller.candidates({ tailReach: 8.2, accuracy: 1e-4 });
    const { tailReach, accuracy } = boxMuller.build(settings, target);
    expect(settings.width).toBe(19);
    expect(tailReach.value).toBeGreaterThanOrEqual(8.2);
    expect(accuracy.value).toBeLessThanOrEqual(1e-4);
    for (const needs of [{ tailReach: 14 }, { accuracy: 1e-10 }, { periodLog2: 100 }]) {
      expect(boxMuller.candidates(needs)).toEqual([]);
    }
  });
});
