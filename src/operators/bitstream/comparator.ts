import type { CircuitBuilder } from "../../circuit/builder.js";
import type { Net } from "../../circuit/circuit.js";

export const constantThreshold = (value: number, period: number): number => Math.round(value * period);

/** source / 2^sourceBits < level / 2^bits. */
export const buildComparator = (builder: CircuitBuilder, source: Net, sourceBits: number, level: Net, bits: number) =>
  builder.less(builder.shift(source, bits - sourceBits), level);

/** A balanced tree of adders. */
export function sumOf(builder: CircuitBuilder, words: readonly Net[]): Net {
  if (words.length <= 1) return words[0] ?? builder.constant(0n);
  const half = words.length >> 1;
  return builder.add(sumOf(builder, words.slice(0, half)), sumOf(builder, words.slice(half)));
}

/** A LUT of any family has as many inputs. */
const GROUP_BITS = 4;
const GROUP_ONES = Array.from({ length: 2 ** GROUP_BITS }, (_, word) =>
  BigInt(word.toString(2).replaceAll("0", "").length),
);

export function countOnes(builder: CircuitBuilder, bits: readonly Net[]): Net {
  const groups = Array.from({ length: Math.ceil(bits.length / GROUP_BITS) }, (_, at) => {
    const group = bits.slice(at * GROUP_BITS, (at + 1) * GROUP_BITS);
    const word = group.reduce((high, bit) => builder.concat(high, bit, 1));
    return group.length === 1 ? word : builder.table(word, GROUP_ONES.slice(0, 2 ** group.length));
  });
  return sumOf(builder, groups);
}
