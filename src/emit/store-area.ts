import type { Device } from "../estimators/device.js";
import { familyOf } from "../estimators/families.js";
import { ramLayout } from "../estimators/hard-blocks.js";
import { NO_RESOURCES, type Resources } from "../estimators/resources.js";
import { lineArea } from "./window-area.js";

/* Estimated areas of rtl/pipewright_store.v and of the logic round it, checked with Yosys 0.23. */

/** In the order of the shell's MEMORY. */
export const MEMORIES = ["logic", "lut", "block"] as const;
export type Memory = (typeof MEMORIES)[number];

export const logic = (lut: number, ff: number): Resources => ({ ...NO_RESOURCES, lut, ff });
export const bitsFor = (values: number) => Math.ceil(Math.log2(values));

const SHORTEST_RING = 8;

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
export const memoriesOf = ({ family }: Device): Memory[] =>
  MEMORIES.filter((memory) => memory !== (family in LUT_RAM_SHAPES ? "logic" : "lut"));

/** LUTs for one bit of a choice by a binary index. */
export const choiceLuts = (words: number, device: Device): number =>
  familyOf(device).fabric.lutInputs >= 6 ? Math.ceil((words - 1) / 3) : Math.ceil(0.8 * (words - 1));

/** LUTs for one bit of an OR. */
export const mergeLuts = (words: number, device: Device): number =>
  Math.ceil((words - 1) / (familyOf(device).fabric.lutInputs - 1));

export function storeArea(depth: number, width: number, memory: Memory, device: Device): Resources {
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
      // Synthesis lays out a line buffer's ring in the same way.
      const { bram } = lineArea(width, 1, Math.max(depth, SHORTEST_RING) + 1, true, device);
      return { ...logic(muxBits * lut.ramMuxBit + (banks > 1 ? banks : 0), bitsFor(banks)), bram };
    }
  }
}
