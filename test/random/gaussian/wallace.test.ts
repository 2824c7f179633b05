import { describe, expect, it } from "vitest";
import { compileModel } from "../../../src/circuit/simulator.js";
import { normcdf } from "../../../src/numbers/distributions.js";
import { seededRandom } from "../../../src/numbers/random.js";
import { kolmogorovTest } from "../../../src/numbers/statistics.js";
import { wallace } from "../../../src/random/gaussian/wallace.js";
import { Mixer, mixerCircuit } from "../../../src/random/gaussian/wallace-mixer.js";
import { valuesOf } from "../../../src/random/values.js";
import { expectVerilogMatches, targetOf } from "../../support/sources.js";

const usual = wallace.build({}, targetOf());
const sample = (generator, seed, lane, count) =>
  valuesOf(generator, generator.stream(generator.seedWord(seed, lane)), count);
const dot = (a, b) => a.reduce((sum, value, at) => sum + value * b[at], 0);

describe("the mixer", () => {
  const format = { width: 16, signed: true, fraction: 11 };

  it("has Wallace's four matrices, but for the order of their columns", () => {
    const published = [
      ["++-+", "+-++", "+---", "---+"],
      ["+---", "+-++", "++-+", "---+"],
      ["+-++", "--+-", "---+", "-+++"],
      ["-+--", "--+-", "-+++", "+++-"],
    ];
    published.forEach((rows, matrix) => {
      const columns = [0, 1, 2, 3].map((column) => {
        const words = new Int32Array(4).fill(2, column, column + 1);
        new Mixer(format).mix(words, 0, matrix);
        return words;
      });
      expect(columns.map((words) => [...words].map((word) => (word > 0 ? "+" : "-")).join("")).sort()).toEqual(
        [0, 1, 2, 3].map((column) => rows.map((row) => row[column]).join("")).sort(),
      );
      expect(columns.flatMap((a) => columns.map((b) => dot(a, b))).join("")).toBe("4000040000400004");
    });
  });

  it("equals its circuit on full-scale words, which saturate", () => {
    const random = seededRandom(1);
    const words = new Int32Array(4004).map(() => [-32768, 32767, random() * 65536 - 32768][Math.floor(random() * 3)]);
    const matrices = [...words].map(() => Math.floor(random() * 4));
    const model = compileModel(mixerCircuit(format), { checked: true });
    const built = [...words].map((word, at) => Number(model([word, at % 4, matrices[at]].map(BigInt))[0]));
    const mixer = new Mixer(format);
    for (let at = 0; at < 4000; at += 4) mixer.mix(words, at, matrices[at + 3]);
    expect(built.slice(4)).toEqual([...words.subarray(0, 4000)]);
  });

  it("keeps the sum of squares within one group's sum, where plain rounding would add a half a step", () => {
    const random = seededRandom(2);
    let words = Int32Array.of(30, -7, 11, 2, 19);
    const [mixer, energy] = [new Mixer(format), dot(words, words)];
    let worst = 0;
    for (let step = 0; step < 50_000; step++) {
      mixer.mix(words, 0, Math.floor(random() * 4));
      words = Int32Array.of(words[4], ...words.subarray(0, 4));
      worst = Math.max(worst, Math.abs(dot(words, words) - energy));
    }
    expect(worst).toBeGreaterThan(0);
    expect(worst).toBeLessThanOrEqual(2 * Math.sqrt(energy + worst) + 1);
  });
});

describe("the Wallace generator", () => {
  it("matches its model in Verilog, through stalls and resets", async () => {
    expect((await expectVerilogMatches(usual, 2500)).rate).toBe(1);
  }, 60_000);

  it("passes Kolmogorov-Smirnov, also at its least width", () => {
    const narrow = wallace.build({ width: 16 }, targetOf());
    for (const [seed, generator] of [usual, usual, usual, narrow].entries()) {
      expect(kolmogorovTest(sample(generator, BigInt(seed), 0, 200_000).map(normcdf)).pValue).toBeGreaterThan(1e-3);
    }
  });

  it("gives lanes and seeds that are unrelated from their first values, in sign and in size", () => {
    const count = 20_000;
    const [first, ...others] = [sample(usual, 1n, 0, count), sample(usual, 1n, 1, count), sample(usual, 2n, 0, count)];
    const sizes = (values) => values.map((value) => (value * value - 1) / Math.SQRT2);
    for (const other of others) {
      expect(Math.abs(dot(first, other))).toBeLessThan(4 * Math.sqrt(count));
      expect(Math.abs(dot(sizes(first), sizes(other)))).toBeLessThan(4 * Math.sqrt(count));
    }
  });
});
