import type { CircuitBuilder } from "../../circuit/builder.js";
import type { Net } from "../../circuit/circuit.js";
import { buildComparator, countOnes } from "./comparator.js";

/* The divider of Liu and Han (2018): a counter that settles where quotient × divisor = dividend. */

interface Divider {
  /** Of the counter. */
  readonly bits: number;
  readonly sourceBits: number;
  readonly lanes: number;
}

/** Streams are packed, with cycle t at bit t mod 32 of word t >> 5. */
export function divideStreams(
  { bits, sourceBits, lanes }: Divider,
  source: Uint32Array,
  [dividend, divisor]: readonly Int32Array[],
  quotient: Int32Array,
): void {
  const [top, scale] = [2 ** bits - 1, 2 ** (sourceBits - bits)];
  let count = 2 ** (bits - 1);
  quotient.fill(0);
  for (let first = 0; first < source.length; first += lanes) {
    const threshold = count * scale;
    for (let cycle = first; cycle < first + lanes; cycle++) {
      const word = cycle >>> 5;
      const bit = source[cycle] < threshold ? 1 : 0;
      quotient[word] |= bit << cycle;
      count += ((dividend[word] >>> cycle) & 1) - ((divisor[word] >>> cycle) & bit);
    }
    count = count < 0 ? 0 : count > top ? top : count;
  }
}

/** Each argument, and the result, has a net for each lane. All the lanes add into one counter. */
export function buildDivider(
  builder: CircuitBuilder,
  { bits, sourceBits }: Divider,
  source: readonly Net[],
  dividend: readonly Net[],
  divisor: readonly Net[],
): Net[] {
  const range = { min: 0n, max: (1n << BigInt(bits)) - 1n };
  const register = builder.register(range);
  // Registers start from zero and the counter from a half.
  const flipTop = (word: Net) => builder.xor(word, builder.constant(1n << BigInt(bits - 1)));
  const count = flipTop(register);
  const quotient = source.map((value) => buildComparator(builder, value, sourceBits, count, bits));
  const products = quotient.map((bit, lane) => builder.and(bit, divisor[lane]));
  const moved = builder.subtract(builder.add(count, countOnes(builder, dividend)), countOnes(builder, products));
  const [zero, top] = [builder.constant(0n), builder.constant(range.max)];
  const isOutside = builder.equal(builder.equal(builder.shift(moved, -bits), zero), zero);
  const saturated = builder.mux(isOutside, builder.mux(builder.less(moved, zero), zero, top), builder.low(moved, bits));
  builder.feed(register, flipTop(saturated));
  return quotient;
}
