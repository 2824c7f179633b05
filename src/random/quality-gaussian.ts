import { chiSquareTail, inverseNormalTail, normalTail, normcdf } from "../numbers/distributions.js";
import { powerOfTwo } from "../numbers/doubles.js";
import { chiSquareTest } from "../numbers/statistics.js";
import type { Generator } from "./generator.js";
import { type Examination, type Finding, newDither } from "./quality-samples.js";
import type { Stream } from "./source.js";
import { valuesOf } from "./values.js";

const HISTOGRAM_BINS = 64;
const HISTOGRAM_REACH = 4;
const TAIL_MASS_FROM = 3.5;
const FIRST_BAND = 3;
const BAND_SPACING = 1.5;
const MOST_BAND_SAMPLES = 2 ** 14;
/**
 * Near its reach a generator runs out of codes: its probabilities come in steps of about the tail beyond the reach.
 * The last band holds this many steps, and no band takes so many samples that it would see them.
 */
const LAST_BAND_STEPS = 256;
const SAMPLES_PER_STEP = 4;
const RETREAT = { by: 0.25, mostTimes: 6 };

const gridStep = ({ float, format }: Generator): number => (float ? 0 : powerOfTwo(-format.fraction));

/** The nearest points half-way between two outputs, without repeats. Rounding moves no value across such a point. */
function onGrid(edges: readonly number[], step: number): number[] {
  return [...new Set(edges.map((edge) => (step === 0 ? edge : (Math.floor(edge / step) + 0.5) * step)))];
}

/** The values below the first edge, between each two, and from the last up. */
function countBetween(edges: readonly number[], samples: readonly Float64Array[]): number[] {
  const counts = new Array<number>(edges.length + 1).fill(0);
  for (const values of samples) {
    for (const value of values) {
      let [low, high] = [0, edges.length];
      while (low < high) {
        const middle = (low + high) >>> 1;
        if (value < edges[middle]) high = middle;
        else low = middle + 1;
      }
      counts[low]++;
    }
  }
  return counts;
}

function histogramOf(lanes: readonly Float64Array[], samples: number, step: number): Examination["histogram"] {
  const binWidth = (2 * HISTOGRAM_REACH) / HISTOGRAM_BINS;
  const ends = onGrid(
    Array.from({ length: HISTOGRAM_BINS + 1 }, (_, end) => end * binWidth - HISTOGRAM_REACH),
    step,
  );
  const edges = ends.slice(1, -1);
  const below = [0, ...edges.map(normcdf), 1];
  return countBetween(edges, lanes).map((count, bin) => ({
    from: ends[bin],
    to: ends[bin + 1],
    count,
    expected: samples * (below[bin + 1] - below[bin]),
  }));
}

/** A two-sided Poisson test. Forced tails show only their shape, so this is what weighs them. */
function tailMass(lanes: readonly Float64Array[], samples: number, step: number): Finding {
  const [edge] = onGrid([TAIL_MASS_FROM], step);
  const count = samples - countBetween([-edge, edge], lanes)[1];
  const expected = 2 * samples * normalTail(edge);
  const atMost = (most: number): number => (most < 0 ? 0 : chiSquareTail(2 * expected, 2 * most + 2));
  return {
    test: "tail-mass",
    name: `count beyond ${edge.toFixed(2)} sigma (${expected.toFixed(0)} expected)`,
    samples,
    statistic: count,
    pValue: Math.min(1, 2 * atMost(count), 2 * (1 - atMost(count - 1))),
  };
}

