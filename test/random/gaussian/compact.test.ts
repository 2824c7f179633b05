import { describe, expect, it } from "vitest";
import { pairCircuit } from "../../../src/random/gaussian/box-muller-generator.js";
import { optionsFor } from "../../../src/random/gaussian/box-muller-transform.js";
import { compactBoxMuller } from "../../../src/random/gaussian/compact.js";
import { designCompact } from "../../../src/random/gaussian/compact-design.js";
import { compactRadius } from "../../../src/random/gaussian/compact-radius.js";
import { expectVerilogMatches, targetOf } from "../../support/sources.js";
import { failureOf } from "../../support/specs.js";
import { bandPValue, checkedModel, exactRadius, randomWords } from "./box-muller-reference.js";

const target = targetOf();

/** Both ends and some of the inside of every segment, and the clamped words, each with its exact radius. */
function* wordsOfEverySegment(depth, partBits, inside) {
  const [bits, parts, random] = [depth + partBits, 1n << BigInt(partBits), randomWords(3)];
  const distances = [0n, parts - 1n];
  for (let offsetBits = 0; offsetBits < depth - 1; offsetBits++) {
    for (let part = parts; part < 2n * parts; part++) {
      const first = part << BigInt(offsetBits);
      distances.push(first, first + (1n << BigInt(offsetBits)) - 1n);
      for (let k = 0; k < inside; k++) distances.push(first + random(offsetBits));
    }
  }
  for (const distance of distances) {
    const [one, clamped] = [1n << BigInt(bits), distance < parts ? parts : distance];
    yield [distance, exactRadius(clamped, bits)];
    yield [one - 1n - distance, exactRadius(one - clamped, bits)];
  }
}

describe.each([
  [32, 496, 6.66],
  [64, 1008, 9.42],
])("the compact generator with %i input bits", (inputBits, segments, reach) => {
  const design = designCompact(inputBits, 3, target);

  it(`has f within 1e-3 in each of ${segments} segments`, () => {
    const radius = compactRadius(inputBits, 3, optionsFor(target));
    const model = checkedModel([radius.inputBits], (builder, u) => [radius.build(builder, u)]);
    let worst = 0;
    for (const [word, exact] of wordsOfEverySegment(inputBits, 3, 16)) {
      worst = Math.max(worst, Math.abs(Number(model([word])[0]) / 4096 - exact));
    }
    expect(radius.segments).toBe(segments);
    expect(worst).toBeLessThanOrEqual(radius.error);
    expect(radius.error).toBeLessThan(1e-3);
  });

  it(`reaches ${reach} sigma with three multipliers`, () => {
    const [, largest] = checkedModel([design.radiusBits, 12], design.build)([0n, 0n]);
    expect(Number(largest) / 2048).toBeCloseTo(reach, 2);
    expect(design.reach).toBeCloseTo(reach, 2);
    expect(pairCircuit(design).cells.filter(({ op }) => op === "multiply")).toHaveLength(3);
  });

  it("matches its model in Verilog", async () => {
    const { rate } = await expectVerilogMatches(compactBoxMuller.build({ inputBits }, target), 100);
    expect(rate).toBe(1);
  });
});

describe("the compact generator", () => {
  it.each([
    [16, 1, "ice40hx8k"],
    [32, 3, "xc7a200t"],
    [64, 3, "xc4vsx55"],
    [128, 4, "xc7a200t"],
  ])("keeps to its accuracy at every angle, with %i bits and 2^%i parts on %s", (depth, partBits, device) => {
    const design = designCompact(depth, partBits, targetOf(device, "40 MHz"));
    const model = checkedModel([design.radiusBits, 12], design.build);
    const words = [...wordsOfEverySegment(depth, partBits, 2)];
    let worst = 0;
    for (let k = 0; k < Math.max(4096, words.length); k++) {
      const [[word, radius], angle] = [words[k % words.length], (k * 1237) % 4096];
      const turn = ((angle + 0.5) * Math.PI) / 2048;
      const [sine, cosine] = model([word, BigInt(angle)]).map((sample) => Number(sample) / 2048);
      worst = Math.max(worst, Math.abs(sine - radius * Math.sin(turn)), Math.abs(cosine - radius * Math.cos(turn)));
    }
    expect(worst).toBeLessThanOrEqual(design.accuracy);
    expect(worst).toBeGreaterThan(design.accuracy / 3);
  });

  it("passes chi-square in the paper's four bands at 64 bits", () => {
    const generator = compactBoxMuller.build({ inputBits: 64 }, target);
    const ends = [0, 4.5, 6, 7.5, 9.4];
    for (let band = 0; band < 4; band++) {
      expect(bandPValue(generator, ends[band], ends[band + 1], 30_000)).toBeGreaterThan(0.01);
    }
  });

  it("offers the fewest bits and parts that meet the needs", () => {
    expect(compactBoxMuller.candidates({ tailReach: 9.4 })).toEqual([{ inputBits: 64, parts: 8 }]);
    for (const accuracy of [1e-2, 3e-3, 1.2e-3, 8.5e-4]) {
      const [settings] = compactBoxMuller.candidates({ accuracy });
      expect(compactBoxMuller.build(settings, target).accuracy.value).toBeLessThanOrEqual(accuracy);
      expect(designCompact(32, Math.log2(settings.parts) - 1, target).accuracy).toBeGreaterThan(accuracy);
    }
    for (const needs of [{ tailReach: 14 }, { accuracy: 4e-4 }]) expect(compactBoxMuller.candidates(needs)).toEqual([]);
  });

  it("refuses parts that are not a power of two", () => {
    expect(failureOf(() => compactBoxMuller.build({ parts: 7 }, target)).message).toMatch(/not a power of two/);
  });
});
