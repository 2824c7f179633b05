import type { Circuit } from "../../circuit/circuit.js";
import { compileModel } from "../../circuit/simulator.js";
import type { Target } from "../../estimators/device.js";
import { invalid } from "../../spec/diagnostic.js";
import type { Generator, GeneratorKind } from "../generator.js";
import { pipelineAtFullRate, withModule } from "../source-module.js";
import { jointSeeds } from "../transformed.js";
import { uniformWords } from "../uniform/tausworthe.js";
import { FORMAT } from "./ziggurat-builder.js";
import { type Parts, zigguratArea, zigguratBody } from "./ziggurat-hardware.js";
import { type Chances, chancesOf, layersOf } from "./ziggurat-layers.js";
import { bulkCircuit, directCircuit, tableBitsOf, tablesOf, wedgeCircuit } from "./ziggurat-main.js";
import { forcedMain, forcedTail, merged, streamOf, unitOf } from "./ziggurat-model.js";
import { tailCircuit } from "./ziggurat-tail.js";

const LAYER_COUNTS = [128, 256, 512];
const FORMS = ["direct", "ram-efficient"];
const USUAL = { layers: 256, form: "direct", units: 1 };
const MOST_UNITS = 16;
/** For rejections before the first beat. */
const SPARE_CLOCKS = 32;

/** A beat waits for the slowest main unit, and then a clock for each tail value. */
function beatRate({ wedge, rejected, tail }: Chances, isDirect: boolean, units: number): number {
  const chanceOfLonger = (clocks: number) =>
    isDirect ? rejected ** clocks : rejected ** Math.floor(clocks / 2) * (clocks % 2 === 1 ? wedge : 1);
  let clocks = (units * tail) / (1 - rejected);
  for (let waited = 0; waited < SPARE_CLOCKS; waited++) clocks += 1 - (1 - chanceOfLonger(waited)) ** units;
  return 1 / clocks;
}

/** From the least U, whose logarithm is an octave beyond any other's. With 128 layers or more, the least U' keeps it. */
function reachOf(tail: Circuit): number {
  const model = compileModel(tail);
  model([1n]);
  return Number(model([0n])[0]) / 2 ** FORMAT.fraction;
}

/** Any power of two of layers gives hardware that matches its model, but under 128 the values are not Gaussian. */
export function buildZiggurat(count: number, form: string, units: number, target: Target): Generator {
  const isDirect = form === "direct";
  const layers = layersOf(count);
  const tables = tablesOf(layers);
  const [direct, tail] = [directCircuit(tables, target), tailCircuit(layers.r, target)];
  const main = isDirect ? [direct] : [bulkCircuit(tables, target), wedgeCircuit(tables, target)];
  const parts: Parts = {
    units,
    main: main.map((circuit) => pipelineAtFullRate(circuit, target)),
    tail: pipelineAtFullRate(tail, target),
    mainUniform: uniformWords(2, target),
    tailUniform: uniformWords(1, target),
  };
  const seeds = jointSeeds([...new Array(units).fill(parts.mainUniform), parts.tailUniform], "ziggurat");
  const latency = [...parts.main, parts.tail].reduce((sum, stage) => sum + stage.latency, 0);
  const chances = chancesOf(layers);
  const reach = reachOf(tail);
  const source = withModule(
    {
      format: FORMAT,
      values: units,
      rate: beatRate(chances, isDirect, units),
      startClocks: parts.mainUniform.startClocks + latency + SPARE_CLOCKS,
      estimate: zigguratArea(parts, target.device),
      seedBits: seeds.seedBits,
      seedWord: seeds.seedWord,
      stream(seedWord) {
        const uniforms = seeds.streams(seedWord);
        const mains = uniforms.slice(0, units).map((uniform) => unitOf(direct, uniform));
        return streamOf(merged(mains, unitOf(tail, uniforms[units])));
      },
    },
    {
      name: "ziggurat",
      comment: [`A Ziggurat of ${count} trapezoids, in the ${form} form. A rejected draw leaves out_valid low.`],
      body: (module, folder) => zigguratBody(module, folder, parts, seeds.places),
    },
  );
  return {
    ...source,
    settings: { layers: count, form, units },
    streams: units,
    periodLog2: { value: 87, basis: "estimated" },
    isLinear: false,
    tailReach: { value: reach, basis: "proved" },
    tableBits: units * tableBitsOf(tables, isDirect),
    notes: [
      `${(100 * chances.rejected).toFixed(2)}% of draws are rejected, so out_valid has gaps. The rate and the area include those, the tail unit and the uniform sources.`,
      "Trapezoids stand in for the curve, so the distribution is inexact. With 256 layers the density is 5% off in the outermost wedge, and a chi-square test finds that by 1e9 values (calculated); with 128, sooner.",
      `Beyond ${layers.r.toFixed(3)} sigma the values come from a Taylor logarithm that is up to 0.001 off, and they grow sparse in the last sigma of the reach.`,
    ],
    tailStream(seedWord, from) {
      if (!(from >= 0 && from <= reach)) throw new RangeError(`the Ziggurat gives no value beyond ${from}`);
      const uniforms = seeds.streams(seedWord);
      if (from >= layers.r) return streamOf(unitOf(tail, forcedTail(uniforms[units], layers, from)), from);
      const forced = unitOf(direct, forcedMain(uniforms[0], layers, from));
      return streamOf(merged([forced], unitOf(tail, uniforms[units])), from);
    },
  };
}

/** The Ziggurat of Marsaglia and Tsang (2000), with the trapezoidal wedges of Edrees and others (2009). */
export const ziggurat: GeneratorKind = {
  name: "ziggurat",
  distribution: "gaussian",
  settings: {
    layers: { type: "integer", least: 128, most: 512, usual: USUAL.layers },
    form: { type: "choice", choices: FORMS, usual: USUAL.form },
    units: { type: "integer", least: 1, most: MOST_UNITS, usual: USUAL.units },
  },
  build({ layers = USUAL.layers, form = USUAL.form, units = USUAL.units }, target) {
    if (!LAYER_COUNTS.includes(Number(layers))) {
      throw invalid(`a Ziggurat cannot have ${layers} layers`, { help: "set `layers` to 128, 256 or 512" });
    }
    return buildZiggurat(Number(layers), `${form}`, Number(units), target);
  },
  candidates({ accuracy, tailReach = 0, streams = 1 }) {
    const { r } = layersOf(USUAL.layers);
    if (accuracy !== undefined || tailReach > r + (32 * Math.LN2) / r) return [];
    return FORMS.map((form) => ({ layers: USUAL.layers, form, units: Math.min(streams, MOST_UNITS) }));
  },
};
