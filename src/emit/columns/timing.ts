import type { ColumnEngine, FedCircuit, Split } from "./column-engine.js";

/* The clocks of rtl/pipewright_column_*.v, counted from their Verilog and checked in simulation. */

/** Registers in a lane's loop beside the rule and the window: the write, the read, the window's head, and the taps. */
const LOOP_CLOCKS = 4;
/** A core takes these to start a problem and to give up its bank. */
const TURN_CLOCKS = 3;
/** From the last point loaded to the start, and from the finish to the first point asked for. */
const HANDOVER_CLOCKS = 2;
/** The registers and the queue between a bank and the output. */
const OUTPUT_CLOCKS = 6;

export const rulesOf = ({ interior, low, high }: ColumnEngine): FedCircuit[] =>
  [interior, low, high].filter((rule) => rule !== undefined);

export const offsetsRead = ({ feeds }: FedCircuit): number[] =>
  feeds.flatMap((feed) => (feed.from === "column" ? feed.offset : []));

/** How far any rule looks along the column. */
export const reachOf = (engine: ColumnEngine): number =>
  Math.max(0, ...rulesOf(engine).flatMap(offsetsRead).map(Math.abs));

/** Every rule is delayed to the slowest. */
export const ruleLatency = (engine: ColumnEngine): number =>
  Math.max(...rulesOf(engine).map(({ pipeline }) => pipeline.latency));

/** A step unit with shared multipliers waits its turn, as in pipewright_turns.v. */
export function stepLatency({ step }: ColumnEngine): number {
  if (!step) return 0;
  const { latency, interval, units } = step.pipeline;
  return units.length > 0 ? latency + interval + 1 : latency;
}

/** A halo comes from the next lane only, and from its first slots. */
export const leastSlots = (engine: ColumnEngine): number => Math.max(2, 2 * reachOf(engine));

export const slotsOf = (engine: ColumnEngine, lanes: number): number =>
  Math.max(leastSlots(engine), Math.ceil(engine.points / lanes));

/** Lanes past these hold no point, and synthesis removes them. */
export const lanesInUse = (engine: ColumnEngine, lanes: number): number =>
  Math.ceil(engine.points / slotsOf(engine, lanes));

interface ColumnTiming {
  /** The points of a lane. */
  readonly slots: number;
  /** `slots`, or more where a lane is too short to keep its pipeline full. */
  readonly stepClocks: number;
  /** From the start of one problem on a core to the start of its next. */
  readonly coreClocks: number;
  /** From one problem's results to the next one's, on average over a long portfolio, with all cores and no stalls. */
  readonly problemClocks: number;
  /** From the first beat in to the last beat out, for a problem on its own. */
  readonly latencyClocks: number;
  /** Over a long portfolio. A node is one point at one step, the two edge points included. */
  readonly nodesPerLaneClock: number;
  /** `transfer` where cores wait for the loader and the unloader. */
  readonly boundBy: "cores" | "transfer";
}

export function timingOf(engine: ColumnEngine, { cores, lanes }: Pick<Split, "cores" | "lanes">): ColumnTiming {
  const { points, steps } = engine;
  const slots = slotsOf(engine, lanes);
  const toTaps = 2 * reachOf(engine) + LOOP_CLOCKS;
  const loop = toTaps + ruleLatency(engine);
  const stepClocks = Math.max(slots, loop);
  const lead = Math.max(0, stepLatency(engine) - toTaps);
  const coreClocks = TURN_CLOCKS + lead + (steps - 1) * stepClocks + slots + loop;
  const bankClocks = 2 * points + coreClocks + HANDOVER_CLOCKS;
  // The unloader takes a clock to turn to the next problem.
  const transferClocks = Math.max(points + 1, bankClocks / (2 * cores));
  const problemClocks = Math.max(coreClocks / cores, transferClocks);
  return {
    slots,
    stepClocks,
    coreClocks,
    problemClocks,
    latencyClocks: bankClocks + OUTPUT_CLOCKS,
    nodesPerLaneClock: (points * steps) / (problemClocks * cores * lanes),
    boundBy: transferClocks > coreClocks / cores ? "transfer" : "cores",
  };
}
