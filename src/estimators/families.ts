import { invalid } from "../spec/diagnostic.js";
import type { Device } from "./device.js";

/** First estimates for a middle speed grade, each with an allowance for routing. None was measured on a device. */
export interface DelayCoefficients {
  readonly registerNs: number;
  readonly leastPeriodNs: number;
  /** One LUT and the route to it. */
  readonly lutNs: number;
  /** Into a carry chain and out again. */
  readonly carryEndsNs: number;
  readonly carryBitNs: number;
  /** In a LUT multiplier, each halving of the rows. */
  readonly compressorNs: number;
  /** The further route to or from a DSP or RAM column. */
  readonly hardBlockRouteNs: number;
  /** Register to register through a DSP block, without and with its middle register. */
  readonly dspNs: number;
  readonly dspPipelinedNs: number;
  /** Each further block in a product too wide for one. */
  readonly dspCascadeNs: number;
  readonly bramOutputNs: number;
  readonly bramPeriodNs: number;
}

/** First estimates, from a few runs of Yosys 0.23 for xc7. */
export interface AreaCoefficients {
  readonly lutInputs: number;
  /** The shortest and longest run of registers that one LUT can hold. */
  readonly shiftRegisterDepths: readonly [number, number];
  readonly lessLutsPerBit: number;
  readonly equalLutsPerBit: number;
  /** For each partial-product bit of a LUT multiplier. */
  readonly productLutsPerBit: number;
  /** Smaller products never get a DSP block. */
  readonly leastDspProductBits: number;
  /** A table of this many bits goes into block RAM. */
  readonly leastBramTableBits: number;
  /** The smallest RAM block's shapes, as entries and width. */
  readonly bramShapes: readonly (readonly [number, number])[];
}

export interface Family {
  readonly delay: DelayCoefficients;
  readonly area: AreaCoefficients;
}

const SIX_INPUT_XILINX: AreaCoefficients = {
  lutInputs: 6,
  shiftRegisterDepths: [3, 32],
  lessLutsPerBit: 0.7,
  equalLutsPerBit: 0.5,
  productLutsPerBit: 2.2,
  leastDspProductBits: 9,
  leastBramTableBits: 8192,
  bramShapes: [
    [512, 36],
    [1024, 18],
    [2048, 9],
    [4096, 4],
    [8192, 2],
    [16384, 1],
  ],
};

const FAMILIES: ReadonlyMap<string, Family> = new Map([
  [
    "xc7",
    {
      area: SIX_INPUT_XILINX,
      delay: {
        registerNs: 0.8,
        leastPeriodNs: 1.6,
        lutNs: 0.7,
        carryEndsNs: 0.6,
        carryBitNs: 0.028,
        compressorNs: 0.8,
        hardBlockRouteNs: 0.5,
        dspNs: 3.9,
        dspPipelinedNs: 2.2,
        dspCascadeNs: 1.7,
        bramOutputNs: 2.1,
        bramPeriodNs: 2.6,
      },
    },
  ],
  [
    "xc6v",
    {
      area: SIX_INPUT_XILINX,
      delay: {
        registerNs: 0.75,
        leastPeriodNs: 1.6,
        lutNs: 0.65,
        carryEndsNs: 0.55,
        carryBitNs: 0.022,
        compressorNs: 0.75,
        hardBlockRouteNs: 0.5,
        dspNs: 3.8,
        dspPipelinedNs: 2.2,
        dspCascadeNs: 1.6,
        bramOutputNs: 1.8,
        bramPeriodNs: 2.3,
      },
    },
  ],
]);

export function familyOf(device: Device): Family {
  const family = FAMILIES.get(device.family);
  if (family) return family;
  throw invalid(`device ${device.name} is of family \`${device.family}\`, which has no area and delay model`, {
    help: `use the nearest of ${[...FAMILIES.keys()].join(", ")}`,
  });
}
