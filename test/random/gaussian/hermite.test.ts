import { expect, test } from "vitest";
import { compileModel } from "../../../src/circuit/simulator.js";
import { inverseNormalTail } from "../../../src/numbers/distributions.js";
import { seededRandom } from "../../../src/numbers/random.js";
import { technologyOf } from "../../../src/precision/hardware.js";
import { hermiteInversion } from "../../../src/random/gaussian/hermite.js";
import { hermiteCircuit } from "../../../src/random/gaussian/hermite-circuit.js";
import { hermiteSegments } from "../../../src/random/gaussian/hermite-segments.js";
import { qualityReport } from "../../../src/random/quality.js";
import { valuesOf } from "../../../src/random/values.js";
import { expectVerilogMatches, targetOf } from "../../support/sources.js";

const HALF = 2 ** 31;
const target = targetOf();
const generator = hermiteInversion.build({}, target);
const segments = hermiteSegments();
const model = compileModel(hermiteCircuit(segments, { technology: technologyOf(target), dsp: true }), {
  checked: true,
});
const outputAt = (code) => new Float32Array(Uint32Array.of(Number(model([BigInt(code)])[0])).buffer)[0];

const random = seededRandom(1);
const distances = [
  ...segments.flatMap(({ start }, index) => {
    const codes = (segments[index + 1]?.start ?? HALF) - start;
    return [
      start,
      start + 1,
      start + codes - 1,
      ...Array.from({ length: 60 }, () => start + Math.floor(random() * codes)),
    ];
  }),
  ...Array.from({ length: 2048 }, (_, code) => [code, HALF - 1 - code]).flat(),
].filter((distance) => distance > 0);

test("at most 256 segments hold 20 bits at their ends, inside them and at the extreme codes", () => {
  expect(segments.length).toBeLessThanOrEqual(256);
  expect(segments.flatMap((segment) => segment.coefficients).every((value) => value >= 0 && value < 2 ** 127)).toBe(
    true,
  );
  const errors = distances.map(
    (distance) => outputAt(HALF + distance) / inverseNormalTail((HALF - distance) / 2 ** 32) - 1,
  );
  expect(Math.max(...errors.map(Math.abs))).toBeLessThanOrEqual(2 ** -20);
});

test("the circuit is a plain search, then Horner's rule rounded towards zero, with the sign restored", () => {
  const truncated = (value) => {
    const unit = 2 ** (Math.floor(Math.log2(value)) - 23);
    return value === 0 ? 0 : Math.floor(value / unit) * unit;
  };
  const expected = distances.map((distance) => {
    const { start, coefficients } = segments.findLast((segment) => segment.start <= distance);
    const offset = truncated((distance - start) / 2 ** 32);
    return coefficients.reduceRight((sum, coefficient) => truncated(coefficient + truncated(sum * offset)));
  });
  expect(distances.map((distance) => outputAt(HALF + distance))).toEqual(expected);
  expect(distances.map((distance) => -outputAt(HALF - distance))).toEqual(expected);
});

test("the middle gives exactly 0, and both ends 6.2303", () => {
  expect(outputAt(HALF)).toBe(0);
  expect(generator.tailReach.value).toBeCloseTo(6.2303, 4);
  expect([0, 1, 2 ** 32 - 1].map(outputAt)).toEqual([-1, -1, 1].map((sign) => sign * generator.tailReach.value));
});

test("the stated errors cover the worst that a run through every code found", () => {
  const code = HALF + 2147462059;
  expect(Math.abs(outputAt(code) - inverseNormalTail(1 - code / 2 ** 32))).toBeLessThan(generator.accuracy.value);
  expect(generator.accuracy.value).toBe(2 ** -20);
  expect(generator.notes[0]).toContain("within 2^-21");
});

test("the Verilog gives the model's values, one a clock", async () => {
  expect((await expectVerilogMatches(generator, 300)).rate).toBe(1);
});

test("it passes the quality report, forced tails included", () => {
  const { passed, rows } = qualityReport(generator, "gaussian", [generator.seedWord(1n, 0), generator.seedWord(1n, 1)]);
  expect(rows.filter((row) => row.test === "forced-tail")).toHaveLength(3);
  expect(passed).toBe(true);
});

test("a forced tail gives every code beyond it, and no other", () => {
  const values = new Set(valuesOf(generator, generator.tailStream(generator.seedWord(1n, 0), 6), 500));
  expect(values).toEqual(new Set([1, 2, 3, 4].flatMap((code) => [outputAt(code), -outputAt(code)])));
});

test("it is no candidate beyond its reach or its accuracy", () => {
  expect(hermiteInversion.candidates({ tailReach: 6.2, accuracy: 1e-5 })).toEqual([{}]);
  expect([{ tailReach: 6.3 }, { accuracy: 1e-8 }, { periodLog2: 100 }].flatMap(hermiteInversion.candidates)).toEqual(
    [],
  );
});
