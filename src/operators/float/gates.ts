import type { CircuitBuilder } from "../../circuit/builder.js";
import type { Net } from "../../circuit/circuit.js";
import { bitLength, widthOf } from "../../numbers/integers.js";
import { shiftRightSticky } from "../shifters.js";
import { onesOf } from "./format.js";

export const integer = (builder: CircuitBuilder, value: number): Net => builder.constant(BigInt(value));

export const not = (builder: CircuitBuilder, flag: Net): Net => builder.xor(flag, builder.constant(1n));

export const anyOf = (builder: CircuitBuilder, ...flags: Net[]): Net => flags.reduce((a, b) => builder.or(a, b));

/** `flag`, where none of the others is set. */
export const unless = (builder: CircuitBuilder, flag: Net, ...others: Net[]): Net =>
  builder.and(flag, not(builder, anyOf(builder, ...others)));

export const isZero = (builder: CircuitBuilder, word: Net): Net => builder.equal(word, builder.constant(0n));

export function isNonzero(builder: CircuitBuilder, word: Net): Net {
  const { min, max } = builder.range(word);
  return min >= 0n && max <= 1n ? word : not(builder, isZero(builder, word));
}

export const isBelowZero = (builder: CircuitBuilder, word: Net): Net => builder.less(word, builder.constant(0n));

/** -word - 1 where `flag` is set. An adder that takes it as its second operand gets it for nothing. */
export function complementIf(builder: CircuitBuilder, flag: Net, word: Net): Net {
  return builder.xor(word, builder.mux(flag, builder.constant(-1n), builder.constant(0n)));
}

/** Shifts an unsigned word right, with a sticky bit. All of it falls off where `clear` is set or `distance` is negative. */
export function shiftOut(builder: CircuitBuilder, word: Net, distance: Net, clear: Net): { word: Net; sticky: Net } {
  const levels = bitLength(BigInt(widthOf(builder.range(word))));
  const far = builder.or(clear, isNonzero(builder, builder.shift(distance, -levels)));
  return shiftRightSticky(
    builder,
    word,
    builder.mux(far, builder.constant(onesOf(levels)), builder.low(distance, levels)),
  );
}

/** Carry chains are cut to this length, which leaves room for a gate in a 200 MHz stage. */
export const LONGEST_CHAIN_BITS = 72;

/** a + b + carry at any width: in pieces that the pipeliner can put in different stages. */
export function wideAdd(builder: CircuitBuilder, a: Net, b: Net, carry?: Net): Net {
  const width = Math.max(widthOf(builder.range(a)), widthOf(builder.range(b)));
  if (width <= LONGEST_CHAIN_BITS) return builder.add(a, b, carry);
  const bits = Math.ceil(width / Math.ceil(width / LONGEST_CHAIN_BITS));
  const low = builder.add(builder.low(a, bits), builder.low(b, bits), carry);
  const high = wideAdd(builder, builder.shift(a, -bits), builder.shift(b, -bits), builder.shift(low, -bits));
  return builder.concat(high, builder.low(low, bits), bits);
}

export const negateIf = (builder: CircuitBuilder, flag: Net, word: Net): Net =>
  wideAdd(builder, builder.constant(0n), complementIf(builder, flag, word), flag);
