import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { planReconfiguration } from "../../src/partition/planner.js";
import { parseSchedule, scheduleAt, storeSchedule } from "../../src/partition/schedule.js";
import { COUNTS, call, countedPrograms, everyValue, unroll, varying, WINDOWS, withCounts } from "../rdfg/programs.js";
import { simulate, visitsOfPartition, visitsOfSchedule } from "./events.js";
import { block, enumeratePartitions, problemOf, resources } from "./oracle.js";

const stored = (plan) => parseSchedule(JSON.stringify(storeSchedule(plan)));

/** Values are the text of how they were made, so equal text is equal work. */
const apply = (name, output, inputs) => `${name}${output}(${inputs})`;
const digests = new Map();
const short = (text) => digests.get(text) ?? digests.set(text, `#${digests.size}`).get(text);

function runCalls(calls, inputs) {
  const arrays = new Map(inputs.map((array) => [array, array]));
  for (const each of calls) {
    const given = each.inputs.map((array) => arrays.get(array) ?? "missing");
    for (const [at, array] of each.outputs.entries()) arrays.set(array, short(apply(each.function, at, given)));
  }
  return arrays;
}

/** A load loses every array but its context. */
function runVisits(visits, inputs) {
  let arrays = new Map(inputs.map((array) => [array, array]));
  for (const [at, { context, segments }] of visits.entries()) {
    if (at > 0) arrays = new Map(context.map((array) => [array, arrays.get(array)]));
    for (const { calls } of segments) {
      const [before, made] = [new Map(arrays), []];
      for (const each of calls) {
        const given = each.inputs.map((from) =>
          from.kind === "memory" ? before.get(from.array) : made[from.call][from.output],
        );
        made.push(each.outputs.map((_, output) => short(apply(each.function, output, given))));
        for (const [output, { array, store }] of each.outputs.entries())
          if (store) arrays.set(array, made.at(-1)[output]);
      }
    }
  }
  return arrays;
}

describe("run-time counts", () => {
  const functions = Object.fromEntries(
    Object.entries(WINDOWS).map(([name, window], at) => [name, block(7 + 2 * at, window)]),
  );
  const platforms = fc.record({
    reconfigurationSeconds: fc.integer({ min: 1, max: 30 }),
    linkBytesPerSecond: fc.constantFrom(undefined, 100),
    regions: fc.constantFrom(undefined, 1, 2),
    devices: fc.constantFrom(undefined, { count: 2, linkBytesPerSecond: 10, latencySeconds: 1 }),
  });

  it("give at every value the program's results, in the time stored, and no partition is faster", () => {
    let [runs, skipped] = [0, 0];
    const check = (program, platform) => {
      fc.pre(everyValue.some((values) => unroll(withCounts(program, values)).length > 0));
      const size = { range: [1, 200], value: 20 };
      const rest = { platform, size, budget: { lut: 100 }, clockHertz: 1, results: ["a"], runTimeCounts: COUNTS };
      const problem = problemOf(program, functions, rest);
      const plan = planReconfiguration(problem);
      const schedule = stored(plan);
      for (const values of everyValue) {
        const body = withCounts(plan.program.body, values);
        const segments = plan.program.segments.filter((segment) => unroll(body).includes(segment));
        const compares = plan.runTime.everyCountSearched && segments.length > 0 && segments.length <= 4;
        const rivals = (compares ? [undefined, platform.regions] : []).flatMap((regions) =>
          enumeratePartitions({ ...problem, budget: resources({ lut: 100 / (regions ?? 1) }) }, { body, segments }).map(
            (partition) => ({ regions, visits: visitsOfPartition(body, partition) }),
          ),
        );
        for (const size of [1, 7, 30, 200]) {
          const chosen = scheduleAt(schedule, size, values);
          const visits = visitsOfSchedule(plan.program, chosen);
          const expected = runCalls(unroll(withCounts(program, values)), schedule.inputs);
          expect(runVisits(visits, schedule.inputs).get("a")).toBe(expected.get("a") ?? "missing");
          expect(chosen.seconds).toBeCloseTo(simulate(problem, chosen, visits, size), 7);
          expect(chosen.loads).toBe(visits.length);
          const times = rivals.flatMap(({ regions, visits }) =>
            [1, platform.devices?.count].map((devices) => simulate(problem, { regions, devices }, visits, size)),
          );
          expect(chosen.seconds).toBeLessThanOrEqual(Math.min(...times) + 1e-7);
        }
        runs += compares ? 1 : 0;
        skipped += segments.length < plan.program.segments.length ? 1 : 0;
      }
    };
    fc.assert(fc.property(countedPrograms(2, 3), platforms, check), { seed: 3, numRuns: 80 });
    expect(Math.min(runs, skipped)).toBeGreaterThan(100);
  }, 60_000);

  const barrier = (steps, value, lanes = "uniform") => {
    const crossing = { name: "crossing", min: 0, max: steps, value };
    const program = [varying(crossing, 1, 0, call("A")), varying(crossing, -1, steps, call("B"))];
    return planReconfiguration(
      problemOf(program, { A: block(5000), B: block(5000) }, { runTimeCounts: [crossing], lanes }),
    );
  };
  const at = (plan, size, crossing) => scheduleAt(stored(plan), size, new Map([["crossing", crossing]]));

  it("load only what runs when the barrier is crossed at once, or never", () => {
    const plan = barrier(2000, 1000);
    const lanes = (size, crossing) => at(plan, size, crossing).configurations.map((each) => each.lanes);
    expect([0, 2000, 1].map((crossing) => lanes(1e8, crossing))).toEqual([
      [{ B: 48 }],
      [{ A: 48 }],
      [{ A: 48 }, { B: 48 }],
    ]);
    expect(lanes(100, 1)).toEqual([{ A: 24, B: 24 }]);
    expect([plan.configurations.length, plan.runTime.everyCountSearched]).toEqual([3, true]);
  });

  it("keep the lanes chosen for the expected value", () => {
    const plan = barrier(2000, 200, "per-function");
    // Lanes go as the square root of the calls: 200 to 1,800.
    expect(at(plan, 100, 1999).configurations.map(({ lanes }) => lanes)).toEqual([{ A: 12, B: 36 }]);
  });

  it("are sampled, and not unrolled, over a range of 10^12", () => {
    const plan = barrier(1e12, 5);
    expect(plan.runTime.everyCountSearched).toBe(false);
    expect(at(plan, 100, 123_456_789).seconds).toBeCloseTo(2 * 0.79 + (1e12 * 100) / 48e8, 6);
  });

  it("refuse a value out of range, an unknown name and a damaged file", () => {
    const plan = barrier(10, 5);
    expect(() => at(plan, 100, 11)).toThrow(/from 0 to 10, not 11/);
    expect(() => scheduleAt(stored(plan), 100, new Map([["x", 1]]))).toThrow(/no run-time count `x`/);
    const damaged = JSON.stringify(storeSchedule(plan)).replace('["crossing"]', '["x"]');
    expect(() => parseSchedule(damaged)).toThrow(/uses count `x`/);
  });
});
