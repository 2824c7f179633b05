import { describe, expect, it } from "vitest";
import { pipeline } from "../../src/circuit/pipeliner.js";
import { estimate, inventoryOf } from "../../src/estimators/area.js";
import { addersPerStage, delayModel, multiplierFits } from "../../src/estimators/timing.js";
import { failureOf } from "../support/specs.js";
import { artix, boothProduct, circuitOf, randomCircuit, virtex } from "./trial-circuits.js";

const delays = delayModel(artix);

/** The longest register-to-register path, found by walking back from every block. */
function longestPathNs({ netlist, placements }, periodNs) {
  const finishes = new Map();
  let longest = delays.registerNs;
  for (const block of netlist.blocks) {
    const { stage } = placements.get(block);
    const timing = delays.timing(block, periodNs);
    const sources = new Set(block.operands.flatMap(({ bits }) => bits.flatMap((bit) => netlist.drivers[bit] ?? [])));
    const arrivals = [...sources].map((source) => {
      const { stage: start, registers } = placements.get(source);
      if (start + registers > stage) return Infinity;
      if (start + registers < stage) return 0;
      return registers > 0 ? delays.timing(source, periodNs).outputNs : finishes.get(source);
    });
    finishes.set(block, Math.max(0, ...arrivals) + (block.host ? 0 : timing.logicNs));
    longest = Math.max(longest, delays.registerNs + finishes.get(block), timing.innerNs);
  }
  return longest;
}

function adderChain(builder, x, y, length) {
  let total = x;
  for (let step = 0; step < length; step++) total = builder.low(builder.add(total, y), 20);
  return total;
}

describe("the pipeliner", () => {
  it("keeps every stage of random circuits within the period", () => {
    for (let seed = 0; seed < 150; seed++) {
      const periodNs = 9 + (seed % 7);
      const pipelined = pipeline(
        randomCircuit(seed, { widest: 20, steps: 120, rows: 8 }).circuit,
        delays,
        1e9 / periodNs,
      );
      const longest = longestPathNs(pipelined, periodNs);
      expect(longest, `seed ${seed}`).toBeLessThanOrEqual(periodNs + 1e-6);
      expect(Math.max(...pipelined.stageDelaysNs), `seed ${seed}`).toBeCloseTo(longest);
    }
  });

  it.each([100e6, 150e6, 300e6])("fills stages with as many adders as promised at %i Hz", (clockHertz) => {
    const circuit = circuitOf([20, 20], (builder, x, y) => adderChain(builder, x, y, 12));
    expect(pipeline(circuit, delays, clockHertz).latency).toBe(Math.ceil(12 / addersPerStage(artix, clockHertz, 20)));
  });

  it("registers even a plain wire", () => {
    const pipelined = pipeline(
      circuitOf([8], (builder, x) => builder.shift(x, -3)),
      delays,
      150e6,
    );
    expect([pipelined.latency, estimate(pipelined, artix)]).toEqual([1, { lut: 0, ff: 5, dsp: 0, bram: 0 }]);
  });

  it("builds only the bits of an adder that are read", () => {
    const circuit = circuitOf([30, 30], (builder, x, y) =>
      builder.narrow(builder.subtract(x, y), { min: -8n, max: 7n }),
    );
    expect(inventoryOf(pipeline(circuit, delays, 150e6), artix)).toMatchObject({
      features: { subtractorBit: 4 },
      ff: 4,
    });
  });

  it("places a cell with slack where it needs the fewest register bits", () => {
    const nets = {};
    const circuit = circuitOf([20, 20, 20, 2], (builder, x, y, z, small) => {
      nets.widens = builder.table(small, [0x12345n, 0xfedcbn, 0x55555n, 0x9a9a9n]);
      nets.narrows = builder.less(x, z);
      return [adderChain(builder, x, y, 5), nets.widens, nets.narrows];
    });
    const { stages, latency } = pipeline(circuit, delays, 300e6);
    expect([latency, stages[nets.widens], stages[nets.narrows]]).toEqual([5, 4, 0]);
  });

  it("keeps each Booth row in the stage of its subtractor, even where two share a row", () => {
    const circuit = circuitOf([-12, -12], (builder, a, b) =>
      builder.subtract(boothProduct(builder, a, b, 12), builder.booth(a, builder.slice(b, 1, 3))),
    );
    const { netlist, placements } = pipeline(circuit, delays, 300e6);
    const stagesOf = (op) =>
      netlist.blocks.filter(({ cell }) => cell.op === op).map((block) => placements.get(block).stage);
    expect(stagesOf("booth")).toEqual([0, 1, 2, 3, 4, 5, 6]);
    expect(stagesOf("subtract")).toEqual(stagesOf("booth"));
  });

  it("gives a DSP block a second result register only where the clock needs it", () => {
    const circuit = circuitOf([-25, -18], (builder, a, b) => builder.multiply(a, b, true));
    expect([150e6, 400e6].map((clockHertz) => pipeline(circuit, delays, clockHertz).latency)).toEqual([2, 3]);
  });

  it("refuses an impossible clock, naming the slowest operation and the fastest clock that works", () => {
    const span = { file: "spec.yaml", line: 7, column: 12, length: 5, lineText: "    value: a * b" };
    const circuit = circuitOf([-18, -18], (builder, a, b) => {
      const sum = builder.add(a, b);
      builder.origin = { name: "power", description: "18 x 18 bit product", span };
      return [sum, builder.multiply(a, b, false)];
    });
    const { kind, diagnostics } = failureOf(() => pipeline(circuit, delays, 5e9));
    expect([kind, diagnostics[0].span]).toEqual(["infeasible", span]);
    expect(diagnostics[0].message).toContain("`power` (18 x 18 bit product)");
    const megahertz = Number(diagnostics[0].help.match(/(\d+) MHz/)[1]);
    expect(pipeline(circuit, delays, megahertz * 1e6).latency).toBe(1);
    expect(() => pipeline(circuit, delays, (megahertz + 1) * 1e6)).toThrow("too fast");
  });
});

describe.each([artix, virtex])("the delays of $name", (device) => {
  it("fit two or three 20-bit adders, or an 18 x 18 LUT multiplier, in a stage at 150 MHz", () => {
    expect([2, 3]).toContain(addersPerStage(device, 150e6, 20));
    expect([18, 40].map((width) => multiplierFits(device, 150e6, width, width))).toEqual([true, false]);
  });

  it("promise only multipliers that the pipeliner takes", () => {
    for (let width = 2; width < 30; width++) {
      const circuit = circuitOf([-width, 12], (builder, a, b) => builder.multiply(a, b, false));
      const attempt = expect(() => pipeline(circuit, delayModel(device), 180e6));
      if (multiplierFits(device, 180e6, width, 12)) attempt.not.toThrow();
      else attempt.toThrow("too fast");
    }
  });
});
