import { describe, expect, it } from "vitest";
import { compileModel } from "../../src/circuit/simulator.js";
import { boothProduct, circuitOf, randomCircuit } from "./trial-circuits.js";

describe("the compiled model", () => {
  it.each([8, 30, 44, 120])("agrees with the definitions on random circuits of about %i bits", (widest) => {
    for (let seed = 0; seed < 60; seed++) {
      const { circuit, inputs, expected } = randomCircuit(seed, { widest, rows: 16 });
      expect(inputs.map(compileModel(circuit, { checked: seed % 2 === 0 })), `seed ${seed}`).toEqual(expected);
    }
  });

  it("gives the same words in batches of doubles", () => {
    const columnsOf = (rows) => rows[0].map((_, port) => Float64Array.from(rows, (row) => Number(row[port])));
    for (let seed = 0; seed < 40; seed++) {
      const { circuit, inputs, expected } = randomCircuit(seed, { widest: 40 });
      expect(compileModel(circuit).batch(columnsOf(inputs), inputs.length), `seed ${seed}`).toEqual(
        columnsOf(expected),
      );
    }
  });

  it("is exact on both sides of 2^53, and offers no batches beyond it", () => {
    const model = compileModel(circuitOf([53], (builder, x) => builder.add(x, builder.constant(2n))));
    expect(model([2n ** 53n - 1n])).toEqual([2n ** 53n + 1n]);
    expect(model.batch).toBeUndefined();
  });

  it("multiplies every pair of five-bit words by Booth rows", () => {
    const model = compileModel(circuitOf([-5, -5], (builder, a, b) => boothProduct(builder, a, b, 5)));
    for (let a = -16n; a < 16n; a++) {
      for (let b = -16n; b < 16n; b++) expect(model([a, b])).toEqual([a * b]);
    }
  });

  it("compiles a hundred thousand cells", () => {
    const circuit = circuitOf([20, 70], (builder, x, y) => {
      let total = y;
      for (let step = 0; step < 100_000; step++) total = builder.add(total, x);
      return total;
    });
    expect(compileModel(circuit)([12345n, 2n ** 69n])).toEqual([2n ** 69n + 1_234_500_000n]);
  });

  it("when checked, reports an input or a narrowed net outside its range", () => {
    const circuit = circuitOf([8, 8], (builder, x) => {
      builder.origin = { name: '"); throw 1; //', description: "sum" };
      return builder.narrow(builder.add(x, builder.constant(1n)), { min: 0n, max: 100n });
    });
    const model = compileModel(circuit, { checked: true });
    expect(model([99n, 0n])).toEqual([100n]);
    expect(() => model([100n, 0n])).toThrow("is 101, outside [1, 100]");
    expect(() => model([0n, 256n])).toThrow("input x1 is 256, outside [0, 255]");
    expect(() => model([0n])).toThrow("2 inputs, not 1");
  });
});
