import type { ParticleEngine } from "./particle-engine.js";

/* No two sources share a stream, and adding lanes leaves the streams of the others as they were. */

export const offsetSeed = ({ offset, seed }: ParticleEngine): bigint => offset.seedWord(seed, 0);

/** Of one lane's copy of `draws[at]`. */
export const drawSeed = ({ draws, seed }: ParticleEngine, lane: number, at: number): bigint =>
  draws[at].seedWord(seed, 1 + lane * draws.length + at);
