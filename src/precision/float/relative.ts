import { above } from "../../numbers/doubles.js";
import type { Interval } from "../../numbers/interval.js";
import type { Signal } from "../signals.js";

/*
 * Bounds r with |computed - exact| <= r |exact|. Through products, roots and sums of one sign they hold however wide a
 * box is, where the absolute error over the least value would need a box for each binade of each input.
 */

/** Covers the rounding of the few operations on doubles behind each bound. */
const padded = (bound: number): number =>
  bound === 0 ? 0 : bound < Infinity ? above(bound * (1 + 2 ** -48)) : Infinity;

/** Of one relative error after another. */
export const compounded = (a: number, b: number): number => padded(a + b + a * b);

/** Of an absolute error in a value. */
export const relativeTo = (error: Interval, value: Interval): number =>
  error.isZero ? 0 : padded(above(error.magnitude / value.leastMagnitude));

/** What is known of the operands, by signal. */
export interface Known {
  readonly ranges: readonly Interval[];
  readonly errors: readonly Interval[];
  readonly relatives: readonly number[];
}

/** What a signal inherits from its operands, where a rule gives it. */
export function inheritedRelative(signal: Signal, { ranges, errors, relatives }: Known): number {
  const [a, b] = signal.operands;
  const worstOf = (operands: readonly number[]): number => Math.max(0, ...operands.map((id) => relatives[id]));
  const belowOne = (bound: number, rule: number): number => (bound < 1 ? padded(rule) : Infinity);
  switch (signal.op) {
    case "sum": {
      const terms = signal.operands.map((id, k) => ranges[id].multiply(signal.coefficients[k].enclosure));
      const cancels = terms.length > 1 && terms.some(({ lo }) => lo < 0) && terms.some(({ hi }) => hi > 0);
      return cancels ? Infinity : worstOf(signal.operands);
    }
    case "product":
      return compounded(relatives[a], relatives[b]);
    case "abs":
    case "min":
    case "max":
      return belowOne(worstOf(signal.operands), worstOf(signal.operands));
    case "select":
      return errors[a].isZero ? worstOf(signal.operands.slice(1)) : Infinity;
    case "call": {
      const bound = signal.function === "exp" ? errors[a].magnitude : relatives[a];
      if (signal.function === "exp" || signal.function === "reciprocal") return belowOne(bound, bound / (1 - bound));
      return signal.function === "sqrt" || signal.function === "cbrt" ? belowOne(bound, bound / (2 - bound)) : Infinity;
    }
    default:
      return Infinity;
  }
}
