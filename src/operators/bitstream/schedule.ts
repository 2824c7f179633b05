import { STEPPING_METHODS } from "../../kernel/bitstream-schema.js";
import { bitLength } from "../../numbers/integers.js";
import { LFSR_BITS, lfsrTaps } from "../sequences/lfsr.js";
import { p2lsgValue } from "../sequences/p2lsg.js";
import { SOBOL_DIMENSIONS, sobolDirections } from "../sequences/sobol.js";
import type { StreamSchedule } from "./design.js";
import { exactDimensions } from "./dimensions.js";

/* What each source gives in each cycle. The five exact methods are those of Najafi and others (2019). */

const MOST_SOURCE_BITS = 24;
const MOST_CYCLES = 2 ** 30;
/** The model holds every source's values in memory. */
export const MOST_MODELLED_CYCLES = 2 ** 26;
const MOST_LANES = 256;
const GOLDEN_SECTION = 0.6180339887498949;

type Method = Pick<StreamSchedule, "method" | "bits">;

/** An LFSR with the zero state, which skips the states from `period` up. The source is its top bits. */
export interface LfsrSequence {
  readonly kind: "lfsr";
  readonly width: number;
  readonly period: number;
  readonly start: number;
}

type Sequence =
  | { readonly kind: "counter"; readonly period: number }
  /** The XOR of the columns at the position's ones. */
  | { readonly kind: "linear"; readonly period: number; readonly columns: readonly bigint[] }
  | LfsrSequence;

export interface Source {
  readonly bits: number;
  readonly sequence: Sequence;
  /** In cycle t the position is t, t − (t >> roundBits) or t >> roundBits, modulo the sequence's period. */
  readonly walk: "free" | "rotated" | "divided";
  readonly roundBits: number;
}

export const commonDivisor = (a: number, b: number): number => (b === 0 ? a : commonDivisor(b, a % b));

/** The width of a counter of a stream's cycles. */
export const indexBitsOf = ({ length }: Pick<StreamSchedule, "length">): number => bitLength(BigInt(length - 1));

/** How many different values each source has. */
export function periodsOf({ method, bits }: Method): number[] {
  const periods: number[] = [];
  for (const width of bits) {
    let period = 2 ** width;
    while (method === "relatively-prime" && periods.some((other) => commonDivisor(other, period) > 1)) period--;
    periods.push(period);
  }
  return periods;
}

/** The cycles in which every combination of source values can occur once. */
export const fullLength = (schedule: Method): number => periodsOf(schedule).reduce((all, period) => all * period, 1);

const stepsLfsrs = ({ method, generator }: Pick<StreamSchedule, "method" | "generator">): boolean =>
  method === "lfsr" || (generator === "lfsr" && STEPPING_METHODS.includes(method));

/** An LFSR gives one value a clock. */
export const mostLanes = (schedule: Pick<StreamSchedule, "method" | "generator" | "length">): number =>
  stepsLfsrs(schedule) ? 1 : commonDivisor(schedule.length, MOST_LANES);

/** Counted from 1. */
export const dimensionsOf = ({ method, bits, dimensions }: StreamSchedule): readonly number[] =>
  dimensions ?? (method === "direct-ld" ? exactDimensions(bits) : undefined) ?? bits.map((_, at) => at + 1);

/** Why the schedule cannot be built, if it cannot. */
export function scheduleProblem(schedule: StreamSchedule): string | undefined {
  const { method, bits, length, lanes, warmUp = 0, dimensions, digitBits } = schedule;
  const within = (value: number, least: number, most: number) =>
    Number.isInteger(value) && value >= least && value <= most;
  const oneEach = (list: readonly number[], most: number) =>
    list.length === bits.length && list.every((value) => within(value, 1, most));
  if (!oneEach(bits, MOST_SOURCE_BITS)) return `a source has from 1 to ${MOST_SOURCE_BITS} bits`;
  if (!within(length, 1, MOST_CYCLES)) return `a stream has from 1 to ${MOST_CYCLES} cycles, not ${length}`;
  if (!within(Math.log2(lanes), 0, Math.log2(mostLanes(schedule))))
    return `the lanes must be a power of two up to ${mostLanes(schedule)}, not ${lanes}`;
  if (!within(warmUp / lanes, 0, length / lanes - 1)) return "the warm-up must be whole clocks, and leave one to count";
  if (periodsOf(schedule).includes(1)) return "the sources are too narrow for relatively prime lengths";
  if (method.endsWith("-ld") && !oneEach(dimensions ?? bits.map((_, at) => at + 1), SOBOL_DIMENSIONS))
    return `each source needs one of the ${SOBOL_DIMENSIONS} Sobol dimensions`;
  if (digitBits && !oneEach(digitBits, Math.log2(MOST_CYCLES))) return "each source needs a base from 2 to 2^30";
  return undefined;
}

