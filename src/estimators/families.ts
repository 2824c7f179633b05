import { invalid } from "../spec/diagnostic.js";
import {
  type ByFeature,
  type Calibration,
  type Costs,
  DELAY_NAMES,
  type DelayCoefficients,
  LUT_FEATURES,
} from "./costs.js";
import type { Device } from "./device.js";
import ecp5 from "./fitted/ecp5.js";
import ice40 from "./fitted/ice40.js";
import xc4v from "./fitted/xc4v.js";
import xc6v from "./fitted/xc6v.js";
import xc7 from "./fitted/xc7.js";
import xcup from "./fitted/xcup.js";

/** One way to arrange RAM, which takes `blocks` of the family's smallest. */
export interface RamShape {
  readonly entries: number;
  readonly width: number;
  readonly blocks: number;
}

/** What a family's logic is made of, as far as Yosys uses it. */
export interface Fabric {
  readonly lutInputs: number;
  /** The shortest and longest run of registers that one LUT can hold; absent where none can. */
  readonly shiftRegisterDepths?: readonly [number, number];
  /** How many registers on each operand synthesis moves into a DSP block. With none, the product's stay outside too. */
  readonly dspOperandRegisters: number;
  /** Whether it does so for an unsigned operand too. */
  readonly packsUnsignedFactors?: boolean;
  /** Smaller products never get a DSP block. */
  readonly leastDspProductBits: number;
  readonly ramShapes: readonly RamShape[];
}

export interface Family {
  readonly fabric: Fabric;
  /** The LUTs that each feature takes. */
  readonly lut: Readonly<ByFeature>;
  readonly marginPercent: Calibration["area"]["marginPercent"];
  readonly delay: DelayCoefficients;
}

/** Each width has half the entries of the one before. */
const shapes = (blocks: number, deepest: number, widths: number[]): RamShape[] =>
  widths.map((width, k) => ({ entries: deepest / 2 ** k, width, blocks }));

const RAM_18K = shapes(1, 16384, [1, 2, 4, 9, 18, 36]);

const SIX_INPUT_XILINX: Fabric = {
  lutInputs: 6,
  shiftRegisterDepths: [3, 32],
  dspOperandRegisters: 0,
  leastDspProductBits: 9,
  ramShapes: [...RAM_18K, ...shapes(2, 32768, [1, 2, 4, 9, 18, 36, 72])],
};

const PACKING_XILINX: Fabric = { ...SIX_INPUT_XILINX, dspOperandRegisters: 2, packsUnsignedFactors: true };
const FOUR_INPUT: Fabric = { lutInputs: 4, dspOperandRegisters: 0, leastDspProductBits: 9, ramShapes: RAM_18K };
const ICE40_RAM = shapes(1, 2048, [2, 4, 8, 16]);

const FAMILIES: ReadonlyMap<string, readonly [Fabric, Calibration]> = new Map([
  // A Virtex-4 has shift-register LUTs, but Yosys does not use them.
  ["xc4v", [FOUR_INPUT, xc4v]],
  ["xc6v", [PACKING_XILINX, xc6v]],
  ["xc7", [PACKING_XILINX, xc7]],
  ["xcup", [SIX_INPUT_XILINX, xcup]],
  ["ecp5", [{ ...FOUR_INPUT, leastDspProductBits: 2 }, ecp5]],
  ["ice40", [{ ...FOUR_INPUT, dspOperandRegisters: 1, leastDspProductBits: 11, ramShapes: ICE40_RAM }, ice40]],
] as const);

type Modelled = Pick<Device, "name" | "family"> & { readonly costs?: Costs };

const known = new WeakMap<Modelled, Family>();

/** The models for a device: its family's, with the device's own costs in their place. */
export function familyOf(device: Modelled): Family {
  const family = known.get(device) ?? withCosts(device);
  known.set(device, family);
  return family;
}

function withCosts({ name, family, costs = {} }: Modelled): Family {
  const entry = FAMILIES.get(family);
  if (!entry) {
    throw invalid(`device ${name} is of family \`${family}\`, which has no area and delay model`, {
      help: `use the nearest of ${[...FAMILIES.keys()].join(", ")}`,
    });
  }
  const [fabric, { area, timing }] = entry;
  const [lut, delay] = [{ ...area.lut }, { ...timing.delay }];
  for (const key of LUT_FEATURES) lut[key] = costs.lut?.[key] ?? lut[key];
  for (const key of DELAY_NAMES) delay[key] = costs.delay?.[key] ?? delay[key] * (costs.delayScale ?? 1);
  return { fabric, lut, marginPercent: area.marginPercent, delay };
}
