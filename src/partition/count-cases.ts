import { type CountValues, type RunTimeCount, type Turns, turnsAt } from "../rdfg/counts.js";
import type { SegmentNode } from "../rdfg/segment.js";
import { invalid } from "../spec/diagnostic.js";

const MOST_COMBINATIONS = 1024;

function turnsIn(nodes: readonly SegmentNode[]): Turns[] {
  return nodes.flatMap((node) =>
    node.kind === "segment" ? [] : [...(node.runTime ? [node.runTime] : []), ...turnsIn(node.body)],
  );
}

function combinations<T>(choices: readonly (readonly T[])[]): T[][] {
  return choices.reduce<T[][]>(
    (made, options) => made.flatMap((start) => options.map((each) => [...start, each])),
    [[]],
  );
}

/** A repeat's count is linear and never negative, so it can be zero only at an end of the range. */
function splitAtSkips({ name, min, max, value }: RunTimeCount, repeats: readonly Turns[]): RunTimeCount[] {
  const skips = (end: number) => repeats.some((turns) => turns.count.name === name && turnsAt(turns, end) === 0);
  const starts = [...new Set([min, ...(skips(min) ? [min + 1] : []), ...(skips(max) ? [max] : [])])];
  return starts.map((from, at) => {
    const to = (starts[at + 1] ?? max + 1) - 1;
    return { name, min: from, max: to, value: Math.max(from, Math.min(to, value)) };
  });
}

/** Cuts the counts' ranges into cases that skip the same repeats. Each `value` is the nearest to the one expected. */
export function countCases(body: readonly SegmentNode[], counts: readonly RunTimeCount[]): RunTimeCount[][] {
  const repeats = turnsIn(body);
  const parts = counts.map((count) => splitAtSkips(count, repeats));
  const least = parts.reduce((all, ranges) => all * ranges.flatMap((range) => valuesToTry(range, 0)).length, 1);
  if (least > MOST_COMBINATIONS) {
    throw invalid(`the run-time counts need at least ${least} plans, and the limit is ${MOST_COMBINATIONS}`, {
      help: "make some of `counts` constants, or start their ranges at 1",
    });
  }
  return combinations(parts);
}

/** Every value if there are at most `limit`. Otherwise the ends, and steps that grow by a ratio away from each. */
function valuesToTry({ min, max, value }: RunTimeCount, limit: number): number[] {
  const width = max - min;
  if (width < limit) return Array.from({ length: width + 1 }, (_, at) => min + at);
  const steps = Math.max(0, Math.floor((limit - 3) / 2));
  const distances = Array.from({ length: steps }, (_, at) => Math.round((width / 2) ** ((at + 1) / steps)));
  return [...new Set([value, ...[0, ...distances].flatMap((by) => [min + by, max - by])])].sort((a, b) => a - b);
}

/** About `limit` combinations of values in a case, and whether they are all that it has. */
export function pointsToTry(ranges: readonly RunTimeCount[], limit: number): { points: CountValues[]; all: boolean } {
  const total = ranges.reduce((all, { min, max }) => all * (max - min + 1), 1);
  const each = total <= limit ? limit : limit ** (1 / ranges.filter(({ min, max }) => min < max).length);
  const choices = ranges.map((range) =>
    valuesToTry(range, Math.floor(each)).map((value) => [range.name, value] as const),
  );
  const points = combinations(choices).map((point) => new Map(point));
  return { points, all: points.length === total };
}
