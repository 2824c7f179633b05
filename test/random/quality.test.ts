import { createCipheriv } from "node:crypto";
import { describe, expect, test } from "vitest";
import { qualityReportSchema } from "../../src/emit/formats/random.js";
import { inverseNormalTail, normalTail } from "../../src/numbers/distributions.js";
import { kolmogorovTest } from "../../src/numbers/statistics.js";
import { qualityReport } from "../../src/random/quality.js";
import { complexityShare } from "../../src/random/quality-dependence.js";
import { linearComplexity } from "../../src/random/uniform/gf2.js";

/** Words beyond suspicion: AES in counter mode. */
function soundWords(seed) {
  const cipher = createCipheriv("aes-128-ctr", Buffer.from(`${seed}`.padStart(16)), Buffer.alloc(16));
  let [block, at] = [Buffer.alloc(0), 0];
  return () => {
    if (at === block.length) [block, at] = [cipher.update(Buffer.alloc(16384)), 0];
    at += 4;
    return block.readUInt32LE(at - 4);
  };
}

const streamOf = (next) => ({
  fill(limbs) {
    for (let at = 0; at < limbs.length; at++) limbs[at] = next();
  },
});

const generatorOf = (limbsFrom, more = {}) => ({
  format: { width: 32, signed: false, fraction: 0 },
  streams: 1,
  isLinear: false,
  periodLog2: { value: 32, basis: "quoted" },
  stream: (seed) => streamOf(limbsFrom(seed)),
  ...more,
});

/** `draw` takes a source of reals in (0, 1), and `drawTail` also where the tail starts. */
function gaussianOf(draw, { fraction = 11, drawTail } = {}) {
  const limbs = (seed, value) => {
    const next = soundWords(seed);
    const real = () => (next() + 0.5) / 2 ** 32;
    return () => Math.round(value(real) * 2 ** fraction) & 0xffff;
  };
  return generatorOf((seed) => limbs(seed, draw), {
    format: { width: 16, signed: true, fraction },
    tailReach: { value: 8.2, basis: "quoted" },
    tailStream:
      drawTail && ((seed, from) => streamOf(limbs(`${seed}/${from.toFixed(1)}`, (real) => drawTail(real, from)))),
  });
}

const normal = (real) => Math.sqrt(-2 * Math.log(real())) * Math.cos(2 * Math.PI * real());
const signed = (real, size) => (real() < 0.5 ? -size : size);
const normalBeyond = (real, from) => signed(real, inverseNormalTail(real() * normalTail(from)));

function failures(generator, distribution = "uniform", seeds = [1n]) {
  const { rows, passed } = qualityReportSchema.parse(qualityReport(generator, distribution, seeds));
  const failed = rows.filter(({ verdict }) => verdict === "fail").map((row) => row.test);
  expect(passed).toBe(failed.length === 0);
  return failed;
}

const mapped = (change) => (seed) => {
  const next = soundWords(seed);
  return () => change(next(), next);
};

describe("a sound generator", () => {
  test("has uniform p-values, and a histogram of all its samples", () => {
    const reports = [1n, 2n, 3n, 4n].flatMap((seed) => [
      qualityReport(generatorOf(soundWords, { streams: 2 }), "uniform", [seed, seed + 10n]),
      qualityReport(gaussianOf(normal, { drawTail: normalBeyond }), "gaussian", [seed + 20n, seed + 30n]),
    ]);
    for (const { passed, histogram, rows } of reports) {
      expect(passed).toBe(true);
      expect(histogram).toHaveLength(64);
      expect(histogram.reduce((sum, bin) => sum + bin.count, 0)).toBe(rows[0].samples);
      expect(histogram.reduce((sum, bin) => sum + bin.expected, 0)).toBeCloseTo(rows[0].samples, 6);
    }
    const continuous = reports.flatMap(({ rows }) => rows).filter((row) => row.test !== "linear-complexity");
    expect(kolmogorovTest(continuous.map((row) => row.pValue)).pValue).toBeGreaterThan(0.01);
    expect(reports[1].rows.findLast((row) => row.test === "forced-tail").name).toContain("7.5");
  });

  test("passes on a coarse grid", () => {
    expect(failures(gaussianOf(normal, { fraction: 2, drawTail: normalBeyond }), "gaussian")).toEqual([]);
  });

  test("is not tested so far out that it has few values left", () => {
    const drawTail = (real, from) => {
      const value = normalBeyond(real, from);
      return Math.abs(value) < 7.5 ? value : Math.round(value * 8) / 8;
    };
    expect(failures(gaussianOf(normal, { drawTail }), "gaussian")).toEqual([]);
  });

  test.each([1, 13, 96])("passes with %d bits", (width) => {
    const limbs = mapped((word) => word >>> Math.max(0, 32 - width));
    expect(failures(generatorOf(limbs, { format: { width, signed: false, fraction: 0 } }))).toEqual([]);
  });
});

