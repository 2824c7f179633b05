import { describe, expect, it } from "vitest";
import { fitDelays } from "../../scripts/calibration/delays.js";
import { deviceNamed } from "../../scripts/calibration/designs.js";
import { nonNegativeFit } from "../../scripts/calibration/least-squares.js";
import { modelledNs, probeCircuits } from "../../scripts/calibration/probes.js";

const row = (counts, value, scale = 1) => ({ counts, value, scale });

describe("the non-negative fit", () => {
  it("solves a consistent system", () => {
    const weights = nonNegativeFit([row([1, 2], 8), row([3, 1], 9), row([1, 1], 5)], [0, 0], 0);
    expect(weights[0]).toBeCloseTo(2, 6);
    expect(weights[1]).toBeCloseTo(3, 6);
  });

  it("holds at zero a weight that would be negative, and refits the other", () => {
    // Unconstrained, the answer is (2, -1).
    expect(nonNegativeFit([row([1, 0], 2), row([1, 1], 1)], [1, 1], 0)).toEqual([1.5, 0]);
  });

  it("weighs each miss by its scale, and keeps the prior of a feature that no row has", () => {
    const [seen, unseen] = nonNegativeFit([row([1, 0], 1, 1), row([1, 0], 2, 2)], [0, 7], 0);
    expect(seen).toBeCloseTo((1 + 2 / 4) / (1 + 1 / 4), 9);
    expect(unseen).toBe(7);
  });
});

it("the probes tell every fitted delay apart", () => {
  const delay = { registerNs: 1.3, lutNs: 0.8, carryEndsNs: 0.4, carryBitNs: 0.07, boothNs: 0.9, compressorNs: 1.1 };
  const [device, circuits] = [deviceNamed("ice40hx8k"), probeCircuits()];
  const planted = circuits.map((circuit) => modelledNs(circuit, { ...device, costs: { delay } }));
  const fitted = fitDelays(circuits, planted, device).delay;
  for (const [name, ns] of Object.entries(delay)) expect(fitted[name], name).toBeCloseTo(ns, 3);
});
