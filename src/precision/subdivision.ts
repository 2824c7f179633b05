import { powerOfTwo } from "../numbers/doubles.js";
import { Interval } from "../numbers/interval.js";
import { Rational } from "../numbers/rational.js";
import { operandWithin } from "../operators/operator.js";
import { type Box, EITHER } from "./enclosure.js";
import type { Signal, SignalGraph, SignalId } from "./signals.js";

/** The fraction bits of a tap or flag that takes only exact words. */
function exactFraction(signal: Signal): number | undefined {
  return signal.op === "tap" ? signal.input.fraction : 0;
}

/** Every value that the taps and flags among `cone` can take. */
export function wholeBox(graph: SignalGraph, cone: readonly SignalId[]): Box {
  const box = new Map<SignalId, Interval>();
  for (const id of cone) {
    const signal = graph.signals[id];
    if (signal.op === "present") box.set(id, EITHER);
    if (signal.op !== "tap") continue;
    const { low, high, fraction } = signal.input;
    const declared =
      fraction === undefined
        ? Interval.enclosing(low, high)
        : Interval.enclosing(
            Rational.fixed(low.ceil(fraction), fraction),
            Rational.fixed(high.floor(fraction), fraction),
          );
    box.set(id, signal.offset === 0 ? declared : declared.hull(Interval.ZERO));
  }
  return box;
}

/** The point of a box that lies `position(id)` of the way along each side. */
export function pointIn(graph: SignalGraph, box: Box, position: (id: SignalId) => number): Box {
  const point = new Map<SignalId, Interval>();
  for (const [id, side] of box) {
    const share = position(id);
    const value = Math.min(side.hi, Math.max(side.lo, side.lo * (1 - share) + side.hi * share));
    const fraction = exactFraction(graph.signals[id]);
    const scale = powerOfTwo(fraction ?? 0);
    point.set(id, Interval.point(fraction === undefined ? value : Math.round(value * scale) / scale));
  }
  return point;
}

function halves(graph: SignalGraph, box: Box, id: SignalId, side: Interval): Box[] {
  const fraction = exactFraction(graph.signals[id]);
  return [new Interval(side.lo, side.middle), new Interval(side.middle, side.hi)].map((half) =>
    new Map(box).set(id, fraction === undefined ? half : operandWithin(half, fraction).range),
  );
}

interface Piece {
  readonly box: Box;
}

interface Subdivision<P extends Piece> {
  readonly graph: SignalGraph;
  readonly examine: (box: Box) => P;
  /** An upper bound, over the piece, on what is to be kept small. */
  readonly score: (piece: P) => number;
  /** Whether the worst piece is good enough, or is known not to get better. */
  readonly settled: (worst: P, score: number) => boolean;
  /** How many boxes may be examined. */
  readonly examinations: number;
}

/** How many of a box's longest sides are tried before it is split. */
const SIDES_TRIED = 6;

/** Splits the worst piece, again and again. The pieces returned cover those given, the worst last. */
export function subdivide<P extends Piece>(pieces: readonly P[], task: Subdivision<P>): P[] {
  const { graph, examine, score } = task;
  const whole = wholeBox(graph, [...pieces[0].box.keys()]);
  const scored = (piece: P) => ({ piece, score: score(piece) });
  const queue = pieces.map(scored).sort((a, b) => (a.score === b.score ? 0 : a.score - b.score));
  for (let left = task.examinations; left > 0; ) {
    const worst = queue[queue.length - 1];
    if (task.settled(worst.piece, worst.score)) break;
    const { box } = worst.piece;
    const length = ([id, side]: [SignalId, Interval]): number => side.span / (whole.get(id) ?? side).span;
    const sides = [...box]
      .filter(([, side]) => side.lo < side.middle && side.middle < side.hi)
      .sort((a, b) => length(b) - length(a))
      .slice(0, Math.min(SIDES_TRIED, Math.ceil(left / 8)));
    if (sides.length === 0) break;
    left -= 2 * sides.length;
    const splits = sides.map(([id, side]) => halves(graph, box, id, side).map((half) => scored(examine(half))));
    const merit = ([a, b]: { score: number }[]): number =>
      Number.isFinite(worst.score) ? a.score + b.score : -[a, b].filter((half) => Number.isFinite(half.score)).length;
    queue.pop();
    for (const half of splits.reduce((best, split) => (merit(split) < merit(best) ? split : best))) {
      queue.splice(queue.findLastIndex((other) => other.score <= half.score) + 1, 0, half);
    }
  }
  return queue.map(({ piece }) => piece);
}
