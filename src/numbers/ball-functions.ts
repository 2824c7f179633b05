import { Ball } from "./ball.js";
import type { ElementaryFunction } from "./functions.js";
import { bitLength, magnitude } from "./integers.js";
import { Rational } from "./rational.js";

const GUARD_BITS = 24;
/** Beyond this, exp has more bits than anyone can use. */
const LARGEST_EXPONENT = 100_000;

/** Encloses f(x) to a few units of 2^-fraction, for a positive fraction. Throws a RangeError outside the domain. */
export function ballValue(f: ElementaryFunction, x: Rational, fraction: number): Ball {
  return guarded(f, x, fraction + GUARD_BITS).at(fraction);
}

function guarded(f: ElementaryFunction, x: Rational, fraction: number): Ball {
  switch (f) {
    case "reciprocal":
      return Ball.of(Rational.ONE.divide(x), fraction);
    case "sqrt":
      if (x.sign < 0) throw new RangeError("sqrt of a negative number");
      return new Ball(integerRoot(x.floor(2 * fraction), 2), 1n, fraction);
    case "cbrt":
      return new Ball(BigInt(x.sign) * integerRoot(x.abs().floor(3 * fraction), 3), 1n, fraction);
    case "exp":
      return exponential(x, fraction);
    case "log":
      return logarithm(x, fraction);
    case "sin":
      return sine(x, 0n, fraction);
    case "cos":
      return sine(x, 1n, fraction);
    case "tan":
      return tangent(x, fraction);
    case "atan":
      return arctangent(x, fraction);
    case "normcdf":
      return normalDistribution(x, fraction);
  }
}

/** The largest integer whose power of this degree is not above `value`. */
export function integerRoot(value: bigint, degree: number): bigint {
  if (value === 0n) return 0n;
  const n = BigInt(degree);
  let root = 1n << BigInt(Math.ceil(bitLength(value) / degree));
  for (;;) {
    const next = ((n - 1n) * root + value / root ** (n - 1n)) / n;
    if (next >= root) return root;
    root = next;
  }
}

/** Remembers a constant. */
function constant(compute: (fraction: number) => Ball): (fraction: number) => Ball {
  // One value for each size class, so that a result never depends on what was asked for earlier.
  const known = new Map<number, Ball>();
  return (fraction) => {
    const size = 1 << (32 - Math.clz32(fraction + GUARD_BITS));
    const value = known.get(size) ?? compute(size);
    known.set(size, value);
    return value.at(fraction);
  };
}

const inverse = (n: bigint, fraction: number): Ball => Ball.of(Rational.of(1n, n), fraction);

/** Machin's formula. */
export const ballPi = constant((fraction) =>
  oddSeries(inverse(5n, fraction), -1n)
    .scale(16n)
    .subtract(oddSeries(inverse(239n, fraction), -1n).scale(4n)),
);

export const ballLog2 = constant((fraction) => oddSeries(inverse(3n, fraction), 1n).scale(2n));

/** 1 / sqrt(2 pi). */
export const ballNormalPeak = constant((fraction) => {
  const { middle, radius } = ballPi(2 * fraction).scale(2n);
  // Above 1, the root shrinks distances.
  const root = new Ball(integerRoot(middle, 2), (radius >> BigInt(fraction)) + 2n, fraction);
  return Ball.integer(1n, fraction).divide(root);
});

/** Sums terms, each made from the last. From term `settled` on, each must be at most half of the one before. */
function series(first: Ball, next: (term: Ball, n: bigint) => Ball, settled = 0): Ball {
  let [sum, term] = [first, first];
  for (let n = 1; n <= settled + 1 || !term.mayBeZero; n++) {
    term = next(term, BigInt(n));
    sum = sum.add(term);
  }
  return sum.widen(term.magnitude);
}

/** atanh z where `sign` is 1, atan z where it is -1; for |z| up to 0.7. */
function oddSeries(z: Ball, sign: bigint): Ball {
  const square = z.multiply(z);
  return series(z, (term, n) => term.multiply(square).scale(sign * (2n * n - 1n), 2n * n + 1n));
}

