import type { CircuitBuilder } from "../../circuit/builder.js";
import type { Net } from "../../circuit/circuit.js";
import { buildCounter, feedControlled } from "../sequences/counter.js";
import { buildLfsrStep, lfsrNext } from "../sequences/lfsr.js";
import { buildSobol } from "../sequences/sobol.js";
import type { StreamSchedule } from "./design.js";
import {
  dimensionsOf,
  indexBitsOf,
  type LfsrSequence,
  lfsrStepper,
  type Source,
  sequenceValues,
  sourcesOf,
} from "./schedule.js";

/** The nets by source, then by lane. `indices` are the lanes' cycles. */
export function buildSources(builder: CircuitBuilder, schedule: StreamSchedule, indices: readonly Net[]): Net[][] {
  const { method, lanes, bits } = schedule;
  const sources = sourcesOf(schedule);
  if (method === "direct-ld" && sources.length > 0) {
    const widest = Math.max(...bits);
    const dimensions = dimensionsOf(schedule).map((dimension) => dimension - 1);
    const options = { dimensions, bits: widest, lanes, order: "natural", periodBits: indexBitsOf(schedule) } as const;
    const points = buildSobol(builder, options);
    return bits.map((width, at) => points.map((point) => builder.shift(point[at], width - widest)));
  }
  return sources.map((source, at) => {
    builder.origin = { name: `source${at + 1}`, description: `${source.bits} bit source` };
    const { sequence } = source;
    if (sequence.kind === "lfsr") return [buildSkippingLfsr(builder, source, sequence, indices[0])];
    const positionBits = Math.log2(sequence.period);
    if (!Number.isInteger(positionBits)) return buildResidues(builder, sequence.period, lanes);
    return indices.map((index) => {
      const rounds = builder.shift(index, -source.roundBits);
      const low = (word: Net) => builder.low(word, positionBits);
      const position = low(
        source.walk === "rotated"
          ? builder.subtract(low(index), low(rounds))
          : source.walk === "divided"
            ? rounds
            : index,
      );
      return sequence.kind === "linear" ? buildLinear(builder, position, sequence.columns, source.bits) : position;
    });
  });
}

/** For each source, the bits in which each lane differs from the first, if they are the same in every clock. */
export function laneFlipsOf(schedule: StreamSchedule): (number[] | undefined)[] {
  return sourcesOf(schedule).map((source) => {
    const { sequence, walk, roundBits } = source;
    const { period } = sequence;
    if (sequence.kind === "lfsr" || walk === "rotated" || !Number.isInteger(Math.log2(period))) return undefined;
    const values = sequenceValues(source, Math.min(period, schedule.lanes));
    const positionOf = (lane: number) => (walk === "divided" ? Math.floor(lane / 2 ** roundBits) : lane) % period;
    return Array.from({ length: schedule.lanes }, (_, lane) => values[positionOf(lane)]);
  });
}

function buildLinear(builder: CircuitBuilder, position: Net, columns: readonly bigint[], bits: number): Net {
  const parity = (terms: readonly Net[]): Net =>
    terms.length <= 1
      ? (terms[0] ?? builder.constant(0n))
      : builder.xor(parity(terms.slice(0, terms.length >> 1)), parity(terms.slice(terms.length >> 1)));
  let value = builder.constant(0n);
  for (let bit = BigInt(bits - 1); bit >= 0n; bit--) {
    const terms = columns.flatMap((column, place) => ((column >> bit) & 1n ? [builder.bit(position, place)] : []));
    value = builder.concat(value, parity(terms), 1);
  }
  return value;
}

/** Each lane's cycle modulo a period that is no power of two. */
function buildResidues(builder: CircuitBuilder, period: number, lanes: number): Net[] {
  if (lanes === 1) return [buildCounter(builder, { period: BigInt(period) })];
  const range = { min: 0n, max: BigInt(period - 1) };
  const first = builder.register(range);
  const plus = (cycles: number): Net => {
    const step = cycles % period;
    if (step === 0) return first;
    const wrapped = builder.subtract(first, builder.constant(BigInt(period - step)));
    const plain = builder.add(first, builder.constant(BigInt(step)));
    return builder.narrow(builder.mux(builder.less(wrapped, builder.constant(0n)), plain, wrapped), range);
  };
  builder.feed(first, plus(lanes));
  return Array.from({ length: lanes }, (_, lane) => plus(lane));
}

function buildSkippingLfsr(builder: CircuitBuilder, source: Source, sequence: LfsrSequence, index: Net): Net {
  const { width, period } = sequence;
  const word = (value: number) => builder.constant(BigInt(value));
  const lfsr = { bits: width, withZero: true };
  const register = builder.register({ min: 0n, max: (1n << BigInt(width)) - 1n });
  // Registers start from zero, so this one holds the state's difference from the first.
  const state = builder.xor(register, word(sequence.start));
  let next = buildLfsrStep(builder, lfsr, state);
  for (let skipped = period; skipped < 2 ** width; skipped++) {
    for (const before of [skipped >> 1, (skipped >> 1) + 2 ** (width - 1)]) {
      if (before < period && lfsrNext(lfsr, BigInt(before)) === BigInt(skipped))
        next = builder.mux(builder.equal(state, word(before)), word(lfsrStepper(sequence)(before)), next);
    }
  }
  const endsRound = () =>
    builder.equal(builder.low(index, source.roundBits), builder.constant((1n << BigInt(source.roundBits)) - 1n));
  const advance =
    source.walk === "free" ? undefined : source.walk === "divided" ? endsRound() : builder.xor(endsRound(), word(1));
  feedControlled(builder, register, builder.xor(next, word(sequence.start)), { advance });
  return builder.shift(state, source.bits - width);
}
