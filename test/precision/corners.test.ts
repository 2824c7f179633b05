import { describe, expect, it } from "vitest";
import { compiled, everyInput, expectWithinBounds } from "../support/datapaths.js";
import { renderedFailureOf } from "../support/specs.js";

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

  it.each([
    [{ formats: { x: { fraction: 0 } } }, "give pinned formats more fraction bits"],
    [{ wordlength: 6 }, "the errors outgrow the words"],
  ])("gives no figure for the error where rounding can cross a pole, with %j", (settings, remedy) => {
    const spec = { inputs: { x: { range: [1.5, 1.57] } }, outputs: { y: { value: "tan(x)", error: 400 } } };
    const text = renderedFailureOf(() => compiled({ ...spec, ...settings }));
    expect(text).toContain(remedy);
    expect(text).not.toMatch(/NaN|Infinity/);
  });
});
