import { chiSquareTail, kolmogorovTail } from "./distributions.js";

/** `pValue` is the chance of a result at least as extreme, where the hypothesis holds. */
export interface TestResult {
  readonly statistic: number;
  readonly pValue: number;
}

/** With fewer expected in a bin, Pearson's statistic has a much heavier tail than chi-square. */
const LEAST_EXPECTED = 50;

/** Pearson's test of counts against expected counts of the same total. Neighbouring bins that expect few are pooled. */
export function chiSquareTest(
  counts: ArrayLike<number>,
  expected: ArrayLike<number>,
): TestResult & { readonly degrees: number } {
  const pools = [{ count: 0, expected: 0 }];
  let remaining = Array.from(expected).reduce((sum, value) => sum + value, 0);
  for (let bin = 0; bin < counts.length; bin++) {
    if (Math.min(pools[pools.length - 1].expected, remaining) >= LEAST_EXPECTED) pools.push({ count: 0, expected: 0 });
    pools[pools.length - 1].count += counts[bin];
    pools[pools.length - 1].expected += expected[bin];
    remaining -= expected[bin];
  }
  const statistic = pools.reduce((sum, pool) => sum + (pool.count - pool.expected) ** 2 / pool.expected, 0);
  const degrees = pools.length - 1;
  return { statistic, degrees, pValue: degrees === 0 ? 1 : chiSquareTail(statistic, degrees) };
}

/** The Kolmogorov-Smirnov test that values are uniform on [0, 1]. */
export function kolmogorovTest(values: ArrayLike<number>): TestResult {
  const sorted = Float64Array.from(values).sort();
  let statistic = 0;
  for (let rank = 0; rank < sorted.length; rank++) {
    statistic = Math.max(statistic, sorted[rank] - rank / sorted.length, (rank + 1) / sorted.length - sorted[rank]);
  }
  return { statistic, pValue: kolmogorovTail(statistic, sorted.length) };
}

/** The chance that the least of `tests` independent p-values is as small as `least`. */
export const leastOfMany = (least: number, tests: number): number => -Math.expm1(tests * Math.log1p(-least));
