import { batchWrapperArea } from "../../emit/axi-area.js";
import { DesignFolder } from "../../emit/folder.js";
import { PRELOAD_FILE } from "../../emit/host/preload.js";
import { withMargin } from "../../estimators/margin.js";
import { exceeded } from "../../estimators/resources.js";
import { Rational } from "../../numbers/rational.js";
import { overBudget } from "../../precision/refusals.js";
import type { Generator } from "../../random/generator.js";
import { emitMixerBench } from "../../random/vectors/bench.js";
import { roundingOf } from "../../random/vectors/contents.js";
import { elementWords, hardwareOf, type MixerHardware, mixerOf, normalsFor } from "../../random/vectors/mixer.js";
import { emitMixer } from "../../random/vectors/top.js";
import { infeasible, invalid } from "../../spec/diagnostic.js";
import { whole } from "../../spec/suggest.js";
import type { App, Context, Drawing } from "../app.js";
import { hostRun } from "../host-run.js";
import { singleTopDesign } from "../single-top.js";
import { type Approximated, approximate } from "./approximate.js";
import { ELEMENT, hostOf, readVectors, shapeText } from "./host.js";
import type { VectorSpec } from "./population.js";
import { type Mixed, scaleWarnings, widenedForSmall } from "./scales.js";
import { type CovarianceSpec, readVectorSpec } from "./schema.js";

/** A simulation's results are held in memory, first as text. */
const [MOST_SIMULATED_ELEMENTS, MOST_SIMULATED_CHARACTERS] = [2 ** 23, 2 ** 28];
/** From here on, optimising the simulation repays its time. */
const LONG_RUN_ELEMENTS = 200_000;

export const multivariateGaussianApp: App<CovarianceSpec> = {
  read: readVectorSpec,

  build(spec, context) {
    const { target, seed } = spec;
    const mixed = mixedFor(spec);
    const hardware = mixed.mixer;
    const approximation = mixed.approximated.describe();
    const { shape, contents, layout, normals, estimate, startClocks } = hardware;
    const { folder, top, host } = emit(spec, hardware, context);
    const roundings = roundingOf(shape, contents, normals.format.fraction);
    const roundingBound = roundings.reduce((most, { bound }) => Math.max(most, bound), 0);
    return singleTopDesign(spec, context, {
      folder,
      top,
      host,
      estimate,
      wrapperEstimate: batchWrapperArea(layout.beatBits, contents.format.width + 1, target.device),
      described: {
        testBenches: [emitMixerBench(folder, top, hardware, seed)],
        ports: [{ name: ELEMENT, port: "out_data", direction: "out", ...contents.format }],
        covariance: approximation.description,
        mixer: {
          shape: shapeText(hardware),
          seed: `${seed}`,
          startClocks,
          roundingBound,
          generatorEstimate: normals.estimate,
        },
      },
      summary: [
        ...approximation.summary,
        `Output: an element of ${contents.format.width} bits each clock, the first within ${startClocks} clocks of a reset`,
        `Rounding in the data path: unbiased, at most ${roundingBound.toPrecision(2)} in an element, so of variance under ${(roundingBound ** 2).toPrecision(2)} (proved)`,
        `Coefficients: host/${PRELOAD_FILE}; the host's --load takes that of another matrix without synthesis`,
      ],
      warnings: scaleWarnings(spec, mixed),
    });
  },

  inputColumns: () => [],

  draw: drawingOf,

  runModel(spec, input) {
    const { columns, rows, warnings } = drawingOf(spec);
    return { columns, rows: rows(input.rows.length), warnings };
  },

  prepareRtlRun(spec, input, context) {
    const mixed = mixedFor(spec);
    const hardware = mixed.mixer;
    const [count, { size }, { format }] = [input.rows.length, hardware.shape, hardware.contents];
    const characters = 3 + Math.max(format.width, Math.abs(format.fraction));
    const most = Math.floor(Math.min(MOST_SIMULATED_ELEMENTS, MOST_SIMULATED_CHARACTERS / characters) / size);
    if (count > most) {
      throw invalid(`--engine rtl makes at most ${whole(most)} of these vectors`, {
        help: "the model gives the same rows, without limit",
      });
    }
    const { folder, top, host } = emit(spec, hardware, context);
    return {
      ...hostRun(host, folder.files, [top.name], input, context),
      warnings: scaleWarnings(spec, mixed),
      optimise: count * size >= LONG_RUN_ELEMENTS,
      parse: (output) => readVectors(output, spec.names, format, count),
    };
  },
};

/** Where DSP blocks are short, logic takes their place: first in the generator, and then in the mixing too. */
function mixedFor(spec: CovarianceSpec): Mixed {
  const { name, target, mean } = spec;
  const inLogic = { ...target, budget: { ...target.budget, dsp: 0 } };
  const needs = ({ mixer }: Mixed) => withMargin(mixer.estimate, target.device);
  const shortOf = (mixed: Mixed) => exceeded(needs(mixed), target.budget);
  const mixedWith = (approximated: Approximated, normals: Generator, mixingIn = target): Mixed => ({
    approximated,
    mixer: hardwareOf(mixerOf(approximated.mixing, mean, target, normals), mixingIn),
  });
  const fitting = (mixed: Mixed) => {
    if (!shortOf(mixed).includes("dsp")) return shortOf(mixed).length === 0 ? mixed : undefined;
    const normals = normalsFor(inLogic);
    return [target, inLogic]
      .map((mixingIn) => mixedWith(mixed.approximated, normals, mixingIn))
      .find((each) => shortOf(each).length === 0);
  };
  const usual = mixedWith(approximate(spec), normalsFor(target));
  const wider = widenedForSmall(spec, usual);
  const mixed = (wider && fitting(mixedWith(wider, usual.mixer.normals))) ?? fitting(usual);
  if (mixed) return mixed;
  throw infeasible(overBudget(name, needs(usual), target.budget).diagnostics[0].message, {
    help: "lower `multipliers` or the coefficients' width, or raise the budget, which also pays for the Box-Muller generator",
  });
}

function emit({ name, seed, names }: VectorSpec, hardware: MixerHardware, context: Context) {
  const folder = new DesignFolder(context.readAsset);
  const top = emitMixer(folder, name, hardware, seed);
  return { folder, top, host: hostOf(folder, top, hardware, names) };
}

function drawingOf(spec: CovarianceSpec): Drawing {
  const mixed = mixedFor(spec);
  const mixer = mixed.mixer;
  const [stream, { size }, { fraction }] = [mixer.stream(spec.seed), mixer.shape, mixer.contents.format];
  return {
    columns: spec.names,
    warnings: scaleWarnings(spec, mixed),
    rows(count) {
      const values = elementWords(mixer, stream, count).map((word) => Rational.fixed(word, fraction));
      return Array.from({ length: count }, (_, row) => values.slice(row * size, (row + 1) * size));
    },
  };
}
