import type { Format } from "../numbers/format.js";
import { decodeFloat } from "../operators/float/format.js";
import { joinWords } from "./seeds.js";
import { limbsOf, type Source, type Stream } from "./source.js";

type Valued = Pick<Source, "format" | "float">;

/** A stream from a model that works in blocks. `next` may give an empty block, and may use its array again. */
export function blockStream(next: () => Uint32Array): Stream {
  let block: Uint32Array = new Uint32Array(0);
  let used = 0;
  return {
    fill(limbs) {
      for (let filled = 0; filled < limbs.length; ) {
        if (used === block.length) [block, used] = [next(), 0];
        const count = Math.min(limbs.length - filled, block.length - used);
        limbs.set(block.subarray(used, used + count), filled);
        filled += count;
        used += count;
      }
    },
  };
}

function limbsFrom(format: Format, stream: Stream, count: number): Uint32Array {
  const limbs = new Uint32Array(count * limbsOf(format));
  stream.fill(limbs);
  return limbs;
}

/** The next values as integers, with their signs. */
export function wordsOf({ format }: Valued, stream: Stream, count: number): bigint[] {
  const [limbs, each] = [limbsFrom(format, stream, count), limbsOf(format)];
  return Array.from({ length: count }, (_, at) => {
    const word = joinWords(limbs.subarray(at * each, (at + 1) * each));
    return format.signed ? BigInt.asIntN(format.width, word) : word;
  });
}

/** The same in doubles, which are exact up to 53 bits. */
export function integersOf({ format }: Valued, stream: Stream, count: number): Float64Array {
  const [limbs, each] = [limbsFrom(format, stream, count), limbsOf(format)];
  const spare = 32 * each - format.width;
  const integers = new Float64Array(count);
  for (let at = 0; at < count; at++) {
    const top = limbs[(at + 1) * each - 1];
    let value = format.signed ? (top << spare) >> spare : top;
    for (let limb = each - 2; limb >= 0; limb--) value = value * 2 ** 32 + limbs[at * each + limb];
    integers[at] = value;
  }
  return integers;
}

/** The next values as the real numbers that they stand for. */
export function valuesOf(source: Valued, stream: Stream, count: number): Float64Array {
  const { format, float } = source;
  if (float?.mantissa === 24 && float.exponent === 8)
    return Float64Array.from(new Float32Array(limbsFrom(format, stream, count).buffer));
  if (float) return Float64Array.from(wordsOf(source, stream, count), (word) => decodeFloat(float, word));
  const [values, unit] = [integersOf(source, stream, count), 2 ** -format.fraction];
  for (let at = 0; at < count; at++) values[at] *= unit;
  return values;
}
