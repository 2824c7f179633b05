import { describe, expect, it } from "vitest";
import { CircuitBuilder } from "../../../src/circuit/builder.js";
import { compileModel } from "../../../src/circuit/simulator.js";
import { buildCounter } from "../../../src/operators/sequences/counter.js";
import { buildLfsr, lfsrNext } from "../../../src/operators/sequences/lfsr.js";
import { buildP2lsg, p2lsgValue } from "../../../src/operators/sequences/p2lsg.js";
import { buildSobol, sobolColumn, sobolValue } from "../../../src/operators/sequences/sobol.js";
import { FAR_POINTS, FIRST_POINTS } from "./scipy-points.js";

const upTo = (count) => [...Array(count).keys()];

/** The nets' values, item after item. `build` is given a bit that is 1 at the items `pulses`. */
function run(build, items, pulses = []) {
  const builder = new CircuitBuilder();
  const pulse = builder.input("pulse", { min: 0n, max: 1n }, { width: 1, signed: false, fraction: 0 });
  for (const [at, net] of [build(builder, pulse)].flat(2).entries())
    builder.output(`net${at}`, net, { width: 40, signed: false, fraction: 0 });
  const model = compileModel(builder.finish(), { checked: true });
  return upTo(items).flatMap((item) => model([BigInt(pulses.includes(item))]));
}

describe("Sobol points", () => {
  it("equal SciPy's", () => {
    const pointAt = (index, dimensions, bits) =>
      upTo(dimensions).map((d) => Number(sobolValue(d, index, bits, "gray")));
    expect(upTo(32).map((index) => pointAt(index, 8, 5))).toEqual(FIRST_POINTS);
    for (const { index, point } of FAR_POINTS) expect(pointAt(index, 64, 30)).toEqual(point);
    expect(upTo(64).map((d) => sobolColumn(d, 1001, 30)[1000])).toEqual(FAR_POINTS[1].point);
    expect(upTo(32).map((i) => Number(sobolValue(5, i ^ (i >> 1), 5, "natural")))).toEqual(
      FIRST_POINTS.map((p) => p[5]),
    );
  });

  it.each(["gray", "natural"])("come from the circuit in %s order, in any lanes, past the wrap", (order) => {
    for (const [bits, periodBits] of [
      [4, 4],
      [3, 7],
      [12, 10],
    ]) {
      const count = 2 ** periodBits + 32;
      const serial = upTo(count).flatMap((i) => [0, 1, 6].map((d) => sobolValue(d, i % 2 ** periodBits, bits, order)));
      for (const lanes of [1, 2, 16]) {
        const options = { dimensions: [0, 1, 6], bits, lanes, order, periodBits };
        expect(run((builder) => buildSobol(builder, options), count / lanes)).toEqual(serial);
      }
    }
  });

  it("start again after a restart", () => {
    const build = (builder, restart) => buildSobol(builder, { dimensions: 1, bits: 3, order: "natural", restart });
    expect(run(build, 7, [2]).map(Number)).toEqual([0, 4, 2, 0, 4, 2, 6]);
  });
});

it("P2LSG reverses digits, serially and in lanes", () => {
  const bases = [2, 4, 8, 16, 256];
  expect(bases.map((base) => upTo(5).map((index) => Number(p2lsgValue(base, index, 8))))).toEqual([
    [0, 128, 64, 192, 32],
    [0, 64, 128, 192, 16],
    [0, 32, 64, 96, 128],
    [0, 16, 32, 48, 64],
    [0, 1, 2, 3, 4],
  ]);
  const distinct = (base) => new Set(upTo(256).map((index) => p2lsgValue(base, index, 8))).size;
  expect([8, 32, 64, 128].map(distinct)).toEqual([128, 64, 64, 128]);
  const serial = upTo(272).flatMap((index) => bases.map((base) => p2lsgValue(base, index, 8)));
  for (const lanes of [1, 8])
    expect(run((builder) => buildP2lsg(builder, { bases, bits: 8, lanes }), 272 / lanes)).toEqual(serial);
});

it("a counter has any period, and can wait", () => {
  for (const period of [1, 2, 5, 8, 253])
    expect(run((builder) => buildCounter(builder, { period: BigInt(period) }), 300)).toEqual(
      upTo(300).map((t) => BigInt(t % period)),
    );
  const waiting = (builder, advance) => buildCounter(builder, { period: 3n, advance });
  expect(run(waiting, 6, [1, 2, 4]).map(Number)).toEqual([0, 0, 1, 2, 2, 0]);
});

describe("an LFSR", () => {
  it("has the greatest period at every width, by the order of its matrix", () => {
    const apply = (matrix, state) => matrix.reduce((sum, column, k) => ((state >>> k) & 1 ? sum ^ column : sum), 0);
    for (let bits = 2; bits <= 32; bits++) {
      const powers = [upTo(bits).map((k) => Number(lfsrNext({ bits }, 1n << BigInt(k))))];
      while (powers.length < bits) powers.push(powers.at(-1).map((column) => apply(powers.at(-1), column)));
      const after = (steps) => powers.reduce((state, power, k) => ((steps >>> k) & 1 ? apply(power, state) : state), 1);
      const period = 2 ** bits - 1;
      expect(after(period)).toBe(1);
      for (let divisor = 1; divisor ** 2 <= period; divisor += 2) {
        if (period % divisor !== 0) continue;
        expect(after(divisor), `${bits} bits`).not.toBe(1);
        if (divisor > 1) expect(after(period / divisor), `${bits} bits`).not.toBe(1);
      }
    }
  });

  it.each([false, true])("visits every state in its circuit (zero inserted: %s)", (withZero) => {
    for (const bits of [2, 3, 8, 10]) {
      const [lfsr, period] = [{ bits, withZero, start: 3n }, 2 ** bits - Number(!withZero)];
      const states = run((builder) => buildLfsr(builder, lfsr), period + 1);
      expect(states).toEqual([3n, ...states.slice(0, -1).map((state) => lfsrNext(lfsr, state))]);
      expect([new Set(states).size, states[period]]).toEqual([period, 3n]);
    }
  });
});
