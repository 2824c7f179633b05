import type { Span } from "../spec/diagnostic.js";
import type { Costs } from "./costs.js";
import type { Resources } from "./resources.js";

export interface Device {
  readonly name: string;
  /** Such as "Artix-7 35T". */
  readonly description?: string;
  /** Other names by which a built-in device is found. */
  readonly aliases?: readonly string[];
  /** The family whose area and delay models apply, under Yosys's name for it. */
  readonly family: string;
  /** The data sheet that the figures come from. */
  readonly source: string;
  /** The keys of the device file whose figures could not be checked against any source. */
  readonly unconfirmed?: readonly string[];
  /** As the place-and-route tool names them. */
  readonly part?: string;
  readonly package?: string;
  readonly resources: Resources;
  /** Signed operand widths of one multiplier block, the wider first. */
  readonly dspWidths: readonly [number, number];
  readonly bramBits: number;
  /** The smallest RAM block's shapes, as entries and width. For information: estimates use those that Yosys maps to. */
  readonly bramShapes?: readonly (readonly [number, number])[];
  readonly bitstreamBytes: number;
  readonly configurationBytesPerSecond: number;
  /** Whether a part can be loaded while the rest runs; unknown where absent. */
  readonly partialReconfiguration?: boolean;
  /** Figures in place of the family's. */
  readonly costs?: Costs;
  /** Those of them that a user's file gave. */
  readonly userCosts?: Costs;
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
