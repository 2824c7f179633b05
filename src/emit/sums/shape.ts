import type { Device } from "../../estimators/device.js";
import { bitsFor, type Memory, memoriesOf } from "../store-area.js";
import type { SumEngine } from "./sum-engine.js";

/* The sizes in rtl/pipewright_sum_*.v on which the Verilog, its timing and its area must agree. */

/** The longest carry chain of an accumulator. */
export const PIECE_BITS = 24;
/** Cores that share one link of the chain. */
export const STATION_CORES = 8;

const MOST_LUT_WORDS = 512;
const MOST_FLIP_FLOP_WORDS = 4;

export const stationsOf = (cores: number): number => Math.ceil(cores / STATION_CORES);

export const queuePlaces = (cores: number): number => 2 ** bitsFor(2 * stationsOf(cores) + 8);

/** The problems that a core can hold. */
export const placesOf = ({ recursion }: SumEngine): number => (recursion ? 1 : 2);

/** The largest weight is 2 to this power. */
export const mostShift = ({ rule, axes, recursion }: SumEngine): number =>
  ({ sobol: 0, trapezoidal: 1, simpson: 2 })[rule] * (recursion ? 1 : axes);

/** The counters that visit the points. Sobol's lie in one row. */
export const walkOf = ({ rule, density, axes }: Pick<SumEngine, "rule" | "density" | "axes">) =>
  rule === "sobol" ? { loops: 1, lastIndex: density - 1 } : { loops: axes, lastIndex: density };

/** From the walk to a point's terms. */
export const termLatency = ({ integrand, sobol }: SumEngine): number =>
  integrand.pipeline.latency + (sobol?.pipeline.latency ?? 0);

/** A recursion's accumulator is always signed, and has room for the half that rounds it. */
export const totalWidths = ({ sums, recursion }: SumEngine): number[] =>
  sums.map(({ format: { width } }) =>
    recursion ? Math.max(width, recursion.shift + recursion.values.format.width) + 2 : width,
  );

export const piecesOf = (engine: SumEngine): number => Math.ceil(Math.max(...totalWidths(engine)) / PIECE_BITS);

/** Without a device, the family is taken to have LUT RAM. */
export function memoryFor(words: number, device?: Device): Memory {
  if (!device || memoriesOf(device).includes("lut")) return words > MOST_LUT_WORDS ? "block" : "lut";
  return words > MOST_FLIP_FLOP_WORDS ? "block" : "logic";
}
