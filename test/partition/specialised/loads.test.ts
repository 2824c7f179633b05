import fc from "fast-check";
import { expect, it } from "vitest";
import { scheduleLoads } from "../../../src/partition/specialised/loads.js";

const upTo = (max, min = 1) => fc.integer({ min, max });
const timesOf = (regions) => fc.record({ regions: upTo(regions), loadSeconds: upTo(9, 0), computeSeconds: upTo(5) });

it("prices every option once, with one load at a time, into an idle region, from a bitstream that exists", () => {
  const makings = fc.option(fc.record({ seconds: upTo(30), machines: upTo(3) }), { nil: undefined });
  fc.assert(
    fc.property(fc.array(upTo(40), { minLength: 1 }), timesOf(6), makings, (sizes, times, making) => {
      const { loads, makespanSeconds } = scheduleLoads(sizes, times, making);
      const [priced, busyUntil, made] = [sizes.map(() => 0), new Array(times.regions).fill(0), new Set()];
      for (const [at, load] of loads.entries()) {
        expect(load.startSeconds).toBeGreaterThanOrEqual(
          Math.max(loads[at - 1]?.endSeconds ?? 0, busyUntil[load.region]),
        );
        expect(load.endSeconds - load.startSeconds).toBe(times.loadSeconds);
        expect(load.doneSeconds - load.endSeconds).toBe(load.count * times.computeSeconds);
        expect(load.first).toBe(priced[load.group]);
        priced[load.group] += load.count;
        busyUntil[load.region] = load.doneSeconds;
        made.add(load.group);
        if (making)
          expect(made.size).toBeLessThanOrEqual(Math.floor(load.startSeconds / making.seconds) * making.machines);
      }
      expect(priced).toEqual(sizes);
      expect(makespanSeconds).toBe(Math.max(...busyUntil));
    }),
    { seed: 3 },
  );
});

/** Tries every order, region and split. */
function optimum(left, times, free = new Array(times.regions).fill(0), port = 0) {
  let best = left.some((size) => size > 0) ? Infinity : Math.max(...free);
  for (const [group, size] of left.entries()) {
    for (let count = 1; count <= size; count++) {
      for (const from of new Set(free)) {
        const end = Math.max(from, port) + times.loadSeconds;
        const next = free.with(free.indexOf(from), end + count * times.computeSeconds);
        best = Math.min(best, optimum(left.with(group, size - count), times, next, end));
      }
    }
  }
  return best;
}

it("brackets the optimum of small portfolios, and comes within a quarter of it", () => {
  const portfolios = fc
    .array(upTo(5), { minLength: 1, maxLength: 3 })
    .filter((sizes) => sizes.reduce((a, b) => a + b) <= 6);
  fc.assert(
    fc.property(portfolios, timesOf(3), (sizes, times) => {
      const [{ makespanSeconds, lowerBoundSeconds }, best] = [scheduleLoads(sizes, times), optimum(sizes, times)];
      expect(lowerBoundSeconds).toBeLessThanOrEqual(best);
      expect(makespanSeconds).toBeGreaterThanOrEqual(best);
      expect(makespanSeconds).toBeLessThanOrEqual(1.25 * best);
    }),
    { seed: 4 },
  );
});

it("splits a group only where that pays", () => {
  const counts = (loadSeconds) =>
    scheduleLoads([10], { regions: 3, loadSeconds, computeSeconds: 1 }).loads.map(({ count }) => count);
  expect(counts(20)).toEqual([10]);
  expect(counts(4)).toEqual([7, 3]);
});
