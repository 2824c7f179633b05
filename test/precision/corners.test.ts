import { describe, expect, it } from "vitest";
import { compiled, everyInput, expectWithinBounds } from "../support/datapaths.js";

describe("corners that random kernels rarely reach", () => {
  it.each(["optimise", "uniform", 12])("keeps `or` exact beside a 1 whose format rounds it, under %s", (wordlength) => {
    const design = compiled({
      wordlength,
      inputs: { x: { range: [-2, 2], fraction: 2 } },
      let: { one: "1" },
      formats: { one: { fraction: -1 } },
      outputs: {
        y: { value: "if(x > 0.5 or x < -0.5, x, 0.25)", error: 0.1 },
        z: { value: "one", error: 4 },
      },
    });
    expect(expectWithinBounds(design, everyInput(design.kernel))).toBeLessThanOrEqual(1);
  });
});
