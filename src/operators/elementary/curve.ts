import type { ElementaryFunction } from "../../numbers/functions.js";
import type { IntegerRange } from "../../numbers/integers.js";
import { Interval } from "../../numbers/interval.js";
import { Rational } from "../../numbers/rational.js";

/** What a table of polynomials stands for: f(origin + step × word), for each of `words`. */
export interface Curve {
  readonly f: ElementaryFunction;
  readonly origin: Rational;
  readonly step: Rational;
  readonly words: IntegerRange;
}

/** The 2^bits words from `first` on, as far as they belong to the curve. One polynomial serves them. */
export interface Segment {
  readonly curve: Curve;
  readonly first: bigint;
  readonly bits: number;
}

export function argumentAt({ origin, step }: Curve, word: Rational): Rational {
  return origin.add(step.multiply(word));
}

export function argumentsOf(curve: Curve, { min, max }: IntegerRange = curve.words): Interval {
  const [a, b] = [min, max].map((word) => argumentAt(curve, Rational.of(word)));
  return curve.step.sign > 0 ? Interval.enclosing(a, b) : Interval.enclosing(b, a);
}
