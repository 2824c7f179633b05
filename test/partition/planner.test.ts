import { describe, expect, it } from "vitest";
import { designPlan, lanesByFunction } from "../../src/partition/plan.js";
import { planReconfiguration } from "../../src/partition/planner.js";
import { call, repeat } from "../rdfg/programs.js";
import { block, problemOf, resources } from "./oracle.js";

const plan = (...problem) => planReconfiguration(problemOf(...problem));
const lanes = ({ configurations }) => configurations.map(lanesByFunction);
const pointwise = (lut) => block(lut, [0, 0]);

function failure(...problem) {
  try {
    return plan(...problem);
  } catch ({ kind, diagnostics }) {
    return { kind, text: diagnostics.map(({ message, help }) => `${message}; ${help}`) };
  }
}

// The paper prints no costs: these are chosen to give its lanes.
describe("Niu et al. (2015), Tables II and III", () => {
  const counts = (calls, segments) => ({ calls, segments, configurations: 3n, partitions: 2n });

  it("barrier option", () => {
    const found = plan([repeat(1000, call("A")), repeat(1000, call("B"))], { A: block(5000), B: block(5000) });
    const { seconds, staticSeconds, loads } = designPlan(found);
    expect(found.counts).toEqual(counts(2000n, 2000n));
    expect([lanes(found.static), lanes(found.best), loads]).toEqual([[{ A: 24, B: 24 }], [{ A: 48 }, { B: 48 }], 2]);
    expect(staticSeconds).toBeCloseTo(111.84 + 0.79, 1);
    expect(Math.abs(staticSeconds / seconds - 1.95)).toBeLessThan(0.01);
  });

  it("particle filter", () => {
    const functions = { A: pointwise(8000), B: pointwise(7000), C: pointwise(7000) };
    const grouping = { ...block(38_000), perLane: resources({ lut: 38_000, bram: 200 }) };
    const program = [repeat(500, call("A"), call("B"), call("C")), call("D")];
    const found = plan(program, { ...functions, D: grouping }, { budget: { lut: 240_000, bram: 1064 } });
    expect(found.counts).toEqual(counts(1501n, 501n));
    expect(lanes(found.static)).toEqual([{ A: 4, B: 4, C: 4, D: 4 }]);
    expect(lanes(found.best)).toEqual([{ A: 10, B: 10, C: 10 }, { D: 5 }]);
  });

  it("reverse time migration", () => {
    const forward = call("A", ["p"], ["p"]);
    const program = [repeat(1000, forward), repeat(1000, forward, call("B", ["q"], ["q"]), call("C", ["p", "q", "v"]))];
    const functions = { A: block(19_000), B: block(19_000), C: pointwise(2000) };
    const size = { range: [100, 1e9], value: 2 ** 25 };
    const found = plan(program, functions, { size, platform: { reconfigurationSeconds: 1.2 } });
    const { seconds, staticSeconds } = designPlan(found);
    expect(found.counts).toEqual(counts(4000n, 2000n));
    expect(lanes(found.static)).toEqual([{ A: 6, B: 6, C: 6 }]);
    expect(lanes(found.best)).toEqual([{ A: 12 }, { A: 6, B: 6, C: 6 }]);
    expect(staticSeconds / seconds).toBeCloseTo(1.31, 2);
  });
});

describe("a configuration that already holds the next segment", () => {
  const functions = { A: block(20_000), B: pointwise(20_000) };

  it("is kept when a load would cost more than it gains, and left otherwise", () => {
    const found = plan([repeat(1000, call("A"), call("B")), repeat(1000, call("A"))], functions);
    expect(found.partitions.map(lanes)).toEqual([[{ A: 6, B: 6 }], [{ A: 6, B: 6 }, { A: 12 }]]);
    expect(found.partitions[1].breakEvenSize).toBeCloseTo(0.79 / ((1000 / 1e8) * (1 / 6 - 1 / 12)), 5);
  });

  it("is not loaded again when a repeat ends as it begins", () => {
    const found = plan([repeat(10, call("A"), call("C"), call("A"))], { A: block(2e5), C: block(2e5) });
    expect(designPlan(found)).toMatchObject({ loads: 21, staticSeconds: null, configurations: [{}, {}] });
  });
});

describe("the time model", () => {
  it("moves the live arrays out and back at every load but the first", () => {
    const program = [repeat(1e12, call("A", ["v"], ["w"]), call("B", ["w", "k"]))];
    const options = { platform: { linkBytesPerSecond: 1e9 }, itemBits: new Map([["w", 16]]) };
    const { best } = plan(program, { A: block(2e5), B: block(2e5) }, options);
    const bytes = 1e12 * (2 + 4) + (1e12 - 1) * (4 + 4);
    expect(best.loads).toBe(2e12);
    expect(best.cost.secondsPerItem / (2e12 / 1e8 + (2 * bytes) / 1e9)).toBeCloseTo(1, 14);
  });

  it("limits lanes by bandwidth, by size and by the function", () => {
    const only = (properties, options) => lanes(plan([call("A")], { A: properties }, options).best)[0].A;
    expect(only(block(1), { platform: { memoryBytesPerSecond: 5.6e9 } })).toBe(7);
    expect(only(block(0), { size: { range: [10, 50], value: 20 } })).toBe(50);
    expect(only({ ...block(1), maxLanes: 3 })).toBe(3);
    expect(only({ ...block(1000), fixed: resources({ lut: 40_000 }) })).toBe(200);
    expect(only(block(0.1), { budget: { lut: 3 } })).toBe(30);
  });

  it("gives streamed calls equal lanes only when asked", () => {
    const program = [repeat(1000, call("A")), call("A"), call("B")];
    const functions = { A: block(10_000), B: pointwise(10_000) };
    const staticLanes = (equalStreamLanes) =>
      lanes(plan(program, functions, { lanes: "per-function", equalStreamLanes }).static);
    expect([staticLanes(false), staticLanes(true)]).toEqual([[{ A: 23, B: 1 }], [{ A: 12, B: 12 }]]);
  });
});

describe("a tight budget", () => {
  it("splits a fused segment rather than refuse it", () => {
    const found = plan([call("A"), call("B"), call("B")], { A: block(2e5), B: pointwise(1e5) });
    expect(found.best.configurations.map(({ functions }) => functions)).toEqual([
      [{ name: "A", lanes: 1, instances: 1 }],
      [{ name: "B", lanes: 1, instances: 2 }],
    ]);
  });

  it("says what the least design needs", () => {
    const functions = { A: block(300_000), B: { ...block(1), fixed: resources({ bram: 2 }) } };
    expect(
      failure([call("A"), call("B")], functions, { platform: { infrastructure: resources({ lut: 50 }) } }),
    ).toEqual({
      kind: "infeasible",
      text: [
        expect.stringMatching(/needs 300050 LUT .*`A` and 50 of infrastructure.*budget.lut to at least 300050/),
        expect.stringMatching(/needs 2 BRAM .*`B`/),
      ],
    });
  });

  it("says what bandwidth or clock would do", () => {
    expect(failure([call("A")], { A: block(1) }, { platform: { memoryBytesPerSecond: 2e8 } })).toEqual({
      kind: "infeasible",
      text: [expect.stringMatching(/at least 0.8 GB\/s, or lower the clock to 25 MHz/)],
    });
  });
});

it("refuses a program that never calls anything", () => {
  expect(failure([repeat(0, call("A"))], { A: block(1) }).kind).toBe("invalid");
});
