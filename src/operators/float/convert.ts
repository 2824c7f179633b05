import type { CircuitBuilder } from "../../circuit/builder.js";
import type { Net } from "../../circuit/circuit.js";
import { bitLength, greatest, type IntegerRange } from "../../numbers/integers.js";
import { normalise } from "../shifters.js";
import { biasOf, type FloatFormat, requireFormat } from "./format.js";
import {
  anyOf,
  complementIf,
  integer,
  isBelowZero,
  isNonzero,
  negateIf,
  not,
  shiftOut,
  unless,
  wideAdd,
} from "./gates.js";
import { type FloatNets, significandOf, trueExponent } from "./nets.js";
import { roundFloat, type Unrounded } from "./rounding.js";

/** An unsigned fixed-point word as a positive float, ready to be rounded. A word that is not zero is at least `least`. */
export function normaliseFixed(
  builder: CircuitBuilder,
  format: FloatFormat,
  size: Net,
  fraction: number,
  least = 1n,
): Unrounded {
  const width = Math.max(1, bitLength(builder.range(size).max));
  const { word, count } = normalise(builder, size, width, Math.max(0, width - bitLength(least)));
  return {
    sign: integer(builder, 0),
    exponent: builder.subtract(integer(builder, width - 1 - fraction + biasOf(format)), count),
    significand: word,
    width,
    zero: not(builder, builder.bit(word, width - 1)),
  };
}

export function signAndSize(builder: CircuitBuilder, word: Net): { sign: Net; size: Net } {
  const { min, max } = builder.range(word);
  const sign = isBelowZero(builder, word);
  const range = { min: greatest(0n, min, -max), max: greatest(-min, max) };
  return { sign, size: builder.narrow(negateIf(builder, sign, word), range) };
}

/** Correctly rounded. Zero gives +0. */
export function fixedToFloat(builder: CircuitBuilder, format: FloatFormat, word: Net, fraction: number): FloatNets {
  requireFormat(format);
  const { sign, size } = signAndSize(builder, word);
  const value = normaliseFixed(builder, format, size, fraction, greatest(1n, builder.range(size).min));
  return roundFloat(builder, format, { ...value, sign });
}

/** Correctly rounded, so exact where neither field narrows. */
export function floatToFloat(builder: CircuitBuilder, format: FloatFormat, a: FloatNets): FloatNets {
  requireFormat(format);
  const { sign, zero, infinite, nan } = a;
  const exponent = trueExponent(builder, a, biasOf(format));
  const significand = significandOf(builder, a);
  return roundFloat(builder, format, { sign, exponent, significand, width: a.format.mantissa, zero, infinite, nan });
}

/** The magnitude of a float in fixed point, cut off below its last place. */
interface FixedSize {
  /** Zero for a special value, and for one that is too large. */
  readonly size: Net;
  /** The first bit cut off, and whether any later one was set. */
  readonly guard: Net;
  readonly sticky: Net;
  /** Set for an infinity too. */
  readonly tooLarge: Net;
}

/** The magnitude in `bits` bits, of which `fraction` are behind the point. */
export function fixedSize(builder: CircuitBuilder, a: FloatNets, bits: number, fraction: number): FixedSize {
  const special = anyOf(builder, a.zero, a.infinite, a.nan);
  const distance = builder.subtract(integer(builder, bits - 1 - fraction + biasOf(a.format)), a.exponent);
  const significand = significandOf(builder, a);
  const surplus = a.format.mantissa - bits - 1;
  const { word, sticky } = shiftOut(builder, builder.shift(significand, -surplus), distance, special);
  return {
    size: builder.shift(word, -1),
    guard: builder.bit(word, 0),
    sticky: builder.or(sticky, isNonzero(builder, builder.low(significand, Math.max(0, surplus)))),
    tooLarge: builder.or(a.infinite, unless(builder, isBelowZero(builder, distance), special)),
  };
}

const sizeBits = ({ min, max }: IntegerRange): number => Math.max(1, bitLength(greatest(-min, max)));

function nearestWord(builder: CircuitBuilder, sign: Net, { size, guard, sticky }: FixedSize): Net {
  const up = builder.and(guard, builder.or(sticky, builder.bit(size, 0)));
  return wideAdd(builder, integer(builder, 0), complementIf(builder, sign, size), builder.xor(up, sign));
}

/** To nearest, ties to even, for a value proved to round to one of `words`. */
export function boundedFloatToFixed(builder: CircuitBuilder, a: FloatNets, fraction: number, words: IntegerRange): Net {
  const sign = words.min >= 0n ? integer(builder, 0) : words.max <= 0n ? integer(builder, 1) : a.sign;
  return builder.narrow(nearestWord(builder, sign, fixedSize(builder, a, sizeBits(words), fraction)), words);
}
