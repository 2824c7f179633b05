import type { CircuitBuilder } from "../../circuit/builder.js";
import type { Net } from "../../circuit/circuit.js";
import type { StreamOutput } from "./design.js";
import { buildMultiples } from "./words.js";

/** The ones so far, this item's included. Its range holds only for a stream of at most `counted` cycles. */
export function buildTally(builder: CircuitBuilder, ones: Net, counted: number): Net {
  const range = { min: 0n, max: BigInt(counted) };
  const before = builder.register(range);
  const tally = builder.narrow(builder.add(before, ones), range);
  builder.feed(before, tally);
  return tally;
}

/** `outputWord` in shifts and adders. Where the count of cycles is no power of two, this is the division by it. */
export function buildOutputWord(builder: CircuitBuilder, tally: Net, output: StreamOutput, counted: number): Net {
  const [offset, span] = [BigInt(output.offset), BigInt(output.span)];
  const { factor, shift } = reciprocalScale(span, BigInt(counted));
  const product = buildMultiples(builder, [[factor, tally]]);
  const constant = (offset << BigInt(shift)) + ((1n << BigInt(shift)) >> 1n);
  const word = builder.shift(builder.add(product, builder.constant(constant)), -shift);
  return builder.narrow(word, { min: offset, max: offset + span });
}

/**
 * factor / 2^shift is at least span / counted, and by so little that no count is moved by 1 / (2 × counted), which is
 * the least distance from a scaled count up to the next boundary of rounding.
 */
function reciprocalScale(span: bigint, counted: bigint): { factor: bigint; shift: number } {
  for (let shift = 0; ; shift++) {
    const scaled = span << BigInt(shift);
    const factor = (scaled + counted - 1n) / counted;
    if (2n * counted * (factor * counted - scaled) < 1n << BigInt(shift)) return { factor, shift };
  }
}
