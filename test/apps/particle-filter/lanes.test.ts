import { expect, test } from "vitest";
import { particleFilterApp as app } from "../../../src/apps/particle-filter/app.js";
import { withMargin } from "../../../src/estimators/margin.js";
import { addResources, exceeded } from "../../../src/estimators/resources.js";
import { parseSchedule, scheduleAt } from "../../../src/partition/schedule.js";
import { context, renderedFailureOf } from "../../support/specs.js";
import { filterOf } from "./filters.js";

const KEYS = {
  particles: 512,
  steps: 50,
  state: { x: { range: [-4, 4], initial: 0, next: "x / 2 + uniform(-1, 1)" } },
  observations: { z: { range: [-4, 4] } },
  log_likelihood: "-abs(z - x)",
  outputs: { mean: "x", square: "x^2" },
};

function built(keys) {
  const spec = filterOf({ ...KEYS, ...keys });
  const { description, files, summary } = app.build(spec, context);
  return { ...description.particleFilter, description, files, summary: summary.join("\n"), target: spec.target };
}

test("a larger budget buys more lanes and a faster filter, which fits it with its wrapper", () => {
  const designs = [2500, 4500, 6500, 100000].map((lut) => built({ budget: { lut } }));
  for (const [at, { lanes, clocksPerStep, description, target }] of designs.entries()) {
    const used = addResources(description.estimate, description.wrapper.estimate);
    expect(exceeded(withMargin(used, target.device), target.budget)).toEqual([]);
    expect(lanes).toBeGreaterThan(designs[at - 1]?.lanes ?? 0);
    expect(clocksPerStep).toBeLessThan(designs[at - 1]?.clocksPerStep ?? Infinity);
  }
  expect(designs.map(({ lanesLimit }) => lanesLimit)).toEqual(["budget", "budget", "budget", "particles"]);
  expect(designs[3].lanes).toBe(512 / 64);
});

test("without a budget there are at most 16 lanes, and a stated one lifts that", () => {
  const keys = { particles: 17 * 64, outputs: { mean: "x" } };
  expect([built(keys).lanes, built({ ...keys, budget: { lut: "100%" } }).lanes]).toEqual([16, 17]);
});

test("where only DSP blocks keep lanes out, products move to logic", () => {
  const { dsp } = built({ particles: 256, lanes: 1 }).description.estimate;
  const { lanes, description } = built({ particles: 256, budget: { dsp } });
  expect(lanes).toBe(4);
  expect(description.estimate.dsp).toBeLessThanOrEqual(dsp);
});

test("the plan is that of the Verilog: one load, and every step at its slowest", () => {
  const { plan, clocksPerStep, files } = built({ lanes: 5, platform: { reconfiguration: { time: "1 ms" } } });
  const spareClocks = (plan.seconds - 1e-3) * 100e6 - 50 * clocksPerStep;
  // The start makes the particles once, and the last division overlaps nothing.
  expect(spareClocks).toBeGreaterThan((2 * 512) / 5);
  expect(spareClocks).toBeLessThan(clocksPerStep + 100);
  expect(plan.configurations.map(({ lanes }) => Object.values(lanes))).toEqual([Array(5).fill(5)]);
  const stored = scheduleAt(parseSchedule(files.get("schedule.json")), 512);
  expect([stored.loads, stored.seconds]).toEqual([1, plan.seconds]);
});

test("a plan that reconfigures pays for its loads, and for moving the particles at each", () => {
  const withLoads = (time, link) => built({ budget: { lut: 3500 }, platform: { reconfiguration: { time }, link } });
  const { plan, lanes, state, logLikelihood, summary } = withLoads("1 ms", "1 GB/s");
  const { loads, loadSeconds, transferredBytes, transferSeconds, seconds, configurations } = plan.reconfigured;
  const [stateBytes, scoreBytes] = [state[0], logLikelihood].map(({ format }) => (512 * format.width) / 8);
  expect([loads, loadSeconds]).toEqual([100, 0.1]);
  // The states cross at every load, the log-likelihoods at one or both of a step, and the sources add a few words.
  expect(transferredBytes / (2 * 99)).toBeGreaterThan(stateBytes + scoreBytes / 2);
  expect(transferredBytes / (2 * 99)).toBeLessThan(stateBytes + scoreBytes + 100);
  expect(transferSeconds).toBe(transferredBytes / 1e9);
  expect(seconds - loadSeconds - transferSeconds).toBeGreaterThan(0);
  expect(seconds - loadSeconds - transferSeconds).toBeLessThan(plan.seconds - 1e-3);
  expect(configurations[0].lanes.weighting).toBeGreaterThan(lanes);
  expect(summary).toContain("reconfiguring would be slower");

  const free = withLoads("0 s", "1e6 GB/s");
  expect(free.plan.reconfigured.seconds).toBeLessThan(free.plan.seconds);
  expect(free.summary).toMatch(/would be faster.*\n.*Only a static design becomes Verilog/);
  expect(free.plan.loads).toBe(1);
});

test("what does not fit is refused, with the lanes or the partition that would", () => {
  const { description, stages } = built({ lanes: 1 });
  const refusalOf = (keys) => renderedFailureOf(() => built(keys));
  const { ff } = description.estimate;
  expect(refusalOf({ budget: { ff } })).toMatch(/would fit in 2 configurations .* 100 loads.* Only a static design/);
  expect(refusalOf({ budget: { ff: stages.shared.ff } })).toContain("would not make them fit");
  expect(refusalOf({ lanes: 4, budget: { ff: Math.round(1.4 * ff) } })).toContain("has room for 1 lane");
  expect(refusalOf({ particles: 4, lanes: 4 })).toContain("`lanes`");
});
