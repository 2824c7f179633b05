import type { Rational } from "../../numbers/rational.js";
import type { Span } from "../../spec/diagnostic.js";

export const LIMITS = { assets: 4096, steps: 512, curves: 4096, factors: 256, tranches: 64, cores: 256, paths: 1e9 };

export interface Asset {
  readonly notional: Rational;
  readonly recovery: Rational;
  /** A place in the pool's curves. */
  readonly curve: number;
  /** One for each factor of the pool. */
  readonly loadings: readonly number[];
}

export interface Tranche {
  /** As fractions of the pool's notional. */
  readonly attachment: Rational;
  readonly detachment: Rational;
  /** The premium a year, as a fraction of what is outstanding. */
  readonly spread?: number;
}

export interface Pool {
  readonly timesYears: readonly number[];
  /** By curve, the cumulative probability of default at each time. */
  readonly curves: readonly (readonly number[])[];
  readonly assets: readonly Asset[];
  readonly tranches: readonly Tranche[];
}

/** A value of the spec or of a table. It is absent where it was faulty, which has been reported. */
export interface Placed<Value> {
  readonly value: Value | undefined;
  /** Finding a cell's place takes time, so it waits for an error. */
  span(): Span;
  /** In a table, the row and column, to start a message. */
  place?(): string;
}
