import type { DesignFile } from "../../emit/design-file.js";
import type { StoredSchedule } from "../../partition/schedule-format.js";
import { duration } from "../../partition/text.js";
import { counted } from "../../spec/suggest.js";
import { verdictOf } from "../kernel/bitstream.js";
import { withinText } from "../report.js";
import { boundsOf } from "./datapath-sections.js";
import { numberText, percentText, shortened } from "./markup.js";
import type { Answer, Basis, Figure } from "./page.js";
import { chosenPartition, partitionText } from "./plan-sections.js";
import { fullestResource } from "./resource-section.js";

type Part<Key extends keyof DesignFile> = NonNullable<DesignFile[Key]>;

const figure = (label: string, value: string, basis: Basis): Figure => ({ label, value, basis });
const estimated = (label: string, value: string) => figure(label, value, "estimated");

/** That of the output which is nearest to its limit. */
function provedError(design: DesignFile, what = "Error"): Figure[] {
  return boundsOf(design)
    .slice(0, 1)
    .map(({ name, bound }) =>
      figure(`${what} of ${shortened(name, 30)}`, bound === 0 ? "none" : `≤ ${withinText(bound)}`, "proved"),
    );
}

function kernelAnswer(design: DesignFile): Answer {
  const { latency, interval = 1, comparison, clockHertz, estimate, bitstream } = design;
  const verdict = bitstream ? ` ${verdictOf(bitstream).replaceAll("`", "")}` : "";
  const pace = interval === 1 ? "every clock" : `every ${interval} clocks`;
  return {
    sentence: `It takes an item ${pace}${latency === undefined ? "" : ` and gives its result ${counted(latency, "clock")} later`}, in an estimated ${counted(estimate.lut, "LUT")} and ${counted(estimate.dsp, "DSP block")}.${verdict}`,
    figures: [
      ...provedError(design),
      estimated("Items a second", numberText(clockHertz / interval)),
      ...(comparison?.uniformArea
        ? [estimated("Datapath area, of the uniform design's", percentText(comparison.area / comparison.uniformArea))]
        : []),
    ],
  };
}

function pipelineAnswer(design: DesignFile, schedule: StoredSchedule): Answer {
  const chosen = chosenPartition(schedule);
  const { size, seconds, staticSeconds, loads } = chosen;
  const verdict =
    staticSeconds === null
      ? "No static design fits."
      : loads === 1
        ? "Reconfiguring does not pay at this size."
        : `That is ${(staticSeconds / seconds).toFixed(2)} times as fast as the static design.`;
  return {
    sentence: `At ${counted(size, "item")}, the fastest plan (${partitionText(chosen)}) takes an estimated ${duration(seconds)}. ${verdict}${design.top === null ? " It is a plan only: a block has no Verilog." : ""}`,
    figures: [
      estimated("Time", duration(seconds)),
      ...(staticSeconds !== null && loads > 1 ? [estimated("Time of the static design", duration(staticSeconds))] : []),
      ...provedError(design, "One call's error"),
    ],
  };
}

function solverAnswer(design: DesignFile, solver: Part<"finiteDifference">): Answer {
  const { cores, lanesPerCore, points, steps, problemsPerSecond, latencySeconds, proof } = solver;
  const gridErrors = Object.values(solver.discretisation).flatMap(({ error }) => error ?? []);
  const isEveryGridErrorKnown = gridErrors.length === Object.keys(solver.discretisation).length;
  const condition = proof.hostChecks.length > 0 ? " The proof holds for problems that pass the host's checks." : "";
  return {
    sentence: `With ${counted(cores, "core")} of ${counted(lanesPerCore, "lane")}, it solves an estimated ${numberText(problemsPerSecond)} problems a second on a grid of ${counted(points, "point")} and ${counted(steps, "step")}, without the host and its link.${condition}`,
    figures: [
      estimated("Problems a second", numberText(problemsPerSecond)),
      ...provedError(design, "Rounding error"),
      isEveryGridErrorKnown
        ? estimated("Largest discretisation error", numberText(Math.max(...gridErrors)))
        : estimated("Time for one", duration(latencySeconds)),
    ],
  };
}

