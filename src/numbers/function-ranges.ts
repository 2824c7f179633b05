import { above, productDown, productUp } from "./doubles.js";
import type { ElementaryFunction } from "./functions.js";
import { Interval } from "./interval.js";

/** The engine's functions err by about one last place. Tests hold them to this allowance. */
const LAST_PLACES = 3;
const UNIT = new Interval(-1, 1);
const PROBABILITY = new Interval(0, 1);
const NOT_NEGATIVE = new Interval(0, Infinity);
const RIGHT_ANGLES = Interval.within(above(Math.PI / 2));
const NORMAL_PEAK = 1 / Math.sqrt(2 * Math.PI);

/** Holds f over x. It is infinite where x meets a pole or leaves the domain, but sqrt reads a negative part as 0. */
export function functionRange(f: ElementaryFunction, x: Interval): Interval {
  switch (f) {
    case "reciprocal":
      return x.has(0) ? Interval.ALL : inverse(x);
    case "sqrt":
      return rising(squareRoot, x);
    case "cbrt":
      return rising(cubeRoot, x);
    case "exp":
      return rising(exponential, x);
    case "log":
      return x.hi > 0 ? rising(logarithm, x) : Interval.ALL;
    case "sin":
      return wave(x, Math.sin, Math.cos);
    case "cos":
      return wave(x, Math.cos, (at) => -Math.sin(at));
    case "tan":
      return meetsTangentPole(x) ? Interval.ALL : rising((at) => around(Math.tan(at), at === 0), x);
    case "atan":
      return rising((at) => around(Math.atan(at), at === 0), x).intersect(RIGHT_ANGLES);
    case "normcdf":
      return rising(normalDistribution, x).intersect(PROBABILITY);
  }
}

/** Holds the derivative of f over x. Across a pole it is every real, since no slope bounds the jump. */
export function slopeRange(f: ElementaryFunction, x: Interval): Interval {
  switch (f) {
    case "reciprocal":
      return x.has(0) ? Interval.ALL : inverse(x).square().negate();
    case "sqrt":
      return x.lo < 0 ? NOT_NEGATIVE : inverse(functionRange(f, x).scale(2));
    case "cbrt":
      return inverse(functionRange(f, x).square().scale(3));
    case "exp":
      return functionRange(f, x);
    case "log":
      return x.lo < 0 ? Interval.ALL : inverse(x);
    case "sin":
      return functionRange("cos", x);
    case "cos":
      return functionRange("sin", x).negate();
    case "tan":
      return meetsTangentPole(x) ? Interval.ALL : functionRange(f, x).square().add(Interval.ONE);
    case "atan":
      return inverse(x.square().add(Interval.ONE));
    case "normcdf":
      return functionRange("exp", x.square().scale(-0.5)).multiply(around(NORMAL_PEAK));
  }
}

/** A lower bound on the distance from x to a pole or an edge of the domain: 0 where it touches, Infinity for none. */
export function domainMargin(f: ElementaryFunction, x: Interval): number {
  switch (f) {
    case "reciprocal":
      return x.leastMagnitude;
    case "sqrt":
    case "log":
      return Math.max(0, x.lo);
    case "tan":
      return functionRange("atan", inverse(functionRange(f, x).abs())).lo;
    case "cbrt":
    case "exp":
    case "sin":
    case "cos":
    case "atan":
    case "normcdf":
      return Infinity;
  }
}

const below = (value: number): number => 0 - above(-value);

function around(value: number, exact = false, lastPlaces = LAST_PLACES): Interval {
  if (exact) return Interval.point(value + 0);
  const slack = Number.isFinite(value) ? lastPlaces * (Math.abs(value) * Number.EPSILON + Number.MIN_VALUE) : 0;
  return new Interval(below(value - slack), above(value + slack));
}

function rising(enclose: (at: number) => Interval, { lo, hi }: Interval): Interval {
  return lo === hi ? enclose(lo) : new Interval(enclose(lo).lo, enclose(hi).hi);
}

/** 1 / x, for x of one sign; an end at zero gives infinity. */
function inverse(x: Interval): Interval {
  if (x.lo < 0) return inverse(x.negate()).negate();
  const [lo, hi] = [1 / Math.abs(x.hi), 1 / Math.abs(x.lo)];
  return new Interval(
    lo < Infinity && productUp(lo, x.hi) <= 1 ? lo : Math.max(0, below(lo)),
    hi > 0 && productDown(hi, x.lo) >= 1 ? hi : above(hi),
  );
}

function squareRoot(at: number): Interval {
  if (at <= 0) return Interval.ZERO;
  const root = Math.sqrt(at);
  return new Interval(
    root < Infinity && productUp(root, root) <= at ? root : below(root),
    productDown(root, root) >= at ? root : above(root),
  );
}

function cubeRoot(at: number): Interval {
  const root = Interval.point(Math.cbrt(at));
  const cube = root.square().multiply(root);
  return around(root.lo, cube.lo === at && cube.hi === at);
}

function exponential(at: number): Interval {
  const { lo, hi } = around(Math.exp(at));
  return new Interval(Math.max(lo, at >= 0 ? 1 : 0), at <= 0 ? Math.min(hi, 1) : hi);
}

function logarithm(at: number): Interval {
  return around(Math.log(Math.max(0, at)), at === 1);
}

/** Shorter than half a turn, so that sine and cosine each change sign at most once in it. */
const SHORT_ARC = 3.125;

function wave(x: Interval, value: (at: number) => number, slope: (at: number) => number): Interval {
  const { lo, hi, middle } = x;
  if (!(x.span < SHORT_ARC)) {
    if (!(x.span < 2 * Math.PI && lo < middle && middle < hi)) return UNIT;
    return wave(new Interval(lo, middle), value, slope).hull(wave(new Interval(middle, hi), value, slope));
  }
  const ends = around(value(lo), lo === 0).hull(around(value(hi), hi === 0));
  const [first, last] = [slope(lo), slope(hi)];
  return new Interval(
    first < 0 && last > 0 ? -1 : Math.max(-1, ends.lo),
    first > 0 && last < 0 ? 1 : Math.min(1, ends.hi),
  );
}

function meetsTangentPole(x: Interval): boolean {
  return functionRange("cos", x).has(0);
}

function normalDistribution(at: number): Interval {
  if (at === 0) return Interval.point(0.5);
  const size = Math.min(Math.abs(at), 40);
  const density = NORMAL_PEAK * Math.exp((-size * size) / 2);
  // The rounding of the square is magnified by the exponential.
  const tail = around(upperTail(size, density), false, 32 + size * size).intersect(new Interval(0, 0.5));
  return at < 0 ? tail : Interval.ONE.subtract(tail);
}

/** By the series near zero, and by Laplace's continued fraction beyond. */
function upperTail(x: number, density: number): number {
  if (x < 1.25) {
    let sum = 1;
    for (let n = 41; n > 1; n -= 2) sum = 1 + (sum * x * x) / n;
    return 0.5 - density * x * sum;
  }
  let fraction = x;
  for (let n = Math.ceil(450 / (x * x)) + 16; n > 0; n--) fraction = x + n / fraction;
  return density / fraction;
}
