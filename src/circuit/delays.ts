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
  /** A DSP block that uses none of its registers. */
  readonly unregisteredDsp?: boolean;
  /** Its operands must come straight from registers. */
  readonly startsStage?: boolean;
  /** The blocks, this one included, that take turns at one multiplier. */
  readonly unit?: readonly Block[];
}

/** What the pipeliner knows of a device. Every figure is an estimate. */
export interface DelayModel {
  /** What each stage loses to clock-to-output, set-up and skew. */
  readonly registerNs: number;
  /** The fastest that the clock network runs. */
  readonly leastPeriodNs: number;
  /**
   * A block with a choice of registers takes the fewest that meet the period, or else its fastest form. Only in a
   * loop, where each register costs throughput, may a DSP block or a large table go without any.
   */
  timing(block: Block, periodNs: number, inLoop?: boolean): BlockTiming;
}

/** Whether a path meets a period, forgiving the rounding of sums of delays. */
export const meets = (pathNs: number, periodNs: number): boolean => pathNs <= periodNs + 1e-9;

/** A round clock, in whole megahertz where it can be, whose period is at least this. */
export const workingHertz = (periodNs: number): number =>
  periodNs <= 1e3 ? 1e6 * Math.floor(1e3 / periodNs) : 1e3 * Math.floor(1e6 / periodNs);
