import { estimate, inventoryOf } from "../../dist/estimators/area.js";
import { LUT_FEATURES } from "../../dist/estimators/costs.js";
import { familyOf } from "../../dist/estimators/families.js";
import { SEEDS } from "./corpus.js";
import { familyDesigns } from "./designs.js";
import { nonNegativeFit } from "./least-squares.js";
import { withSynthesis, yosysVersion } from "./measure.js";

const FIT_DESIGNS = { xc7: 96, xc6v: 24, xcup: 24, xc4v: 36, ecp5: 36, ice40: 48 };
/** A miss is taken relative to the count, or to this where the count is smaller. */
export const LEAST_SCALE = 100;
/** Moving a weight by 1 from its prior counts as much as missing one design by 5%. */
const STIFFNESS = 0.05 ** 2;

/** Keeps its prior of one LUT, the least that it can take. Left free, it makes up for gates that are counted before it. */
const HELD = "hostedGateBit";

/** The weights that a count of each function's inputs suggests. */
function priorWeights({ lutInputs }) {
  const narrow = lutInputs < 6;
  const booth = narrow ? 3 : 1;
  const free = {
    adderWireBit: 0,
    boothRow: 0,
    tableFedBit: 0,
    mergedGate: 0,
    chainedGateLut: 0,
    tableMux: narrow ? 0.5 : 0,
  };
  const parts = { lessConstantBit: 0.4, equalBit: 0.5, largeTableMux: 0.4, ramMuxBit: 0.4, productBit: 2.2 };
  const weights = { ...free, ...parts, hostedBoothBit: booth, boothBit: booth };
  return LUT_FEATURES.map((name) => weights[name] ?? 1);
}

/** Fits to designs that have been through `withSynthesis`. */
export function fitLutWeights(samples) {
  const rows = samples.map(({ pipeline, target: { device }, estimate: whole, synthesised }) => {
    const { features } = inventoryOf(pipeline, device);
    const shellLuts = whole.lut - estimate(pipeline, device).lut;
    const counts = LUT_FEATURES.map((name) => (name === HELD ? 0 : features[name]));
    return {
      counts,
      value: synthesised.lut - shellLuts - features[HELD],
      scale: Math.max(LEAST_SCALE, synthesised.lut),
    };
  });
  const weights = nonNegativeFit(rows, priorWeights(familyOf(samples[0].target.device).fabric), STIFFNESS);
  return Object.fromEntries(LUT_FEATURES.map((name, k) => [name, Number(weights[k].toFixed(3))]));
}

export const fitSamples = (family) => withSynthesis(familyDesigns(family, SEEDS.fit, FIT_DESIGNS[family]), family);

/** In whole percent, what covers synthesis on nineteen designs in twenty. */
function marginOf(pairs) {
  const excesses = pairs.map(([estimated, synthesised]) => synthesised / Math.max(1, estimated) - 1);
  const covered = excesses.sort((a, b) => a - b)[Math.ceil(0.95 * excesses.length) - 1];
  return Math.max(1, Math.ceil(100 * covered));
}

export function areaModel(samples) {
  const lut = fitLutWeights(samples);
  const refitted = ({ pipeline, target: { device }, estimate: whole }) =>
    whole.lut - estimate(pipeline, device).lut + estimate(pipeline, { ...device, costs: { lut } }).lut;
  const marginPercent = {
    lut: marginOf(samples.map((sample) => [refitted(sample), sample.synthesised.lut])),
    ff: marginOf(samples.map((sample) => [sample.estimate.ff, sample.synthesised.ff])),
  };
  return { tool: yosysVersion, designs: samples.length, marginPercent, lut };
}

/** Yosys maps the logic of these as it does the 7 series', so that family's designs join their own. */
const LIKE_XC7 = ["xc6v", "xcup"];

export async function calibrateArea(family) {
  const borrowed = LIKE_XC7.includes(family) ? await fitSamples("xc7") : [];
  return areaModel([...(await fitSamples(family)), ...borrowed]);
}
