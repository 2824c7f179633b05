import { Ball } from "../../numbers/ball.js";
import { ballNormalPeak, ballValue } from "../../numbers/ball-functions.js";
import { powerOfTwo } from "../../numbers/doubles.js";
import { domainMargin, functionRange } from "../../numbers/function-ranges.js";
import type { ElementaryFunction } from "../../numbers/functions.js";
import { Interval } from "../../numbers/interval.js";
import { Rational } from "../../numbers/rational.js";

export const HIGHEST_ORDER = 100;

/** Over some interval, the nth derivative of f divided by n! is at most size × factors[n] / radius^n, for n from 1. */
export interface Growth {
  readonly size: number;
  readonly radius: number;
  readonly factors: readonly number[];
  /** The widest half of a segment on which the series converges quickly. */
  readonly reach: number;
}

/** 1 at order 1, and then each `ratio(n)` times the last. */
function factorsBy(ratio: (n: number) => number): number[] {
  const factors = [1, 1];
  for (let n = 2; n <= HIGHEST_ORDER; n++) factors.push(factors[n - 1] * ratio(n));
  return factors;
}

const GEOMETRIC = factorsBy(() => 1);
const HARMONIC = factorsBy((n) => (n - 1) / n);
const FACTORIAL = factorsBy((n) => 1 / n);
const SQUARE_ROOT = factorsBy((n) => (n - 1 - 1 / 2) / n);
const CUBE_ROOT = factorsBy((n) => (n - 1 - 1 / 3) / n);
const HERMITE = factorsBy((n) => Math.sqrt(n - 1) / n);
/** Cramér's inequality, |He_k(x)| <= 1.0865 sqrt(k!) exp(x^2/4), with the normal density's own factor. */
const CRAMER = 0.4335;
/** Covers the rounding of the few hundred operations on doubles that lie behind a bound. */
export const ROUNDING_ALLOWANCE = 1 + 2 ** -30;

export function growthOf(f: ElementaryFunction, x: Interval): Growth {
  const singular = (size: number, radius: number, factors: number[]) => ({ size, radius, factors, reach: radius / 2 });
  const entire = (size: number, factors: number[]) => ({ size, radius: 1, factors, reach: 2 });
  const nearest = x.leastMagnitude;
  switch (f) {
    case "reciprocal":
      return singular(1 / nearest, nearest, GEOMETRIC);
    case "sqrt":
      return singular(Math.sqrt(nearest) / 2, nearest, SQUARE_ROOT);
    case "cbrt":
      return singular(Math.cbrt(nearest) / 3, nearest, CUBE_ROOT);
    case "log":
      return singular(1, nearest, HARMONIC);
    case "atan":
      return singular(1, Math.hypot(1, nearest), HARMONIC);
    case "tan": {
      // tan is a sum of simple poles. All but the nearest are at least pi/2, 2 pi/2, ... away, and zeta(2) < 1.65.
      const margin = domainMargin(f, x);
      return singular((1 + 1.65 * ((2 * margin) / Math.PI) ** 2) / margin, margin, GEOMETRIC);
    }
    case "exp":
      return entire(functionRange(f, Interval.point(x.hi)).hi, FACTORIAL);
    case "sin":
    case "cos":
      return entire(1, FACTORIAL);
    case "normcdf":
      return entire(CRAMER * Math.exp(-Math.min(600, (nearest * nearest) / 4)), HERMITE);
  }
}

/** Bounds the Taylor term of order n at `distance` from its centre, and so the remainder after the terms before it. */
export function termBound({ size, radius, factors }: Growth, n: number, distance: number): number {
  if (distance === 0) return 0;
  const decay = Math.max(powerOfTwo(-900), factors[n] * (distance / radius) ** n);
  return size * decay * ROUNDING_ALLOWANCE + Number.MIN_VALUE;
}

/** Encloses the coefficients of f(centre + scale × t) in t, up to `order`. */
export function taylorSeries(
  f: ElementaryFunction,
  centre: Rational,
  scale: Rational,
  order: number,
  fraction: number,
): Ball[] {
  const terms = [ballValue(f, centre, fraction)];
  if (order === 0) return terms;
  const next = recurrence(f, centre, scale, terms);
  for (let n = 1; n <= order; n++) terms.push(next(n, BigInt(n)));
  return terms;
}

/** Each function's differential equation gives a coefficient from those before it, in `terms`. */
function recurrence(
  f: ElementaryFunction,
  centre: Rational,
  scale: Rational,
  terms: readonly Ball[],
): (index: number, n: bigint) => Ball {
  const { fraction } = terms[0];
  const times = (term: Ball, by: Rational, top = 1n, bottom = 1n): Ball =>
    term.scale(by.numerator * top, by.denominator * bottom);
  const one = Ball.integer(1n, fraction);
  /** y'' is a sum of multiples of y' and of t y', so the series has a recurrence of two terms. */
  const twoBack = (first: Ball, last: Rational, before: Rational, divisor: (n: bigint) => bigint) => {
    return (k: number, n: bigint): Ball =>
      k === 1
        ? first
        : times(terms[k - 1], last, 1n - n, divisor(n)).add(times(terms[k - 2], before, 2n - n, divisor(n)));
  };
  switch (f) {
    case "reciprocal":
    case "sqrt":
    case "cbrt": {
      const [ratio, root] = [scale.divide(centre), { reciprocal: -1n, sqrt: 2n, cbrt: 3n }[f]];
      const sign = root < 0n ? -1n : 1n;
      return (k, n) => times(terms[k - 1], ratio, sign * (1n - root * (n - 1n)), sign * root * n);
    }
    case "log": {
      const ratio = scale.divide(centre);
      return (k, n) => (k === 1 ? times(one, ratio) : times(terms[k - 1], ratio, 1n - n, n));
    }
    case "exp":
      return (k, n) => times(terms[k - 1], scale, 1n, n);
    case "sin":
    case "cos": {
      const slope = f === "sin" ? ballValue("cos", centre, fraction) : ballValue("sin", centre, fraction).negate();
      const square = scale.power(2);
      return (k, n) => (k === 1 ? times(slope, scale) : times(terms[k - 2], square, -1n, n * (n - 1n)));
    }
    case "tan":
      return (k, n) => {
        let slope = k === 1 ? one : one.scale(0n);
        for (let j = 0; j < k; j++) slope = slope.add(terms[j].multiply(terms[k - 1 - j]));
        return times(slope, scale, 1n, n);
      };
    case "atan": {
      const slope = scale.divide(centre.power(2).add(Rational.ONE));
      return twoBack(times(one, slope), slope.multiply(centre.add(centre)), slope.multiply(scale), (n) => n);
    }
    case "normcdf": {
      const density = ballValue("exp", centre.power(2).divide(Rational.of(-2n)), fraction);
      const first = times(density.multiply(ballNormalPeak(fraction)), scale);
      return twoBack(first, scale.multiply(centre), scale.power(2), (n) => n * (n - 1n));
    }
  }
}
