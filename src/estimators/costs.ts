/** What the LUT estimate counts. Each has a weight, in LUTs, for each family. */
export const LUT_FEATURES = [
  "adderBit",
  "adderWireBit",
  "adderInvertedBit",
  "subtractorBit",
  "hostedBoothBit",
  "hostedGateBit",
  "boothBit",
  "boothRow",
  "gateLut",
  "mergedGateBit",
  "wideConeBit",
  "lessBit",
  "lessConstantBit",
  "equalBit",
  "smallComparison",
  "productBit",
  "constantProductBit",
  "tiledProductBit",
  "tableSlice",
  "tableMux",
  "ramMuxBit",
  "shiftRegister",
] as const;
export type LutFeature = (typeof LUT_FEATURES)[number];

/** In nanoseconds, routing included. */
export interface DelayCoefficients {
  /** What each stage loses to clock-to-output, set-up and skew. */
  readonly registerNs: number;
  readonly leastPeriodNs: number;
  /** One LUT and the route to it. */
  readonly lutNs: number;
  /** Into a carry chain and out again. */
  readonly carryEndsNs: number;
  readonly carryBitNs: number;
  /** What a Booth row adds to its adder, where one LUT cannot hold both. */
  readonly boothNs: number;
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

export const DELAY_NAMES = [
  "registerNs",
  "leastPeriodNs",
  "lutNs",
  "carryEndsNs",
  "carryBitNs",
  "boothNs",
  "compressorNs",
  "hardBlockRouteNs",
  "dspNs",
  "dspPipelinedNs",
  "dspCascadeNs",
  "bramOutputNs",
  "bramPeriodNs",
] as const satisfies readonly (keyof DelayCoefficients)[];

/** A device's own figures, as from a vendor's reports. Each replaces its family's; none is negative. */
export interface Costs {
  readonly lut?: Readonly<Partial<Record<LutFeature, number>>>;
  readonly delay?: Partial<DelayCoefficients>;
  /** Multiplies the family's delays, for a slower or faster part. Those in `delay` are taken as they are. */
  readonly delayScale?: number;
}
