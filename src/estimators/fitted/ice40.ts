// Written by `npm run calibrate`.
import type { Calibration } from "../costs.js";

export default {
  area: {
    tool: "Yosys 0.23",
    designs: 48,
    marginPercent: {
      lut: 8,
      ff: 1,
    },
    lut: {
      adderBit: 1.099,
      subtractorBit: 1.229,
      adderWireBit: 0.97,
      adderInvertedBit: 1.393,
      hostedBoothBit: 2.723,
      hostedGateBit: 1,
      tableFedBit: 0,
      boothBit: 3,
      boothRow: 0,
      gateLut: 0.742,
      mergedGate: 0,
      chainedGateLut: 0.32,
      lessBit: 1.433,
      lessConstantBit: 0.4,
      equalBit: 0,
      smallComparison: 1.069,
      productBit: 2.535,
      tiledProductBit: 1,
      tableSlice: 0.693,
      tableMux: 1.195,
      largeTableMux: 0,
      ramMuxBit: 0.4,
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
