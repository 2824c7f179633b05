import type { Resources } from "../estimators/resources.js";
import type { RunTimeCount } from "../rdfg/counts.js";
import type { Program, Window } from "../rdfg/program.js";
import type { Span } from "../spec/diagnostic.js";

export const DEFAULT_ITEM_BITS = 32;

/** All that the planner knows of a function. One instance costs `fixed` + lanes × `perLane`. */
export interface FunctionProperties {
  readonly window: Window;
  readonly perLane: Resources;
  /** What its lanes share, such as the window buffer. */
  readonly fixed: Resources;
  /** A limit other than area: 1 for a recurrence, say. */
  readonly maxLanes?: number;
  /** Whether an item depends on all before it, so that the data cannot be split among devices. */
  readonly hasFeedback?: boolean;
  readonly span?: Span;
}

/** Identical devices, which exchange halos over one shared link. */
export interface Devices {
  readonly count: number;
  readonly linkBytesPerSecond: number;
  readonly latencySeconds: number;
}

export interface Platform {
  readonly reconfigurationSeconds: number;
  /** Host link. Left out, saving and restoring the context is not counted. */
  readonly linkBytesPerSecond?: number;
  /** Off-chip memory. Left out, bandwidth does not limit the lanes. */
  readonly memoryBytesPerSecond?: number;
  /** Paid by every configuration. */
  readonly infrastructure: Resources;
  /** What a message calls it, where it holds more than the spec states. */
  readonly infrastructureName?: string;
  /** Allows partial reconfiguration, with the device cut into this many equal regions. */
  readonly regions?: number | "auto";
  readonly devices?: Devices;
}

export interface PlanningProblem {
  readonly program: Program;
  readonly results: readonly string[];
  /** Has every count that the program's repeats name. */
  readonly runTimeCounts?: readonly RunTimeCount[];
  /** Has every function that the program calls. */
  readonly functions: ReadonlyMap<string, FunctionProperties>;
  /** Bits an item, by array; `DEFAULT_ITEM_BITS` for an array not listed. */
  readonly itemBits?: ReadonlyMap<string, number>;
  readonly budget: Resources;
  /** Where the spec states the budget, for the error when nothing fits. */
  readonly budgetSpan?: Span;
  readonly clockHertz: number;
  readonly platform: Platform;
  /** Items a call. The range is widened to whole numbers, and to hold `value`. */
  readonly size: { readonly range: readonly [number, number]; readonly value: number };
  readonly lanes: "uniform" | "per-function";
  /** Gives calls joined by a stream equal lanes, as hardware without width converters needs. */
  readonly equalStreamLanes: boolean;
}
