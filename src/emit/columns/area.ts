import type { Device } from "../../estimators/device.js";
import { familyOf } from "../../estimators/families.js";
import {
  addResources,
  mapResources,
  NO_RESOURCES,
  type Resources,
  scaleResources,
} from "../../estimators/resources.js";
import { delayLineArea } from "../../estimators/shells.js";
import { totalBits } from "../fields.js";
import { bitsFor, choiceLuts, logic, mergeLuts, storeArea } from "../store-area.js";
import { countBits, stepOutputs } from "./circuits.js";
import type { ColumnEngine, FedCircuit, Split } from "./column-engine.js";
import { lanesInUse, offsetsRead, reachOf, ruleLatency, slotsOf, stepLatency } from "./timing.js";

/* Estimated areas of rtl/pipewright_column_*.v, counted from their Verilog and checked with Yosys 0.23. */

export { memoriesOf } from "../store-area.js";

const QUEUE_PLACES = 8;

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
function areaParts(engine: ColumnEngine, { lanes, memory }: Omit<Split, "cores">, device: Device) {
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