/** Chi-square in bins of equal probability, on both sides. */
function forcedTail(generator: Generator, stream: Stream, from: number, count: number): Finding {
  const sideBins = Math.max(2, Math.round(Math.sqrt(count) / 8));
  const mass = normalTail(from);
  const inner = Array.from({ length: sideBins - 1 }, (_, bin) => inverseNormalTail(mass * (1 - (bin + 1) / sideBins)));
  const edges = [...new Set([from, ...onGrid(inner, gridStep(generator))])];
  const values = valuesOf(generator, stream, count);
  // A forced stream may also give values short of the band, which are left out.
  const counts = [values, values.map((value) => -value)].flatMap((side) => countBetween(edges, [side]).slice(1));
  const samples = counts.reduce((sum, inBin) => sum + inBin, 0);
  const side = edges.map(
    (edge, bin) => ((normalTail(edge) - normalTail(edges[bin + 1] ?? Infinity)) * samples) / (2 * mass),
  );
  const { statistic, pValue, degrees } = chiSquareTest(counts, [...side, ...side]);
  const name = `forced tail beyond ${from.toFixed(2)} sigma`;
  return degrees > 0
    ? { test: "forced-tail", name, samples, statistic, pValue }
    : { test: "forced-tail", name: `${name} (too few values reach it)`, samples, statistic: 0, pValue: 0 };
}

/** Between neighbouring magnitudes that differ; 0 where none do. */
function medianGap(values: Float64Array): number {
  const sizes = Float64Array.from(new Set(values.map(Math.abs))).sort();
  const gaps = sizes
    .subarray(1)
    .map((size, at) => size - sizes[at])
    .sort();
  return gaps[gaps.length >> 1] ?? 0;
}

/** A rejection sampler runs out of codes sooner. Its last band moves in until its values lie close enough together. */
function lastBand(generator: Generator, seedWord: bigint, furthest: number): number {
  let from = furthest;
  for (let times = 0; times < RETREAT.mostTimes && from > FIRST_BAND; times++, from -= RETREAT.by) {
    const stream = generator.tailStream?.(seedWord, from);
    // Half-way through a band of n steps, one step moves a value by 2 / (n × from).
    const widest = Math.max(gridStep(generator), 2 / (0.75 * LAST_BAND_STEPS * from));
    if (!stream || medianGap(valuesOf(generator, stream, SAMPLES_PER_STEP * LAST_BAND_STEPS)) <= widest) break;
  }
  return from;
}

function forcedTails(generator: Generator, seedWord: bigint): Finding[] {
  const probabilityStep = normalTail(generator.tailReach?.value ?? 0);
  if (LAST_BAND_STEPS * probabilityStep >= normalTail(1)) return [];
  const last = lastBand(generator, seedWord, inverseNormalTail(LAST_BAND_STEPS * probabilityStep));
  const starts: number[] = [];
  for (let from = FIRST_BAND; from < last - BAND_SPACING / 3; from += BAND_SPACING) starts.push(from);
  return onGrid([...starts, last], gridStep(generator)).flatMap((from) => {
    const steps = LAST_BAND_STEPS * Math.max(1, normalTail(from) / normalTail(last));
    const stream = generator.tailStream?.(seedWord, from);
    return stream
      ? forcedTail(generator, stream, from, Math.min(MOST_BAND_SAMPLES, Math.round(SAMPLES_PER_STEP * steps)))
      : [];
  });
}

export function examineGaussian(generator: Generator, seedWords: readonly bigint[], perLane: number): Examination {
  const lanes = seedWords.map((seedWord) => valuesOf(generator, generator.stream(seedWord), perLane));
  const [samples, step] = [perLane * lanes.length, gridStep(generator)];
  const histogram = histogramOf(lanes, samples, step);
  const { statistic, pValue, degrees } = chiSquareTest(
    histogram.map(({ count }) => count),
    histogram.map(({ expected }) => expected),
  );
  const dither = newDither();
  const scoreOf = (value: number): number => {
    const below = normcdf(value - step / 2);
    return step === 0 ? below : below + dither() * (normcdf(value + step / 2) - below);
  };
  return {
    findings: [
      { test: "chi-square", name: `chi-square in ${degrees + 1} bins`, samples, statistic, pValue },
      tailMass(lanes, samples, step),
      ...forcedTails(generator, seedWords[0]),
    ],
    histogram,
    scores: lanes.map((values) => values.map(scoreOf)),
  };
}
