import type { Algebra } from "../kernel/algebra.js";
import type { KernelInput, NodeId } from "../kernel/kernel.js";
import { Interval } from "../numbers/interval.js";
import { Rational } from "../numbers/rational.js";
import { lowerKernel } from "./lower.js";
import { analyseRanges, searchEnd } from "./ranges.js";

/** The values that a leaf of a formula takes. */
export type Domain = (leaf: NodeId) => KernelInput;

const SEARCH_EFFORT = 60_000;

export const inputWithin = (name: string, { lo, hi }: Interval, fraction?: number): KernelInput => ({
  name,
  low: Rational.fromNumber(lo),
  high: Rational.fromNumber(hi),
  fraction,
});

function graphOf(algebra: Algebra, root: NodeId, domain: Domain) {
  const inputs = new Map(algebra.leavesOf(root).map((leaf) => [leaf, domain(leaf)]));
  const output = { name: algebra.names.get(root) ?? "this value", node: root, span: algebra.spanOf(root) };
  const graph = lowerKernel(algebra.kernel("formula", inputs, [output]), "fused");
  return { graph, signal: graph.outputs[0].signal, ranges: analyseRanges(graph) };
}

/** Proved to hold the formula's value. Refuses one whose divisor or argument may leave its domain. */
export function rangeOf(algebra: Algebra, root: NodeId, domain: Domain): Interval {
  const bounds = algebra.constantBounds(root);
  if (bounds) return Interval.enclosing(bounds.low, bounds.high);
  const { ranges, signal } = graphOf(algebra, root, domain);
  return ranges[signal];
}

/** For a formula that becomes a kernel's input. The compiler takes none whose range is one point. */
export function operandRange(algebra: Algebra, root: NodeId, domain: Domain): Interval {
  const range = algebra.isCondition(root) ? new Interval(0, 1) : rangeOf(algebra, root, domain);
  return range.span > 0 ? range : range.add(Interval.within(range.magnitude * 2 ** -40 + 2 ** -100));
}

/** A proved upper bound, sought until it is `enough`, given the largest value met so far, or the effort is spent. */
export function largestOf(
  algebra: Algebra,
  root: NodeId,
  domain: Domain,
  enough: (proved: number, met: number) => boolean = (proved, met) => proved <= met + 0.05 * Math.abs(met),
): number {
  if (algebra.constantBounds(root)) return rangeOf(algebra, root, domain).hi;
  const { graph, ranges, signal } = graphOf(algebra, root, domain);
  if (ranges[signal].span === 0 || enough(ranges[signal].hi, ranges[signal].lo)) return ranges[signal].hi;
  const { proved } = searchEnd(graph, ranges, { signal, end: "hi", settled: enough, effort: SEARCH_EFFORT });
  return Math.min(proved, ranges[signal].hi);
}
