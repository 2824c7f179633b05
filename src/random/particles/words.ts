import { totalBits } from "../../emit/fields.js";
import type { Format } from "../../numbers/format.js";
import { bitLength } from "../../numbers/integers.js";
import type { Word } from "../../precision/host/task.js";
import type { FedCircuit, ParticleEngine } from "./particle-engine.js";

/** Of the uniform offset that places the resampler's comb. */
export const OFFSET_BITS = 16;

export const unsigned = (width: number, fraction = 0): Format => ({ width, signed: false, fraction });
export const bitsOf = (most: number): number => Math.max(1, bitLength(BigInt(most)));
export const resultsOf = ({ pipeline }: FedCircuit): Format[] => pipeline.circuit.outputs.map(({ format }) => format);

export const ranksOf = ({ particles, lanes }: ParticleEngine): number => Math.ceil(particles / lanes);
/** Of a binary tree over the lanes. */
export const levelsOf = ({ lanes }: ParticleEngine): number => bitLength(BigInt(lanes - 1));

export const weightFormat = ({ weight }: ParticleEngine): Format => resultsOf(weight)[0];
/** Holds the sum of the weights. */
export const totalFormat = (engine: ParticleEngine): Format =>
  unsigned(weightFormat(engine).width + bitsOf(engine.particles - 1), weightFormat(engine).fraction);

/** `wanted`, or the first name after it that none of the user's ports has. */
function freePort({ observations, meanPorts }: ParticleEngine, wanted: string): string {
  const taken = new Set([...observations.map(({ port }) => port), ...meanPorts]);
  let port = wanted;
  while (taken.has(port)) port += "_";
  return port;
}

const presentWords = (engine: ParticleEngine): Word[] =>
  engine.observations.map(({ port }) => ({ port: freePort(engine, `${port}_present`), format: unsigned(1) }));

/** A beat in: the observations, then a bit for each that is 1 where it is present. */
export const sentWords = (engine: ParticleEngine): Word[] => [...engine.observations, ...presentWords(engine)];

/** Verilog has no empty vector, so a row without observations is one bit that is always 0. */
export const rowBits = (engine: ParticleEngine): number => Math.max(1, totalBits(sentWords(engine)));

export const meanWords = ({ outputs, meanPorts, meanExtraBits }: ParticleEngine): Word[] =>
  resultsOf(outputs).map(({ width, signed, fraction }, at) => ({
    port: meanPorts[at],
    format: { width: width + meanExtraBits, signed, fraction: fraction + meanExtraBits },
  }));

/** How many particles were clamped in the step. The first row's count takes in those that `initial` clamped. */
export const saturatedWord = (engine: ParticleEngine): Word => ({
  port: freePort(engine, "saturated"),
  format: unsigned(bitsOf(2 * engine.particles)),
});

/**
 * The sum of the weights, of which the largest is 1. It is an effective sample size, from 1 to the count of particles
 * (Martino, Elvira and Louzada, 2017), and never above the usual one, which is formed from the weights' squares.
 */
const effectiveWord = (engine: ParticleEngine): Word => ({
  port: freePort(engine, "effective"),
  format: totalFormat(engine),
});

/** A beat out. */
export const receivedWords = (engine: ParticleEngine): Word[] => [
  ...meanWords(engine),
  saturatedWord(engine),
  effectiveWord(engine),
];

/** The widest of the values that are averaged. */
export const valueBits = ({ outputs }: ParticleEngine): number =>
  Math.max(...resultsOf(outputs).map(({ width }) => width));

export const likelihoodFormat = ({ logLikelihood }: ParticleEngine): Format => resultsOf(logLikelihood)[0];

/** A particle's share is its weight times the count of particles. This holds the sum of a rank's. */
export const shareBits = (engine: ParticleEngine): number => totalFormat(engine).width + levelsOf(engine);

/** The resampler's two signed registers reach down to the total times one more than the lanes. */
export const combBits = (engine: ParticleEngine): number => shareBits(engine) + 2;
