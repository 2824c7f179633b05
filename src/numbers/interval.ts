import { above, productDown, productUp, sumDown, sumUp } from "./doubles.js";
import { Rational } from "./rational.js";

/** A closed interval of reals. Every operation rounds outward, so its result holds the exact one. */
export class Interval {
  static readonly ZERO = new Interval(0, 0);
  static readonly ONE = new Interval(1, 1);
  static readonly ALL = new Interval(-Infinity, Infinity);

  constructor(
    readonly lo: number,
    readonly hi: number,
  ) {}

  static point(value: number): Interval {
    return new Interval(value, value);
  }

  static ofInteger(value: bigint): Interval {
    const near = Number(value);
    return Number.isSafeInteger(near) ? new Interval(near, near) : Interval.enclosing(Rational.of(value));
  }

  static within(radius: number): Interval {
    return new Interval(0 - radius, radius);
  }

  /** The tightest simple enclosure of the fractions from `low` to `high`. */
  static enclosing(low: Rational, high = low): Interval {
    const up = (value: Rational): number => {
      const near = value.toNumber();
      return Number.isFinite(near) && Rational.fromNumber(near).compare(value) >= 0 ? near : above(near);
    };
    return new Interval(0 - up(low.negate()), up(high));
  }

  get magnitude(): number {
    return Math.max(-this.lo, this.hi);
  }

  /** The distance from zero. */
  get leastMagnitude(): number {
    return Math.max(0, this.lo, -this.hi);
  }

  /** Not rounded outward, like `span`: both are for choices, not for proofs. */
  get middle(): number {
    return this.lo / 2 + this.hi / 2;
  }

  get span(): number {
    return this.hi - this.lo;
  }

  get isZero(): boolean {
    return this.lo === 0 && this.hi === 0;
  }

  get isFinite(): boolean {
    return Number.isFinite(this.lo) && Number.isFinite(this.hi);
  }

  has(value: number): boolean {
    return this.lo <= value && value <= this.hi;
  }

  add(other: Interval): Interval {
    return new Interval(sumDown(this.lo, other.lo), sumUp(this.hi, other.hi));
  }

  subtract(other: Interval): Interval {
    return new Interval(sumDown(this.lo, -other.hi), sumUp(this.hi, -other.lo));
  }

  negate(): Interval {
    return new Interval(0 - this.hi, 0 - this.lo);
  }

  scale(factor: number): Interval {
    return factor >= 0
      ? new Interval(productDown(this.lo, factor), productUp(this.hi, factor))
      : new Interval(productDown(this.hi, factor), productUp(this.lo, factor));
  }

  multiply(other: Interval): Interval {
    const { lo, hi } = this;
    if (other.lo >= 0) {
      return new Interval(productDown(lo, lo < 0 ? other.hi : other.lo), productUp(hi, hi < 0 ? other.lo : other.hi));
    }
    if (other.hi <= 0) {
      return new Interval(productDown(hi, hi < 0 ? other.hi : other.lo), productUp(lo, lo < 0 ? other.lo : other.hi));
    }
    return new Interval(
      Math.min(productDown(lo, other.hi), productDown(hi, other.lo)),
      Math.max(productUp(lo, other.lo), productUp(hi, other.hi)),
    );
  }

  square(): Interval {
    const size = this.abs();
    return size.multiply(size);
  }

  abs(): Interval {
    return new Interval(this.leastMagnitude, this.magnitude);
  }

  min(other: Interval): Interval {
    return new Interval(Math.min(this.lo, other.lo), Math.min(this.hi, other.hi));
  }

  max(other: Interval): Interval {
    return new Interval(Math.max(this.lo, other.lo), Math.max(this.hi, other.hi));
  }

  hull(other: Interval): Interval {
    return new Interval(Math.min(this.lo, other.lo), Math.max(this.hi, other.hi));
  }

  /** For two enclosures of one quantity. Where they do not meet, the quantity has no value, and either will do. */
  intersect(other: Interval): Interval {
    const lo = Math.max(this.lo, other.lo);
    const hi = Math.min(this.hi, other.hi);
    return lo <= hi ? new Interval(lo, hi) : this;
  }

  toString(): string {
    return `[${Number(this.lo.toPrecision(6))}, ${Number(this.hi.toPrecision(6))}]`;
  }
}
