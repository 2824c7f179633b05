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
      adderBit: 1.029,
      subtractorBit: 1.269,
      adderWireBit: 1.157,
      adderInvertedBit: 1.542,
      hostedBoothBit: 2.685,
      hostedGateBit: 1.228,
      tableFedBit: 0,
      boothBit: 3,
      boothRow: 0,
      gateLut: 0.73,
      mergedGate: 0,
      chainedGateLut: 0.255,
      lessBit: 1.276,
      lessConstantBit: 0.4,
      equalBit: 0,
      smallComparison: 0.911,
      productBit: 2.523,
      tiledProductBit: 1,
      tableSlice: 1.268,
      tableMux: 0.691,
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
