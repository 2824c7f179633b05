import type { PipelinedCircuit } from "../../circuit/pipeliner.js";
import type { Target } from "../../estimators/device.js";
import type { Resources } from "../../estimators/resources.js";
import type { Word } from "../../precision/host/task.js";
import type { Source } from "../source.js";

/**
 * What drives an input port of a circuit. Both ends have the same binary point, and the value is proved to fit both,
 * so a word is only cut or extended by its sign. Those marked steady may go to an input of the steadiness "port".
 */
export type Feed =
  /** A word of the particle: its parent's in `next`, and the new one in `logLikelihood` and `outputs`. */
  | { readonly from: "state"; readonly index: number }
  /** Steady. An absent observation's word is whatever the host sent, so the host should send one in range. */
  | { readonly from: "observation"; readonly index: number }
  /** Steady. One unsigned bit: 1 where the row has that observation. */
  | { readonly from: "present"; readonly index: number }
  /** Steady. The rows before this one, so 0 for the first. */
  | { readonly from: "step" }
  /** One value of the particle's beat from `draws[source]`, in that source's format. Only in `initial` and `next`. */
  | { readonly from: "draw"; readonly source: number; readonly value: number }
  /** The particle's log-likelihood less the step's largest: at most 0, and one bit wider. All that `weight` reads. */
  | { readonly from: "relative" };

/** Has no registers of its own and no prologue, and takes an item a clock. Its ports are at most `MOST_WORD_BITS` wide. */
export interface FedCircuit {
  readonly pipeline: PipelinedCircuit;
  /** One for each input port, in order. */
  readonly feeds: readonly Feed[];
  readonly estimate: Resources;
}

export const LEAST_PARTICLES = 2;
export const MOST_PARTICLES = 2 ** 20;
export const MOST_LANES = 64;
export const MOST_WORD_BITS = 48;
export const MOST_WEIGHT_BITS = 25;

/**
 * A bootstrap filter as circuits. A beat in is a row of observations, and a beat out that row's estimates: see
 * `sentWords` and `receivedWords` in words.ts. A reset starts the track afresh.
 *
 * A step is two passes over the particles: resampling, generation and the log-likelihood overlap in the first, and
 * weighting and grouping in the second. Every stage takes a rank a clock, which is one particle for each lane. The
 * particles fill the ranks in order from the end, so the first rank may start with fillers, which count for nothing.
 */
export interface ParticleEngine {
  /** The engine pipelines its own few circuits for this, and picks its memory. */
  readonly target: Target;
  readonly particles: number;
  /** Fewer than the particles. Each has its own copy of `draws` and of the five circuits. */
  readonly lanes: number;
  /** Every copy of a source has a stream of its own from this: see seeds.ts. */
  readonly seed: bigint;
  /** The `step` feed counts up to one less than this, and stays there. Without that feed, a track may be any length. */
  readonly mostSteps: number;
  /** At least one. What is stored of a particle; the ports name nothing outside. */
  readonly state: readonly Word[];
  /** With none present in a row, the particles weigh the same, and each has exactly one child. */
  readonly observations: readonly Word[];
  /**
   * Fixed-point sources. Each gives one beat for each particle or filler that its lane makes, by `initial` or by `next`,
   * whether it is read or not. Only with one lane may a source pause.
   */
  readonly draws: readonly Source[];
  /** Unsigned and uniform. It gives a beat a step, and the top 16 bits of its first value place the resampler's comb. */
  readonly offset: Source;
  /** Reads only draws. Its outputs are the state's words in order, clamped, then a bit: 1 where any was clamped. */
  readonly initial: FedCircuit;
  /** Has the outputs of `initial`. */
  readonly next: FedCircuit;
  /** One output, signed or not. */
  readonly logLikelihood: FedCircuit;
  /** One output: unsigned, at most `MOST_WEIGHT_BITS` wide, and exactly 1 for an input of 0. 16 fraction bits fill a DSP. */
  readonly weight: FedCircuit;
  /** At least one output: the values whose weighted means are reported. */
  readonly outputs: FedCircuit;
  /** The port of each mean, in the order of `outputs`. */
  readonly meanPorts: readonly string[];
  /** A mean has its value's format with this many more fraction bits. It is rounded once, to nearest with ties up. */
  readonly meanExtraBits: number;
}

/*
 * What takes an engine, by file:
 *   model.ts   filterModel(engine): (rows: bigint[][]) => bigint[][], a track from its start, by row and then by word
 *   timing.ts  timingOf(engine): FilterTiming
 *   area.ts    areaOf(engine): Resources, stageAreas(engine): Record<FilterStage, Resources>, wrapperArea(engine)
 *   top.ts     emitFilterTop(folder, title, engine): FilterTop, wrapFilter(folder, top): Wrapper
 *   bench.ts   emitFilterBench(folder, top, rows): DescribedTestBench
 */
