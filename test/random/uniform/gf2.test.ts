import { expect, test } from "vitest";
import { isIrreducible, isPrimitive, linearComplexity, minimalPolynomial } from "../../../src/random/uniform/gf2.js";
import { periodPrimes } from "../../../src/random/uniform/gf2-periods.js";

test("linear complexities of all 10-bit sequences have Rueppel's distribution", () => {
  const counts = Array(11).fill(0);
  for (let word = 0; word < 1024; word++) counts[linearComplexity(counts.slice(1).map((_, at) => (word >> at) & 1))]++;
  expect(counts).toEqual(counts.map((_, length) => (length ? 2 ** Math.min(20 - 2 * length, 2 * length - 1) : 1)));
  expect(linearComplexity([])).toBe(0);
});

test("a trinomial is recovered from its sequence", () => {
  const bits = Array.from({ length: 127 }, (_, at) => Number(at % 5 === 0));
  while (bits.length < 254) bits.push(bits.at(-127) ^ bits.at(-126));
  expect(minimalPolynomial(bits)).toBe((1n << 127n) | 3n);
  expect(isPrimitive((1n << 127n) | 3n, periodPrimes(127))).toBe(true);
});

test.each([
  [2, 1, 1],
  [6, 9, 6],
  [8, 30, 16],
  [10, 99, 60],
])("degree %i has %i irreducible and %i primitive polynomials", (degree, irreducible, primitive) => {
  const all = Array.from({ length: 2 ** degree }, (_, low) => BigInt(2 ** degree + low));
  expect(all.filter(isIrreducible)).toHaveLength(irreducible);
  expect(all.filter((each) => isPrimitive(each, periodPrimes(degree)))).toHaveLength(primitive);
});

test("the primes of 2^k - 1 leave nothing over, and are as many as published", () => {
  const published = { 11: 2, 32: 5, 64: 7, 67: 2, 80: 9, 81: 6, 101: 2, 119: 6, 128: 9, 256: 11, 521: 1, 1024: 16 };
  for (const [bits, count] of Object.entries(published)) {
    const primes = periodPrimes(Number(bits));
    let rest = 2n ** BigInt(bits) - 1n;
    for (const prime of primes) while (rest % prime === 0n) rest /= prime;
    expect([bits, primes.length, rest]).toEqual([bits, count, 1n]);
  }
});
