import { exponentOf } from "../numbers/doubles.js";
import { bitLength } from "../numbers/integers.js";
import { Interval } from "../numbers/interval.js";
import { Rational } from "../numbers/rational.js";

/** One term ±2^exponent of a shift-and-add multiplier. */
export interface SignedDigit {
  readonly exponent: number;
  readonly negative: boolean;
}

/** A word that stands for a constant, and by how much it exceeds the constant. */
interface RoundedCoefficient {
  readonly word: bigint;
  readonly error: Interval;
}

/** A constant with its approximations, which are kept because a search asks for each many times. */
export class Coefficient {
  readonly enclosure: Interval;
  /** The fewest fraction bits that hold it exactly; infinite where none do. */
  readonly exactFraction: number;
  private readonly roundings = new Map<number, RoundedCoefficient>();
  private readonly digits: SignedDigit[] = [];
  private readonly remainders: Interval[];
  private remainder: Rational;

  /** The true constant is within `radius` of `value`. */
  constructor(
    readonly value: Rational,
    private readonly radius = 0,
  ) {
    const { numerator, denominator } = value;
    this.enclosure = this.enclose(value);
    this.remainders = [this.enclosure];
    this.remainder = value;
    if (radius > 0) this.exactFraction = Infinity;
    else if (numerator === 0n) this.exactFraction = -Infinity;
    else if ((denominator & (denominator - 1n)) !== 0n) this.exactFraction = Infinity;
    else this.exactFraction = bitLength(denominator) - bitLength(numerator & -numerator);
  }

  get isPowerOfTwo(): boolean {
    return this.exactFraction === -exponentOf(this.enclosure.lo);
  }

  rounded(fraction: number): RoundedCoefficient {
    let rounding = this.roundings.get(fraction);
    if (!rounding) {
      const word = this.value.round(fraction);
      rounding = { word, error: this.enclose(Rational.fixed(word, fraction).subtract(this.value)) };
      this.roundings.set(fraction, rounding);
    }
    return rounding;
  }

  /** The fewest signed digits, each the power of two nearest to what is left, that come within `tolerance`. */
  signedDigits(tolerance: number): { digits: SignedDigit[]; error: Interval } {
    let count = 0;
    for (; this.remainders[count].magnitude > Math.max(tolerance, 4 * this.radius); count++) {
      if (count === this.digits.length) this.takeDigit();
    }
    return { digits: this.digits.slice(0, count), error: this.remainders[count].negate() };
  }

  private takeDigit(): void {
    const negative = this.remainder.sign < 0;
    const exponent = exponentOf((this.remainder.toNumber() * 4) / 3);
    this.digits.push({ exponent, negative });
    this.remainder = this.remainder.subtract(Rational.fixed(negative ? -1n : 1n, -exponent));
    this.remainders.push(this.enclose(this.remainder));
  }

  private enclose(value: Rational): Interval {
    return Interval.enclosing(value).add(Interval.within(this.radius));
  }
}
