/** What the LUT estimate counts. Each has a weight, in LUTs, for each family. */
export const LUT_FEATURES = [
  // A place of a carry chain that joins two wires, that only passes one on, or that only inverts one.
  "adderBit",
  "subtractorBit",
  "adderWireBit",
  "adderInvertedBit",
  // A place that also holds a bit of a Booth row, or of a row of gates.
  "hostedBoothBit",
  "hostedGateBit",
  // What a bit of an adder adds where synthesis copies a table into it.
  "tableFedBit",
  // A bit of a Booth row on its own, and the decoding of each row's digit.
  "boothBit",
  "boothRow",
  // A cone of gates and multiplexers that fits one LUT, each gate merged into one, and each cone that another feeds.
  "gateLut",
  "mergedGate",
  "chainedGateLut",
  "lessBit",
  "lessConstantBit",
  "equalBit",
  "smallComparison",
  // A partial-product bit of a `*` in LUTs, and a bit of the sum that joins the DSP blocks of a wide one.
  "productBit",
  "tiledProductBit",
  // A LUT's worth of one column of a table, each choice between two such, and each between banks of RAM.
  "tableSlice",
  "tableMux",
  "largeTableMux",
  "ramMuxBit",
  "shiftRegister",
] as const;
type LutFeature = (typeof LUT_FEATURES)[number];

/** A count of each feature, or the weight of each. */
export type ByFeature = Record<LutFeature, number>;

export const noFeatures = (): ByFeature => Object.fromEntries(LUT_FEATURES.map((name) => [name, 0])) as ByFeature;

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
  readonly lut?: Readonly<Partial<ByFeature>>;
  readonly delay?: Partial<DelayCoefficients>;
  /** Multiplies the family's delays, for a slower or faster part. Those in `delay` are taken as they are. */
  readonly delayScale?: number;
}

/** What `npm run calibrate` records of a family. */
export interface Calibration {
  readonly area: {
    readonly tool: string;
    readonly designs: number;
    /** By how much synthesis may exceed an estimate: enough for nineteen in twenty of those designs. */
    readonly marginPercent: { readonly lut: number; readonly ff: number };
    readonly lut: Readonly<ByFeature>;
  };
  readonly timing: { readonly source: string; readonly delay: DelayCoefficients };
}
