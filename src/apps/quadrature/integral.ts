import type { SumRule } from "../../emit/sums/sum-engine.js";
import type { Formulas, ProblemParameter } from "../../kernel/formulas.js";
import type { NodeId } from "../../kernel/kernel.js";
import type { Interval } from "../../numbers/interval.js";
import type { Rational } from "../../numbers/rational.js";
import type { Span } from "../../spec/diagnostic.js";

/** `input` nodes: the date, from 1; the later date's value at the variable; and an output's own integral. */
export const [DATE, NEXT, INTEGRAL] = ["date", "next", "integral"];

/** An `input` node of this name. The limits read only parameters, and in a recursion the date. */
export interface Variable {
  readonly name: string;
  readonly low: NodeId;
  readonly high: NodeId;
  readonly span: Span;
}

/**
 * With y the one variable and x the `input` named `from`, the value before date d is
 * V[d - 1](x) = ∫ integrand(x, y, date = d, next = V[d](y)) dy between date d's limits, and zero where they cross.
 * V[dates] is `terminal`, and the integral is V[0](`start`). A list's `parameter` node is its item at the date.
 */
interface DateRecursion {
  /** A whole constant, or the `parameter` that counts a list's items. */
  readonly dates: NodeId;
  readonly mostDates: number;
  readonly from: string;
  /** Reads only parameters that are no lists. */
  readonly start: NodeId;
  /** Reads the variable, and perhaps the date, which is then the last. */
  readonly terminal: NodeId;
  /** What the user states of every V. */
  readonly range?: Interval;
  readonly span: Span;
}

interface IntegralOutput {
  readonly name: string;
  readonly integrand: NodeId;
  /** Of `INTEGRAL` and parameters that are no lists. */
  readonly value: NodeId;
  readonly rms: number;
  readonly span: Span;
}

/** Integrals in exact arithmetic. A recursion has one variable and one output. */
export interface Integral {
  readonly formulas: Formulas;
  readonly parameters: readonly ProblemParameter[];
  readonly variables: readonly Variable[];
  readonly rule: SumRule;
  readonly recursion?: DateRecursion;
  readonly outputs: readonly IntegralOutput[];
}

/** One problem: a value for each name of `scalarParameters`. */
export type Sample = ReadonlyMap<string, Rational>;
