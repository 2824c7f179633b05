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
  /** Where the spec states them, for diagnostics. */
  readonly clockSpan?: Span;
  readonly budgetSpan?: Span;
}
