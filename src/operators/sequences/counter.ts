import type { CircuitBuilder } from "../../circuit/builder.js";
import type { Net } from "../../circuit/circuit.js";
import { bitLength } from "../../numbers/integers.js";

/** Every sequence starts at index 0 and moves on once an item, unless these bits say otherwise. */
export interface Controls {
  /** Where it is 1, the NEXT item is at index 0 again. It overrides `advance`. */
  readonly restart?: Net;
  /** Where it is 0, the next item repeats this one. */
  readonly advance?: Net;
}

/** Feeds a register that starts from zero, under the controls. */
export function feedControlled(
  builder: CircuitBuilder,
  register: Net,
  next: Net,
  { restart, advance }: Controls,
): void {
  const moved = advance === undefined ? next : builder.mux(advance, next, register);
  builder.feed(register, restart === undefined ? moved : builder.mux(restart, builder.constant(0n), moved));
}

/** 0, 1, ..., period - 1 and round again. */
export function buildCounter(builder: CircuitBuilder, options: Controls & { readonly period: bigint }): Net {
  const { period } = options;
  if (period < 1n) throw new RangeError(`a counter has no period ${period}`);
  if (period === 1n) return builder.constant(0n);
  const range = { min: 0n, max: period - 1n };
  const count = builder.register(range);
  const raised = builder.add(count, builder.constant(1n));
  const next =
    (period & range.max) === 0n
      ? builder.low(raised, bitLength(range.max))
      : builder.narrow(
          builder.mux(builder.equal(count, builder.constant(range.max)), builder.constant(0n), raised),
          range,
        );
  feedControlled(builder, count, next, options);
  return count;
}

/** Of a power of two that is at most the period. */
export function laneBitsOf(lanes: number, periodBits: number): number {
  const bits = Math.log2(lanes);
  if (Number.isInteger(bits) && bits >= 0 && bits <= periodBits) return bits;
  throw new RangeError(`a sequence of period 2^${periodBits} cannot have ${lanes} lanes`);
}

/** Consecutive indices modulo 2^bits, one for each lane, from one counter: the low bits are each lane's constant. */
export function buildIndices(
  builder: CircuitBuilder,
  options: Controls & { readonly bits: number; readonly lanes?: number },
): Net[] {
  const { bits, lanes = 1 } = options;
  const laneBits = laneBitsOf(lanes, bits);
  const block = buildCounter(builder, { ...options, period: 1n << BigInt(bits - laneBits) });
  return Array.from({ length: lanes }, (_, lane) => builder.concat(block, builder.constant(BigInt(lane)), laneBits));
}
