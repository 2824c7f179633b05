// Written by `npm run calibrate`.
import type { Calibration } from "../costs.js";

export default {
  area: {
    tool: "provisional",
    designs: 0,
    marginPercent: { lut: 10, ff: 2 },
    lut: {
      adderBit: 1,
      subtractorBit: 2,
      adderWireBit: 1,
      adderInvertedBit: 1,
      hostedBoothBit: 3.5,
      hostedGateBit: 2,
      gatedBoothBit: 0,
      boothBit: 1,
      boothRow: 0,
      gateLut: 1,
      mergedGate: 0,
      chainedGateLut: 0,
      lessBit: 0.7,
      lessConstantBit: 0.35,
      equalBit: 0.5,
      smallComparison: 1,
      productBit: 2.2,
      tiledProductBit: 1,
      tableSlice: 1,
      tableMux: 1,
      largeTableMux: 0,
      ramMuxBit: 0.3,
      shiftRegister: 1,
    },
  },
  timing: {
    source:
      "fitted to nextpnr-ice40 0.4-1+b1 on an HX8K, erring slow (23 probes, mean error 16%), times 1.1; DSP and RAM are allowances",
    delay: {
      registerNs: 1.591,
      lutNs: 1.157,
      carryEndsNs: 0.091,
      carryBitNs: 0.167,
      boothNs: 0.793,
      compressorNs: 1.668,
      leastPeriodNs: 3,
      hardBlockRouteNs: 1,
      dspNs: 8,
      dspPipelinedNs: 8,
      dspCascadeNs: 4,
      bramOutputNs: 2.2,
      bramPeriodNs: 3.7,
    },
  },
} satisfies Calibration;
