import type { BinaryWord } from "./words.js";

/**
 * A computation on bit streams, in which a value is the fraction of ones. The graph says what is computed and the
 * schedule says which numbers the sources give, and for how long.
 */

/** The index of an earlier node of the graph. */
export type StreamId = number;

/** A word that holds for a whole stream. Its level, word − offset, lies in 0..2^bits and stands for level / 2^bits. */
export interface StreamInput {
  /** Also the name of its circuit port. */
  readonly name: string;
  readonly offset: number;
  readonly bits: number;
  /** With this it has no port, but is worked out from the inputs that have one. Those come first. */
  readonly word?: BinaryWord;
}

/** `source` is an index into the schedule's `bits`. Streams from one source are as correlated as they can be. */
export type StreamNode =
  /**
   * One where source / 2^(its bits) < level / 2^(the input's bits), so a source narrower than the input rounds it up.
   * A source whose period R is less than 2^bits makes k / 2^bits mean min(k, R) / R.
   */
  | { readonly op: "input"; readonly input: number; readonly source: number }
  /** One where source < round(value × the source's period). `value` is from 0 to 1. */
  | { readonly op: "constant"; readonly value: number; readonly source: number }
  | { readonly op: "not"; readonly a: StreamId }
  | { readonly op: "and" | "or" | "xor" | "xnor"; readonly a: StreamId; readonly b: StreamId }
  | { readonly op: "mux"; readonly select: StreamId; readonly whenZero: StreamId; readonly whenOne: StreamId }
  /** The count of ones among n `terms` picks one of n + 1 `choices`: a Bernstein polynomial of degree n. */
  | { readonly op: "bernstein"; readonly terms: readonly StreamId[]; readonly choices: readonly StreamId[] }
  /**
   * Liu and Han's (2018) divider, for dividend ≤ divisor. A saturating counter of `bits` bits starts at a half; the
   * stream is the counter compared with `source`, which must be independent of the divisor. Each clock the counter
   * gains the dividend's ones and loses those of (divisor AND the stream), over all lanes. It is never exact.
   */
  | {
      readonly op: "divide";
      readonly dividend: StreamId;
      readonly divisor: StreamId;
      readonly source: number;
      readonly bits: number;
    };

/** The ones of a stream, or the lesser or the greater of two such counts. */
export type Count = StreamId | { readonly op: "fewer" | "more"; readonly a: Count; readonly b: Count };

export const countedStreams = (count: Count): StreamId[] =>
  typeof count === "number" ? [count] : [count.a, count.b].flatMap(countedStreams);

/**
 * The word is offset + floor(span × ones / counted + 1/2), where `counted` is the schedule's length − warmUp.
 * That costs nothing but an adder where span / counted is a power of two, and a constant multiplier elsewhere.
 */
export interface StreamOutput {
  /** Also the name of its circuit port. */
  readonly name: string;
  readonly stream: Count;
  /** Integers, in units of the word's last place. `span` is positive. */
  readonly offset: number;
  readonly span: number;
}

interface StreamGraph {
  readonly inputs: readonly StreamInput[];
  /** Operands come before their users. */
  readonly nodes: readonly StreamNode[];
  readonly outputs: readonly StreamOutput[];
}

/** In all of these t is the cycle, and L_k is the product of the periods of the sources before source k. */
export const STREAM_METHODS = [
  /** Position t mod R_k, with R_k the largest period up to 2^bits that is coprime to those before it. */
  "relatively-prime",
  /** Source k > 0 stands still once every L_k cycles. */
  "rotation",
  /** Source k moves once every L_k cycles. */
  "clock-division",
  /** The top bits of Sobol points in natural order, a dimension for each source. */
  "direct-ld",
  /** Rotation over Sobol sources as narrow as `bits`. */
  "integrated-ld",
  /** Van der Corput sequences in power-of-two bases, wired from one counter of log2(length) bits. */
  "p2lsg",
  /** The top bits of free-running LFSRs. Never exact with more than one source. */
  "lfsr",
] as const;
type StreamMethod = (typeof STREAM_METHODS)[number];

export interface StreamSchedule {
  readonly method: StreamMethod;
  /** What the first three methods step through; a counter where absent. The others ignore it. */
  readonly generator?: "counter" | "lfsr";
  /** The width of each source. */
  readonly bits: readonly number[];
  /** Cycles for each result: a multiple of `lanes`, at most 2^30. Exactness needs `fullLength(schedule)`. */
  readonly length: number;
  /** Cycles for each clock: a power of two, at most `mostLanes(schedule)`. A result takes length / lanes clocks. */
  readonly lanes: number;
  /** The first cycles, which outputs do not count, so that a divider can settle. A multiple of `lanes`; 0 if absent. */
  readonly warmUp?: number;
  /** For the two Sobol methods, each source's dimension, from 1. Where absent, the first that pass the check. */
  readonly dimensions?: readonly number[];
  /** For P2LSG, log2 of each source's base. Where absent: 1, log2(length), log2(length) − 1, and so on. */
  readonly digitBits?: readonly number[];
}

export interface BitstreamDesign {
  readonly graph: StreamGraph;
  readonly schedule: StreamSchedule;
}

export function operandsOf(node: StreamNode): readonly StreamId[] {
  switch (node.op) {
    case "input":
    case "constant":
      return [];
    case "not":
      return [node.a];
    case "and":
    case "or":
    case "xor":
    case "xnor":
      return [node.a, node.b];
    case "mux":
      return [node.select, node.whenZero, node.whenOne];
    case "bernstein":
      return [...node.terms, ...node.choices];
    case "divide":
      return [node.dividend, node.divisor];
  }
}

export const clocksPerResult = ({ length, lanes }: StreamSchedule): number => length / lanes;
export const countedCycles = ({ length, warmUp = 0 }: StreamSchedule): number => length - warmUp;

/** The word that an output gives for a count of ones. */
export function outputWord({ offset, span }: StreamOutput, schedule: StreamSchedule, ones: number): number {
  const counted = countedCycles(schedule);
  const twice = 2 * span * ones + counted;
  if (twice < 2 ** 52) return offset + Math.floor(twice / (2 * counted));
  return offset + Number((2n * BigInt(span) * BigInt(ones) + BigInt(counted)) / BigInt(2 * counted));
}
