import { normalTail } from "../numbers/distributions.js";
import { leastOfMany } from "../numbers/statistics.js";
import type { Generator } from "./generator.js";
import { type Finding, Words } from "./quality-samples.js";
import { linearComplexity } from "./uniform/gf2.js";

const MOST_LAG = 8;
/** Up to this many streams, every pair is compared. */
const ALL_PAIRS_UP_TO = 64;
const COMPLEXITY_BITS = { usual: 2 ** 12, most: 2 ** 16, spare: 256 };

/** One stream of one lane, with mean 0 and variance 1 where the generator is sound. */
export interface Series {
  readonly name: string;
  readonly values: Float64Array;
}

export function seriesOf(scores: readonly Float64Array[], streams: number): Series[] {
  return scores.flatMap((laneScores, lane) =>
    Array.from({ length: streams }, (_, stream) => ({
      name: streams === 1 ? `lane ${lane}` : `lane ${lane} stream ${stream}`,
      values: new Float64Array(laneScores.length / streams).map(
        (_, at) => (laneScores[at * streams + stream] - 0.5) * Math.sqrt(12),
      ),
    })),
  );
}

/** In standard errors, with `b` taken `lag` values later. */
function correlation(a: Float64Array, b: Float64Array, lag: number): number {
  if (lag < 0) return correlation(b, a, -lag);
  const count = a.length - lag;
  let sum = 0;
  for (let at = 0; at < count; at++) sum += a[at] * b[at + lag];
  return sum / Math.sqrt(count);
}

function strongest(pairs: readonly (readonly [Series, Series])[], firstLag: number) {
  let worst = { pair: pairs[0], lag: firstLag, statistic: 0 };
  for (const pair of pairs) {
    for (let lag = firstLag; lag <= MOST_LAG; lag++) {
      const statistic = correlation(pair[0].values, pair[1].values, lag);
      if (Math.abs(statistic) > Math.abs(worst.statistic)) worst = { pair, lag, statistic };
    }
  }
  const tests = pairs.length * (MOST_LAG - firstLag + 1);
  return { ...worst, pValue: leastOfMany(2 * normalTail(Math.abs(worst.statistic)), tests) };
}

const samplesIn = (series: readonly Series[]): number => series.length * series[0].values.length;

export function serialCorrelation(series: readonly Series[]): Finding {
  const { pair, lag, statistic, pValue } = strongest(
    series.map((one) => [one, one]),
    1,
  );
  const name = `serial correlation (worst: ${pair[0].name}, lag ${lag})`;
  return { test: "serial-correlation", name, samples: samplesIn(series), statistic, pValue };
}

/** Among many streams, each is compared with those a power of two further on, and with itself in the next lane. */
export function streamCorrelation(series: readonly Series[], streams: number): Finding[] {
  const isCompared = (apart: number): boolean =>
    apart > 0 && (series.length <= ALL_PAIRS_UP_TO || (apart & (apart - 1)) === 0 || apart === streams);
  const pairs = [...series.keys()]
    .filter(isCompared)
    .flatMap((apart) => series.slice(apart).map((later, at) => [series[at], later] as const));
  if (pairs.length === 0) return [];
  const { pair, lag, statistic, pValue } = strongest(pairs, -MOST_LAG);
  const among = pairs.length === 1 ? "1 pair" : `${pairs.length} pairs`;
  const name = `correlation in ${among} of streams (worst: ${pair[0].name} and ${pair[1].name}, lag ${lag})`;
  return [{ test: "stream-correlation", name, samples: samplesIn(series), statistic, pValue }];
}

/** The share of all sequences of `bits` bits with at most this linear complexity, by Rueppel's count (1986). */
export function complexityShare(complexity: number, bits: number): number {
  return 2 * complexity <= bits
    ? (2 ** (2 * complexity + 1 - bits) + 2 ** -bits) / 3
    : 1 - (2 ** (bits - 2 * complexity) - 2 ** -bits) / 3;
}

/** Of the first stream's bits at `places`. A linear generator gets twice its state's length, which is enough to show it. */
export function complexities(generator: Generator, seedWord: bigint, places: readonly number[]): Finding[] {
  const { streams, isLinear, periodLog2 } = generator;
  const { usual, most, spare } = COMPLEXITY_BITS;
  const samples = isLinear ? Math.min(most, Math.max(usual, 2 * Math.ceil(periodLog2.value) + spare)) : usual;
  const words = Words.drawn(generator, generator.stream(seedWord), samples * streams);
  return places.map((place) => {
    const statistic = linearComplexity(new Uint8Array(samples).map((_, at) => words.field(at * streams, place, 1)));
    const pValue = complexityShare(statistic, samples);
    return { test: "linear-complexity", name: `linear complexity of bit ${place}`, samples, statistic, pValue };
  });
}