describe("a bad generator fails", () => {
  test("with one bit set 52% of the time", () => {
    const biased = mapped((word, next) => (next() % 25 === 0 ? word | (1 << 11) : word));
    expect(failures(generatorOf(biased))).toContain("chi-square");
  });

  test("as RANDU does", () => {
    const randu = () => {
      let state = 1;
      return () => {
        state = Math.imul(state, 65539) & 0x7fffffff;
        return state;
      };
    };
    const failed = failures(generatorOf(randu, { format: { width: 31, signed: false, fraction: 0 } }));
    expect(failed).toEqual(expect.arrayContaining(["chi-square", "pairs", "linear-complexity"]));
  });

  test("as a sum of 12 uniforms", () => {
    const sum = (real) => {
      let total = -6;
      for (let term = 0; term < 12; term++) total += real();
      return total;
    };
    expect(failures(gaussianOf(sum), "gaussian")).toEqual(expect.arrayContaining(["chi-square", "tail-mass"]));
  });

  test("with a mean of 0.02", () => {
    expect(
      failures(
        gaussianOf((real) => normal(real) + 0.02),
        "gaussian",
      ),
    ).toContain("kolmogorov-smirnov");
  });

  test("with a tail of the right shape but 15 times the weight", () => {
    const heavy = (real) => (real() < 14 * 2.58e-4 ? normalBeyond(real, 3.654) : normal(real));
    expect(failures(gaussianOf(heavy), "gaussian")).toContain("tail-mass");
  });

  test("with a tail that stops short of its stated reach", () => {
    const drawTail = (real, from) => Math.max(-7.6, Math.min(7.6, normalBeyond(real, from)));
    expect(failures(gaussianOf(normal, { drawTail }), "gaussian")).toEqual(["forced-tail"]);
  });

  test("with two equal lanes", () => {
    expect(failures(generatorOf(soundWords), "uniform", [1n, 2n, 1n])).toContain("stream-correlation");
  });

  test.each([2, 100])("with one of %d streams a shifted copy", (streams) => {
    const shifted = (seed) => {
      const [next, words] = [soundWords(seed), []];
      return () => {
        const copy = words.length % streams === 1 ? words[words.length - 1 - 5 * streams] : undefined;
        words.push(copy ?? next());
        return words.at(-1);
      };
    };
    const { rows } = qualityReport(generatorOf(shifted, { streams }), "uniform", [1n]);
    expect(rows.find((row) => row.test === "stream-correlation")).toMatchObject({
      verdict: "fail",
      name: expect.stringContaining("lane 0 stream 0 and lane 0 stream 1, lag 5"),
    });
  });

  test("with values that now and then come again", () => {
    const echoing = (seed) => {
      const [next, words] = [soundWords(seed), []];
      return () => words[words.push(next() % 50 === 0 ? (words.at(-3) ?? 0) : next()) - 1];
    };
    expect(failures(generatorOf(echoing))).toEqual(["serial-correlation"]);
  });

  test("if it is linear, unless it says so", () => {
    const xorshift = () => {
      let state = 2463534242;
      return () => {
        state ^= state << 13;
        state ^= state >>> 17;
        state ^= state << 5;
        return state;
      };
    };
    expect(failures(generatorOf(xorshift))).toEqual(["linear-complexity", "linear-complexity"]);
    const { passed, rows } = qualityReport(generatorOf(xorshift, { isLinear: true }), "uniform", [1n]);
    expect(passed).toBe(true);
    expect(rows.at(-1)).toMatchObject({ statistic: 32, verdict: "expected-failure" });
  });
});

test.each([9, 10])("the shares of linear complexity are those among all sequences of %d bits", (bits) => {
  const all = Array.from({ length: 2 ** bits }, (_, word) =>
    linearComplexity(Array.from({ length: bits }, (_, at) => (word >> at) & 1)),
  );
  for (let most = 0; most <= bits; most++) {
    expect(complexityShare(most, bits)).toBeCloseTo(all.filter((length) => length <= most).length / all.length, 12);
  }
});
