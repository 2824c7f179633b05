import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { CircuitBuilder } from "../../src/circuit/builder.js";
import { formatHolding } from "../../src/numbers/format.js";
import { MEANINGS, spanOf } from "./trial-circuits.js";

const rangesIn = (min, max) => fc.array(fc.bigInt({ min, max }), { minLength: 2, maxLength: 2 }).map(spanOf);
const [word, bit] = [rangesIn(-20n, 20n), rangesIn(0n, 1n)];
const every = ({ min, max }) => Array.from({ length: Number(max - min) + 1 }, (_, k) => min + BigInt(k));
const combinations = (ranges) =>
  ranges.reduce((rows, range) => rows.flatMap((row) => every(range).map((value) => [...row, value])), [[]]);

function withInputs(...ranges) {
  const builder = new CircuitBuilder();
  return [builder, ...ranges.map((range, k) => builder.input(`x${k}`, range, formatHolding(range, 0)))];
}

describe("the range of a cell is the least that holds every result", () => {
  it.each([
    ["shift", [word], [fc.integer({ min: -7, max: 7 })]],
    ["low", [word], [fc.nat(7)]],
    ["concat", [word, rangesIn(0n, 7n)], [fc.integer({ min: 3, max: 5 })]],
    ["add", [word, word, bit], []],
    ["subtract", [word, word, bit], []],
    ["multiply", [word, word], [fc.boolean()]],
    ["booth", [word, rangesIn(0n, 7n)], []],
    ["and", [word, word], []],
    ["or", [word, word], []],
    ["xor", [word, word], []],
    ["less", [word, word], []],
    ["equal", [word, word], []],
    ["mux", [bit, word, word], []],
    ["table", [rangesIn(0n, 5n)], [fc.array(fc.bigInt(), { minLength: 6, maxLength: 9 })]],
  ])("%s", (method, operands, settings) => {
    const property = fc.property(fc.tuple(...operands), fc.tuple(...settings), (ranges, rest) => {
      const [builder, ...nets] = withInputs(...ranges);
      const results = combinations(ranges).map((values) => MEANINGS[method](...values, ...rest));
      expect(builder.range(builder[method](...nets, ...rest))).toEqual(spanOf(results));
    });
    fc.assert(property, { seed: 1, numRuns: 400 });
  });

  it.each(["add", "subtract", "multiply", "and", "or", "xor", "less", "equal"])("%s of a net and itself", (method) => {
    const property = fc.property(word, (range) => {
      const [builder, x] = withInputs(range);
      expect(builder.range(builder[method](x, x))).toEqual(spanOf(every(range).map((a) => MEANINGS[method](a, a))));
    });
    fc.assert(property, { seed: 1 });
  });
});

describe("the builder", () => {
  const byte = { min: -128n, max: 127n };

  it("shares equal cells, whichever way round they commute", () => {
    const [builder, x, y] = withInputs(byte, byte);
    expect(builder.add(x, y)).toBe(builder.add(y, x));
    expect(builder.multiply(x, y, true)).toBe(builder.multiply(y, x, true));
    expect(builder.multiply(x, y, true)).not.toBe(builder.multiply(x, y, false));
    expect(builder.subtract(x, y)).not.toBe(builder.subtract(y, x));
  });

  it("folds constants and identities", () => {
    const [builder, x] = withInputs(byte);
    const [zero, one, eight] = [0n, 1n, 8n].map((value) => builder.constant(value));
    expect(builder.add(zero, x, zero)).toBe(x);
    expect(builder.multiply(eight, x, true)).toBe(builder.shift(x, 3));
    expect(builder.shift(builder.shift(x, 3), -3)).toBe(x);
    expect(builder.less(x, builder.constant(128n))).toBe(one);
    expect(builder.subtract(eight, one, one)).toBe(builder.constant(6n));
  });

  it("narrows to the part that both ranges hold", () => {
    const [builder, x] = withInputs(byte);
    expect(builder.range(builder.narrow(x, { min: 3n, max: 500n }))).toEqual({ min: 3n, max: 127n });
    expect(() => builder.narrow(x, { min: 200n, max: 500n })).toThrow("cannot narrow");
  });

  it("counts depth in levels of logic", () => {
    const [builder, x, y] = withInputs(byte, byte);
    const product = builder.shift(builder.multiply(x, y, false), -2);
    expect([x, product, builder.add(product, x)].map((net) => builder.depth(net))).toEqual([0, 3, 4]);
  });

  it("refuses what would overflow or be undefined", () => {
    const [builder, x] = withInputs(byte);
    expect(() => builder.output("y", x, { width: 7, signed: true, fraction: 0 })).toThrow("port y holds");
    expect(() => builder.output("x0", x, formatHolding(byte, 0))).toThrow("already a port");
    expect(() => builder.concat(x, x, 8)).toThrow("low part");
    expect(() => builder.mux(x, x, x)).toThrow("select");
    expect(() => builder.table(builder.low(x, 2), [1n, 2n, 3n])).toThrow("table index");
  });
});
