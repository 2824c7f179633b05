import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { designPlan, lanesByFunction, secondsAt } from "../../src/partition/plan.js";
import { planReconfiguration } from "../../src/partition/planner.js";
import { arrays, call, programs, repeat, unroll, WINDOWS } from "../rdfg/programs.js";
import { allowed, areaOf, block, enumeratePartitions, KINDS, problemOf, replay, resources, walk } from "./oracle.js";

const integer = (min, max) => fc.integer({ min, max });
const sometimes = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const amounts = (most) =>
  fc.record({ lut: integer(0, most), ff: integer(0, most), dsp: integer(0, most) }).map(resources);
const properties = (window) =>
  fc.record({
    window: fc.constant(window),
    perLane: amounts(20),
    fixed: amounts(3),
    maxLanes: sometimes(integer(1, 9)),
  });

function problems(program, more = {}) {
  return fc
    .record({
      program: program.filter((each) => unroll(each).length > 0),
      functions: fc.record(
        Object.fromEntries(Object.entries(WINDOWS).map(([name, window]) => [name, properties(window)])),
      ),
      results: arrays(1, 2),
      budget: fc.record({ lut: integer(30, 110), ff: integer(30, 110), dsp: integer(30, 110) }),
      platform: fc.record({
        reconfigurationSeconds: fc.constantFrom(0, 1e-9, 1e-8, 3e-8),
        infrastructure: amounts(5),
        linkBytesPerSecond: sometimes(fc.constantFrom(3e10, 1e12)),
        memoryBytesPerSecond: sometimes(fc.constantFrom(2e9, 7e9)),
      }),
      lanes: fc.constantFrom("uniform", "per-function", "per-function"),
      equalStreamLanes: fc.boolean(),
    })
    .map(({ program, functions, ...rest }) =>
      problemOf(program, functions, {
        ...rest,
        itemBits: new Map([["a", 18]]),
        size: { range: [1, 14], value: 5 },
        ...more,
      }),
    );
}

const fastest = (lines, size) => Math.min(...lines.map((line) => secondsAt(line, size)));
const plannedAt = (plan, size) => secondsAt(plan.partitions.find(({ sizes }) => size <= sizes.max).cost, size);
const SIZES = Array.from({ length: 14 }, (_, at) => at + 1);

function expectSound(plan) {
  const { problem, program } = plan;
  for (const { timeline, cost, loads } of [...plan.partitions, ...(plan.static ? [plan.static] : [])]) {
    const replayed = replay(plan, timeline);
    expect(replayed.ran).toEqual(unroll(program.body).map(({ id }) => id));
    expect(replayed.cost.loads).toBe(loads);
    for (const size of [1, 1e6]) expect(secondsAt(replayed.cost, size) / secondsAt(cost, size)).toBeCloseTo(1, 10);
  }
  for (const configuration of plan.configurations) {
    const [segments, lanes] = [
      configuration.segments.map((id) => program.segments[id]),
      lanesByFunction(configuration),
    ];
    expect(allowed(problem, segments, lanes)).toBe(true);
    expect(configuration.estimate).toEqual(areaOf(problem, segments, lanes));
  }
  expect(new Set(plan.configurations.map(({ name }) => name)).size).toBe(plan.configurations.length);
  expect(plan.partitions.map(({ sizes }) => sizes.min - 1)).toEqual([
    problem.size.range[0] - 1,
    ...plan.partitions.slice(0, -1).map(({ sizes }) => sizes.max),
  ]);
}

