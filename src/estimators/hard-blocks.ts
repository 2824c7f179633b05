import type { Block } from "../circuit/netlist.js";
import { signedWidth } from "../circuit/words.js";
import type { Device } from "./device.js";
import { familyOf, type RamShape } from "./families.js";

/** A table of this many bits is printed as block RAM, and a smaller one as logic. */
export const LEAST_RAM_TABLE_BITS = 8192;

/** The DSP blocks that a block takes. A product too wide for one is tiled as synthesis tiles it. */
export function dspBlocks({ cell, operands, to }: Block, device: Device): number {
  if (cell.op !== "multiply" || !cell.dsp) return 0;
  const [a, b] = operands.map(({ bits }) => bits.length);
  if (Math.min(a, b) < 2 || Math.min(to, a + b) < familyOf(device).fabric.leastDspProductBits) return 0;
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

export const belongsInRam = (block: Block): boolean =>
  tableEntries(block) * (block.to - block.from) >= LEAST_RAM_TABLE_BITS;

/** What Yosys reckons a block to be worth, in bits of multiplexer between banks. */
const BLOCK_WORTH_MUX_BITS = 256;

/** The cheapest way to hold a table. One deeper than its shape lies in banks, side by side. */
export function ramLayout(entries: number, width: number, shapes: readonly RamShape[]) {
  const layouts = shapes.map((shape) => {
    const banks = Math.ceil(entries / shape.entries);
    return { banks, blocks: shape.blocks * Math.ceil((banks * width) / shape.width), muxBits: (banks - 1) * width };
  });
  return cheapestLayout(layouts);
}

export function cheapestLayout<Layout extends { blocks: number; muxBits: number }>(layouts: readonly Layout[]): Layout {
  const costOf = ({ blocks, muxBits }: Layout) => blocks * BLOCK_WORTH_MUX_BITS + muxBits;
  return layouts.reduce((a, b) => (costOf(b) < costOf(a) ? b : a));
}