function exponential(x: Rational, fraction: number): Ball {
  const near = x.toNumber();
  if (near < -fraction) return new Ball(0n, 1n, fraction);
  if (near > LARGEST_EXPONENT) throw new RangeError(`exp(${near}) is too large`);
  const doublings = Math.round(near / Math.LN2);
  const working = fraction + Math.max(0, doublings) + GUARD_BITS;
  const rest = Ball.of(x, working).subtract(ballLog2(working).scale(BigInt(doublings)));
  const value = series(Ball.integer(1n, working), (term, n) => term.multiply(rest).scale(1n, n));
  return value.shift(doublings).at(fraction);
}

function logarithm(x: Rational, fraction: number): Ball {
  if (x.sign <= 0) throw new RangeError("log of a number that is not positive");
  const doublings = bitLength(x.numerator) - bitLength(x.denominator);
  const top = x.numerator << BigInt(Math.max(0, -doublings));
  const bottom = x.denominator << BigInt(Math.max(0, doublings));
  const z = Ball.of({ numerator: top - bottom, denominator: top + bottom }, fraction);
  return oddSeries(z, 1n)
    .scale(2n)
    .add(ballLog2(fraction).scale(BigInt(doublings)));
}

/** sin(x + quarters × pi/2). */
function sine(x: Rational, quarters: bigint, fraction: number): Ball {
  const working = fraction + bitLength(magnitude(x.floor()));
  const [angle, quarter] = [Ball.of(x, working), ballPi(working).shift(-1)];
  const turns = (2n * angle.middle + BigInt(x.sign) * quarter.middle) / (2n * quarter.middle);
  const rest = angle.subtract(quarter.scale(turns)).at(fraction);
  const square = rest.multiply(rest);
  const quadrant = (turns + quarters) & 3n;
  const value =
    quadrant & 1n
      ? series(Ball.integer(1n, fraction), (term, n) => term.multiply(square).scale(-1n, 2n * n * (2n * n - 1n)))
      : series(rest, (term, n) => term.multiply(square).scale(-1n, 2n * n * (2n * n + 1n)));
  return quadrant & 2n ? value.negate() : value;
}

function tangent(x: Rational, fraction: number): Ball {
  // No rational number is a pole, so enough bits always part the cosine from zero.
  for (let extra = 8; ; extra *= 2) {
    const cosine = sine(x, 1n, fraction + extra);
    const lost = fraction + extra - bitLength(magnitude(cosine.middle));
    if (cosine.mayBeZero || 2 * lost > extra) continue;
    return sine(x, 0n, fraction + extra)
      .divide(cosine)
      .at(fraction);
  }
}

function arctangent(x: Rational, fraction: number): Ball {
  if (x.sign < 0) return arctangent(x.negate(), fraction).negate();
  const { numerator: top, denominator: bottom } = x;
  const small = (numerator: bigint, denominator: bigint) =>
    oddSeries(Ball.of({ numerator, denominator }, fraction), -1n);
  if (5n * top < 2n * bottom) return small(top, bottom);
  if (2n * top > 5n * bottom) return ballPi(fraction).shift(-1).subtract(small(bottom, top));
  return small(top - bottom, top + bottom).add(ballPi(fraction).shift(-2));
}

function normalDistribution(x: Rational, fraction: number): Ball {
  const size = x.toNumber() ** 2;
  // A tail holds less than exp(-x^2 / 2).
  if (size > 1.4 * fraction) return Ball.integer(x.sign < 0 ? 0n : 1n, fraction).widen(1n);
  // The terms grow to about exp(x^2 / 2) before they cancel.
  const working = fraction + Math.ceil(0.75 * size);
  const z = Ball.of(x, working);
  const square = z.multiply(z);
  const next = (term: Ball, n: bigint) => term.multiply(square).scale(1n - 2n * n, 2n * n * (2n * n + 1n));
  return series(z, next, Math.ceil(size)).multiply(ballNormalPeak(working)).add(inverse(2n, working)).at(fraction);
}
