import type { PipelinedCircuit } from "../../circuit/pipeliner.js";
import type { Resources } from "../../estimators/resources.js";
import type { Word } from "../../precision/host/task.js";
import { MEMORIES } from "../store-area.js";

/**
 * What drives an input port of a circuit. Both ends have the same binary point, and the value is proved to fit both,
 * so a word is only cut or extended by its sign.
 */
export type Feed =
  /** The previous column, `offset` points up; zero beyond the grid's ends. */
  | { readonly from: "column"; readonly offset: number }
  /** A word that the host sent, by its port. A circuit takes a scalar at a steady input. */
  | { readonly from: "table" | "scalar"; readonly port: string }
  /** An output of the step unit, by its name. */
  | { readonly from: "step"; readonly name: string }
  /** The steps already taken; only the step unit reads it. */
  | { readonly from: "count" };

export interface FedCircuit {
  readonly pipeline: PipelinedCircuit;
  /** One for each input port, in order. */
  readonly feeds: readonly Feed[];
  readonly estimate: Resources;
}

/** An explicit scheme as circuits. Each rule has one output, the point's next value, and takes an item a clock. */
export interface ColumnEngine {
  readonly points: number;
  readonly steps: number;
  /** A beat in is one point of a problem: its initial value, its table entries, and the problem's scalars again. */
  readonly initial: Word;
  readonly tables: readonly Word[];
  readonly scalars: readonly Word[];
  /** A beat out is one point of the last column, in the format of `initial`. */
  readonly result: Word;
  readonly interior: FedCircuit;
  /** For the first and the last point, which keep their values without one. These read no table. */
  readonly low?: FedCircuit;
  readonly high?: FedCircuit;
  /** Runs once a step. Its interval is at most the interior's latency, or 1; its own latency may be any. */
  readonly step?: FedCircuit;
}

/** In the order of the shells' MEMORY parameter: flip-flops, LUT RAM and block RAM. */
export const COLUMN_MEMORIES = MEMORIES;
type ColumnMemory = (typeof COLUMN_MEMORIES)[number];

/** Each of `cores` works on a problem of its own, whose column it splits among `lanes`. */
export interface Split {
  readonly cores: number;
  readonly lanes: number;
  /** What holds the columns and the tables. `chooseSplit` picks one that the device has. */
  readonly memory: ColumnMemory;
}
