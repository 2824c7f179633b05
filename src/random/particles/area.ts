import { batchWrapperArea, queueArea } from "../../emit/axi-area.js";
import { totalBits } from "../../emit/fields.js";
import { bitsFor, choiceLuts, logic, type Memory, storeArea } from "../../emit/store-area.js";
import { memoryFor } from "../../emit/sums/shape.js";
import { estimate } from "../../estimators/area.js";
import { addResources, mapResources, type Resources } from "../../estimators/resources.js";
import { delayLineArea } from "../../estimators/shells.js";
import { arithmeticOf } from "./arithmetic.js";
import type { ParticleEngine } from "./particle-engine.js";
import { depthsOf, queueAddressBits } from "./timing.js";
import {
  bitsOf,
  combBits,
  likelihoodFormat,
  OFFSET_BITS,
  receivedWords,
  resultsOf,
  sentWords,
  totalFormat,
  valueBits,
  weightFormat,
} from "./words.js";

/* Estimated areas of rtl/pipewright_particle_*.v, counted from their Verilog and checked with Yosys 0.23. */

/** `shared` is the particles' memory and the control, which every stage needs. */
const FILTER_STAGES = ["generation", "weighting", "resampling", "grouping", "shared"] as const;
export type FilterStage = (typeof FILTER_STAGES)[number];

export const memoryOf = ({ particles, target }: ParticleEngine): Memory => memoryFor(2 * particles, target.device);

/** Each with its circuits and its sources. */
export function stageAreas(engine: ParticleEngine): Record<FilterStage, Resources> {
  const { particles, draws, offset, initial, next, logLikelihood, weight, outputs, meanExtraBits } = engine;
  const { device } = engine.target;
  const [{ gap, products, shares, origins }, depths] = [arithmeticOf(engine), depthsOf(engine)];
  const [state, likelihood, total] = [
    totalBits(engine.state),
    likelihoodFormat(engine).width,
    totalFormat(engine).width,
  ];
  const [comb, count, value, values] = [
    combBits(engine),
    bitsFor(2 * particles),
    valueBits(engine),
    resultsOf(outputs),
  ];
  const sums = values.reduce((bits, { width }) => bits + total + width, total);
  const terms = values.reduce((bits, { width }) => bits + width, (values.length + 1) * weightFormat(engine).width);
  const steps = [next, logLikelihood, outputs].some(({ feeds }) => feeds.some(({ from }) => from === "step"));
  const step = steps ? bitsOf(engine.mostSteps - 1) : 0;
  const line = (width: number, depth: number) => delayLineArea(width, depth, device);
  const sum = (...parts: Resources[]) => mapResources((kind) => Math.ceil(addResources(...parts)[kind]));
  return {
    generation: sum(
      ...[initial.estimate, next.estimate, ...draws.map(({ source }) => source.estimate)],
      logic(state + count + 4, state + 2 * count + 2 * (initial.pipeline.latency + next.pipeline.latency) + 5),
    ),
    weighting: sum(
      ...[logLikelihood.estimate, weight.estimate, estimate(gap, device)],
      ...[line(state, logLikelihood.pipeline.latency), line(state, depths.weighing)],
      logic(likelihood, 3 * likelihood + state + 2 * logLikelihood.pipeline.latency),
    ),
    resampling: sum(
      ...[offset.source.estimate, estimate(shares, device), estimate(origins, device), line(state, shares.latency)],
      queueArea(state + 2 * total + 1, queueAddressBits(engine), device),
      logic(6 * comb + 2 * count, 4 * comb + 2 * state + count + OFFSET_BITS + depths.toShare + depths.priming),
    ),
    grouping: sum(
      ...[outputs.estimate, estimate(products, device), line(weightFormat(engine).width, outputs.pipeline.latency)],
      logic(sums + terms, sums + terms + 2 * depths.toTerms + depths.settling),
      logic(
        (total + value) * (1 + choiceLuts(values.length, device)) + total + 20,
        2 * total + value + (values.length + 1) * (value + meanExtraBits) + 15,
      ),
    ),
    shared: sum(
      storeArea(2 * particles, state + likelihood, memoryOf(engine), device),
      logic(5 * count + step + 25, state + likelihood + totalBits(sentWords(engine)) + 3 * count + step + 12),
    ),
  };
}

/** Of the top, without its wrapper. */
export const areaOf = (engine: ParticleEngine): Resources => addResources(...Object.values(stageAreas(engine)));

/** What `wrapFilter` adds. */
export const wrapperArea = (engine: ParticleEngine): Resources =>
  batchWrapperArea(totalBits(sentWords(engine)), totalBits(receivedWords(engine)), engine.target.device);
