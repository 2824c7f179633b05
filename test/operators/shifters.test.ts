import { describe, expect, it } from "vitest";
import { CircuitBuilder } from "../../src/circuit/builder.js";
import { compileModel } from "../../src/circuit/simulator.js";
import { formatHolding } from "../../src/numbers/format.js";
import { normalise, shiftLeftBy, shiftRightBy, shiftRightSticky } from "../../src/operators/shifters.js";

function modelOf(ranges, make) {
  const builder = new CircuitBuilder();
  const inputs = ranges.map(([min, max], k) => builder.input(`x${k}`, { min, max }, formatHolding({ min, max }, 0)));
  for (const [k, net] of make(builder, ...inputs).entries()) {
    builder.output(`y${k}`, net, formatHolding(builder.range(net), 0));
  }
  return compileModel(builder.finish(), { checked: true });
}

describe("shifters", () => {
  it.each([
    [0n, 31n, 0n, 5n],
    [-20n, 9n, 2n, 37n],
    [-8n, -1n, 3n, 3n],
  ])("shift [%d, %d] by [%d, %d]", (min, max, least, most) => {
    const ranges = [
      [min, max],
      [least, most],
    ];
    const model = modelOf(ranges, (builder, x, by) => [
      shiftLeftBy(builder, x, by),
      shiftLeftBy(builder, x, by, 6),
      shiftRightBy(builder, x, by),
      ...Object.values(shiftRightSticky(builder, x, by)),
    ]);
    for (let x = min; x <= max; x++) {
      for (let by = least; by <= most; by++) {
        expect(model([x, by])).toEqual([x << by, (x << by) & 63n, x >> by, x >> by, BigInt((x >> by) << by !== x)]);
      }
    }
  });

  it.each([1, 4, 7, 9])("normalise every word of %d bits, up to every limit", (width) => {
    for (let most = 0; most <= width; most++) {
      const model = modelOf([[0n, 2n ** BigInt(width) - 1n]], (builder, x) => [
        ...Object.values(normalise(builder, x, width, most)),
        normalise(builder, x, width).count,
      ]);
      for (let x = 0; x < 2 ** width; x++) {
        const zeros = Math.clz32(x) - 32 + width;
        const count = Math.min(most, zeros);
        expect(model([BigInt(x)])).toEqual([x << count, count, zeros].map(BigInt));
      }
    }
  });
});
