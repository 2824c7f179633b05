import { exponentOf, powerOfTwo } from "../numbers/doubles.js";
import { domainMargin } from "../numbers/function-ranges.js";
import { Interval } from "../numbers/interval.js";
import { seededRandom } from "../numbers/random.js";
import { infeasible, type PipewrightError } from "../spec/diagnostic.js";
import { type Guard, guardsOf, isSafe, unsafe } from "./domains.js";
import { type Box, Enclosure } from "./enclosure.js";
import type { Filter } from "./filter.js";
import { coneOf, type Signal, type SignalGraph, type SignalId } from "./signals.js";
import { pointIn, subdivide, wholeBox } from "./subdivision.js";

/** Effort is counted in signals enclosed, not in seconds, so that a spec always gives the same design. */
const SAMPLING_EFFORT = 8_000;
const TIGHTENING_EFFORT = 16_000;
const GUARDING_EFFORT = 100_000;

/** Beyond this, words are absurdly wide, and their ends no longer fit a double. */
const LARGEST_VALUE = 2 ** 256;

export const ENDS = ["lo", "hi"] as const;
type End = (typeof ENDS)[number];

/** How far an interval reaches towards one end; larger is further out. */
export const reach = (range: Interval, end: End): number => (end === "hi" ? range.hi : -range.lo);

interface EndSearch {
  readonly signal: SignalId;
  readonly end: End;
  /** Given the reach that is proved and the furthest that was sampled. */
  readonly settled: (proved: number, sampled: number) => boolean;
  readonly effort: number;
}

/** Bounds one end of a signal's range by subdivision, and gives the furthest point that it met on the way. */
export function searchEnd(
  graph: SignalGraph,
  known: readonly Interval[],
  { signal, end, settled, effort }: EndSearch,
): { proved: number; furthest: Box | undefined; effort: number } {
  const cone = coneOf(graph, [signal]);
  const random = seededRandom(signal);
  let [sampled, used] = [-Infinity, 0];
  let furthest: Box | undefined;
  const examine = (box: Box) => {
    used += cone.length;
    return { box, range: new Enclosure(graph, box, cone, known).ranges[signal] };
  };
  const pieces = subdivide([examine(wholeBox(graph, cone))], {
    graph,
    examine,
    examinations: Math.floor(effort / cone.length),
    score: ({ range }) => reach(range, end),
    settled: ({ box }, proved) => {
      for (const position of [() => 0.5, () => Math.round(random())]) {
        const point = examine(pointIn(graph, box, position));
        if (reach(point.range, end) > sampled) [sampled, furthest] = [reach(point.range, end), point.box];
      }
      return settled(proved, sampled);
    },
  });
  return { proved: reach(pieces[pieces.length - 1].range, end), furthest, effort: used };
}

/**
 * Proves a range for the exact value of every signal, and that every divisor and argument is safe. Subdivides where
 * that takes it, and where samples show that it could save a bit.
 */
export function analyseRanges(graph: SignalGraph, filter?: Filter): Interval[] {
  const all = graph.signals.map((_, id) => id);
  const box = wholeBox(graph, all);
  let { ranges } = new Enclosure(graph, box, all);
  const seen = sampleRanges(graph, box, all);
  const outputs = new Set(graph.outputs.map(({ signal }) => signal));
  const guards = guardsOf(graph);
  let effortLeft = TIGHTENING_EFFORT;

  /** Gives the effort spent. `settled` gets what is proved and what is seen, at that end. */
  const tighten = (
    id: SignalId,
    end: End,
    effort: number,
    settled: (proved: Interval, seen: Interval) => boolean,
  ): number => {
    const upTo = (extent: number): Interval =>
      end === "hi" ? new Interval(-Infinity, extent) : new Interval(0 - extent, Infinity);
    const isSettled = (proved: number, sampled: number): boolean => {
      if (Number.isFinite(sampled)) seen[id] = seen[id].hull(Interval.point(end === "hi" ? sampled : -sampled));
      return settled(end === "hi" ? new Interval(seen[id].lo, proved) : new Interval(-proved, seen[id].hi), seen[id]);
    };
    if (isSettled(reach(ranges[id], end), -Infinity)) return 0;
    const search = searchEnd(graph, ranges, { signal: id, end, settled: isSettled, effort });
    ranges[id] = ranges[id].intersect(upTo(search.proved));
    ({ ranges } = new Enclosure(graph, box, all, ranges));
    return search.effort + all.length;
  };

  for (const id of all) {
    if (filter?.filtered.has(id)) {
      ranges[id] = ranges[id].intersect(filter.range(id, ranges));
      if (!filter.filtered.has(id + 1)) ({ ranges } = new Enclosure(graph, box, all, ranges));
    }
    for (const guard of guards.filter(({ signal }) => signal === id)) {
      for (const end of ENDS)
        tighten(
          id,
          end,
          isSafe(guard.function, ranges[id]) ? GUARDING_EFFORT / 20 : GUARDING_EFFORT,
          (proved, sampled) => isGuarded(guard, proved, sampled),
        );
      if (!isSafe(guard.function, ranges[id])) throw unsafe(guard, ranges[id], seen[id]);
    }
    for (const end of ENDS) {
      if (outputs.has(id)) tighten(id, end, TIGHTENING_EFFORT / 3 / outputs.size, isClose);
      else if (effortLeft > 0)
        effortLeft -= tighten(
          id,
          end,
          effortLeft / 8,
          (proved, sampled) => isClose(proved, sampled) || takesNoMoreBits(proved, sampled),
        );
    }
    if (!(ranges[id].magnitude < LARGEST_VALUE)) throw tooLarge(graph.signals[id], ranges[id]);
  }
  return ranges;
}

const isClose = (proved: Interval, seen: Interval): boolean => !seen.isFinite || proved.span <= 1.01 * seen.span;

function takesNoMoreBits(proved: Interval, seen: Interval): boolean {
  return proved.magnitude < powerOfTwo(exponentOf(1.01 * seen.magnitude) + 1);
}

/** Whether the proof has come nearly as far from the pole as the samples are, or the samples have refuted it. */
function isGuarded({ function: name }: Guard, proved: Interval, seen: Interval): boolean {
  if (!isSafe(name, seen)) return true;
  return isSafe(name, proved) && domainMargin(name, proved) >= 0.9 * domainMargin(name, seen);
}

function tooLarge({ name, span }: Signal, range: Interval): PipewrightError {
  return infeasible(`\`${name}\` is too large for fixed point`, {
    span,
    label: `lies in ${range}`,
    help: "narrow the ranges of the inputs or rescale them, so that every value stays below 2^256",
  });
}

/** Values that each signal does take: at random corners and inner points. */
function sampleRanges(graph: SignalGraph, box: Box, all: readonly SignalId[]): Interval[] {
  const random = seededRandom(0);
  const sample = (position: () => number): Interval[] =>
    new Enclosure(graph, pointIn(graph, box, position), all).ranges;
  let seen = sample(() => 0.5);
  for (let k = 0; k < Math.min(64, 4 + SAMPLING_EFFORT / all.length); k++) {
    const values = sample(k % 4 === 3 ? random : () => Math.round(random()));
    seen = seen.map((range, id) => range.hull(values[id]));
  }
  return seen;
}
