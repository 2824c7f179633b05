import { describe, expect, it } from "vitest";
import { lessMargin, withMargin } from "../../src/estimators/margin.js";
import { exceeded } from "../../src/estimators/resources.js";
import { placeAndRoute } from "../../src/tools/nextpnr.js";
import { synthesise } from "../../src/tools/yosys.js";
import { artix } from "../circuit/trial-circuits.js";
import { build, buildToFolder } from "../support/designs.js";
import { failureOf, kernelSpec } from "../support/specs.js";

const DAMPED = {
  inputs: { x: { range: [-1, 1] }, t: { range: [0, 2] } },
  outputs: { y: { value: "x * exp(-t) + 0.3 * x[-1]", error: "2^-9" } },
};

describe("the margin", () => {
  it("lets in exactly the estimates whose need the budget covers, and adds no block", () => {
    for (let count = 0; count < 500; count++) {
      const budget = { lut: count, ff: count, dsp: count, bram: count };
      const most = lessMargin(budget, artix);
      const more = { lut: most.lut + 1, ff: most.ff + 1, dsp: count, bram: count };
      expect(exceeded(withMargin(most, artix), budget)).toEqual([]);
      expect(exceeded(withMargin(more, artix), budget)).toEqual(["lut", "ff"]);
    }
  });

  it("refuses a budget that only the bare estimate fits", () => {
    const sum = { inputs: DAMPED.inputs, outputs: { y: "x + t" }, wordlength: 24 };
    const { lut } = build(kernelSpec(sum)).description.estimate;
    const [{ message }] = failureOf(() => build(kernelSpec({ ...sum, budget: { lut } }))).diagnostics;
    expect(message).toContain("margin");
  });
});

describe("on an iCE40", () => {
  it("the budget that a refusal names holds the synthesised design, and nextpnr meets the clock", async () => {
    const within = (lut) => kernelSpec({ ...DAMPED, device: "ice40hx8k", clock: "60 MHz", budget: { lut } });
    const [{ help }] = failureOf(() => build(within(20))).diagnostics;
    const spec = within(Number(/budget\.lut to (\d+)/.exec(help)[1]));
    const { folder, description } = buildToFolder(spec);
    const { top, files, estimate } = description;
    const job = { folder, files, top, family: "ice40", useDsp: false, keepNetlist: true };
    const { resources, netlist } = await synthesise(job);
    expect(exceeded(resources, spec.target.budget)).toEqual([]);
    expect(Math.abs(estimate.lut / resources.lut - 1)).toBeLessThan(0.15);
    expect(Math.abs(estimate.ff / resources.ff - 1)).toBeLessThan(0.05);
    const { achievedHertz } = await placeAndRoute({ netlist, top, part: "hx8k", package: "ct256", clockHertz: 60e6 });
    expect(achievedHertz).toBeGreaterThanOrEqual(60e6);
  });
});
