import { describe, expect, it } from "vitest";
import { estimate } from "../../../src/estimators/area.js";
import { Interval } from "../../../src/numbers/interval.js";
import { seededRandom } from "../../../src/numbers/random.js";
import { Rational } from "../../../src/numbers/rational.js";
import { areaOf } from "../../../src/precision/hardware.js";
import { PipewrightError } from "../../../src/spec/diagnostic.js";
import { artix, pipelineNear } from "../../circuit/trial-circuits.js";
import { everyWord, operatorOf, sampledWords, TYPICAL, unitOf, worstShare } from "./units.js";

describe("a function operator", () => {
  it.each([
    ["exp", -40, 0, 5],
    ["exp", -2, 5, 7],
    ["log", 2 ** -10, 1, 10],
    ["log", 3, 6000, -2],
    ["sqrt", -0.01, 1, 10],
    ["sqrt", 2, 3, 9],
    ["cbrt", -9, 5, 6],
    ["reciprocal", 2 ** -10, 1, 10],
    ["reciprocal", -100, -0.5, 3],
    ["sin", -2e5, 2e5, -9],
    ["sin", -1, 2, 8],
    ["cos", -20, 30, 4],
    ["tan", -1.57, 1.57, 8],
    ["tan", 1.58, 4, 8],
    ["atan", -30, 90, 3],
    ["normcdf", -9, 7, 6],
  ])("keeps its contract on every word: %s on [%d, %d] with %d fraction bits", (f, lo, hi, inFraction) => {
    for (const [fraction, options] of [
      [-1, {}],
      [4, { guard: 3 }],
      [9, { bram: false }],
      [15, { guard: 1, dsp: true }],
    ]) {
      const unit = unitOf(f, lo, hi, inFraction, fraction, options);
      expect(unit.operator.error.hi).toBe(2 ** -(fraction + 1) * (1 + 2 ** -(options.guard ?? 0)));
      expect(worstShare(unit, everyWord(unit.words))).toBeLessThanOrEqual(1);
    }
  });

  it.each(TYPICAL.filter(([f]) => f !== "normcdf"))(
    "agrees with the machine at 24 and 53 bits: %s on [%d, %d]",
    (f, lo, hi) => {
      const machine = Math[f] ?? ((x) => 1 / x);
      for (const bits of [24, 53]) {
        const inFraction = bits - Math.ceil(Math.log2(Math.max(-lo, hi)));
        const unit = unitOf(f, lo, hi, inFraction, bits, { dsp: bits === 53 });
        for (const word of sampledWords(unit.words, seededRandom(bits), 600)) {
          const expected = machine(Number(word) / 2 ** inFraction);
          const error = unit.at(word).subtract(Rational.fromNumber(expected)).abs().toNumber();
          expect(error).toBeLessThanOrEqual(2 ** -bits + Math.abs(expected) * Number.EPSILON);
        }
      }
    },
  );

  it.each(TYPICAL)("keeps its contract at 64 bits, on a wider operand: %s on [%d, %d]", (f, lo, hi) => {
    const unit = unitOf(f, lo, hi, 80, 64, { guard: 2, dsp: true });
    const share = worstShare(unit, sampledWords(unit.words, seededRandom(4), 200));
    expect(share).toBeLessThanOrEqual(1);
    expect(share).toBeGreaterThan(0.5);
  });

  it.each([
    ["reciprocal", 1e-5, 1, 40, 10],
    ["tan", 0, Math.PI / 2 - 1e-9, 60, 4],
    ["tan", 199_998.51, 200_001.6, 30, 16],
    ["cos", -1e22, 1e22, 10, 20],
    ["atan", -1e30, 1e30, 20, 14],
    ["sqrt", 0, 1e24, 30, -20],
    ["log", 1e-30, 1e30, 110, 12],
    ["normcdf", -1e6, 1e6, 53, 53],
    ["exp", -4000, -3000, 10, 70],
  ])("keeps its contract at the extremes: %s on [%d, %d]", (f, lo, hi, inFraction, fraction) => {
    const unit = unitOf(f, lo, hi, inFraction, fraction);
    expect(worstShare(unit, sampledWords(unit.words, seededRandom(5), 300))).toBeLessThanOrEqual(1);
  });

  it("keeps exp on [-4000, 0] in [0, 1] and within its bound, at every word", () => {
    const unit = unitOf("exp", -4000, 0, 5, 16);
    expect(unit.operator.range).toEqual(new Interval(0, 1));
    const wrong = everyWord(unit.words).filter((word) => {
      const y = unit.at(word).toNumber();
      return y < 0 || y > 1 || Math.abs(y - Math.exp(Number(word) / 32)) > 2 ** -16;
    });
    expect(wrong).toEqual([]);
    expect(unit.at(0n).toNumber()).toBe(1);
  });

  it.each([-3, 0, 12])("promises the natural bounds with %d fraction bits", (fraction) => {
    const rangeOf = (f) => operatorOf(f, -50, 50, 8, fraction).operator.range;
    for (const f of ["exp", "sqrt", "normcdf"]) expect(rangeOf(f).lo).toBe(0);
    for (const f of ["sin", "cos", "normcdf"]) expect(rangeOf(f).magnitude).toBeLessThanOrEqual(1);
  });

  it("is a constant for one word or a loose tolerance, and a table for a few words", () => {
    // With one LUT for each slice of a table, whatever the fit says.
    const counting = { ...artix, costs: { lut: { tableSlice: 1 } } };
    const logicOf = ({ circuit }) => estimate(pipelineNear(circuit, 200), counting).lut;
    const single = unitOf("log", 3, 3, 0, 60);
    expect(worstShare(single, [3n])).toBeLessThanOrEqual(1);
    expect(logicOf(single)).toBe(0);
    expect(logicOf(unitOf("atan", 5, 500, 10, 1))).toBe(0);
    expect(logicOf(unitOf("sin", 0, 3.9, 4, 20))).toBeLessThanOrEqual(22);
  });

  it("uses no block that it may not", () => {
    const { circuit } = unitOf("sqrt", 0, 4, 30, 28, { bram: false });
    expect(estimate(pipelineNear(circuit, 200), artix)).toMatchObject({ dsp: 0, bram: 0 });
  });

  it.each([
    ["log", 0, 1, /no bound/],
    ["tan", 1, 2, /no bound/],
    ["exp", 0, 600, /accurate bits/],
  ])("refuses %s on [%d, %d] with a remedy", (f, lo, hi, message) => {
    const build = () => unitOf(f, lo, hi, 20, 20);
    expect(build).toThrow(PipewrightError);
    expect(build).toThrow(message);
  });
});

describe("the forecast", () => {
  it.each(TYPICAL)("is within 30 per cent of the estimate: %s on [%d, %d]", (f, lo, hi) => {
    for (const [bits, dsp] of [
      [14, false],
      [22, true],
      [36, false],
    ]) {
      const { operator, circuit } = unitOf(f, lo, hi, bits + 2, bits, { guard: 1, dsp });
      const used = estimate(pipelineNear(circuit, 200), artix);
      const area = areaOf({ ...used, ff: used.ff - circuit.outputs[0].format.width });
      expect(Math.abs(areaOf(operator.cost) / area - 1)).toBeLessThan(0.3);
    }
  });

  it.each(TYPICAL)("grows with accuracy: %s on [%d, %d]", (f, lo, hi) => {
    const areas = Array.from({ length: 40 }, (_, bits) => areaOf(operatorOf(f, lo, hi, 40, bits).operator.cost));
    for (let bits = 1; bits < areas.length; bits++) expect(areas[bits]).toBeGreaterThanOrEqual(0.99 * areas[bits - 1]);
    expect(areas[39]).toBeGreaterThan(2 * areas[12]);
  });
});
