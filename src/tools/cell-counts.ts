import type { YosysFamily } from "../emit/yosys-script.js";
import type { Resources } from "../estimators/resources.js";

/** How many there are of each type of primitive. */
export type Cells = Readonly<Record<string, number>>;

/** A family's primitives as LUTs, flip-flops, DSP blocks and its smallest RAM blocks. */
export function countCells(cells: Cells, family: YosysFamily): Resources {
  const weigh = (weight: (type: string) => number) =>
    Object.entries(cells).reduce((sum, [type, count]) => sum + weight(type) * count, 0);
  const count = (pattern: RegExp) => weigh((type) => Number(pattern.test(type)));
  if (family === "ice40") {
    return { lut: count(/^SB_LUT4/), ff: count(/^SB_DFF/), dsp: count(/^SB_MAC16/), bram: count(/^SB_RAM40_4K/) };
  }
  if (family === "ecp5") {
    // A distributed RAM takes two slices for its bits and a third for its write port.
    const lut = count(/^LUT4/) + 2 * count(/^CCU2C/) + 6 * count(/^TRELLIS_DPR16X4/);
    return { lut, ff: count(/^TRELLIS_FF/), dsp: count(/^MULT18X18D/), bram: count(/^(DP|PDPW)16KD/) };
  }
  return {
    lut: count(/^(LUT|SRL|INV)/) + weigh((type) => xilinxRamLuts(type, family === "xc4v" ? 16 : 64)),
    ff: count(/^FD/),
    dsp: count(/^DSP/),
    bram: count(/^RAMB1[68]/) + 2 * count(/^RAMB36/),
  };
}

function xilinxRamLuts(type: string, lutBits: number): number {
  if (/^RAM(32M16|64M8|32X16DR8|64X8SW)$/.test(type)) return 8;
  if (/^RAM(32|64)M$/.test(type)) return 4;
  const [, depth, ports] = /^RAM(\d+)X1([SD])/.exec(type) ?? [];
  return depth ? Math.ceil(Number(depth) / lutBits) * (ports === "D" ? 2 : 1) : 0;
}
