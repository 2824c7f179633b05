import { describe, expect, it } from "vitest";
import { pipeline } from "../../src/circuit/pipeliner.js";
import { compileModel } from "../../src/circuit/simulator.js";
import { estimate } from "../../src/estimators/area.js";
import { addersPerStage, delayModel } from "../../src/estimators/timing.js";
import { randomStatefulCircuit } from "./stateful-circuits.js";
import { artix, circuitOf } from "./trial-circuits.js";

const delays = delayModel(artix);
const WORD = { min: 0n, max: 2n ** 20n - 1n };

/** `before` adders lead to a loop of `inside` adders and `delay` registers, and `after` adders follow it. */
function loopOf({ before = 0, inside = 1, after = 0, delay = 1 }) {
  return circuitOf([20, 20], (builder, x, y) => {
    const chain = (start, term, length) =>
      Array.from({ length }).reduce((total) => builder.low(builder.add(total, term), 20), start);
    const term = chain(x, y, before);
    builder.origin = { name: "total", description: "running sum" };
    const registers = Array.from({ length: delay }, () => builder.register(WORD));
    const total = chain(registers.at(-1), term, inside);
    for (const [k, register] of registers.entries()) builder.feed(register, registers[k - 1] ?? total);
    return chain(total, y, after);
  });
}

describe("the model of a circuit with registers", () => {
  it.each([8, 70])("follows the definitions through streams of words of about %i bits", (widest) => {
    for (let seed = 0; seed < 40; seed++) {
      const { circuit, streams, expected } = randomStatefulCircuit(seed, { widest });
      const model = compileModel(circuit, { checked: seed % 2 === 0 });
      const results = streams.map((rows) => {
        model.reset();
        return rows.map((row) => model(row));
      });
      expect(results, `seed ${seed}`).toEqual(expected);
    }
  });

  it("carries its state from batch to batch", () => {
    const model = compileModel(loopOf({ delay: 2 }));
    const batch = (items) => [...model.batch([items, items], items.length)[0]];
    expect([batch([1, 10, 100]), batch([1000, 10000])]).toEqual([
      [1, 10, 101],
      [1010, 10101],
    ]);
    model.reset();
    expect(batch([7])).toEqual([7]);
  });
});

it.each([
  ["never fed", (builder) => builder.register(WORD)],
  ["must lie in [0, 3]", (builder, x) => builder.feed(builder.register({ min: 1n, max: 3n }), x)],
  ["not a register that waits", (builder, x) => builder.feed(x, x)],
])("the builder throws %j", (message, body) => expect(() => circuitOf([8], body)).toThrow(message));

describe("a loop", () => {
  it.each([100e6, 150e6, 300e6])("takes a clock for each stage of its own adders alone at %i Hz", (clockHertz) => {
    for (const inside of [1, 2, 3, 7]) {
      const { interval } = pipeline(loopOf({ before: 5, inside, after: 5 }), delays, clockHertz);
      expect(interval).toBe(Math.ceil(inside / addersPerStage(artix, clockHertz, 20)));
    }
  });

  it("names itself, and the fastest clock at which it closes in one", () => {
    const circuit = loopOf({ before: 2, inside: 6 });
    const [{ origin, closingHertz }] = pipeline(circuit, delays, 300e6).loops;
    expect(origin.name).toBe("total");
    expect([0, 1e6].map((more) => pipeline(circuit, delays, closingHertz + more).interval)).toEqual([1, 2]);
  });

  it("spreads over the intervals of all its registers", () => {
    // Seven stages of adders cross six stage boundaries, and each register may take up interval - 1 of them.
    const intervalWith = (delay) => pipeline(loopOf({ inside: 7, delay }), delays, 300e6).interval;
    expect([1, 2, 3, 5000].map(intervalWith)).toEqual([7, 4, 3, 2]);
  });

  it("closes through a DSP block in one slow clock", () => {
    const circuit = circuitOf([16], (builder, x) => {
      const state = builder.register({ min: 0n, max: 65535n });
      const next = builder.slice(builder.add(builder.multiply(state, x, true), builder.shift(x, 8)), 8, 16);
      builder.feed(state, next);
      return next;
    });
    const pipelined = [100e6, 150e6, 300e6].map((clockHertz) => pipeline(circuit, delays, clockHertz));
    expect(pipelined.map(({ interval }) => interval)).toEqual([1, 2, 4]);
    expect(pipelined.map((each) => estimate(each, artix).dsp)).toEqual([1, 1, 1]);
  });

  it("is priced as its adder, its state and its output register", () => {
    expect(estimate(pipeline(loopOf({}), delays, 150e6), artix)).toMatchObject({ lut: 21, ff: 40 });
  });
});

it("a register outside a loop costs no interval, however long the logic that feeds it", () => {
  const circuit = circuitOf([20], (builder, x) => {
    const state = builder.register(WORD);
    builder.feed(
      state,
      [1, 2, 3, 4].reduce((total, by) => builder.low(builder.add(total, builder.shift(x, -by)), 20), x),
    );
    return builder.add(state, x);
  });
  expect(pipeline(circuit, delays, 300e6)).toMatchObject({ interval: 1, loops: [] });
});

it("every stage of random circuits with registers meets the period", () => {
  for (let seed = 0; seed < 200; seed++) {
    const periodNs = 7 + (seed % 6);
    const { stageDelaysNs } = pipeline(randomStatefulCircuit(seed, { sizes: [] }).circuit, delays, 1e9 / periodNs);
    expect(Math.max(...stageDelaysNs), `seed ${seed}`).toBeLessThanOrEqual(periodNs + 1e-6);
  }
});

it.each([
  [2, 1],
  [7, 2],
])("a table with an index of %i bits from gates gives a latency of %i", (bits, latency) => {
  const values = Array.from({ length: 2 ** bits }, (_, k) => BigInt((k * k * 37) % 256));
  const circuit = circuitOf([bits, bits], (builder, a, b) => builder.table(builder.xor(a, b), values));
  expect(pipeline(circuit, delays, 50e6).latency).toBe(latency);
});
