import { widthOf } from "../../numbers/integers.js";
import type { Source, Stream } from "../source.js";
import { integersOf } from "../values.js";
import type { Contents } from "./contents.js";
import { alignmentOf, type MixerShape } from "./shape.js";

/** The next vectors end to end, as words, without the mean. */
export type VectorStream = (count: number) => Float64Array;

/** The sum of `values` times as many of `words` from `from` on, over 2^down and rounded to odd. */
type RoundedDot = (words: Int32Array, from: number, values: Float64Array, down: number) => number;

const EXACT_BITS = 53;
const HALF_SCALES = Float64Array.from({ length: 256 }, (_, at) => 2 ** (63 - at));

function roundToOdd(word: number, down: number): number {
  const half = word * HALF_SCALES[down + 64];
  const floor = Math.floor(half);
  return 2 * floor + (floor === half ? 0 : 1);
}

const inDoubles: RoundedDot = (words, from, values, down) => {
  let sum = 0;
  for (let at = 0; at < values.length; at++) sum += words[from + at] * values[at];
  return roundToOdd(sum, down);
};

const inBigInts: RoundedDot = (words, from, values, down) => {
  let sum = 0n;
  for (let at = 0; at < values.length; at++) sum += BigInt(words[from + at]) * BigInt(values[at]);
  const kept = sum >> BigInt(down);
  return Number(down <= 0 || kept << BigInt(down) === sum ? kept : kept | 1n);
};

/**
 * Bit for bit as the hardware. A vector takes a pair of normals for each element. The pairs' first values make the
 * scalars of the next vector, and their second values are the noise of this one. So the first pairs give no vector.
 */
export function vectorStream(
  shape: MixerShape,
  { products }: Contents,
  source: Pick<Source, "format">,
  pairs: Stream,
): VectorStream {
  const { size, terms, hasNoise, droppedBits } = shape;
  const [gather, mix] = [shape.scalar, shape.sum].map((range) =>
    widthOf(range) <= EXACT_BITS ? inDoubles : inBigInts,
  );
  const downs = products.map(({ shift }) => alignmentOf(shape) + shift);
  const rows = new Int32Array(size * products.length);
  for (const [at, { u }] of products.entries()) {
    for (let element = 0; element < size; element++) rows[element * products.length + at] = u[element];
  }
  const [normals, held] = [new Float64Array(size), new Float64Array(products.length)];
  const hold = (drawn: Float64Array, from: number) => {
    for (let element = 0; element < size; element++) normals[element] = drawn[2 * (from + element)];
    for (let at = 0; at < terms; at++) {
      const { v } = products[at];
      held[at] = v ? gather(v, 0, normals, downs[at]) : roundToOdd(normals[at], downs[at]);
    }
  };
  hold(integersOf(source, pairs, 2 * size), 0);
  return (count) => {
    const [drawn, words] = [integersOf(source, pairs, 2 * size * count), new Float64Array(size * count)];
    for (let from = 0; from < words.length; from += size) {
      for (let element = 0; element < size; element++) {
        if (hasNoise) held[terms] = roundToOdd(drawn[2 * (from + element) + 1], downs[terms]);
        words[from + element] = mix(rows, element * held.length, held, droppedBits);
      }
      hold(drawn, from);
    }
    return words;
  };
}
