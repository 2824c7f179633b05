import type { Device } from "../estimators/device.js";
import { familyOf } from "../estimators/families.js";
import { ramLayout } from "../estimators/hard-blocks.js";
import { addResources, mapResources, type Resources, scaleResources } from "../estimators/resources.js";
import { deliveringUnits, queueAddressBits } from "./axi-cores.js";
import { WORD_BITS } from "./axi-wrapper.js";
import type { ColumnEngine } from "./columns/column-engine.js";
import type { Engine } from "./engine.js";
import type { LaneArea } from "./engine-area.js";
import { totalBits } from "./fields.js";
import type { KernelTop } from "./kernel-top.js";
import { logic } from "./store-area.js";
import type { SumEngine } from "./sums/sum-engine.js";
import { receivedWords, sentWords } from "./sums/words.js";
import { routesInto, type Unit, type Wiring } from "./wiring.js";

/* Estimated areas of what a wrapper adds to its core, counted from rtl/pipewright_axi*.v and checked with Yosys 0.23. */

const hasWideLuts = (device: Device) => familyOf(device).fabric.lutInputs >= 6;
const totalWidth = (ports: readonly { readonly width: number }[]) => ports.reduce((sum, { width }) => sum + width, 0);
const roundedUp = (area: Resources) => mapResources((kind) => Math.ceil(area[kind]));

/** A queue of at most this many places lies in LUTs, where the family can do that. */
const MOST_LUT_PLACES = 64;

/** The registers and the window's control, whatever the core. The padding of a beat takes up to a word. */
export const shellArea = (device: Device): Resources => logic(hasWideLuts(device) ? 150 : 230, 135 + WORD_BITS);

const counterArea = (device: Device) => logic(hasWideLuts(device) ? 100 : 140, 34);

/** The window's register, and the choice between it and the stream. */
const inputArea = (bits: number) => logic(bits, bits);

/** The window's choice of a word. */
const outputArea = (bits: number) => logic(bits, 0);

const registersArea = (registers: readonly { readonly width: number }[]) =>
  logic(4 * registers.length, totalWidth(registers));

export function queueArea(width: number, addressBits: number, device: Device): Resources {
  const { fabric, lut } = familyOf(device);
  const [places, pointers] = [2 ** addressBits, logic(5 * (addressBits + 1), 3 * (addressBits + 1) + 1)];
  if (fabric.shiftRegisterDepths && places <= MOST_LUT_PLACES) {
    return addResources(pointers, logic(4 * Math.ceil(width / (places > 32 ? 3 : 6)), width));
  }
  // Beside a RAM block, synthesis may add a path for a read of the word being written.
  const { blocks, muxBits } = ramLayout(places, width, fabric.ramShapes);
  return addResources(pointers, { ...logic(muxBits * lut.ramMuxBit + width, 2 * width), bram: blocks });
}

export function kernelWrapperArea(top: KernelTop, device: Device): Resources {
  const bitsOf = (side: "in" | "out") => totalWidth(top.ports.filter(({ direction }) => direction === side));
  return roundedUp(
    addResources(
      shellArea(device),
      scaleResources(counterArea(device), 2),
      registersArea(top.registers),
      inputArea(bitsOf("in")),
      outputArea(bitsOf("out")),
      queueArea(bitsOf("out"), queueAddressBits(top), device),
    ),
  );
}

export function batchWrapperArea(inBits: number, outBits: number, device: Device): Resources {
  const counters = scaleResources(counterArea(device), 2);
  return addResources(shellArea(device), counters, inputArea(inBits), outputArea(outBits));
}

export const columnWrapperArea = ({ initial, tables, scalars, result }: ColumnEngine, device: Device): Resources =>
  batchWrapperArea(totalBits([initial, ...tables, ...scalars]), result.format.width, device);

export const sumWrapperArea = (engine: SumEngine, device: Device): Resources =>
  batchWrapperArea(totalBits(sentWords(engine)), totalBits(receivedWords(engine)), device);

/** What one unit of a configuration adds to the shell. */
export function unitWrapperArea(wiring: Wiring, unit: Unit, engine: Engine, device: Device): LaneArea {
  const fromMemory = (input: number | "keep") => routesInto(wiring, unit, input).some(({ from }) => !from);
  const isStored = (output: number) =>
    wiring.steps.some(({ calls }) => calls.some((call) => call.unit === unit && call.stored.has(output)));
  const inBits = totalWidth(engine.inputs.filter(({ index }) => fromMemory(index)).map(({ format }) => format));
  const outBits = totalWidth(engine.outputs.filter(({ index }) => isStored(index)).map(({ format }) => format));
  const sources = Number(fromMemory("keep"));
  const sinks = Number(wiring.steps.some((step) => deliveringUnits(step).includes(unit)));
  const registers = engine.datapath.prologue?.circuit.outputs.map(({ format }) => format) ?? [];
  const [spare, keeps] = [logic(outBits, outBits), logic(2 * sources, 0)];
  return {
    fixed: addResources(scaleResources(counterArea(device), sources + sinks), registersArea(registers)),
    perLane: roundedUp(addResources(inputArea(inBits), outputArea(outBits), spare, keeps)),
  };
}