describe("against the paper's enumeration, with every lane count tried", () => {
  it("is never slower at any size, and its timelines cost what it says", () => {
    const property = fc.property(problems(programs(2, 3)), (problem) => {
      const plan = planReconfiguration(problem);
      fc.pre(plan.counts.partitions <= 64n);
      const partitions = enumeratePartitions(problem, plan.program);
      const lines = partitions.map((partition) => walk(problem, plan.program, partition));
      expectSound(plan);
      expect(plan.lanesOptimal).toBe(true);
      expect(plan.static !== null).toBe(partitions.some((partition) => partition.length === 1));
      for (const size of SIZES) expect(plannedAt(plan, size) / fastest(lines, size)).toBeLessThan(1 + 1e-9);
    });
    fc.assert(property, { seed: 2, numRuns: 250 });
  });

  it("is never slower than Algorithm 5 where no repeat spans several segments", () => {
    const phase = fc.tuple(integer(2, 30), fc.constantFrom("s", "sp", "spq", "p", "t", "tp", "pp"));
    const phases = fc
      .array(phase, { minLength: 2, maxLength: 5 })
      .map((list) =>
        list.map(([count, names]) => repeat(count, ...[...names].map((name) => call(name, ["a"], ["a"])))),
      );
    const property = fc.property(problems(phases, { budget: resources({ lut: 90, ff: 90, dsp: 90 }) }), (problem) => {
      const plan = planReconfiguration(problem);
      const partitions = enumeratePartitions(problem, plan.program);
      const lines = partitions.flatMap((each) => [true, false].map((stay) => walk(problem, plan.program, each, stay)));
      expectSound(plan);
      for (const size of SIZES) expect(plannedAt(plan, size) / fastest(lines, size)).toBeCloseTo(1, 9);
    });
    fc.assert(property, { seed: 3, numRuns: 120 });
  });

  it("changes partition at the very sizes that brute force does", () => {
    const counts = [300, 1, 40, 7, 90, 2];
    const functions = Object.fromEntries([17, 9, 23, 11, 14, 19].map((lut, at) => [`f${at}`, block(lut)]));
    const phases = counts.map((count, at) => repeat(count, call(`f${at}`)));
    const problem = problemOf([phases[0], repeat(3, ...phases.slice(1, 4)), ...phases.slice(4)], functions, {
      budget: { lut: 130 },
      platform: { reconfigurationSeconds: 1.37e-4, linkBytesPerSecond: 1e10 },
      size: { range: [1, 20_000], value: 1000 },
      lanes: "per-function",
    });
    const plan = planReconfiguration(problem);
    const lines = enumeratePartitions(problem, plan.program).map((each) => walk(problem, plan.program, each));
    const winnerAt = (size) => lines.reduce((a, b) => (secondsAt(b, size) < secondsAt(a, size) ? b : a));
    const changes = Array.from({ length: 19_999 }, (_, at) => at + 2).filter((n) => winnerAt(n) !== winnerAt(n - 1));
    expect(changes.length).toBeGreaterThan(2);
    expect(plan.partitions.slice(1).map(({ sizes }) => sizes.min)).toEqual(changes);
    for (const { breakEvenSize, sizes } of plan.partitions.slice(1)) {
      const [before, after] = [sizes.min - 1, sizes.min].map((size) => secondsAt(winnerAt(size), breakEvenSize));
      expect(before / after).toBeCloseTo(1, 10);
    }
  });
});

describe("200 functions with several binding resources", () => {
  const cost = fc.record({ lut: integer(300, 9000), ff: integer(300, 9000), dsp: integer(0, 40), bram: integer(0, 8) });
  const phases = fc.sample(fc.tuple(cost, fc.constantFrom(1, 10, 300, 2000)), {
    seed: 4,
    numRuns: 200,
    unbiased: true,
  });
  const functions = Object.fromEntries(phases.map(([perLane], at) => [`f${at}`, { ...block(0), perLane }]));
  const program = phases.map(([, count], at) => repeat(count, call(`f${at}`)));
  const budget = { lut: 1e7, ff: 1e7, dsp: 43_000, bram: 8600 };

  it("fit, and are faster at every size with a lane count each", () => {
    const [uniform, each] = ["uniform", "per-function"].map((lanes) =>
      planReconfiguration(problemOf(program, functions, { budget, lanes })),
    );
    expect(each.counts).toMatchObject({ configurations: 20_100n, partitions: 2n ** 199n });
    expect(each.configurations.filter(({ estimate }) => KINDS.some((kind) => estimate[kind] > budget[kind]))).toEqual(
      [],
    );
    for (let size = 100; size <= 1e9; size *= 10) expect(plannedAt(each, size)).toBeLessThan(plannedAt(uniform, size));
    expect(designPlan(each).staticSeconds).toBeLessThan(designPlan(uniform).staticSeconds);
  });

  it("come within 0.5% of the closed form for fractional lanes when only LUTs bind", () => {
    const lutsOnly = { lut: 1e8, ff: 1e12, dsp: 1e12, bram: 1e12 };
    const plan = planReconfiguration(problemOf(program, functions, { budget: lutsOnly, lanes: "per-function" }));
    const cycles = phases.reduce((sum, [{ lut }, count]) => sum + Math.sqrt(lut * count), 0) ** 2 / lutsOnly.lut;
    const ratio = (plan.static.cost.secondsPerItem * 1e8) / cycles;
    expect(ratio).toBeGreaterThanOrEqual(1);
    expect(ratio).toBeLessThan(1.005);
  });
});
