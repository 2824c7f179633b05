import type { Circuit } from "../../circuit/circuit.js";
import { compileModel } from "../../circuit/simulator.js";
import type { Stream } from "../source.js";
import { blockStream } from "../values.js";
import { FORMAT } from "./ziggurat-builder.js";
import type { Layers } from "./ziggurat-layers.js";
import { LOG_ERROR } from "./ziggurat-tail.js";

/** A unit's next kept word. A main unit gives NaN for a draw that a tail value must replace. */
export type Unit = () => number;

const BLOCK = 1024;
const WORDS = 2 ** 32;

/** The circuit's outputs are the value, in a main unit the tail flag, and last the keep flag. */
export function unitOf(circuit: Circuit, uniform: Stream): Unit {
  const { batch } = compileModel(circuit);
  if (!batch) throw new RangeError("a Ziggurat unit's ports must fit doubles");
  const ports = circuit.inputs.length;
  const random = new Uint32Array(BLOCK * ports);
  const columns = circuit.inputs.map(() => new Float64Array(BLOCK));
  const kept = new Float64Array(BLOCK);
  let [count, used] = [0, 0];
  const refill = () => {
    uniform.fill(random);
    columns.forEach((column, port) => {
      for (let item = 0; item < BLOCK; item++) column[item] = random[item * ports + port];
    });
    const [values, ...flags] = batch(columns, BLOCK);
    const [keeps, tails] = [flags[flags.length - 1], flags.at(-2)];
    [count, used] = [0, 0];
    for (let item = 0; item < BLOCK; item++) if (keeps[item]) kept[count++] = tails?.[item] ? Number.NaN : values[item];
  };
  return () => {
    while (used === count) refill();
    return kept[used++];
  };
}

/** As rtl/pipewright_ziggurat_merge.v. */
export function merged(mains: readonly Unit[], tail: Unit): Unit {
  let turn = 0;
  return () => {
    const word = mains[turn]();
    turn = turn + 1 === mains.length ? 0 : turn + 1;
    return Number.isNaN(word) ? tail() : word;
  };
}

/** The unit's values that are at least `from` in magnitude. */
export function streamOf(unit: Unit, from = 0): Stream {
  const least = from * 2 ** FORMAT.fraction;
  const block = new Uint32Array(BLOCK);
  return blockStream(() => {
    let filled = 0;
    for (let tried = 0; tried < BLOCK; tried++) {
      const word = unit();
      if (Math.abs(word) >= least) block[filled++] = word;
    }
    return block.subarray(0, filled);
  });
}

/** Rewrites each pair of uniform words, with a third to spare. */
function forcedPairs(uniform: Stream, force: (first: number, second: number, spare: number) => number[]): Stream {
  const [random, block] = [new Uint32Array(3 * BLOCK), new Uint32Array(2 * BLOCK)];
  return blockStream(() => {
    uniform.fill(random);
    for (let at = 0; at < BLOCK; at++) block.set(force(random[3 * at], random[3 * at + 1], random[3 * at + 2]), 2 * at);
    return block;
  });
}

const below = (limit: number, word: number): number => Math.floor((word / WORDS) * limit);

/** A main unit's words, spread evenly over a box that holds every draw beyond `from`, which is less than r. */
export function forcedMain(uniform: Stream, { count, edges }: Layers, from: number): Stream {
  const safe = Math.max(0, from - 1e-5);
  const layers = edges.filter((edge) => edge > safe).length;
  const least = Math.floor((safe / edges[0]) * WORDS);
  return forcedPairs(uniform, (position, choice, spare) => [
    least + below(WORDS - least, position),
    (choice & -count) | below(layers, spare),
  ]);
}

/** The same for the tail unit, and a `from` of at least r. */
export function forcedTail(uniform: Stream, { r }: Layers, from: number): Stream {
  const excess = from - r;
  const wordsBeyond = (log: number) => Math.min(WORDS, 2 * Math.ceil((WORDS / 2) * Math.exp(LOG_ERROR - log)) + 2);
  const [firsts, seconds] = [wordsBeyond(r * excess), wordsBeyond((excess * excess) / 2)];
  return forcedPairs(uniform, (first, second) => [below(firsts, first), below(seconds, second)]);
}
