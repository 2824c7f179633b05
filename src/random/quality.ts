import type { QualityReport, QualityRow } from "../emit/formats/random.js";
import { kolmogorovTest } from "../numbers/statistics.js";
import type { Generator, GeneratorKind } from "./generator.js";
import { complexities, serialCorrelation, seriesOf, streamCorrelation } from "./quality-dependence.js";
import { examineGaussian } from "./quality-gaussian.js";
import type { Finding } from "./quality-samples.js";
import { examineUniform } from "./quality-uniform.js";
import { limbsOf } from "./source.js";

/** How often the report fails a sound generator. The rows share it equally. */
const FALSE_ALARM_RATE = 1e-4;
const SAMPLE_LIMBS = 2 ** 18;
/** Fills each of the 256 bins for pairs well enough for chi-square. */
const LEAST_SAMPLES = 25_600;
const LEAST_PER_STREAM = 1024;

/** Even in each stream, so that its values pair off. */
function samplesPerLane({ format, streams }: Generator, lanes: number): number {
  const samples = Math.max(LEAST_SAMPLES, SAMPLE_LIMBS / limbsOf(format));
  return streams * Math.max(LEAST_PER_STREAM, 2 * Math.ceil(samples / (2 * lanes * streams)));
}

function kolmogorovSmirnov(scores: readonly Float64Array[]): Finding {
  const all = new Float64Array(scores.length * scores[0].length);
  for (const [lane, laneScores] of scores.entries()) all.set(laneScores, lane * laneScores.length);
  return { test: "kolmogorov-smirnov", name: "Kolmogorov-Smirnov", samples: all.length, ...kolmogorovTest(all) };
}

/** Quick, repeatable tests of a generator's model, with one seed word for each lane. They find only gross faults. */
export function qualityReport(
  generator: Generator,
  distribution: GeneratorKind["distribution"],
  seedWords: readonly bigint[],
): QualityReport {
  if (seedWords.length === 0) throw new RangeError("a quality report needs at least one lane");
  const { streams, format, isLinear } = generator;
  const examine = distribution === "uniform" ? examineUniform : examineGaussian;
  const { findings, histogram, scores } = examine(generator, seedWords, samplesPerLane(generator, seedWords.length));
  const series = seriesOf(scores, streams);
  // A Gaussian's top bit is its sign, which is commonly a bit of a linear source.
  const places = distribution === "uniform" && format.width > 1 ? [0, format.width - 1] : [0];
  const all = [
    ...findings,
    kolmogorovSmirnov(scores),
    serialCorrelation(series),
    ...streamCorrelation(series, streams),
    ...complexities(generator, seedWords[0], places),
  ];
  const threshold = FALSE_ALARM_RATE / all.length;
  const verdictOf = ({ test, pValue }: Finding): QualityRow["verdict"] => {
    if (pValue >= threshold) return "pass";
    return test === "linear-complexity" && isLinear ? "expected-failure" : "fail";
  };
  const rows = all.map((finding) => ({ ...finding, verdict: verdictOf(finding) }));
  return { passed: rows.every(({ verdict }) => verdict !== "fail"), threshold, rows, histogram };
}
