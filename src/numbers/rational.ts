import { bitLength, floorDivide, gcd, magnitude } from "./integers.js";

/** An exact fraction in lowest terms, with a positive denominator. */
export class Rational {
  static readonly ZERO = new Rational(0n, 1n);
  static readonly ONE = new Rational(1n, 1n);

  private constructor(
    readonly numerator: bigint,
    readonly denominator: bigint,
  ) {}

  static of(numerator: bigint, denominator = 1n): Rational {
    if (denominator === 0n) throw new RangeError("division by zero");
    const divisor = denominator < 0n ? -gcd(numerator, denominator) : gcd(numerator, denominator);
    return new Rational(numerator / divisor, denominator / divisor);
  }

  /** The value of a fixed-point word: `raw` times 2^-fraction. */
  static fixed(raw: bigint, fraction: number): Rational {
    if (fraction <= 0 || raw === 0n) return new Rational(raw << BigInt(Math.max(0, -fraction)), 1n);
    // The common factor is the word's lowest set bit, which spares the search for it.
    const [lowest, scale] = [raw & -raw, 1n << BigInt(fraction)];
    return lowest < scale ? new Rational(raw / lowest, scale / lowest) : new Rational(raw / scale, 1n);
  }

  /** The exact value of a finite double. */
  static fromNumber(value: number): Rational {
    if (!Number.isFinite(value)) throw new RangeError(`${value} is not finite`);
    let [scaled, fraction] = [value, 0];
    for (; !Number.isInteger(scaled); fraction += 16) scaled *= 65536;
    return Rational.fixed(BigInt(scaled), fraction);
  }

  /** Reads a decimal such as `-1.5e-3` exactly. Exponents have at most three digits. */
  static parse(text: string): Rational | undefined {
    const match = /^([+-]?)(\d*)(?:\.(\d*))?(?:[eE]([+-]?0*\d{1,3}))?$/.exec(text);
    if (!match) return undefined;
    const [, sign, whole, decimals = "", exponent = "0"] = match;
    if (whole + decimals === "") return undefined;
    const digits = BigInt(whole + decimals) * (sign === "-" ? -1n : 1n);
    const power = Number(exponent) - decimals.length;
    return power >= 0 ? Rational.of(digits * 10n ** BigInt(power)) : Rational.of(digits, 10n ** BigInt(-power));
  }

  get sign(): number {
    return this.numerator > 0n ? 1 : this.numerator < 0n ? -1 : 0;
  }

  get isInteger(): boolean {
    return this.denominator === 1n;
  }

  add(other: Rational): Rational {
    const numerator = this.numerator * other.denominator + other.numerator * this.denominator;
    return Rational.of(numerator, this.denominator * other.denominator);
  }

  subtract(other: Rational): Rational {
    return this.add(other.negate());
  }

  multiply(other: Rational): Rational {
    return Rational.of(this.numerator * other.numerator, this.denominator * other.denominator);
  }

  divide(other: Rational): Rational {
    return Rational.of(this.numerator * other.denominator, this.denominator * other.numerator);
  }

  negate(): Rational {
    return new Rational(-this.numerator, this.denominator);
  }

  abs(): Rational {
    return this.sign < 0 ? this.negate() : this;
  }

  power(exponent: number): Rational {
    const count = BigInt(Math.abs(exponent));
    const raised = new Rational(this.numerator ** count, this.denominator ** count);
    return exponent < 0 ? Rational.ONE.divide(raised) : raised;
  }

  /** Negative, zero or positive as this is below, at or above `other`. */
  compare(other: Rational): number {
    const difference = this.numerator * other.denominator - other.numerator * this.denominator;
    return difference > 0n ? 1 : difference < 0n ? -1 : 0;
  }

  /** The largest word with `fraction` fraction bits that is not above this. */
  floor(fraction = 0): bigint {
    return fraction >= 0
      ? floorDivide(this.numerator << BigInt(fraction), this.denominator)
      : floorDivide(this.numerator, this.denominator << BigInt(-fraction));
  }

  ceil(fraction = 0): bigint {
    return -this.negate().floor(fraction);
  }

  /** The nearest word with `fraction` fraction bits, ties up. */
  round(fraction = 0): bigint {
    return (this.floor(fraction + 1) + 1n) >> 1n;
  }

  /** The nearest double; within one last place where the result is subnormal. */
  toNumber(): number {
    if (this.sign === 0) return 0;
    const shift = 64 - bitLength(magnitude(this.numerator)) + bitLength(this.denominator);
    // A sticky last bit keeps the conversion from rounding twice.
    const sticky = this.abs().floor(shift) === this.abs().ceil(shift) ? 0n : 1n;
    const half = Math.trunc(shift / 2);
    return this.sign * Number(this.abs().floor(shift) | sticky) * 2 ** -half * 2 ** (half - shift);
  }

  toString(): string {
    return this.isInteger ? `${this.numerator}` : `${this.numerator}/${this.denominator}`;
  }
}

export const lesser = (a: Rational, b: Rational): Rational => (a.compare(b) <= 0 ? a : b);
export const greater = (a: Rational, b: Rational): Rational => (a.compare(b) >= 0 ? a : b);
/** `value` itself, where it lies between them. */
export const clamped = (value: Rational, low: Rational, high: Rational): Rational => lesser(greater(value, low), high);