export function sourcesOf(schedule: StreamSchedule): Source[] {
  const problem = scheduleProblem(schedule);
  if (problem) throw new RangeError(problem);
  const { method, bits: widths } = schedule;
  const [periods, indexBits] = [periodsOf(schedule), indexBitsOf(schedule)];
  const rotates = method === "rotation" || method === "integrated-ld";
  const linear = (columns: bigint[]): Sequence => ({ kind: "linear", period: 2 ** columns.length, columns });
  const sequenceOf = (bits: number, at: number): Sequence => {
    // Starts that lie far apart keep equal LFSRs from giving equal streams.
    const lfsr = (width: number, period: number): Sequence => {
      return { kind: "lfsr", width, period, start: Math.floor((((at + 1) * GOLDEN_SECTION) % 1) * period) };
    };
    switch (method) {
      case "relatively-prime":
      case "rotation":
      case "clock-division":
        return stepsLfsrs(schedule) && bits >= LFSR_BITS.least
          ? lfsr(bits, periods[at])
          : { kind: "counter", period: periods[at] };
      case "direct-ld":
      case "integrated-ld":
        return linear(sobolDirections(dimensionsOf(schedule)[at] - 1, rotates ? bits : indexBits, bits));
      case "p2lsg": {
        const base = 2 ** (schedule.digitBits?.[at] ?? (at === 0 ? 1 : Math.max(1, indexBits + 1 - at)));
        const column = (place: number) => p2lsgValue(base, 2 ** place, indexBits) << BigInt(bits - indexBits);
        return linear(Array.from({ length: indexBits }, (_, place) => column(place)));
      }
      case "lfsr": {
        const width = Math.min(LFSR_BITS.most, Math.max(LFSR_BITS.least, ...widths, indexBits) + at);
        return lfsr(width, 2 ** width);
      }
    }
  };
  return widths.map((bits, at) => ({
    bits,
    sequence: sequenceOf(bits, at),
    walk: at === 0 ? "free" : rotates ? "rotated" : method === "clock-division" ? "divided" : "free",
    roundBits: widths.slice(0, at).reduce((sum, width) => sum + width, 0),
  }));
}

/** From a state to the next that is below the period. */
export function lfsrStepper({ width, period }: LfsrSequence): (state: number) => number {
  const [taps, keptMask] = [lfsrTaps(width), 2 ** (width - 1) - 1];
  return (from) => {
    let state = from;
    do {
      let fed = (state & keptMask) === 0 ? 1 : 0;
      for (const tap of taps) fed ^= (state >>> tap) & 1;
      state = 2 * (state & keptMask) + fed;
    } while (state >= period);
    return state;
  };
}

/** The values at the first `count` positions. */
export function sequenceValues({ sequence, bits }: Source, count: number): Uint32Array {
  const values = new Uint32Array(count);
  switch (sequence.kind) {
    case "counter":
      return values.map((_, position) => position);
    case "linear": {
      const columns = sequence.columns.map(Number);
      for (let at = 1; at < count; at++) values[at] = values[at & (at - 1)] ^ columns[31 - Math.clz32(at & -at)];
      return values;
    }
    case "lfsr": {
      const next = lfsrStepper(sequence);
      for (let at = 0, state = sequence.start; at < count; at++, state = next(state))
        values[at] = state >>> (sequence.width - bits);
      return values;
    }
  }
}

/** By source, then by cycle. Lanes do not change them: lane l of clock c has cycle c × lanes + l. */
export function sourceValues(schedule: StreamSchedule): Uint32Array[] {
  const { length } = schedule;
  if (length > MOST_MODELLED_CYCLES) throw new RangeError(`a stream of ${length} cycles is too long to model`);
  return sourcesOf(schedule).map((source) => {
    const { walk, sequence } = source;
    const [roundBits, period] = [Math.min(31, source.roundBits), Math.min(sequence.period, length)];
    const atPosition = sequenceValues(source, period);
    const values = new Uint32Array(length);
    for (let cycle = 0; cycle < length; cycle++) {
      const rounds = cycle >>> roundBits;
      values[cycle] = atPosition[(walk === "free" ? cycle : walk === "rotated" ? cycle - rounds : rounds) % period];
    }
    return values;
  });
}
