import { expect, test } from "vitest";
import { build } from "../support/designs.js";
import { kernelSpec, pipelineSpec } from "../support/specs.js";

const CHAIN = {
  inputs: { x: { range: [-1, 1] }, g: { range: [-1, 1] } },
  let: { scaled: "x * g", limited: "max(scaled, -0.5)" },
  outputs: { y: { value: "limited + x", error: "2^-14" } },
};

test("stages follow the order of the expression, and each fits the clock", () => {
  const { description, summary, stageReport } = build(kernelSpec({ ...CHAIN, clock: "250 MHz" }));
  const { stages, latency } = description;
  const firstOf = (wanted) => stages.findIndex(({ operations }) => operations.some(({ name }) => name === wanted));
  expect(stages).toHaveLength(latency);
  expect(firstOf("scaled")).toBe(0);
  expect(firstOf("limited")).toBeGreaterThan(0);
  expect(firstOf("y")).toBeGreaterThanOrEqual(firstOf("limited"));
  const slowest = Math.max(...stages.map(({ delayNs }) => delayNs));
  expect(slowest).toBeLessThanOrEqual(4);
  expect(summary.join("\n")).toContain(`an estimated ${slowest.toFixed(2)} ns of 4.00 ns`);
  expect(stageReport.filter((line) => /^ +\d+ +[\d.]+ ns/.test(line))).toHaveLength(latency);
});

test("a pipeline has stages for each function", () => {
  const program = { program: ["w = f(u, v)"], results: ["w"], size: 1000 };
  const { description, summary } = build(pipelineSpec({ ...program, functions: { f: CHAIN } }));
  expect(description.functions.f.stages).toHaveLength(description.functions.f.latency);
  expect(summary.join("\n")).toMatch(/Slowest stage: \d+ of f,/);
});
