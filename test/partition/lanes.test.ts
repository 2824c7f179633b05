import fc from "fast-check";
import { expect, it } from "vitest";
import { solveLanes } from "../../src/partition/lanes.js";

const integer = (min, max) => fc.integer({ min, max });
const four = (arbitrary) => fc.tuple(arbitrary, arbitrary, arbitrary, arbitrary);
const cases = fc.record({
  variables: four(fc.record({ cost: four(fc.oneof(fc.constant(0), integer(1, 60))), maxLanes: integer(1, 24) })),
  runs: four(fc.constantFrom(1, 3, 10, 300, 2000, 1e6)),
  shared: fc.array(fc.tuple(integer(1, 5000), fc.uniqueArray(integer(0, 3), { minLength: 2 })), { maxLength: 3 }),
  room: four(integer(240, 1500)),
});

function build({ variables, runs, shared, room }) {
  const terms = [...runs.map((count, at) => [count, [at]]), ...shared].map(([count, members]) => ({
    runs: count,
    variables: members,
    shares: members.map(() => count / members.length),
  }));
  const weightOf = (at) => terms.reduce((sum, term) => sum + (term.variables.includes(at) ? term.shares[0] : 0), 0);
  return { variables: variables.map((variable, at) => ({ ...variable, weight: weightOf(at) })), terms, room };
}

function cyclesOf({ variables, terms, room }, lanes) {
  const fits =
    variables.every(({ maxLanes }, at) => lanes[at] >= 1 && lanes[at] <= maxLanes) &&
    room.every((limit, kind) => variables.reduce((sum, { cost }, at) => sum + cost[kind] * lanes[at], 0) <= limit);
  if (!fits) return Infinity;
  return terms.reduce((sum, term) => sum + term.runs / Math.min(...term.variables.map((at) => lanes[at])), 0);
}

function bruteForce(problem, lanes = [1, 1, 1, 1], at = 0) {
  if (at === lanes.length) return cyclesOf(problem, lanes);
  let best = Infinity;
  for (let count = 1; cyclesOf(problem, lanes.with(at, count)) < Infinity; count++) {
    best = Math.min(best, bruteForce(problem, lanes.with(at, count), at + 1));
  }
  return best;
}

it("finds the lanes that brute force finds", () => {
  const property = fc.property(cases, (given) => {
    const { lanes, cyclesPerItem, optimal } = solveLanes(build(given), 1e6);
    expect([optimal, cyclesPerItem]).toEqual([true, cyclesOf(build(given), lanes)]);
    expect(cyclesPerItem / bruteForce(build(given))).toBeCloseTo(1, 10);
  });
  fc.assert(property, { seed: 5, numRuns: 100 });
});

it("still fits and matches uniform lanes when the search is cut short", () => {
  const property = fc.property(cases, (given) => {
    const problem = build(given);
    const uniform = Array.from({ length: 24 }, (_, at) => cyclesOf(problem, Array(4).fill(at + 1)));
    expect(cyclesOf(problem, solveLanes(build(given), 0).lanes)).toBeLessThanOrEqual(Math.min(...uniform));
  });
  fc.assert(property, { seed: 6, numRuns: 200 });
});
