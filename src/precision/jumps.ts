import { Interval } from "../numbers/interval.js";
import type { Projection } from "./enclosure.js";
import { conditionsUnder, coneOf, type SignalGraph, type SignalId } from "./signals.js";

/** A constant plus multiples of signals. */
interface Linear {
  readonly terms: ReadonlyMap<SignalId, Interval>;
  readonly constant: Interval;
}

/** For a comparison under an `if`: the first branch less the second is `slope` times the compared value, plus `rest`. */
export interface Switch {
  readonly comparison: SignalId;
  readonly slope: number;
  readonly rest: Linear;
}

/** Writes out the sums under a weighted set of signals, down to signals that are not sums. */
function expand(graph: SignalGraph, weights: readonly (readonly [SignalId, number])[]): Linear {
  const terms = new Map<SignalId, Interval>();
  const add = (id: SignalId, weight: Interval) => terms.set(id, weight.add(terms.get(id) ?? Interval.ZERO));
  for (const [id, weight] of weights) add(id, Interval.point(weight));
  let constant = Interval.ZERO;
  for (const id of coneOf(graph, [...terms.keys()], ({ op }) => op !== "sum").reverse()) {
    const [signal, weight] = [graph.signals[id], terms.get(id) ?? Interval.ZERO];
    if (signal.op !== "sum") continue;
    terms.delete(id);
    constant = constant.add(weight.multiply(signal.constant.enclosure));
    for (const [k, operand] of signal.operands.entries())
      add(operand, weight.multiply(signal.coefficients[k].enclosure));
  }
  return { terms, constant };
}

/** Where the branches of a piecewise linear `if` meet, this finds a `rest` of nothing, whatever the ranges. */
export function switchesOf(graph: SignalGraph, select: SignalId): Switch[] {
  const [condition, whenTrue, whenFalse] = graph.signals[select].operands;
  const difference = [
    [whenTrue, 1],
    [whenFalse, -1],
  ] as const;
  const { terms } = expand(graph, difference);
  const comparisons = conditionsUnder(graph, [condition]).filter((id) => graph.signals[id].op === "negative");
  return comparisons.map((comparison) => {
    const [compared] = graph.signals[comparison].operands;
    let [dot, norm] = [0, 0];
    for (const [id, { middle }] of expand(graph, [[compared, 1]]).terms) {
      dot += middle * (terms.get(id)?.middle ?? 0);
      norm += middle * middle;
    }
    const slope = Number.isFinite(dot / norm) ? dot / norm : 0;
    return { comparison, slope, rest: expand(graph, [...difference, [compared, -slope]]) };
  });
}

export function projectionOf({ slope, rest }: Switch, ranges: readonly Interval[]): Projection {
  let sum = rest.constant;
  for (const [id, weight] of rest.terms) sum = sum.add(weight.multiply(ranges[id]));
  return { slope, rest: sum };
}
