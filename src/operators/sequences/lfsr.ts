import type { CircuitBuilder } from "../../circuit/builder.js";
import type { Net } from "../../circuit/circuit.js";
import { type Controls, feedControlled } from "./counter.js";

export const LFSR_BITS = { least: 2, most: 32 } as const;

/** From 2 bits up, the middle exponents of a primitive polynomial with the fewest terms. */
// biome-ignore format: a table
const TAPS = [
  [1], [2], [3], [3], [5], [6], [6, 5, 4], [5], [7], [9], [6, 4, 1], [4, 3, 1], [5, 3, 1], [14], [15, 13, 4], [14],
  [11], [6, 2, 1], [17], [19], [21], [18], [23, 22, 17], [22], [6, 2, 1], [5, 2, 1], [25], [27], [6, 4, 1], [28],
  [22, 2, 1],
];

/** A maximal LFSR in Fibonacci's form, shifting up. */
interface Lfsr {
  readonly bits: number;
  /** The state 0 comes between 10...0 and 0...01, which makes the period 2^bits. Without it that is 2^bits - 1. */
  readonly withZero?: boolean;
  /** The first state; 1 if it is left out. */
  readonly start?: bigint;
}

/** The bits whose parity is shifted in. */
export function lfsrTaps(bits: number): number[] {
  const taps = TAPS[bits - LFSR_BITS.least];
  if (!taps) throw new RangeError(`there is no LFSR of ${bits} bits`);
  return [bits, ...taps].map((exponent) => exponent - 1);
}

export function lfsrNext({ bits, withZero }: Lfsr, state: bigint): bigint {
  const kept = BigInt.asUintN(bits - 1, state);
  const parity = lfsrTaps(bits).reduce((sum, tap) => sum ^ ((state >> BigInt(tap)) & 1n), 0n);
  return 2n * kept + (withZero && kept === 0n ? parity ^ 1n : parity);
}

function startOf({ bits, withZero, start = 1n }: Lfsr): bigint {
  if (start >= (withZero ? 0n : 1n) && start < 1n << BigInt(bits)) return start;
  throw new RangeError(`${start} is no state of this LFSR of ${bits} bits`);
}

/** The logic of `lfsrNext`. */
export function buildLfsrStep(builder: CircuitBuilder, { bits, withZero }: Lfsr, state: Net): Net {
  const kept = builder.low(state, bits - 1);
  const parity = lfsrTaps(bits)
    .map((tap) => builder.bit(state, tap))
    .reduce((a, b) => builder.xor(a, b));
  return builder.concat(kept, withZero ? builder.xor(parity, builder.equal(kept, builder.constant(0n))) : parity, 1);
}

/** The state at each item. Registers start from zero, so this one holds the state's difference from the first. */
export function buildLfsr(builder: CircuitBuilder, options: Lfsr & Controls): Net {
  const start = builder.constant(startOf(options));
  const register = builder.register({ min: 0n, max: (1n << BigInt(options.bits)) - 1n });
  const state = builder.xor(register, start);
  feedControlled(builder, register, builder.xor(buildLfsrStep(builder, options, state), start), options);
  return state;
}
