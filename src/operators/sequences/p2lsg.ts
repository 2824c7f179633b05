import type { CircuitBuilder } from "../../circuit/builder.js";
import type { Net } from "../../circuit/circuit.js";
import { buildIndices, type Controls } from "./counter.js";

/*
 * P2LSG (Moghadam and others, 2023): van der Corput's sequences in bases that are powers of two, which are a counter's
 * digits in reverse. The top digit is padded with zeros, so where digits do not fill the counter, values can repeat.
 */

/** For each bit of a value from the top, the bit of the index that it is; nothing for a zero. */
export function p2lsgWiring(base: number, bits: number, periodBits = bits): (number | undefined)[] {
  const digitBits = Math.log2(base);
  if (!Number.isInteger(digitBits) || digitBits < 1) throw new RangeError(`P2LSG has no base ${base}`);
  return Array.from({ length: bits }, (_, fromTop) => {
    const within = fromTop % digitBits;
    const place = fromTop - within + digitBits - 1 - within;
    return place < periodBits ? place : undefined;
  });
}

export const p2lsgValue = (base: number, index: number | bigint, bits: number, periodBits = bits): bigint =>
  p2lsgWiring(base, bits, periodBits).reduce<bigint>(
    (value, place) => 2n * value + (place === undefined ? 0n : (BigInt(index) >> BigInt(place)) & 1n),
    0n,
  );

/** The value at an index that some counter already gives. It is only wiring. */
const p2lsgOf = (builder: CircuitBuilder, index: Net, base: number, bits: number, periodBits = bits): Net =>
  p2lsgWiring(base, bits, periodBits).reduce<Net>(
    (value, place) => builder.concat(value, place === undefined ? builder.constant(0n) : builder.bit(index, place), 1),
    builder.constant(0n),
  );

interface P2lsgOptions extends Controls {
  readonly bases: readonly number[];
  readonly bits: number;
  /** A power of two. At item t, lane l has index t × lanes + l. */
  readonly lanes?: number;
  /** The counter's width; `bits` if it is left out. */
  readonly periodBits?: number;
}

/** The nets by lane, then by base, all from one counter. */
export function buildP2lsg(builder: CircuitBuilder, options: P2lsgOptions): Net[][] {
  const { bases, bits, periodBits = bits } = options;
  return buildIndices(builder, { ...options, bits: periodBits }).map((index) =>
    bases.map((base) => p2lsgOf(builder, index, base, bits, periodBits)),
  );
}
