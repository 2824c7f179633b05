import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { secondsAt } from "../../src/partition/plan.js";
import { planReconfiguration } from "../../src/partition/planner.js";
import { parseSchedule, scheduleAt, storeSchedule } from "../../src/partition/schedule.js";
import { scheduleLines, summaryLines } from "../../src/partition/text.js";
import { simplifyRepeats } from "../../src/rdfg/program.js";
import { call, programs, repeat, unroll, WINDOWS } from "../rdfg/programs.js";
import { simulate, visitsOfPartition, visitsOfSchedule } from "./events.js";
import { block, enumeratePartitions, problemOf, resources } from "./oracle.js";

const integer = (min, max) => fc.integer({ min, max });
const stored = (plan) => parseSchedule(JSON.stringify(storeSchedule(plan)));
const MOST_SIZE = 60;

/* A clock of 1 Hz and sizes up to 60 put loads, passes and halos in one range, where every size can be tried. */
const problems = fc
  .record({
    program: programs(2, 3).filter((program) => simplifyRepeats(program).length > 0 && unroll(program).length < 40),
    luts: fc.array(integer(4, 14), { minLength: 5, maxLength: 5 }),
    platform: fc.record({
      reconfigurationSeconds: integer(0, 60),
      linkBytesPerSecond: fc.constantFrom(undefined, 20, 400),
      infrastructure: integer(0, 9).map((lut) => resources({ lut })),
      regions: fc.constantFrom(1, 2, 2, 3, "auto"),
      devices: fc.option(
        fc.record({ count: integer(2, 3), linkBytesPerSecond: integer(4, 40), latencySeconds: integer(0, 2) }),
        { nil: undefined, freq: 2 },
      ),
    }),
  })
  .map(({ program, luts, platform }) => {
    const functions = Object.entries(WINDOWS).map(([name, window], at) => [name, block(luts[at], window)]);
    const size = { range: [1, MOST_SIZE], value: 20 };
    const rest = { platform, size, budget: { lut: 100 }, clockHertz: 1, results: ["a"] };
    return problemOf(program, Object.fromEntries(functions), rest);
  });

function everyDesign(problem, program) {
  const { regions: asked, devices, infrastructure } = problem.platform;
  return [undefined, ...(asked === "auto" ? [1, 2, 3, 4] : [asked])].flatMap((regions) => {
    const lut = infrastructure.lut + Math.floor((problem.budget.lut - infrastructure.lut) / (regions ?? 1));
    return enumeratePartitions({ ...problem, budget: resources({ lut }) }, program).flatMap((partition) => {
      const visits = visitsOfPartition(program.body, partition);
      return Array.from({ length: devices?.count ?? 1 }, (_, at) => ({ mode: { regions, devices: at + 1 }, visits }));
    });
  });
}

describe("regions and devices, against a simulation of the unrolled timeline", () => {
  it("take the time that is predicted, and at no size lose to any partition in any mode", () => {
    const seen = new Set();
    const check = (problem) => {
      const plan = planReconfiguration(problem);
      fc.pre(plan.program.segments.length <= 5);
      const [schedule, rivals] = [stored(plan), everyDesign(problem, plan.program)];
      expect(plan.everySizeSearched).toBe(true);
      for (let size = 1; size <= MOST_SIZE; size++) {
        const chosen = scheduleAt(schedule, size);
        const visits = visitsOfSchedule(plan.program, chosen);
        expect(chosen.seconds).toBeCloseTo(simulate(problem, chosen, visits, size), 8);
        expect(chosen.loads).toBe(visits.length);
        const least = Math.min(...rivals.map((rival) => simulate(problem, rival.mode, rival.visits, size)));
        expect(chosen.seconds).toBeLessThanOrEqual(least + 1e-8);
        const { lut: shell } = problem.platform.infrastructure;
        for (const { estimate } of chosen.configurations) {
          expect((estimate.lut - shell) * (chosen.regions ?? 1) + shell).toBeLessThanOrEqual(100);
        }
        seen.add(`${Math.min(2, chosen.regions ?? 0)} ${Math.min(2, chosen.devices ?? 1)}`);
      }
      for (const [at, { breakEvenSize, cost }] of [...plan.partitions.entries()].slice(1)) {
        expect(secondsAt(cost, breakEvenSize)).toBeCloseTo(secondsAt(plan.partitions[at - 1].cost, breakEvenSize), 7);
      }
    };
    fc.assert(fc.property(problems, check), { seed: 7, numRuns: 80 });
    expect([...seen].sort()).toEqual(["0 1", "0 2", "1 1", "1 2", "2 1", "2 2"]);
  }, 60_000);
});

describe("regions", () => {
  const names = ["A", "B", "C", "D"];
  const functions = Object.fromEntries(names.map((name) => [name, block(5000)]));
  const chain = names.map((name) => repeat(1000, call(name)));
  const plan = (platform, given = functions) => planReconfiguration(problemOf(chain, given, { platform }));

  it("win between two break-even sizes, the first of them while loads are still waited for", () => {
    const { partitions, everySizeSearched } = plan({ regions: 2, reconfigurationSeconds: 1 });
    const pass = (lanes) => 1000 / (lanes * 1e8);
    const at = partitions.findIndex(({ regions }) => regions === 2);
    // The static design has 12 lanes. So have A and B in a region, then C and D have 24, and C waits for a load of 0.5 s.
    expect(partitions[at].breakEvenSize).toBeCloseTo(0.5 / (2 * pass(12) - pass(24)), 3);
    expect(partitions.at(-1).breakEvenSize).toBeCloseTo(3 / (4 * pass(24) - 4 * pass(48)), 3);
    expect([partitions.at(-1).regions, everySizeSearched]).toEqual([undefined, true]);
  });

  it("say when a function does not fit one", () => {
    const found = plan({ regions: 2 }, { ...functions, C: block(130_000) });
    expect(summaryLines(found)).toContain("No plan with regions: one lane of C does not fit one of 2 regions");
    expect(found.partitions.filter(({ regions }) => regions)).toEqual([]);
  });
});

describe("devices", () => {
  const platform = { devices: { count: 8, linkBytesPerSecond: 1e9, latencySeconds: 1e-6 } };
  const stencil = block(5000, [-1000, 1000]);
  const plan = (A) => planReconfiguration(problemOf([repeat(1000, call("A"))], { A }, { platform }));

  it("are added one by one as the size grows, and the report says when fewer are faster", () => {
    const found = plan(stencil);
    expect(found.partitions.map(({ devices = 1 }) => devices)).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
    expect(found.partitions[3].breakEvenSize).toBeCloseTo(((2000 * 4) / 1e9) * 48e8 * 3 * 4, 3);
    expect(scheduleLines(stored(found), 3e5).join("\n")).toMatch(/on 3 of 8 devices.*fewer devices are faster/s);
  });

  it("do not split a recurrence", () => {
    const found = plan({ ...stencil, maxLanes: 1, hasFeedback: true });
    expect(found.partitions.map(({ devices = 1 }) => devices)).toEqual([1]);
    expect(found.notes).toEqual(["One device only: A has feedback, so its data cannot be split"]);
  });
});
