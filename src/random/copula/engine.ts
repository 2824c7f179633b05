import type { Circuit } from "../../circuit/circuit.js";
import type { PipelinedCircuit } from "../../circuit/pipeliner.js";
import { bitsFor, MEMORIES, type Memory, memoriesOf } from "../../emit/store-area.js";
import type { Device, Target } from "../../estimators/device.js";
import { bitLength, type IntegerRange, widthOf } from "../../numbers/integers.js";
import { technologyOf } from "../../precision/hardware.js";
import type { Source } from "../source.js";
import { pipelineAtFullRate } from "../source-module.js";
import {
  type Amounts,
  adderCircuit,
  bitsOfAmount,
  comparatorCircuit,
  mixerCircuit,
  payoffCircuit,
  thresholdRange,
  WEIGHT_BITS,
} from "./circuits.js";

const MOST_FACTOR_LANES = 4;
const MOST_COMPARATORS = 8;
/** The deepest memory that stays out of block RAM. */
const SHALLOW_WORDS = { logic: 8, lut: 128, block: 0 };

/** What the hardware depends on. The pool itself is loaded. */
interface CopulaShape {
  readonly assets: number;
  readonly curves: number;
  readonly steps: number;
  readonly factors: number;
  readonly amounts: Amounts;
  /** As words of `amounts.loss`. */
  readonly tranches: readonly { readonly attachment: bigint; readonly size: bigint }[];
}

/** The circuits of a core, and the timetable that their latencies give. */
export interface CopulaEngine extends CopulaShape {
  readonly device: Device;
  readonly source: Source;
  readonly thresholds: IntegerRange;
  readonly circuits: Readonly<
    Record<"mixer" | "comparator" | "adder" | "payoff" | "totaller" | "collector", PipelinedCircuit>
  >;
  readonly factorLanes: number;
  readonly factorRows: number;
  readonly comparators: number;
  readonly stepRows: number;
  /** Of one asset. */
  readonly slotClocks: number;
  /** Assets this far apart add to the same partial sum, which hides the adder's latency. */
  readonly ringSlots: number;
  /** The partial sums of a step. */
  readonly banks: number;
  /** Of a pass of phases 3 to 5 over the steps. */
  readonly passClocks: number;
  /** Copies of phases 4 and 5, and the tranches that each takes in turn. */
  readonly units: number;
  readonly rounds: number;
  readonly pathClocks: number;
}

/** How a run is divided. Its results depend on both. */
export interface CopulaRun {
  readonly cores: number;
  readonly paths: number;
}

/** `source` has a rate of 1, so nothing in a core ever waits. */
export function designEngine(shape: CopulaShape, source: Source, target: Target): CopulaEngine {
  const { assets, steps, factors, tranches, amounts } = shape;
  const multipliers = { technology: technologyOf(target), dsp: target.budget.dsp > 0 };
  const factorRows = Math.ceil(factors / MOST_FACTOR_LANES);
  const factorLanes = Math.ceil(factors / factorRows);
  const stepRows = Math.ceil(steps / MOST_COMPARATORS);
  const thresholds = thresholdRange(source.format, factorLanes * factorRows);
  const { loss, payoff, square, payoffTotal, squareTotal } = amounts;
  const pipelined = (circuit: Circuit) => pipelineAtFullRate(circuit, target);
  const circuits = {
    mixer: pipelined(mixerCircuit(source.format, factorLanes, factorRows, multipliers)),
    comparator: pipelined(comparatorCircuit(thresholds)),
    adder: pipelined(adderCircuit([loss, loss])),
    payoff: pipelined(payoffCircuit(amounts, multipliers)),
    totaller: pipelined(adderCircuit([payoffTotal, payoff], [squareTotal, square])),
    collector: pipelined(adderCircuit([payoffTotal, payoffTotal], [squareTotal, squareTotal])),
  };

  const slotClocks = Math.max(stepRows, factorRows);
  const ringSlots = Math.ceil(circuits.adder.latency / slotClocks);
  const banks = Math.min(ringSlots, assets);
  const passClocks = banks > 1 ? Math.max(steps, circuits.adder.latency) : steps;
  // A total must be back in its memory before the next path reads it.
  const pathClocks = Math.max(
    factorLanes * factorRows + assets * slotClocks,
    banks * passClocks,
    circuits.totaller.latency + 2,
  );
  const units = Math.ceil(tranches.length / (Math.floor(pathClocks / passClocks) - banks + 1));
  return {
    ...{ ...shape, device: target.device, source, thresholds, circuits, factorLanes, factorRows, stepRows },
    ...{ comparators: Math.min(steps, MOST_COMPARATORS), slotClocks, ringSlots, banks, passClocks, pathClocks },
    ...{ units, rounds: Math.ceil(tranches.length / units) },
  };
}

export function widthsOf({ amounts, thresholds, curves, stepRows }: CopulaEngine) {
  const [loss, level] = [bitsOfAmount(amounts.loss), widthOf(thresholds)];
  const [payoffTotal, squareTotal] = [bitsOfAmount(amounts.payoffTotal), bitsOfAmount(amounts.squareTotal)];
  const curve = bitLength(BigInt(curves * stepRows));
  const word = Math.max(loss, level, curve, WEIGHT_BITS);
  return { loss, level, curve, word, payoffTotal, squareTotal, totals: payoffTotal + squareTotal };
}

/** Of the memories, in words. */
export const depthsOf = (engine: CopulaEngine) => ({
  assets: engine.assets,
  loadings: engine.assets * engine.factorRows,
  thresholds: engine.curves * engine.stepRows,
  factors: engine.factorRows,
  partials: 2 * engine.banks * 2 ** bitsFor(engine.stepRows),
  totals: engine.rounds * engine.steps,
});

export function memoryFor(depth: number, device: Device): Memory {
  const [shallow] = memoriesOf(device);
  return depth <= SHALLOW_WORDS[shallow] ? shallow : "block";
}

/** The shells' MEMORY. */
export const memoryCode = (depth: number, device: Device): number => MEMORIES.indexOf(memoryFor(depth, device));

/** From the start beat to the last result, to within the pipeline's latency. */
export function runClocks(engine: CopulaEngine, { cores, paths }: CopulaRun): number {
  const { source, pathClocks, tranches, steps, circuits } = engine;
  const collecting = tranches.length * steps * (cores * circuits.collector.latency + 5);
  return source.startClocks + (Math.ceil(paths / cores) + 1) * pathClocks + collecting;
}
