import { bitsFor } from "../../emit/store-area.js";
import { PIECE_BITS } from "../../emit/sums/shape.js";
import { arithmeticOf } from "./arithmetic.js";
import type { ParticleEngine } from "./particle-engine.js";
import { totalFormat, valueBits } from "./words.js";

/** In clocks, without stalls. Counted from the shells; where a source gives under a beat a clock, an average. */
export interface FilterTiming {
  /** From a reset until the first row can be taken. */
  readonly startClocks: number;
  /** From row to row where every particle has a child, as after a row without observations. */
  readonly leastStepClocks: number;
  /** The same at worst: each particle without a child costs one more clock. */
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

export const sumBits = (engine: ParticleEngine): number => totalFormat(engine).width + valueBits(engine);

/** The lengths of the engine's pipelines, in clocks. */
export function depthsOf(engine: ParticleEngine) {
  const { gap, products, shares, origins } = arithmeticOf(engine);
  const weighing = gap.latency + engine.weight.pipeline.latency;
  return {
    weighing,
    /** From an address. */
    toShare: READ_CLOCKS + weighing + shares.latency,
    toTerms: READ_CLOCKS + weighing + engine.outputs.pipeline.latency + products.latency,
    /** From the last term to whole sums. */
    settling: 1 + Math.ceil(sumBits(engine) / PIECE_BITS),
    /** From a row to the comb's first move. */
    priming: origins.latency + 1,
  };
}

export const queueAddressBits = (engine: ParticleEngine): number => bitsFor(depthsOf(engine).toShare + QUEUE_CLOCKS);

export function timingOf(engine: ParticleEngine): FilterTiming {
  const { particles, draws, offset, initial, next, logLikelihood, meanPorts, meanExtraBits } = engine;
  const { toShare, toTerms, settling, priming } = depthsOf(engine);
  // This counts the sources' pauses as if none fell together.
  const drawing = Math.ceil(particles * draws.reduce((clocks, { source }) => clocks + 1 / source.rate - 1, 1));
  const storing = logLikelihood.pipeline.latency + 3;
  const leastMove = Math.max(toShare + 3, priming) + 2 + drawing + next.pipeline.latency + storing;
  const moveClocks = leastMove + particles - 1;
  const weighClocks = particles + toTerms + settling;
  const divideClocks = meanPorts.length * (2 * (valueBits(engine) + meanExtraBits + 1) + 2);
  const warming = Math.max(...[...draws, offset].map(({ source }) => source.startClocks));
  const stepOf = (move: number) => Math.max(move, divideClocks + 2) + weighClocks;
  return {
    startClocks: warming + drawing + initial.pipeline.latency + storing + weighClocks,
    leastStepClocks: stepOf(leastMove),
    stepClocks: stepOf(moveClocks),
    latencyClocks: stepOf(moveClocks) + divideClocks,
    ...{ moveClocks, weighClocks, divideClocks },
  };
}
