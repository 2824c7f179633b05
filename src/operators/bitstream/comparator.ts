import type { CircuitBuilder } from "../../circuit/builder.js";
import type { Net } from "../../circuit/circuit.js";
import { bitLength } from "../../numbers/integers.js";
import { balancedSum } from "../adder-tree.js";

export const constantThreshold = (value: number, period: number): number => Math.round(value * period);

/** source / 2^sourceBits < level / 2^bits. */
export const buildComparator = (builder: CircuitBuilder, source: Net, sourceBits: number, level: Net, bits: number) =>
  builder.less(builder.shift(source, bits - sourceBits), level);

/**
 * The same for lanes whose sources are `first` XOR a constant each. The bits above and below those that differ are
 * compared once, and between them lanes share each gate for as long as their constants agree.
 */
export function buildLaneComparators(
  builder: CircuitBuilder,
  { first, sourceBits, flips }: { readonly first: Net; readonly sourceBits: number; readonly flips: readonly number[] },
  level: Net,
  bits: number,
): Net[] {
  const source = builder.shift(first, bits - sourceBits);
  const aligned = flips.map((flip) => BigInt(flip) << BigInt(bits - sourceBits));
  const varying = aligned.reduce((all, flip) => all | flip);
  if (varying === 0n) return flips.map(() => builder.less(source, level));
  const [from, to] = [bitLength(varying & -varying) - 1, bitLength(varying)];
  const [top, topOfLevel] = [builder.shift(source, -to), builder.shift(level, -to)];
  const [isTopBelow, isTopEqual] = [builder.less(top, topOfLevel), builder.equal(top, topOfLevel)];
  return aligned.map((flip) => {
    let isBelow = builder.less(builder.low(source, from), builder.low(level, from));
    for (let place = from; place < to; place++) {
      const [own, other] = [builder.bit(source, place), builder.bit(level, place)];
      const [whenOne, whenZero] = [builder.and(other, isBelow), builder.or(other, isBelow)];
      isBelow =
        (flip >> BigInt(place)) & 1n ? builder.mux(own, whenZero, whenOne) : builder.mux(own, whenOne, whenZero);
    }
    return builder.or(isTopBelow, builder.and(isTopEqual, isBelow));
  });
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
  return balancedSum(builder, groups);
}
