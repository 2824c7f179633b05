import type { Device } from "../../estimators/device.js";
import { familyOf } from "../../estimators/families.js";
import { ramLayout } from "../../estimators/hard-blocks.js";
import {
  addResources,
  mapResources,
  NO_RESOURCES,
  type Resources,
  scaleResources,
} from "../../estimators/resources.js";
import { delayLineArea } from "../../estimators/shells.js";
import { lineArea } from "../window-area.js";
import { countBits, stepOutputs, totalBits } from "./circuits.js";
import { COLUMN_MEMORIES, type ColumnEngine, type ColumnMemory, type FedCircuit, type Split } from "./column-engine.js";
import { lanesInUse, offsetsRead, reachOf, ruleLatency, slotsOf, stepLatency } from "./timing.js";

/* Estimated areas of rtl/pipewright_column_*.v, counted from their Verilog and checked with Yosys 0.23. */

const logic = (lut: number, ff: number): Resources => ({ ...NO_RESOURCES, lut, ff });
const bitsFor = (values: number) => Math.ceil(Math.log2(values));

const QUEUE_PLACES = 8;

type LutRamShape = readonly [entries: number, width: number, luts: number];

const SEVEN_SERIES: readonly LutRamShape[] = [
  [32, 6, 4],
  [64, 3, 4],
];
const LUT_RAM_SHAPES: Readonly<Record<string, readonly LutRamShape[]>> = {
  xc4v: [[16, 1, 2]],
  xc6v: SEVEN_SERIES,
  xc7: SEVEN_SERIES,
  xcup: [
    [32, 14, 8],
    [64, 7, 8],
  ],
  ecp5: [[16, 4, 6]],
};

/** Flip-flops stand in for LUT RAM in a family that has none. */
export const memoriesOf = ({ family }: Device): ColumnMemory[] =>
  COLUMN_MEMORIES.filter((memory) => memory !== (family in LUT_RAM_SHAPES ? "logic" : "lut"));

/** LUTs for one bit of a choice by a binary index. */
const choiceLuts = (words: number, device: Device): number =>
  familyOf(device).fabric.lutInputs >= 6 ? Math.ceil((words - 1) / 3) : Math.ceil(0.8 * (words - 1));

/** LUTs for one bit of an OR. */
const mergeLuts = (words: number, device: Device): number =>
  Math.ceil((words - 1) / (familyOf(device).fabric.lutInputs - 1));

function storeArea(depth: number, width: number, memory: ColumnMemory, device: Device): Resources {
  if (width === 0) return NO_RESOURCES;
  switch (memory) {
    case "logic":
      return logic(width * choiceLuts(depth, device) + depth, width * (depth + 1));
    case "lut": {
      const shapes = LUT_RAM_SHAPES[device.family];
      if (!shapes) throw new RangeError(`family ${device.family} has no LUT RAM`);
      const sizes = shapes.map(([entries, bits, luts]) => {
        const banks = Math.ceil(depth / entries);
        return banks * luts * Math.ceil(width / bits) + width * choiceLuts(banks, device) + (banks > 1 ? banks : 0);
      });
      return logic(Math.min(...sizes), width);
    }
    case "block": {
      const { fabric, lut } = familyOf(device);
      const { banks, muxBits } = ramLayout(depth, width, fabric.ramShapes);
      // Synthesis lays out a line buffer's ring in the same way; none is shorter than the queue.
      const { bram } = lineArea(width, 1, Math.max(depth, QUEUE_PLACES) + 1, true, device);
      return { ...logic(muxBits * lut.ramMuxBit + (banks > 1 ? banks : 0), bitsFor(banks)), bram };
    }
  }
}

/** The taps for some offsets, and the part of the window behind its centre that they need. */
function tapsArea(offsets: readonly number[], width: number, device: Device): Resources {
  const distances = [...new Set(offsets)].map(Math.abs);
  const luts = distances.reduce((sum, distance) => sum + (distance > 0 ? choiceLuts(2 * distance + 2, device) : 0), 0);
  const behind = 2 * Math.max(0, ...distances);
  // The centre's tap is the same register as the window's next.
  const registers = behind + distances.filter((distance) => distance > 0 || behind === 0).length;
  return logic(width * luts, width * registers);
}

function stepUnitArea(engine: ColumnEngine): Resources {
  if (!engine.step) return NO_RESOURCES;
  const { estimate, pipeline } = engine.step;
  const bits = countBits(engine) + totalBits(stepOutputs(engine));
  const turns = pipeline.units.length > 0 ? logic(2, bits + pipeline.interval + 1) : NO_RESOURCES;
  return addResources(estimate, logic(2, bits + 2), turns);
}

/** An engine's area is `shared` and `perCore` for each core, before rounding up. */
export function areaParts(engine: ColumnEngine, { lanes, memory }: Omit<Split, "cores">, device: Device) {
  const { points, steps, initial, tables, scalars, interior, low, high } = engine;
  const { width } = initial.format;
  const [tableBits, scalarBits] = [totalBits(tables), totalBits(scalars)];
  const [slots, used] = [slotsOf(engine, lanes), lanesInUse(engine, lanes)];
  const [reach, latency] = [reachOf(engine), ruleLatency(engine)];
  const [slotBits, laneBits] = [bitsFor(slots), bitsFor(lanes + 1)];

  const ruleArea = ({ estimate, pipeline }: FedCircuit) =>
    addResources(estimate, delayLineArea(width, latency - pipeline.latency, device));
  const interiorTaps = tapsArea(offsetsRead(interior), width, device);
  const edgeArea = (rule?: FedCircuit) => {
    if (!rule) return NO_RESOURCES;
    const taps = tapsArea([...offsetsRead(interior), ...offsetsRead(rule)], width, device);
    return addResources(ruleArea(rule), taps, scaleResources(interiorTaps, -1), logic(width, 1));
  };
  const lane = addResources(
    ruleArea(interior),
    scaleResources(storeArea(slots, width, memory, device), 2),
    storeArea(2 * slots, tableBits, memory, device),
    interiorTaps,
    // A choice for each bank's input, for the window's head and for the unloaded word.
    logic(4 * width + 5, (2 * reach + 2) * width + 4),
  );
  const delays = Math.max(2 * reach + 4, stepLatency(engine)) + latency;
  const control = logic(30 + 12 * slotBits + 2 * bitsFor(steps), 20 + delays + 9 * slotBits + bitsFor(steps + 1));
  const perCore = addResources(
    scaleResources(lane, used),
    edgeArea(low),
    edgeArea(high),
    stepUnitArea(engine),
    control,
    logic(width * mergeLuts(used, device), 2 * width + tableBits + 2 * scalarBits),
    // Its share of the port.
    logic(width / (familyOf(device).fabric.lutInputs - 1) + 3, 3),
  );
  const walk = logic(10 + 3 * slotBits + bitsFor(points), 3 + slotBits + laneBits + bitsFor(points));
  const shared = addResources(
    scaleResources(walk, 2),
    storeArea(QUEUE_PLACES, width, memory, device),
    logic(35, 30 + slotBits + 2 * laneBits + 2 * width + tableBits + scalarBits),
  );
  return { shared, perCore };
}

/** The estimate for a top, without its wrapper and without a margin. */
export function areaOf(engine: ColumnEngine, split: Split, device: Device): Resources {
  const { shared, perCore } = areaParts(engine, split, device);
  return mapResources((kind) => Math.ceil(shared[kind] + split.cores * perCore[kind]));
}
