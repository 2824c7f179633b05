import { piecesOf, placesOf, stationsOf, termLatency } from "./shape.js";
import type { SumEngine } from "./sum-engine.js";
import { beatsIn } from "./words.js";

/* The clocks of rtl/pipewright_sum_*.v, counted from their Verilog and checked in simulation. */

/** The start, the coordinates and the weighting. */
const WALK_CLOCKS = 3;
/** Through the port and the nearest station, there and back. */
const TRIP_CLOCKS = 3;

interface SumTiming {
  /** Evaluations of the integrand in one problem. */
  readonly points: number;
  /** From the start of one problem on a core to the start of its next. */
  readonly coreClocks: number;
  /** From one result to the next, on average over many problems, with all cores and no stalls. */
  readonly problemClocks: number;
  /** From the first beat in to the result, for a problem on its own. */
  readonly latencyClocks: number;
  readonly pointsPerCoreClock: number;
  /** `transfer` where cores wait for the input or the output. */
  readonly boundBy: "cores" | "transfer";
}

/** From a grid's last point until the scalars may change. */
export const drainClocks = (engine: SumEngine): number => termLatency(engine) + piecesOf(engine) + WALK_CLOCKS;

export function pointsOf({ rule, density, axes, recursion }: SumEngine, dates: number): number {
  if (rule === "sobol") return density;
  return recursion ? (dates - 1) * (density + 1) ** 2 + density + 1 : (density + 1) ** axes;
}

/** Cores take problems strictly in turn, so a mean of `dates` holds only where the problems are sorted by their dates. */
export function timingOf(engine: SumEngine, cores: number, dates = engine.recursion?.mostDates ?? 1): SumTiming {
  const [points, beats, stations] = [pointsOf(engine, dates), beatsIn(engine), stationsOf(cores)];
  const workClocks = points + (engine.recursion ? dates : 1) * drainClocks(engine) + 1;
  const nearestClocks = beats + workClocks + TRIP_CLOCKS;
  const coreClocks = Math.max(workClocks, (nearestClocks + 2 * (stations - 1)) / placesOf(engine));
  // The turn to give a result goes back to the first core through every station.
  const transferClocks = Math.max(beats, 1 + stations / cores);
  const problemClocks = Math.max(coreClocks / cores, transferClocks);
  return {
    points,
    coreClocks,
    problemClocks,
    latencyClocks: nearestClocks + 1,
    pointsPerCoreClock: points / (problemClocks * cores),
    boundBy: transferClocks >= coreClocks / cores ? "transfer" : "cores",
  };
}
