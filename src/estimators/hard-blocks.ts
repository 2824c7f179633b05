import type { Block } from "../circuit/netlist.js";
import { signedWidth } from "../circuit/words.js";
import type { Device } from "./device.js";
import { familyOf } from "./families.js";

/** The DSP blocks that a block takes. A product too wide for one is tiled as synthesis tiles it. */
export function dspBlocks({ cell, operands, to }: Block, device: Device): number {
  if (cell.op !== "multiply" || !cell.dsp) return 0;
  const [a, b] = operands.map(({ bits }) => bits.length);
  if (Math.min(a, b) < 2 || Math.min(to, a + b) < familyOf(device).area.leastDspProductBits) return 0;
  const widths = operands.map((operand) => Math.min(to, signedWidth(operand))).sort((x, y) => y - x);
  const tileBits = device.dspWidths[1] - 1;
  const [rows, columns] = widths.map(
    (width, k) => 1 + Math.max(0, Math.ceil((width - device.dspWidths[k]) / tileBits)),
  );
  let tiles = 0;
  for (let row = 0; row < rows; row++) tiles += Math.max(0, Math.min(columns, Math.ceil(to / tileBits) - row));
  return tiles;
}

/** The entries of a table that its index can reach. */
export function tableEntries({ cell, operands }: Block): number {
  return cell.op === "table" ? Math.min(cell.values.length, 2 ** operands[0].bits.length) : 0;
}

/** The RAM blocks that a block takes. */
export function bramBlocks(block: Block, device: Device): number {
  const { leastBramTableBits, bramShapes } = familyOf(device).area;
  const [entries, width] = [tableEntries(block), block.to - block.from];
  if (entries * width < leastBramTableBits) return 0;
  return Math.min(...bramShapes.map(([depth, bits]) => Math.ceil(entries / depth) * Math.ceil(width / bits)));
}
