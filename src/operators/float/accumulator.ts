import type { CircuitBuilder } from "../../circuit/builder.js";
import type { Net } from "../../circuit/circuit.js";
import { exponentOf, powerOfTwo, productUp } from "../../numbers/doubles.js";
import { bitLength } from "../../numbers/integers.js";
import type { Interval } from "../../numbers/interval.js";
import { fixedSize, fixedToFloat } from "./convert.js";
import { type FloatFormat, onesOf } from "./format.js";
import { anyOf, complementIf, integer, LONGEST_CHAIN_BITS, unless } from "./gates.js";
import type { FloatNets } from "./nets.js";

/**
 * A fixed-point sum of floats (de Dinechin, Pasca, Creţ and Tudoran, 2008). Each term is rounded once, to nearest with
 * ties away from zero; the additions are exact, so their order does not matter.
 */
interface Accumulator {
  readonly fraction: number;
  /** Every term is below 2^(termBits - fraction) in magnitude. */
  readonly termBits: number;
  readonly signed: boolean;
  /** Of the sum, which `count` terms cannot overflow. */
  readonly width: number;
  readonly count: number;
  /** Bounds the fixed-point sum of `count` terms less their exact sum. */
  readonly error: number;
}

export function sizeAccumulator(terms: Interval, count: number, fraction: number): Accumulator {
  if (!terms.isFinite || !Number.isSafeInteger(count) || count < 1 || !Number.isInteger(fraction))
    throw new RangeError("an accumulator needs a finite range, a positive whole count and a whole fraction");
  const termBits = Math.max(1, exponentOf(terms.magnitude) + 1 + fraction);
  const signed = terms.lo < 0;
  const width = termBits + bitLength(BigInt(count)) + (signed ? 1 : 0);
  return { fraction, termBits, signed, width, count, error: productUp(count, powerOfTwo(-fraction - 1)) };
}

/**
 * The sum so far, this item's term included, rounded to `format`. Where `restart` is set, the term begins a new sum, as
 * one must after `count` terms. A term that is NaN, too large, or negative in an unsigned sum makes the sum NaN.
 */
export function floatAccumulate(
  builder: CircuitBuilder,
  accumulator: Accumulator,
  term: FloatNets,
  format: FloatFormat,
  restart = integer(builder, 0),
): FloatNets {
  const { fraction, termBits, signed, width } = accumulator;
  const zero = integer(builder, 0);
  const { size, guard, tooLarge } = fixedSize(builder, term, termBits, fraction);
  const sign = signed ? term.sign : zero;
  const addend = complementIf(builder, sign, size);
  const recur = (bits: number, next: (previous: Net) => Net): Net => {
    const register = builder.register({ min: 0n, max: onesOf(bits) });
    const value = next(builder.mux(restart, zero, register));
    builder.feed(register, builder.low(value, bits));
    return value;
  };

  // Each piece is a loop of its own, and passes its carry forward, so any width closes in one clock.
  let [sum, carry] = [zero, builder.xor(guard, sign)];
  const pieceBits = Math.ceil(width / Math.ceil(width / LONGEST_CHAIN_BITS));
  for (let from = 0; from < width; from += pieceBits) {
    const bits = Math.min(pieceBits, width - from);
    const piece = recur(bits, (previous) => builder.add(previous, builder.slice(addend, from, bits), carry));
    sum = builder.concat(builder.low(piece, bits), sum, from);
    carry = builder.shift(piece, -bits);
  }
  const signBits = builder.mux(builder.bit(sum, width - 1), integer(builder, -1), zero);
  const total = signed ? builder.concat(signBits, builder.low(sum, width - 1), width - 1) : sum;

  const invalid = anyOf(builder, term.nan, tooLarge, signed ? zero : unless(builder, term.sign, term.zero));
  const nan = recur(1, (previous) => builder.or(previous, invalid));
  const result = fixedToFloat(builder, format, total, fraction);
  return { ...result, nan, zero: unless(builder, result.zero, nan), infinite: unless(builder, result.infinite, nan) };
}
