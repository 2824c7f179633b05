import { exponentOf, powerOfTwo } from "../numbers/doubles.js";
import { Interval } from "../numbers/interval.js";
import { seededRandom } from "../numbers/random.js";
import { infeasible } from "../spec/diagnostic.js";
import { type Box, Enclosure } from "./enclosure.js";
import { coneOf, type SignalGraph, type SignalId } from "./signals.js";
import { pointIn, subdivide, wholeBox } from "./subdivision.js";

/** Effort is counted in signals enclosed, not in seconds, so that a spec always gives the same design. */
const SAMPLING_EFFORT = 8_000;
const TIGHTENING_EFFORT = 25_000;

/** Beyond this, words are absurdly wide, and their ends no longer fit a double. */
const LARGEST_VALUE = 2 ** 256;

export type End = "lo" | "hi";

/** How far an interval reaches towards one end; larger is further out. */
export const reach = (range: Interval, end: End): number => (end === "hi" ? range.hi : -range.lo);

export interface EndSearch {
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

/** Proves a range for the exact value of every signal. Subdivides only where samples show that it could save a bit. */
export function analyseRanges(graph: SignalGraph): Interval[] {
  const all = graph.signals.map((_, id) => id);
  const box = wholeBox(graph, all);
  let { ranges } = new Enclosure(graph, box, all);
  const seen = sampleRanges(graph, box, all);
  const outputs = new Set(graph.outputs.map(({ signal }) => signal));
  const isTight = (id: SignalId, end: End, proved: number, sampled: number): boolean => {
    const furthest = Math.max(sampled, reach(seen[id], end));
    if (proved - furthest <= 0.01 * seen[id].span) return true;
    if (outputs.has(id)) return false;
    return proved < 0 || proved < powerOfTwo(exponentOf(1.01 * Math.max(furthest, seen[id].magnitude)) + 1);
  };
  const isLoose = (id: SignalId, end: End): boolean => !isTight(id, end, reach(ranges[id], end), -Infinity);

  let effortLeft = TIGHTENING_EFFORT;
  for (const id of all) {
    for (const end of ["lo", "hi"] as const) {
      if (effortLeft <= 0 || !isLoose(id, end)) continue;
      const settled = (proved: number, sampled: number): boolean => isTight(id, end, proved, sampled);
      const { proved, effort } = searchEnd(graph, ranges, { signal: id, end, settled, effort: effortLeft / 8 });
      ranges[id] = ranges[id].intersect(
        end === "hi" ? new Interval(-Infinity, proved) : new Interval(0 - proved, Infinity),
      );
      ({ ranges } = new Enclosure(graph, box, all, ranges));
      effortLeft -= effort + all.length;
    }
  }
  const huge = ranges.findIndex((range) => !(range.magnitude < LARGEST_VALUE));
  if (huge >= 0) {
    const { name, span } = graph.signals[huge];
    throw infeasible(`\`${name}\` is too large for fixed point`, {
      span,
      label: `lies in ${ranges[huge]}`,
      help: "narrow the ranges of the inputs or rescale them, so that every value stays below 2^256",
    });
  }
  return ranges;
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
