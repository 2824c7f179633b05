import type { DesignFolder, Module } from "../emit/folder.js";
import type { Resources } from "../estimators/resources.js";
import type { Format } from "../numbers/format.js";
import type { FloatFormat } from "../operators/float/format.js";

/** A source's values in order: beat by beat, and in a beat from the low bits up. */
export interface Stream {
  /** Writes the next values, as many as fill `limbs`. Each takes `limbsOf(format)` limbs, the lowest first, as plain bits. */
  fill(limbs: Uint32Array): void;
}

export const limbsOf = ({ width }: Format): number => Math.ceil(width / 32);

/**
 * A generator in hardware, with its bit-exact model. Its module has the parameter `[seedBits-1:0] SEED`, and the ports
 * `clk`, `rst` (synchronous, one clock is enough), `out_valid`, `out_ready` and `out_data`. After a reset it gives the
 * values of `stream(SEED)`, whenever and however long `out_ready` is low. `out_valid` does not wait for `out_ready`.
 */
export interface Source {
  /** Of one value. With `float`, it is the unsigned word that holds the float's bits. */
  readonly format: Format;
  readonly float?: FloatFormat;
  /** In a beat. */
  readonly values: number;
  /** Beats a clock, on average, once it has started. At exactly 1, `out_valid` stays high from then on. */
  readonly rate: number;
  /** From a reset to the first beat; where that varies, a generous figure. */
  readonly startClocks: number;
  readonly estimate: Resources;
  readonly seedBits: number;
  /** A valid, dense state. Different lanes of one seed, and different seeds, give independent streams. */
  seedWord(seed: bigint, lane: number): bigint;
  stream(seedWord: bigint): Stream;
  /** Each call for one folder gives the same module. Without a binding, SEED is `seedWord(1n, 0)`. */
  emit(folder: DesignFolder): Module;
}
