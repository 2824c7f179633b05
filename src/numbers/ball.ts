import { floorDivide, magnitude } from "./integers.js";
import type { Rational } from "./rational.js";

/**
 * The reals within `radius` of `middle`, both in units of 2^-fraction. Every operation counts its own rounding, so its
 * result holds the exact one. The operands of an operation must have the same fraction.
 */
export class Ball {
  constructor(
    readonly middle: bigint,
    readonly radius: bigint,
    readonly fraction: number,
  ) {}

  static of({ numerator, denominator }: Pick<Rational, "numerator" | "denominator">, fraction: number): Ball {
    const scaled = numerator << BigInt(fraction);
    const middle = floorDivide(scaled, denominator);
    return new Ball(middle, middle * denominator === scaled ? 0n : 1n, fraction);
  }

  static integer(value: bigint, fraction: number): Ball {
    return new Ball(value << BigInt(fraction), 0n, fraction);
  }

  /** A bound on the size of every member, in units of 2^-fraction. */
  get magnitude(): bigint {
    return magnitude(this.middle) + this.radius;
  }

  get mayBeZero(): boolean {
    return magnitude(this.middle) <= this.radius;
  }

  add(other: Ball): Ball {
    return new Ball(this.middle + other.middle, this.radius + other.radius, this.fraction);
  }

  subtract(other: Ball): Ball {
    return new Ball(this.middle - other.middle, this.radius + other.radius, this.fraction);
  }

  negate(): Ball {
    return new Ball(-this.middle, this.radius, this.fraction);
  }

  multiply(other: Ball): Ball {
    const by = BigInt(this.fraction);
    const spread = magnitude(this.middle) * other.radius + other.magnitude * this.radius;
    return new Ball((this.middle * other.middle) >> by, (spread >> by) + 2n, this.fraction);
  }

  divide(other: Ball): Ball {
    if (other.mayBeZero) throw new RangeError("the divisor may be zero");
    const by = BigInt(this.fraction);
    const size = magnitude(other.middle);
    const spread = (magnitude(this.middle) * other.radius + size * this.radius) << by;
    return new Ball((this.middle << by) / other.middle, spread / (size * (size - other.radius)) + 2n, this.fraction);
  }

  /** Times `numerator` over a positive `denominator`. */
  scale(numerator: bigint, denominator = 1n): Ball {
    const [middle, radius] = [this.middle * numerator, this.radius * magnitude(numerator)];
    if (denominator === 1n) return new Ball(middle, radius, this.fraction);
    return new Ball(middle / denominator, radius / denominator + 2n, this.fraction);
  }

  /** Times 2^by. */
  shift(by: number): Ball {
    return new Ball(this.middle << BigInt(by), (this.radius << BigInt(by)) + (by < 0 ? 2n : 0n), this.fraction);
  }

  /** The same reals, in units of 2^-fraction. */
  at(fraction: number): Ball {
    const { middle, radius } = this.shift(fraction - this.fraction);
    return new Ball(middle, radius, fraction);
  }

  widen(units: bigint): Ball {
    return new Ball(this.middle, this.radius + units, this.fraction);
  }
}
