import fc from "fast-check";
import { expect, it } from "vitest";
import { exponentOf, powerOfTwo } from "../../src/numbers/doubles.js";
import { Interval } from "../../src/numbers/interval.js";
import { Rational } from "../../src/numbers/rational.js";

const exact = Rational.fromNumber;
const holds = ({ lo, hi }, value) =>
  (lo === -Infinity || exact(lo).compare(value) <= 0) && (hi === Infinity || exact(hi).compare(value) >= 0);
const double = fc.oneof(
  fc.double({ noNaN: true, noDefaultInfinity: true }),
  fc.double({ min: -10, max: 10, noNaN: true }),
  fc.integer(),
);
const interval = fc.tuple(double, double).map(([a, b]) => new Interval(Math.min(a, b), Math.max(a, b)));

it.each(["add", "subtract", "multiply"])("%s holds the exact result at every pair of ends", (operation) => {
  const property = fc.property(interval, interval, (a, b) =>
    [a.lo, a.hi].every((x) => [b.lo, b.hi].every((y) => holds(a[operation](b), exact(x)[operation](exact(y))))),
  );
  fc.assert(property, { seed: 1, numRuns: 500 });
});

it("keeps exact results exact", () => {
  expect(new Interval(0, 255).multiply(new Interval(-3, 0.5)).add(Interval.point(765))).toEqual(new Interval(0, 892.5));
});

it("encloses fractions tightly, and converts them as division does", () => {
  const property = fc.property(fc.integer(), fc.integer({ min: 1 }), (top, bottom) => {
    const value = Rational.of(BigInt(top), BigInt(bottom));
    const enclosure = Interval.enclosing(value);
    return (
      value.toNumber() === top / bottom &&
      holds(enclosure, value) &&
      enclosure.span <= 3 * Number.EPSILON * enclosure.magnitude
    );
  });
  fc.assert(property, { seed: 2, numRuns: 500 });
});

it("finds exponents exactly on both sides of a power of two", () => {
  for (let exponent = -1000; exponent <= 1000; exponent += 37) {
    expect(exact(powerOfTwo(exponent))).toEqual(Rational.fixed(1n, -exponent));
    expect([1, 1 - 2 ** -53].map((factor) => exponentOf(factor * powerOfTwo(exponent)))).toEqual([
      exponent,
      exponent - 1,
    ]);
  }
});
