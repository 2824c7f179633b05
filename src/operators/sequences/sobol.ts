import type { CircuitBuilder } from "../../circuit/builder.js";
import type { Net } from "../../circuit/circuit.js";
import { bitLength } from "../../numbers/integers.js";
import { buildCounter, type Controls, feedControlled, laneBitsOf } from "./counter.js";
import { JOE_KUO } from "./joe-kuo.js";

/* Sobol's sequence, unscrambled. Dimensions count from 0, which is van der Corput's sequence; index 0 is the origin. */

/** Point i of the Gray order is point i ^ (i >> 1) of the natural order. Their first 2^m points are the same set. */
type SobolOrder = "gray" | "natural";

export const SOBOL_DIMENSIONS = JOE_KUO.length + 1;

/** The top `bits` bits of a dimension's first `count` direction vectors. */
export function sobolDirections(dimension: number, count: number, bits: number): bigint[] {
  if (!Number.isInteger(dimension) || dimension < 0 || dimension >= SOBOL_DIMENSIONS)
    throw new RangeError(`there is no Sobol dimension ${dimension}`);
  const [inner, ...first] = dimension === 0 ? [0, ...new Array<number>(count).fill(1)] : JOE_KUO[dimension - 1];
  const [odd, degree] = [first.map(BigInt), first.length];
  for (let k = degree; k < count; k++) {
    let next = odd[k - degree] ^ (odd[k - degree] << BigInt(degree));
    for (let back = 1; back < degree; back++) {
      if ((inner >> (degree - 1 - back)) & 1) next ^= odd[k - back] << BigInt(back);
    }
    odd.push(next);
  }
  return odd.slice(0, count).map((m, k) => m << BigInt(bits - 1 - k));
}

function combined(directions: readonly bigint[], index: bigint, order: SobolOrder): bigint {
  const chosen = order === "gray" ? index ^ (index >> 1n) : index;
  return directions.reduce((sum, direction, k) => ((chosen >> BigInt(k)) & 1n ? sum ^ direction : sum), 0n);
}

/** The top `bits` bits of one coordinate. */
export function sobolValue(dimension: number, index: number | bigint, bits: number, order: SobolOrder): bigint {
  return combined(sobolDirections(dimension, index.toString(2).length, bits), BigInt(index), order);
}

/** One coordinate of the first `count` points in Gray order, quickly, to at most 32 bits. */
export function sobolColumn(dimension: number, count: number, bits: number): Uint32Array {
  const directions = sobolDirections(dimension, 32, bits).map(Number);
  const column = new Uint32Array(count);
  for (let at = 1; at < count; at++) column[at] = column[at - 1] ^ directions[31 - Math.clz32(at & -at)];
  return column;
}

interface SobolOptions extends Controls {
  /** A count, for the first so many, or a list. */
  readonly dimensions: number | readonly number[];
  readonly bits: number;
  /** A power of two. At item t, lane l has index t × lanes + l. */
  readonly lanes?: number;
  readonly order: SobolOrder;
  /** The indices wrap at 2 to this power; `bits` if it is left out. */
  readonly periodBits?: number;
}

/**
 * The nets by lane, then by dimension. One counter and one priority encoder serve them all, and each dimension has one
 * register (Liu and Han, 2018): a point is linear in its index, so a lane differs from the first by a constant.
 */
export function buildSobol(builder: CircuitBuilder, options: SobolOptions): Net[][] {
  const { dimensions, bits, lanes = 1, order, periodBits = bits } = options;
  const laneBits = laneBitsOf(lanes, periodBits);
  const blockBits = periodBits - laneBits;
  const block = buildCounter(builder, { ...options, period: 1n << BigInt(blockBits) });
  const topFlipped = blockBits > 0 ? lowestZero(builder, block, blockBits) : undefined;
  const listed = typeof dimensions === "number" ? Array.from({ length: dimensions }, (_, at) => at) : dimensions;
  const columns = listed.map((dimension) => {
    const directions = sobolDirections(dimension, periodBits, bits);
    const pointAt = (index: bigint) => combined(directions, index, order);
    let first = builder.constant(0n);
    if (topFlipped !== undefined) {
      const steps = Array.from({ length: Number(builder.range(topFlipped).max) + 1 }, (_, top) =>
        pointAt(((2n << BigInt(top)) - 1n) << BigInt(laneBits)),
      );
      const reached = steps.reduce((all, step) => all | step);
      first = builder.register({ min: 0n, max: (1n << BigInt(bitLength(reached))) - 1n });
      feedControlled(builder, first, builder.xor(first, builder.table(topFlipped, steps)), options);
    }
    return Array.from({ length: lanes }, (_, lane) => builder.xor(first, builder.constant(pointAt(BigInt(lane)))));
  });
  return Array.from({ length: lanes }, (_, lane) => columns.map((column) => column[lane]));
}

/** Bits that one table of the encoder reads: a LUT of any family has as many inputs. */
const GROUP_BITS = 4;

/** The place of the lowest zero. A word of ones gives the top place, as its increment too flips every bit. */
function lowestZero(builder: CircuitBuilder, word: Net, bits: number): Net {
  if (bits <= GROUP_BITS) {
    const places = Array.from({ length: 2 ** bits }, (_, value) => 31 - Math.clz32(~value & (value + 1)));
    return builder.table(
      word,
      places.map((place) => BigInt(Math.min(place, bits - 1))),
    );
  }
  const placeBits = Math.ceil(Math.log2(bits)) - 1;
  const half = 2 ** placeBits;
  const low = builder.low(word, half);
  const isAbove = builder.equal(low, builder.constant((1n << BigInt(half)) - 1n));
  const above = lowestZero(builder, builder.shift(word, -half), bits - half);
  const place = builder.concat(isAbove, builder.mux(isAbove, above, lowestZero(builder, low, half)), placeBits);
  return builder.narrow(place, { min: 0n, max: BigInt(bits - 1) });
}
