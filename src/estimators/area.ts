import type { Block, Netlist } from "../circuit/netlist.js";
import type { PipelinedCircuit } from "../circuit/pipeliner.js";
import { type Bundle, readyStage, type Task } from "../circuit/tasks.js";
import { type Bit, bitAt, isConstant, ONE, ZERO } from "../circuit/words.js";
import type { Device } from "./device.js";
import { type AreaCoefficients, familyOf } from "./families.js";
import { bramBlocks, dspBlocks, tableEntries } from "./hard-blocks.js";
import { addResources, type Resources } from "./resources.js";

/** What the printed module takes after synthesis. `lut` counts LUTs, shift-register LUTs and inverters. */
export function estimate(
  { netlist, placements, bundles, writeStages, units }: PipelinedCircuit,
  device: Device,
): Resources {
  const { area } = familyOf(device);
  const total = { ...addResources(...units.map(({ pipeline }) => estimate(pipeline, device))) };
  for (const block of netlist.blocks) {
    if (placements.get(block)?.shared) continue;
    const isRegistered = placements.get(block)?.registers !== 0;
    const [dsp, bram] = [dspBlocks(block, device), isRegistered ? bramBlocks(block, device) : 0];
    total.dsp += dsp;
    total.bram += bram;
    if (dsp > 1) {
      // The last sum of a tiled product, and its register, lie outside the blocks.
      total.lut += block.to - (device.dspWidths[1] - 1);
      if (isRegistered) total.ff += block.to;
    }
    if (dsp + bram === 0 && !block.host) total.lut += logicLuts(block, netlist, area);
  }
  for (const { next } of netlist.registers) total.ff += new Set(next.bits.filter((bit) => bit !== ZERO)).size;
  // A valid flag travels to the last stage that writes a state, and each such stage gates its enable with it.
  const writing = [...new Set(writeStages.values())];
  total.ff += Math.max(0, ...writing);
  total.lut += writing.length;
  const [shortest, longest] = area.shiftRegisterDepths;
  for (const bundle of bundles) {
    for (const run of registerRuns(bundle)) {
      if (run < shortest) total.ff += run * bundle.bits.length;
      else total.lut += Math.ceil(run / longest) * bundle.bits.length;
    }
  }
  return { ...total, lut: Math.round(total.lut) };
}

/** The lengths of the chains of registers from a bundle's driver to its first reader, and from each to the next. */
function registerRuns({ driver, readers }: Bundle): number[] {
  const ready = readyStage(driver);
  // A DSP block has room for a second register on each operand.
  const tapOf = ({ stage, timing }: Task) =>
    timing.registers > 1 && !timing.unit ? Math.max(ready, stage - 1) : stage;
  const taps = readers.map(tapOf).sort((a, b) => a - b);
  return taps.map((tap, k) => tap - (k === 0 ? ready : taps[k - 1]));
}

function logicLuts(block: Block, netlist: Netlist, area: AreaCoefficients): number {
  const { cell, operands } = block;
  switch (cell.op) {
    case "input":
    case "register":
      return 0;
    case "add":
    case "subtract":
      return adderLuts(block, netlist);
    case "multiply":
      return partialProductBits(block) * area.productLutsPerBit;
    case "booth":
    case "and":
    case "or":
    case "xor":
    case "mux":
      return liveIndices(block, netlist).length;
    case "less":
    case "equal": {
      const wires = new Set(operands.flatMap(({ bits }) => bits.filter((bit) => !isConstant(bit)))).size;
      if (wires <= area.lutInputs) return 1;
      return (wires / 2) * (cell.op === "less" ? area.lessLutsPerBit : area.equalLutsPerBit);
    }
    case "table":
      return tableLuts(cell.values.slice(0, tableEntries(block)), liveIndices(block, netlist), area);
  }
}

function liveIndices({ firstBit, from, to }: Block, { live }: Netlist): number[] {
  const indices: number[] = [];
  for (let index = from; index < to; index++) if (live[firstBit + index]) indices.push(index);
  return indices;
}

/** Each place of the chain needs a xor b, or its complement. That is a LUT, unless it is a wire or repeats. */
function adderLuts(block: Block, { drivers }: Netlist): number {
  const [a, b] = block.operands;
  const passes = block.cell.op === "add" ? ZERO : ONE;
  const hosted = (bit: Bit) => drivers[bit]?.host === block;
  let luts = 0;
  for (let index = 0; index < block.to; index++) {
    const [x, y] = [bitAt(a, index), bitAt(b, index)];
    if (index > 0 && x === bitAt(a, index - 1) && y === bitAt(b, index - 1)) continue;
    if (hosted(y) || !(x === y || x === passes || y === passes || (isConstant(x) && isConstant(y)))) luts++;
  }
  return luts;
}

function partialProductBits({ operands: [a, b], to }: Block): number {
  let count = 0;
  a.bits.forEach((x, row) => {
    if (x !== ZERO) count += b.bits.slice(0, to - row).filter((y) => y !== ZERO).length;
  });
  return count;
}

/** A LUT for each different slice of a result bit that is not constant, and multiplexers between the slices. */
function tableLuts(values: readonly bigint[], indices: readonly number[], area: AreaCoefficients): number {
  const depth = 2 ** area.lutInputs;
  const slices = new Set<string>();
  let multiplexers = 0;
  for (const index of indices) {
    const column = values.map((value) => (value >> BigInt(index)) & 1n).join("");
    for (let start = 0; start < column.length; start += depth) {
      const slice = column.slice(start, start + depth);
      if (slice.includes("0") && slice.includes("1")) slices.add(slice);
    }
    // A slice of the FPGA joins four LUTs for nothing.
    multiplexers += Math.ceil((Math.ceil(column.length / (4 * depth)) - 1) / 3);
  }
  return slices.size + multiplexers;
}
