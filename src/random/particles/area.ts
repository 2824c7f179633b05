import { batchWrapperArea, queueArea } from "../../emit/axi-area.js";
import { totalBits } from "../../emit/fields.js";
import { bitsFor, choiceLuts, logic, type Memory, storeArea } from "../../emit/store-area.js";
import { memoryFor } from "../../emit/sums/shape.js";
import { estimate } from "../../estimators/area.js";
import {
  addResources,
  mapResources,
  NO_RESOURCES,
  type Resources,
  scaleResources,
} from "../../estimators/resources.js";
import { delayLineArea } from "../../estimators/shells.js";
import { arithmeticOf } from "./arithmetic.js";
import type { ParticleEngine } from "./particle-engine.js";
import { depthsOf, queueAddressBits, ringAddressBits } from "./timing.js";
import {
  bitsOf,
  combBits,
  levelsOf,
  likelihoodFormat,
  OFFSET_BITS,
  ranksOf,
  receivedWords,
  resultsOf,
  sentWords,
  shareBits,
  totalFormat,
  valueBits,
  weightFormat,
} from "./words.js";

/* Estimated areas of rtl/pipewright_particle_*.v, counted from their Verilog and checked with Yosys 0.23. */

/**
 * The paper's weighting is in two parts: `likelihood` runs once, as a particle is made, and `weighting` turns the result
 * into a weight in both passes. `shared` is the particles' memory and the control, which every stage needs.
 */
const FILTER_STAGES = ["generation", "likelihood", "weighting", "resampling", "grouping", "shared"] as const;
export type FilterStage = (typeof FILTER_STAGES)[number];

/** A memory no deeper than this fills too little of a RAM block, however wide it is. */
const MOST_SHALLOW_WORDS = 64;

/** Lanes make the memory wider and no smaller, so it stays in blocks unless it gets shallow or there are none. */
export function memoryOf(engine: ParticleEngine): Memory {
  const [{ device, budget }, words] = [engine.target, 2 * ranksOf(engine)];
  return memoryFor(words > MOST_SHALLOW_WORDS && budget.bram > 0 ? 2 * engine.particles : words, device);
}

export const ringMemoryOf = (engine: ParticleEngine): Memory =>
  memoryFor(2 ** ringAddressBits(engine), engine.target.device);

/** For each bit. Synthesis compares some of them in pairs. */
const COMPARISON_LUTS = 0.75;

/** Of rtl/pipewright_particle_pick.v. Every lane chooses among all the tails and states, so it grows as lanes squared. */
function pickArea(engine: ParticleEngine): Resources {
  const { lanes, target } = engine;
  if (lanes === 1) return NO_RESOURCES;
  const [state, share, levels] = [totalBits(engine.state), shareBits(engine), levelsOf(engine)];
  const [place, multiples] = [ringAddressBits(engine), lanes - 1 - levels];
  const ring = (width: number) => storeArea(2 ** place, width, ringMemoryOf(engine), target.device);
  const choices = Array.from({ length: levels }, (_, level) =>
    choiceLuts(Math.ceil(lanes / 2 ** (levels - level)), target.device),
  );
  const search = logic(
    share * (1 + COMPARISON_LUTS * levels + choices.reduce((a, b) => a + b)) +
      state * choiceLuts(lanes, target.device) +
      3,
    (share + 2) * 3 * levels + levels ** 2 + state + 1,
  );
  return addResources(
    ...[ring(lanes * state), scaleResources(ring(share), lanes - 1), scaleResources(search, lanes)],
    logic(multiples * share + place + 4, (multiples + 2) * share + 2 * (levels + 1) * (place + 2)),
  );
}

/** Each with its circuits and its sources, in all its lanes. */
export function stageAreas(engine: ParticleEngine): Record<FilterStage, Resources> {
  const { particles, lanes, draws, offset, initial, next, logLikelihood, weight, outputs, meanExtraBits } = engine;
  const { device } = engine.target;
  const [{ gap, products, scaled, shares, origins, gathering }, depths] = [arithmeticOf(engine), depthsOf(engine)];
  const [state, likelihood] = [totalBits(engine.state), likelihoodFormat(engine).width];
  const [total, weightBits, comb] = [totalFormat(engine).width, weightFormat(engine).width, combBits(engine)];
  const [count, address] = [bitsFor(2 * particles), bitsFor(2 * ranksOf(engine))];
  const [value, values, levels] = [valueBits(engine), resultsOf(outputs), levelsOf(engine)];
  const sums = values.reduce((bits, { width }) => bits + total + width, total);
  const terms = values.reduce((bits, { width }) => bits + width, (values.length + 1) * (weightBits + levels));
  const steps = [next, logLikelihood, outputs].some(({ feeds }) => feeds.some(({ from }) => from === "step"));
  const step = steps ? bitsOf(engine.mostSteps - 1) : 0;
  const load = lanes > 1 ? ringAddressBits(engine) : state;
  const line = (width: number, depth: number) => delayLineArea(width, depth, device);
  const each = (...parts: Resources[]) => scaleResources(addResources(...parts), lanes);
  const sum = (...parts: Resources[]) => mapResources((kind) => Math.ceil(addResources(...parts)[kind]));
  return {
    generation: sum(
      each(initial.estimate, next.estimate, ...draws.map((source) => source.estimate), logic(state + 1, state + 1)),
      logic(count + 3, 2 * count + 2 * (initial.pipeline.latency + next.pipeline.latency + depths.picking) + 4),
      logic(3 * (lanes - 1), 3 * (lanes - 1)),
    ),
    likelihood: sum(
      each(
        logLikelihood.estimate,
        line(state, logLikelihood.pipeline.latency),
        logic(likelihood, 2 * likelihood + state),
      ),
      logic(2 * likelihood * (lanes - 1), likelihood * lanes + 2 * logLikelihood.pipeline.latency + levels),
    ),
    weighting: sum(
      each(weight.estimate, estimate(gap, device), line(state, depths.weighing), logic(0, weightBits * depths.masking)),
    ),
    resampling: sum(
      each(estimate(scaled, device), line(state, depths.sharing)),
      ...[offset.estimate, estimate(shares, device), estimate(origins, device), pickArea(engine)],
      queueArea(load + 2 * shareBits(engine) + 1, queueAddressBits(engine), device),
      logic(6 * comb + 2 * address, 4 * comb + 2 * load + address + OFFSET_BITS + depths.toShare + depths.priming),
    ),
    grouping: sum(
      each(outputs.estimate, estimate(products, device), line(weightBits, outputs.pipeline.latency)),
      gathering ? estimate(gathering, device) : NO_RESOURCES,
      logic(sums + terms, sums + terms + 2 * depths.toTerms + depths.settling),
      logic(
        (total + value) * (1 + choiceLuts(values.length, device)) + total + 20,
        2 * total + value + (values.length + 1) * (value + meanExtraBits) + 15,
      ),
    ),
    shared: sum(
      storeArea(2 * ranksOf(engine), lanes * (state + likelihood), memoryOf(engine), device),
      each(logic(0, state + likelihood)),
      logic(5 * address + step + 25, totalBits(sentWords(engine)) + 3 * address + step + 12),
    ),
  };
}

/** Of the top, without its wrapper. */
export const areaOf = (engine: ParticleEngine): Resources => addResources(...Object.values(stageAreas(engine)));

/** What `wrapFilter` adds. */
export const wrapperArea = (engine: ParticleEngine): Resources =>
  batchWrapperArea(totalBits(sentWords(engine)), totalBits(receivedWords(engine)), engine.target.device);
