import type { Span } from "../spec/diagnostic.js";
import type { Resources } from "./resources.js";

export interface Device {
  readonly name: string;
  /** The family whose area and delay models apply, under Yosys's name for it. */
  readonly family: string;
  /** The data sheet that the figures come from. */
  readonly source: string;
  readonly resources: Resources;
  /** Signed operand widths of one multiplier block, the wider first. */
  readonly dspWidths: readonly [number, number];
  readonly bramBits: number;
  readonly bitstreamBytes: number;
  readonly configurationBytesPerSecond: number;
}

/** What a design is built for. */
export interface Target {
  readonly device: Device;
  readonly clockHertz: number;
  readonly budget: Resources;
  /** Clocks from one item to the next; 1 where absent. Above 1, products share multipliers. */
  readonly interval?: number;
  /** Whether those shared multipliers are made of logic rather than of DSP blocks. */
  readonly multipliersInLogic?: boolean;
  /** Where the spec states them, for diagnostics. */
  readonly clockSpan?: Span;
  readonly budgetSpan?: Span;
}
