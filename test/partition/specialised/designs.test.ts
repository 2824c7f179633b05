import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { NO_RESOURCES } from "../../../src/estimators/resources.js";
import { compareDesigns, plainCore } from "../../../src/partition/specialised/designs.js";

const luts = (lut) => ({ ...NO_RESOURCES, lut });

function compare({ general, specialised, nodes = 3000 * 60000, ...rest }) {
  const core = ([area, nanoseconds]) => plainCore(luts(area), 1e9 / nanoseconds, nodes);
  return compareDesigns({
    general: core(general),
    specialised: core(specialised),
    budget: luts(474240),
    nodesPerOption: nodes,
    fullLoadSeconds: 23 / 300,
    regionsShare: 1,
    regionCounts: [],
    ...rest,
  });
}

describe("Becker et al. (2011)", () => {
  // Table I: three multipliers, two adders and a maximum.
  const estimated = { general: [3 * 5829 + 2 * 54 + 81, 3.11], specialised: [3 * 1015 + 2 * 54 + 81, 2.49] };
  const real = { general: [13759, 4.76], specialised: [2977, 4.31] };

  it("gives the lanes of Table II", () => {
    const lanes = [estimated, real].map(compare).map((each) => [each.static.lanes, each.designs[0].lanes]);
    expect(lanes).toEqual([
      [26, 146],
      [34, 159],
    ]);
  });

  it("gives the speed-ups of Table III, the last only if no load waits", () => {
    expect(compare({ ...estimated, fullLoadSeconds: 1.6 }).designs[0].speedUp).toBeCloseTo(0.01, 2);
    expect(compare({ ...estimated, fullLoadSeconds: 23 / 200 }).designs[0].speedUp).toBeCloseTo(0.18, 2);
    const [, eight] = compare({ ...estimated, regionCounts: [8] }).designs;
    expect(Math.floor(eight.loadSeconds * 1e3)).toBe(9);
    expect(eight.ideal.speedUp).toBeCloseTo(5.4, 1);
    expect(eight.limitedBy).toBe("port");
    expect(eight.speedUp).toBeCloseTo(2.25, 2);
  });

  it("gives 26.8 ms against 5.7 ms in 16 regions", () => {
    const [, { ideal, secondsPerOption, speedUp }] = compare({ ...real, regionCounts: [16] }).designs;
    expect(ideal.staticSecondsPerOption * 1e3).toBeCloseTo(26.8, 1);
    expect(secondsPerOption * 1e3).toBeCloseTo(5.7, 1);
    expect(ideal.speedUp).toBeCloseTo(4.7, 1);
    expect(speedUp).toBeCloseTo(4.43, 2);
  });
});

const problems = fc.record({
  general: fc.tuple(fc.integer({ min: 2000, max: 20000 }), fc.integer({ min: 2, max: 5 })),
  specialised: fc.tuple(fc.integer({ min: 1000, max: 20000 }), fc.integer({ min: 2, max: 5 })),
  fullLoadSeconds: fc.integer({ min: 1, max: 200 }).map((count) => count / 1e3),
  regionCounts: fc.integer({ min: 1, max: 16 }).map((count) => [count]),
  making: fc.option(
    fc.record({
      seconds: fc.integer({ min: 1, max: 60 }).map((count) => count / 1e3),
      machines: fc.integer({ min: 1, max: 5 }),
    }),
    { nil: undefined, freq: 2 },
  ),
});

/** Tokens pass between queues as events fire. Gives the time at which each option is done. */
function simulate({ regions, loadSeconds, computeSeconds }, making, options) {
  const idle = { regions, port: 1, machines: making?.machines ?? 0, bitstreams: making ? 0 : Infinity };
  const [events, done] = [[], []];
  let now = 0;
  const after = (seconds, fire) => events.push({ at: now + seconds, fire });
  while (done.length < options) {
    for (; idle.machines > 0; idle.machines--) {
      after(making.seconds, () => [idle.machines++, idle.bitstreams++]);
    }
    if (idle.port > 0 && idle.regions > 0 && idle.bitstreams > 0) {
      for (const token of ["port", "regions", "bitstreams"]) idle[token]--;
      after(loadSeconds, () => [idle.port++, after(computeSeconds, () => [idle.regions++, done.push(now)])]);
    }
    const next = events.sort((a, b) => b.at - a.at).pop();
    now = next.at;
    next.fire();
  }
  return done;
}

it("has the pace of an event simulation, whatever limits it", () => {
  const limits = new Set();
  fc.assert(
    fc.property(problems, (problem) => {
      const design = compare(problem).designs.at(-1);
      const round = 10 * design.regions * (problem.making?.machines ?? 1);
      const done = simulate(design, problem.making, 2 * round);
      expect((done[2 * round - 1] - done[round - 1]) / round / design.secondsPerOption).toBeCloseTo(1, 2);
      limits.add(design.limitedBy);
    }),
    { seed: 1, numRuns: 100 },
  );
  expect(limits.size).toBe(3);
});

it("loses just below the break-even size and wins just above it", () => {
  fc.assert(
    fc.property(problems, (problem) => {
      for (const [at, { breakEvenNodes }] of compare(problem).designs.entries()) {
        const speedUp = (nodes) => compare({ ...problem, nodes }).designs[at].speedUp;
        expect(speedUp(breakEvenNodes === null ? 1e15 : breakEvenNodes * 0.999)).toBeLessThan(1);
        if (breakEvenNodes !== null) expect(speedUp(breakEvenNodes * 1.001)).toBeGreaterThan(1);
      }
    }),
    { seed: 2 },
  );
});

it("leaves out what does not fit", () => {
  const { static: general, designs } = compare({ general: [5e5, 3], specialised: [2e5, 3], regionCounts: [3, 2, 2] });
  expect(general).toBeNull();
  expect(designs).toMatchObject([
    { kind: "full", lanes: 2, speedUp: null },
    { kind: "partial", regions: 2, lanes: 2, breakEvenNodes: null },
  ]);
});
