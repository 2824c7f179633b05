import { expect, test } from "vitest";
import { CircuitBuilder } from "../../src/circuit/builder.js";
import { compileModel } from "../../src/circuit/simulator.js";
import { formatHolding } from "../../src/numbers/format.js";
import { convert } from "../../src/operators/convert.js";

function converter(from, droppedBits, to) {
  const builder = new CircuitBuilder();
  const word = builder.input("x", from, formatHolding(from, 0));
  builder.output("y", convert(builder, word, droppedBits, to), formatHolding(to, 0));
  return builder.finish();
}

const range = (min, max) => ({ min: BigInt(min), max: BigInt(max) });

test("rounds to nearest and clamps, on every word", () => {
  for (const from of [range(-37, 41), range(0, 15), range(20, 29), range(-16, -3)]) {
    for (const to of [range(-4, 4), range(0, 3), range(5, 5), range(2, 7), range(-200, 200)]) {
      for (const dropped of [-2, 0, 1, 2, 3, 9]) {
        const model = compileModel(converter(from, dropped, to), { checked: true });
        for (let word = from.min; word <= from.max; word++) {
          const nearest = Math.floor(Number(word) / 2 ** dropped + 0.5);
          expect(model([word])).toEqual([BigInt(Math.min(Math.max(nearest, Number(to.min)), Number(to.max)))]);
        }
      }
    }
  }
});

test("is only wires where nothing is dropped or clamped", () => {
  const operations = converter(range(-8, 7), -2, range(-32, 28)).cells.map(({ op }) => op);
  expect(operations.filter((op) => !["input", "constant", "shift"].includes(op))).toEqual([]);
});
