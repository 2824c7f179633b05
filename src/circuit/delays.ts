import type { Block } from "./netlist.js";

export interface BlockTiming {
  /** From the operands to the result, or to the block's first register; routing included. */
  readonly logicNs: number;
  /** Registers on the way through a DSP or RAM block; none in plain logic. */
  readonly registers: number;
  /** The longest path between those registers. */
  readonly innerNs: number;
  /** How much later than an ordinary register the last of them gives its result. */
  readonly outputNs: number;
}

/** What the pipeliner knows of a device. Every figure is an estimate. */
export interface DelayModel {
  /** What each stage loses to clock-to-output, set-up and skew. */
  readonly registerNs: number;
  /** The fastest that the clock network runs. */
  readonly leastPeriodNs: number;
  /** A block with a choice of registers takes the fewest that meet the period, or else its fastest form. */
  timing(block: Block, periodNs: number): BlockTiming;
}

/** Whether a path meets a period, forgiving the rounding of sums of delays. */
export const meets = (pathNs: number, periodNs: number): boolean => pathNs <= periodNs + 1e-9;
