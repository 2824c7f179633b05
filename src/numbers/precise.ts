import type { Ball } from "./ball.js";
import { ballPi, ballValue, integerRoot } from "./ball-functions.js";
import type { ElementaryFunction } from "./functions.js";
import { bitLength, magnitude } from "./integers.js";
import { Interval } from "./interval.js";
import { Rational } from "./rational.js";

/** The true result lies within `radius` of `value`. */
export interface PreciseValue {
  readonly value: Rational;
  readonly radius: number;
}

/** A result below 2^-TINY_BITS need not have its relative accuracy: no double could state the radius. */
const TINY_BITS = 1100;

/**
 * Encloses f(x), to a relative accuracy of 2^-bits unless the radius would be below the least double. The radius is 0
 * where the result is rational. Throws a RangeError outside the domain, and where the radius is beyond every double.
 */
export function preciseValue(f: ElementaryFunction, x: Rational, bits: number): PreciseValue {
  const exact = rationalValue(f, x);
  if (exact) return { value: exact, radius: 0 };
  for (let extra = 8; ; extra *= 4) {
    const ball = ballValue(f, x, bits + extra);
    const goodBits = bitLength(magnitude(ball.middle)) - 1 - bitLength(ball.radius);
    if (goodBits < bits && extra < TINY_BITS) continue;
    const result = enclosure(ball.at(ball.fraction - Math.max(0, goodBits - bits - 8)));
    if (result.radius === Infinity) throw new RangeError(`${f}(${x.toNumber()}) is too large`);
    return result;
  }
}

export function precisePi(bits: number): PreciseValue {
  return enclosure(ballPi(bits + 2));
}

function enclosure({ middle, radius, fraction }: Ball): PreciseValue {
  return { value: Rational.fixed(middle, fraction), radius: Interval.enclosing(Rational.fixed(radius, fraction)).hi };
}

function rationalValue(f: ElementaryFunction, x: Rational): Rational | undefined {
  switch (f) {
    case "reciprocal":
      return Rational.ONE.divide(x);
    case "sqrt":
      return x.sign < 0 ? undefined : rationalRoot(x, 2);
    case "cbrt":
      return x.sign < 0 ? rationalRoot(x.negate(), 3)?.negate() : rationalRoot(x, 3);
    case "log":
      return x.compare(Rational.ONE) === 0 ? Rational.ZERO : undefined;
    case "exp":
    case "cos":
      return x.sign === 0 ? Rational.ONE : undefined;
    case "sin":
    case "tan":
    case "atan":
      return x.sign === 0 ? Rational.ZERO : undefined;
    case "normcdf":
      return x.sign === 0 ? Rational.of(1n, 2n) : undefined;
  }
}

function rationalRoot(x: Rational, degree: number): Rational | undefined {
  const root = Rational.of(integerRoot(x.numerator, degree), integerRoot(x.denominator, degree));
  return root.power(degree).compare(x) === 0 ? root : undefined;
}
