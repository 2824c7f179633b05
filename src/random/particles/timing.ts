import { bitsFor } from "../../emit/store-area.js";
import { PIECE_BITS } from "../../emit/sums/shape.js";
import { arithmeticOf } from "./arithmetic.js";
import type { ParticleEngine } from "./particle-engine.js";
import { levelsOf, ranksOf, totalFormat, valueBits } from "./words.js";

/** In clocks, without stalls. Counted from the shells; where a source gives under a beat a clock, an average. */
export interface FilterTiming {
  /** From a reset until the first row can be taken. */
  readonly startClocks: number;
  /** From row to row where every particle has a child, as after a row without observations. */
  readonly leastStepClocks: number;
  /** The same at worst: each rank of parents that completes no rank of children costs one more clock. */
  readonly stepClocks: number;
  /** From a row to its estimates, at worst. */
  readonly latencyClocks: number;
  /** The parts of `stepClocks`: resampling with generation and the log-likelihood, then weighting with grouping. */
  readonly moveClocks: number;
  readonly weighClocks: number;
  /** The divisions, which overlap the next row's first pass. */
  readonly divideClocks: number;
}

/** From an address to the particle, in a register after the memory's own. */
const READ_CLOCKS = 2;
/** From a result's arrival in the queue to the release of its place, and one to spare. */
const QUEUE_CLOCKS = 3;
/** From the last mean to the second pass of the next row, which overwrites the sums. */
const HANDOVER_CLOCKS = 3;
/** Past the queue's places: at its output, at the comb's head, and in hand. */
const COMB_RANKS = 3;

export const sumBits = (engine: ParticleEngine): number => totalFormat(engine).width + valueBits(engine);

/** The lengths of the engine's pipelines, in clocks. */
export function depthsOf(engine: ParticleEngine) {
  const { gap, products, scaled, shares, origins, gathering } = arithmeticOf(engine);
  const [levels, toWeight] = [levelsOf(engine), READ_CLOCKS + gap.latency + engine.weight.pipeline.latency];
  /** A register that clears a filler's weight. */
  const masking = engine.lanes > 1 ? 1 : 0;
  const [sharing, weighed] = [scaled.latency + shares.latency, toWeight + masking];
  return {
    masking,
    /** From a particle to its weight, and from that to the rank's shares. */
    ...{ weighing: weighed - READ_CLOCKS, sharing },
    /** From an address. */
    toWeight,
    toShare: weighed + sharing,
    toTerms: weighed + engine.outputs.pipeline.latency + products.latency + (gathering?.latency ?? 0),
    /** From the comb's move to the parents, as rtl/pipewright_particle_pick.v says. */
    picking: engine.lanes > 1 ? 3 + 2 * levels : 0,
    /** From the last term to whole sums. */
    settling: 1 + Math.ceil(sumBits(engine) / PIECE_BITS),
    /** From a row to the comb's first move. */
    priming: origins.latency + 1,
  };
}

export const queueAddressBits = (engine: ParticleEngine): number => bitsFor(depthsOf(engine).toShare + QUEUE_CLOCKS);

/** A rank keeps its place in the picker's ring while it waits in the queue and the comb, and while it is searched. */
export const ringAddressBits = (engine: ParticleEngine): number =>
  bitsFor(2 ** queueAddressBits(engine) + COMB_RANKS + depthsOf(engine).picking);

export function timingOf(engine: ParticleEngine): FilterTiming {
  const { lanes, draws, offset, initial, next, logLikelihood, meanPorts, meanExtraBits } = engine;
  const [{ toShare, toTerms, settling, priming, picking }, ranks] = [depthsOf(engine), ranksOf(engine)];
  // This counts the sources' pauses as if none fell together.
  const drawing = picking + Math.ceil(ranks * draws.reduce((clocks, { rate }) => clocks + 1 / rate - 1, 1));
  const storing = logLikelihood.pipeline.latency + levelsOf(engine) + 3;
  const leastMove = Math.max(toShare + 3, priming) + 2 + drawing + next.pipeline.latency + storing;
  const moveClocks = leastMove + ranks - 1;
  const weighClocks = ranks + toTerms + settling;
  const divideClocks = meanPorts.length * (2 * (valueBits(engine) + meanExtraBits + 1) + 2);
  const warming = Math.max(...[...draws, offset].map(({ startClocks }) => startClocks)) + (lanes > 1 ? 1 : 0);
  const stepOf = (move: number) => Math.max(move, divideClocks + HANDOVER_CLOCKS) + weighClocks;
  return {
    startClocks: warming + drawing + initial.pipeline.latency + storing + weighClocks,
    leastStepClocks: stepOf(leastMove),
    stepClocks: stepOf(moveClocks),
    latencyClocks: stepOf(moveClocks) + divideClocks,
    ...{ moveClocks, weighClocks, divideClocks },
  };
}
