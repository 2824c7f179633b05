import type { NodeId } from "../../kernel/kernel.js";
import { gainOf } from "../../kernel/slopes.js";
import { Interval } from "../../numbers/interval.js";
import { largestOf, rangeOf } from "../../precision/extremes.js";
import type { Fault } from "../../precision/host/conditions.js";
import type { Condition } from "../../precision/host/task.js";
import { infeasible, type PipewrightError, unlessRefused } from "../../spec/diagnostic.js";
import { initialRange, isPiecewiseLinear, linearRange, monotoneRange } from "./column-range.js";
import type { Instance } from "./instance.js";
import type { SchemeOutput } from "./scheme.js";
import {
  amplificationOf,
  conditionsToAdvise,
  hasNegativeWeight,
  proveMonotone,
  proveStability,
  type Stability,
} from "./stability.js";
import { statedFault } from "./task.js";

/**
 * What holds of a scheme whatever its arithmetic. If the first column and each step are wrong by at most δ, every column
 * is wrong by at most `amplification` × δ; and while that is within `room`, every computed value lies in `column`.
 */
export interface SchemeProof {
  readonly stability: Stability;
  readonly amplification: number;
  readonly column: Interval;
  readonly room: number;
  /** For each output, the most that it moves when the column moves by 1. */
  readonly outputGains: readonly number[];
  /** For the host to check. */
  readonly conditions: readonly Condition[];
}

/** `roomFor` gives the error to leave room for, from the span of the exact values. */
export function proveScheme(instance: Instance, roomFor: (span: number, isLinear: boolean) => number): SchemeProof {
  const isLinear = isPiecewiseLinear(instance);
  const stable = (column: Interval): Stability => {
    const stability = proveStability(instance, column);
    if (!stability) throw unstable(instance, column);
    return stability;
  };
  const linear = isLinear ? stable(initialRange(instance)) : undefined;
  const within = (exact: Interval, monotone: ReturnType<typeof proveMonotone>): SchemeProof => {
    const room = roomFor(exact.span, isLinear);
    const column = exact.add(Interval.within(room));
    const stability = linear ?? stable(column);
    return {
      stability,
      amplification: amplificationOf(stability),
      column,
      room,
      outputGains: instance.outputs.map((output) => outputGain(instance, output, column)),
      conditions: [
        ...(monotone === true ? [] : [monotone.condition]),
        ...(stability.condition ? [stability.condition] : []),
      ],
    };
  };
  const symmetric = linear && linearRange(instance, linear);
  const proof = symmetric && unlessRefused(() => within(symmetric, true));
  if (proof) return proof;
  // An output such as log(u) needs the column's sign, which only weights that are not negative can show.
  const exact = symmetric
    ? symmetric.intersect(unlessRefused(() => monotoneRange(instance)) ?? symmetric)
    : monotoneRange(instance);
  const monotone = proveMonotone(instance, exact);
  if (monotone === true || monotone.holds) return within(exact, monotone);
  if (symmetric) return within(symmetric, true);
  throw refusal(instance, monotone.condition, statedFault(instance, monotone.condition));
}

function outputGain(instance: Instance, output: SchemeOutput, column: Interval): number {
  const { algebra, allPoints } = instance;
  const at = rangeOf(algebra, instance.fixed(output.at), instance.domain(column));
  const points = allPoints.intersect(new Interval(Math.floor(at.lo), Math.ceil(at.hi)));
  const value = instance.fixed(output.value);
  const taps = instance.tapsOf(value);
  const isPastEdge = (tap: NodeId) => {
    const leaf = algebra.leaf(tap);
    return leaf.op === "input" && !(allPoints.has(points.lo + leaf.offset) && allPoints.has(points.hi + leaf.offset));
  };
  const domain = instance.domain(taps.some(isPastEdge) ? column.hull(Interval.ZERO) : column, points);
  // A formula may have a slope where it has no value, as log(u) has below zero.
  rangeOf(algebra, value, domain);
  return largestOf(algebra, gainOf(algebra, value, taps), domain);
}

function unstable(instance: Instance, column: Interval): PipewrightError {
  const [update, ...edges] = instance.rules;
  const amplifying = edges.find((edge) => hasNegativeWeight(instance, edge, column));
  let first: PipewrightError | undefined;
  for (const condition of conditionsToAdvise(instance, column)) {
    const fault = statedFault(instance, condition);
    if (fault?.hasRemedy) return refusal(instance, condition, fault);
    first ??= refusal(instance, condition, fault);
  }
  if (hasNegativeWeight(instance, update, column) && edges.some(({ node }) => instance.tapsOf(node).length > 0)) {
    return infeasible(
      "with the stated values, the update has a negative weight, and an edge reads `u`: no bound is proved for the two together",
      {
        span: update.span,
        help: "give the edges' values; or remove the weight, with an upwind difference of the drift or with more points",
      },
    );
  }
  if (first && !amplifying) return first;
  return infeasible("this boundary enlarges the errors of its neighbours, so no bound over many steps can be proved", {
    span: amplifying?.span,
    help: "give the edge's value, or its slope, as in `u[1] - slope`; extrapolation is proved only for a linear three-point update without `min` or `max`",
  });
}

function refusal(instance: Instance, { failure }: Condition, fault: Fault | undefined): PipewrightError {
  return infeasible(`with the stated values, ${fault?.message ?? failure}`, {
    span: instance.rules[0].span,
    help: fault?.help ?? "raise `grid.steps`, or lower `grid.points`",
  });
}
