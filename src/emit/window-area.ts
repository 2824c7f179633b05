import type { Device, Target } from "../estimators/device.js";
import { familyOf, type RamShape } from "../estimators/families.js";
import { cheapestLayout } from "../estimators/hard-blocks.js";
import { addResources, NO_RESOURCES, type Resources } from "../estimators/resources.js";
import { clearableLineArea, delayLineArea, maskArea } from "../estimators/shells.js";
import type { Datapath } from "../precision/datapath.js";
import { countedAxes } from "./edges.js";
import type { Window } from "./windows.js";

/** A shorter line is plain registers, as in pipewright_line.v. */
const LEAST_STORED_BEATS = 4;

/**
 * Lets a datapath's long lines lie in block RAM. Lanes make a line wide and shallow, which wastes most of each block,
 * so where there may be many, shift-register LUTs hold longer lines.
 */
export function withRamLines(datapath: Datapath, { device, budget }: Target, lanes: "one" | "many"): Datapath {
  if (budget.bram < 1) return datapath;
  const leastRamLineBits = !familyOf(device).fabric.shiftRegisterDepths ? 256 : lanes === "one" ? 4096 : 16384;
  return { ...datapath, leastRamLineBits };
}

/** Banks can share a block only where each has its own write enables, which cover 9 bits. */
function writtenLayout(entries: number, width: number, shapes: readonly RamShape[]) {
  const layouts = shapes.map((shape) => {
    const banks = Math.ceil(entries / shape.entries);
    const byte = shape.width % 9 === 0 ? 9 : shape.width;
    const blocks = shape.blocks * Math.ceil((banks * Math.ceil(width / byte) * byte) / shape.width);
    return { banks, blocks, muxBits: (banks - 1) * width };
  });
  return cheapestLayout(layouts);
}

export function lineArea(bits: number, lanes: number, items: number, inRam: boolean, device: Device): Resources {
  const beats = Math.floor(items / lanes);
  if (beats < LEAST_STORED_BEATS) return clearableLineArea(bits, items);
  const [width, depth] = [bits * lanes, beats - 1];
  const addressBits = Math.ceil(Math.log2(depth));
  const counter = { ...NO_RESOURCES, lut: (inRam ? 2 : 1) * addressBits + 4, ff: addressBits + 1 };
  const common = addResources(counter, maskArea(width), clearableLineArea(bits, items % lanes));
  if (!inRam) return addResources(common, delayLineArea(width, depth, device));
  const { fabric, lut } = familyOf(device);
  const { banks, blocks, muxBits } = writtenLayout(depth, width, fabric.ramShapes);
  const choice = { lut: Math.ceil(muxBits * lut.ramMuxBit) + (banks > 1 ? banks : 0), ff: Math.ceil(Math.log2(banks)) };
  return addResources(common, { ...NO_RESOURCES, ...choice, bram: blocks });
}

/** Of a window that has line buffers; nothing for one that has none. */
export function bufferedWindowArea({ bits, ahead, runs }: Window, lanes: number, device: Device): Resources {
  const padding = Math.ceil(ahead / lanes) * lanes - ahead;
  return addResources(
    ...runs.flatMap(({ first, last, lineItems, inRam }, run) => [
      lineArea(bits, lanes, lineItems + (run === 0 ? padding : 0), inRam, device),
      clearableLineArea(bits, last - first),
    ]),
  );
}

/** One lane's position counters, edge tests and masks. */
export function edgeArea(datapath: Datapath): Resources {
  const axes = countedAxes(datapath);
  if (axes.length === 0) return NO_RESOURCES;
  const { taps, pipeline } = datapath;
  const counters = axes.map(({ axis, width }) => {
    const steps = new Set(taps.map(({ indices }) => indices?.[axis] ?? 0));
    const tests = axis > 0 ? (steps.size - 1) * Math.ceil(width / 5) : 0;
    return { ...NO_RESOURCES, lut: 2 * width + tests, ff: width };
  });
  const masks = taps.map(({ axis, indices = [] }, at) => {
    const { width } = pipeline.circuit.inputs[at].format;
    const adder = axis !== undefined && indices[axis] !== 0 ? width : 0;
    return { ...NO_RESOURCES, lut: adder + Number(indices.slice(1).some(Boolean)), ff: width };
  });
  return addResources(...counters, ...masks);
}