function quadratureAnswer(quadrature: Part<"quadrature">): Answer {
  const { arithmetic, mantissa, density, lanes, problemsPerSecond, rmsError, gain } = quadrature;
  return {
    sentence: `The fastest design found has ${counted(lanes, "core")} in ${arithmetic === "fixed" ? `fixed point to ${mantissa} bits` : `floats of ${mantissa} mantissa bits`}, at density ${density}. It solves an estimated ${numberText(problemsPerSecond)} problems a second, without the host and its link.`,
    figures: [
      estimated("Problems a second", numberText(problemsPerSecond)),
      figure("Rms error", numberText(rmsError), "sampled"),
      ...(gain ? [estimated("Speed, against double precision", `${gain.toFixed(2)} ×`)] : []),
    ],
  };
}

function randomAnswer({ clockHertz }: DesignFile, random: Part<"random">): Answer {
  const { generator, distribution, streams, width, values, beatsPerClock, periodLog2, tailReach, quality } = random;
  const figures = [
    estimated("Values a second", numberText(values * beatsPerClock * clockHertz)),
    figure("Period", `2^${numberText(periodLog2.value)}`, periodLog2.basis),
  ];
  if (!quality) {
    const sentence = `The ${generator} generator gives a fixed sequence of values, ${width} bits wide. They are not random.`;
    return { sentence, figures };
  }
  const passes = quality.rows.filter(({ verdict }) => verdict === "pass").length;
  return {
    sentence: `The ${generator} generator gives ${counted(streams, "stream")} of ${distribution === "gaussian" ? "Gaussian" : "uniform"} values, ${width} bits wide.${quality.passed ? "" : " It FAILS a quick statistical test with this seed."}`,
    figures: [
      ...figures,
      ...(tailReach ? [figure("Tails reach", `${numberText(tailReach.value)} σ`, tailReach.basis)] : []),
      figure("Quick tests passed", `${passes} of ${quality.rows.length}`, "sampled"),
    ],
  };
}

function covarianceAnswer({ clockHertz, mixer }: DesignFile, covariance: Part<"covariance">): Answer {
  const { size, multipliers, method, mse, varianceKept } = covariance;
  return {
    sentence: `With ${counted(multipliers, "multiplier")} and the ${method} method, it draws vectors of ${counted(size, "element")}, one element a clock, and keeps ${percentText(varianceKept)} of the variance.`,
    figures: [
      estimated("Vectors a second", numberText(clockHertz / size)),
      figure("Mean square error of the covariance", numberText(mse), "computed"),
      ...(mixer ? [figure("Rounding of an element", `≤ ${withinText(mixer.roundingBound)}`, "proved")] : []),
    ],
  };
}

function filterAnswer(design: DesignFile, { particles, clocksPerStep }: Part<"particleFilter">): Answer {
  return {
    sentence: `It moves, weighs and resamples ${counted(particles, "particle")} in at most ${counted(clocksPerStep, "clock")} a step, without stalls.`,
    figures: [
      estimated("Steps a second", numberText(design.clockHertz / clocksPerStep)),
      ...provedError(design, "One step's rounding"),
    ],
  };
}

function cdoAnswer({ cores, tranches, assets, paths, seconds, roundingBound }: Part<"cdo">): Answer {
  const rounding = (bound: number) =>
    figure("Rounding of a loss", bound === 0 ? "none" : `≤ ${withinText(bound)}`, "proved");
  return {
    sentence: `With ${counted(cores, "core")}, it prices ${counted(tranches.length, "tranche")} of ${counted(assets, "asset")} over ${counted(paths, "path")} in an estimated ${duration(seconds)}.`,
    figures: [
      estimated("Time", duration(seconds)),
      figure("First tranche's expected loss", numberText(tranches[0].loss.value), "sampled"),
      ...(roundingBound === null ? [] : [rounding(roundingBound)]),
    ],
  };
}

function ownAnswer(design: DesignFile, schedule?: StoredSchedule): Answer {
  if (design.plan && schedule) return pipelineAnswer(design, schedule);
  if (design.finiteDifference) return solverAnswer(design, design.finiteDifference);
  if (design.quadrature) return quadratureAnswer(design.quadrature);
  if (design.random) return randomAnswer(design, design.random);
  if (design.covariance) return covarianceAnswer(design, design.covariance);
  if (design.particleFilter) return filterAnswer(design, design.particleFilter);
  if (design.cdo) return cdoAnswer(design.cdo);
  return kernelAnswer(design);
}

/** What a reader wants first. */
export function answerOf(design: DesignFile, schedule?: StoredSchedule): Answer {
  const { sentence, figures } = ownAnswer(design, schedule);
  return { sentence, figures: [...figures, fullestResource(design, schedule)] };
}
