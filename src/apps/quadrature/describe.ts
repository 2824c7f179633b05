import type { DescribedPoint, DescribedQuadrature } from "../../emit/formats/quadrature.js";
import type { SumEngine } from "../../emit/sums/sum-engine.js";
import { timingOf } from "../../emit/sums/timing.js";
import { formulaText } from "../../kernel/formula-text.js";
import { counted, whole } from "../../spec/suggest.js";
import { firstLines } from "../report.js";
import { type Choice, type SearchResult, worstOutput } from "./search.js";
import type { Round, Trials } from "./trials.js";

const [SUMMARY_OUTPUTS, SUMMARY_POINTS] = [4, 7];
const RULE_NAMES = { simpson: "Simpson's", trapezoidal: "the trapezoidal", sobol: "Sobol's" };

export function describeQuadrature(
  trials: Trials,
  { best, frontier, double }: SearchResult,
  engine: SumEngine,
): DescribedQuadrature {
  const evaluations = trials.evaluated.size;
  const errorsOf = ({ precision, density }: Choice, round: Round) =>
    trials.errors(precision, density, round, false) ?? { rms: [], largest: [] };
  const describe = (choice: Choice, round: Round): DescribedPoint => ({
    ...choice.precision,
    density: choice.density,
    ...trials.cores(choice.precision, choice.density),
    rmsError: worstOutput(trials, errorsOf(choice, round)).error,
  });
  const [chosen, baseline] = [describe(best, 1), double && describe(double, 1)];
  const { points, pointsPerCoreClock } = timingOf(engine, chosen.lanes);
  const [searched, fresh, doubts] = [errorsOf(best, 0), errorsOf(best, 1), trials.doubts(1)];
  const atCorners = trials.cornerErrors(best.precision, best.density);
  return {
    ...chosen,
    rule: engine.rule,
    points,
    pointsPerLaneClock: pointsPerCoreClock,
    samples: trials.sampleCount(0),
    freshSamples: trials.sampleCount(1),
    outputs: Object.fromEntries(
      trials.spec.integral.outputs.map(({ name, rms }, at) => [
        name,
        {
          tolerance: rms,
          rmsError: fresh.rms[at],
          searchRmsError: searched.rms[at],
          largestError: Math.max(fresh.largest[at], searched.largest[at]),
          cornerError: atCorners?.[at],
          referenceDoubt: doubts[at],
        },
      ]),
    ),
    frontier: frontier.map((choice) => describe(choice, 0)),
    ...(baseline &&
      baseline.lanes > 0 && { double: baseline, gain: chosen.problemsPerSecond / baseline.problemsPerSecond }),
    evaluations,
    scalars: Object.fromEntries(
      trials.integrand(best.precision).scalars.map(({ port, node }) => [port, formulaText(trials.form.algebra, node)]),
    ),
  };
}

const short = (value: number) => value.toExponential(2);
const rateText = ({ problemsPerSecond: rate }: DescribedPoint) =>
  rate >= 100 ? whole(Math.round(rate)) : rate.toPrecision(3);

const precisionText = ({ arithmetic, mantissa, exponent }: DescribedPoint) =>
  arithmetic === "fixed"
    ? `fixed point to ${mantissa} bits`
    : `floats of ${mantissa} mantissa and ${exponent} exponent bits`;

export function quadratureLines(described: DescribedQuadrature): string[] {
  const { rule, density, points, lanes, double, gain, samples, freshSamples, frontier } = described;
  const outputs = Object.entries(described.outputs).map(
    ([name, { tolerance, rmsError, searchRmsError, largestError, cornerError, referenceDoubt }]) =>
      `  ${name}: ${short(searchRmsError)} and ${short(rmsError)} (tolerance ${tolerance}); the largest single error is ${short(largestError)}${cornerError === undefined ? "" : ` (${short(cornerError)} at corners of the ranges)`}, and the reference is in doubt by ${short(referenceDoubt)}`,
  );
  const walked = frontier.map(
    (point) =>
      `  ${point.arithmetic} ${point.mantissa} bits: density ${point.density}, ${counted(point.lanes, "core")}, ${rateText(point)} a second`,
  );
  return [
    `Best: ${precisionText(described)}, ${RULE_NAMES[rule]} rule at density ${density}, ${whole(points)} points a problem`,
    `Rms error, sampled and not proved, on ${counted(samples, "problem")} and on ${freshSamples} fresh:`,
    ...firstLines(outputs, SUMMARY_OUTPUTS),
    `${counted(lanes, "core")} at ${described.pointsPerLaneClock.toFixed(3)} points a clock: an estimated ${rateText(described)} problems a second, without the host and its link`,
    double && gain
      ? `  ${gain.toFixed(2)} times double precision, which has ${counted(double.lanes, "core")} at density ${double.density}`
      : "  no design in double precision fits",
    `Frontier, from ${counted(described.evaluations, "evaluation")}:`,
    ...firstLines(walked, SUMMARY_POINTS),
  ];
}
