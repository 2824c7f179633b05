import type { PipelinedCircuit } from "../../circuit/pipeliner.js";
import type { Resources } from "../../estimators/resources.js";
import type { IntegerRange } from "../../numbers/integers.js";
import type { Word } from "../../precision/host/task.js";

/**
 * On a grid, the weights along an axis are 1, 2, ..., 2, 1 or 1, 4, 2, ..., 4, 1, and those of the axes multiply.
 * Sobol's points all have the weight 1.
 */
export type SumRule = "trapezoidal" | "simpson" | "sobol";

/** The `coordinateCircuit` of Sobol's rule. It also serves any lower density, with the same cells. */
export interface SobolPoints {
  readonly cellBits: number;
  readonly pipeline: PipelinedCircuit;
  readonly estimate: Resources;
}

/** What drives an input port of the integrand. */
export type SumFeed =
  /** On a grid at index k, the word nearest to k / density at the port's fraction, ties up. Axis 0 changes most slowly. */
  | { readonly from: "axis"; readonly axis: number }
  /** A word that the host sent, by its port, at a steady input. */
  | { readonly from: "scalar"; readonly port: string }
  /** In a recursion, the later date's value at the index of axis 1, in the format of `Recursion.values`. */
  | { readonly from: "next" };

/** The same circuit serves every density. */
export interface Integrand {
  /** Has no state, takes a point a clock, and gives a fixed-point term for each sum. */
  readonly pipeline: PipelinedCircuit;
  /** One for each input port, in order. */
  readonly feeds: readonly SumFeed[];
  readonly scalars: readonly Word[];
  readonly estimate: Resources;
}

/**
 * A problem is max(density + 1, `mostDates`) beats in. Beat k has the value at index k after the last date, in `values`,
 * and the scalars of the k-th date to be worked, the latest first. Every beat has `dates`. What is past an end is unread.
 *
 * There are two axes and one sum. For each index of axis 0, the sum over axis 1, weighted along axis 1 alone, gives that
 * index's new value: the sum over 2^`shift`, to nearest, ties up. At the earliest date only index 0 is worked, and its
 * sum, unshifted, is the result.
 */
export interface Recursion {
  readonly mostDates: number;
  /** From 1 to `mostDates`. */
  readonly dates: Word;
  readonly values: Word;
  readonly shift: number;
  /** A new value outside these words is clamped to them, and sets the problem's `alarm`. */
  readonly allowed: IntegerRange;
  readonly alarm: Word;
}

/**
 * Exact weighted sums of an integrand over a grid. A box is one beat in, of scalars. Every problem is one beat out, of
 * the sums and any alarm.
 */
export interface SumEngine {
  readonly rule: SumRule;
  /** Intervals along each axis; even for Simpson's rule. For Sobol's, the count of all points, from 2. */
  readonly density: number;
  readonly axes: number;
  readonly integrand: Integrand;
  /** One for each output of the integrand, at its fraction, and wide enough for any terms that its port can give. */
  readonly sums: readonly Word[];
  readonly recursion?: Recursion;
  /** Under Sobol's rule, unless the integrand reads no axis. */
  readonly sobol?: SobolPoints;
}
