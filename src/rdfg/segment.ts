import type { Span } from "../spec/diagnostic.js";
import type { Turns } from "./counts.js";

/** Where a call's input comes from. Only a pointwise call streams. */
export type Source =
  | { readonly kind: "memory"; readonly array: string }
  /** `call` indexes an earlier call of the same segment, and `output` that call's outputs. */
  | { readonly kind: "stream"; readonly array: string; readonly call: number; readonly output: number };

export interface SegmentCall {
  readonly function: string;
  /** Which copy of the function runs it, from 0. Calls in one segment never share a copy; segments do. */
  readonly instance: number;
  readonly inputs: readonly Source[];
  /** An output that is not stored is only streamed, or unused. A segment stores an array at most once. */
  readonly outputs: readonly { readonly array: string; readonly store: boolean }[];
  readonly span?: Span;
}

/** Calls that run at once, in one pass over the data. Memory reads see the arrays as they were before the pass. */
export interface Segment {
  readonly kind: "segment";
  /** Its index in `SegmentedProgram.segments`. */
  readonly id: number;
  /** Its as-late-as-possible level, from 0 in each run of calls between repeats. */
  readonly alap: number;
  /** The idle cycles of the calls that lead it. */
  readonly atap: number;
  /** Producers come before their consumers. */
  readonly calls: readonly SegmentCall[];
  /** The distinct arrays read from memory, and those stored. */
  readonly reads: readonly string[];
  readonly writes: readonly string[];
  /** The arrays that must survive a load just before this segment, whichever segment ran last. */
  readonly liveBefore: readonly string[];
}

export interface SegmentRepeat {
  readonly kind: "repeat";
  /** At least 2, unless it is the value of `runTime`. */
  readonly count: number;
  readonly runTime?: Turns;
  readonly body: readonly SegmentNode[];
}

export type SegmentNode = Segment | SegmentRepeat;

export interface SegmentedProgram {
  readonly body: readonly SegmentNode[];
  /** The leaves of `body`, in order. */
  readonly segments: readonly Segment[];
  /** The arrays read before they are written, in order of first use. */
  readonly inputs: readonly string[];
  readonly results: readonly string[];
}
