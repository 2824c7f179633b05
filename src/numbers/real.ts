import { exponentOf, productUp, sumUp } from "./doubles.js";
import { domainMargin, slopeRange } from "./function-ranges.js";
import type { ElementaryFunction } from "./functions.js";
import { Interval } from "./interval.js";
import { precisePi, preciseValue } from "./precise.js";
import { Rational } from "./rational.js";

/** More than any word has, so that the doubt in a constant never shows in a bound. */
const BITS = 480;

/** A real constant: a fraction, exact or within `radius` of the truth. */
export class Real {
  static readonly ZERO = new Real(Rational.ZERO);
  static readonly ONE = new Real(Rational.ONE);

  constructor(
    readonly value: Rational,
    readonly radius = 0,
  ) {}

  static pi(): Real {
    const { value, radius } = precisePi(BITS);
    return new Real(value, radius);
  }

  /** Cuts an inexact value back to `BITS`, so that long products stay short. */
  private static shortened(value: Rational, radius: number): Real {
    if (radius === 0) return new Real(value);
    const fraction = Math.min(1000, BITS - exponentOf(value.toNumber()));
    const short = Rational.fixed(value.round(fraction), fraction);
    return new Real(short, sumUp(radius, Interval.enclosing(short.subtract(value)).magnitude));
  }

  get enclosure(): Interval {
    return Interval.enclosing(this.value).add(Interval.within(this.radius));
  }

  get isZero(): boolean {
    return this.radius === 0 && this.value.sign === 0;
  }

  get isOne(): boolean {
    return this.radius === 0 && this.value.compare(Rational.ONE) === 0;
  }

  add(other: Real): Real {
    return Real.shortened(this.value.add(other.value), sumUp(this.radius, other.radius));
  }

  negate(): Real {
    return new Real(this.value.negate(), this.radius);
  }

  multiply(other: Real): Real {
    if (this.isOne) return other;
    if (other.isOne) return this;
    const spread = (a: Real, b: Real): number => (a.radius === 0 ? 0 : productUp(a.radius, b.enclosure.magnitude));
    return Real.shortened(this.value.multiply(other.value), sumUp(spread(this, other), spread(other, this)));
  }

  /** Gives nothing where the constant may lie outside the function's domain, or the result is beyond any word. */
  apply(name: ElementaryFunction): Real | undefined {
    const { enclosure } = this;
    const slope = slopeRange(name, enclosure).magnitude;
    if (domainMargin(name, enclosure) <= 0 || !Number.isFinite(slope)) return undefined;
    const { value, radius } =
      name === "reciprocal" ? new Real(Rational.ONE.divide(this.value)) : preciseValue(name, this.value, BITS);
    return Real.shortened(value, sumUp(radius, productUp(slope, this.radius)));
  }

  toString(): string {
    return this.radius === 0 ? `${this.value}` : `${this.value}±${this.radius}`;
  }
}
