import { batchWrapperArea } from "../../emit/axi-area.js";
import { DesignFolder } from "../../emit/folder.js";
import { PRELOAD_FILE } from "../../emit/host/preload.js";
import { withMargin } from "../../estimators/margin.js";
import { exceeded } from "../../estimators/resources.js";
import { Rational } from "../../numbers/rational.js";
import { overBudget } from "../../precision/refusals.js";
import { emitMixerBench } from "../../random/vectors/bench.js";
import { type ElementRounding, roundingOf } from "../../random/vectors/contents.js";
import { elementWords, hardwareOf, type Mixer, type MixerHardware, mixerOf } from "../../random/vectors/mixer.js";
import { emitMixer } from "../../random/vectors/top.js";
import { type Diagnostic, infeasible, invalid } from "../../spec/diagnostic.js";
import { whole } from "../../spec/suggest.js";
import type { App, Context, Drawing } from "../app.js";
import { hostRun } from "../host-run.js";
import { singleTopDesign } from "../single-top.js";
import { approximate } from "./approximate.js";
import { ELEMENT, hostOf, readVectors, shapeText } from "./host.js";
import type { VectorSpec } from "./population.js";
import { type CovarianceSpec, readVectorSpec } from "./schema.js";

/** A simulation's results are held in memory, first as text. */
const [MOST_SIMULATED_ELEMENTS, MOST_SIMULATED_CHARACTERS] = [2 ** 23, 2 ** 28];
/** From here on, optimising the simulation repays its time. */
const LONG_RUN_ELEMENTS = 200_000;
/** Rounding that may reach this share of an element's standard deviation is worth a warning. */
const NOTABLE_ROUNDING = 0.05;

export const multivariateGaussianApp: App<CovarianceSpec> = {
  read: readVectorSpec,

  build(spec, context) {
    const { target, seed } = spec;
    const { mixing, describe } = approximate(spec);
    const hardware = withinBudget(spec, mixerOf(mixing, spec.mean, target));
    const approximation = describe();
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
      warnings: roundingWarnings(spec, roundings),
    });
  },

  inputColumns: () => [],

  draw: drawingOf,

  runModel(spec, input) {
    const { columns, rows } = drawingOf(spec);
    return { columns, rows: rows(input.rows.length) };
  },

  prepareRtlRun(spec, input, context) {
    const hardware = withinBudget(spec, mixerFor(spec));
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
      optimise: count * size >= LONG_RUN_ELEMENTS,
      parse: (output) => readVectors(output, spec.names, format, count),
    };
  },
};

const mixerFor = (spec: CovarianceSpec): Mixer => mixerOf(approximate(spec).mixing, spec.mean, spec.target);

function withinBudget({ name, target }: VectorSpec, mixer: Mixer): MixerHardware {
  const hardware = hardwareOf(mixer, target);
  const needed = withMargin(hardware.estimate, target.device);
  if (exceeded(needed, target.budget).length === 0) return hardware;
  throw infeasible(overBudget(name, needed, target.budget).diagnostics[0].message, {
    help: "lower `multipliers` or the coefficients' width, or raise the budget, which also pays for the Box-Muller generator",
  });
}

function emit({ name, seed, names }: VectorSpec, hardware: MixerHardware, context: Context) {
  const folder = new DesignFolder(context.readAsset);
  const top = emitMixer(folder, name, hardware, seed);
  return { folder, top, host: hostOf(folder, top, hardware, names) };
}

function drawingOf(spec: CovarianceSpec): Drawing {
  const mixer = withinBudget(spec, mixerFor(spec));
  const [stream, { size }, { fraction }] = [mixer.stream(spec.seed), mixer.shape, mixer.contents.format];
  return {
    columns: spec.names,
    rows(count) {
      const values = elementWords(mixer, stream, count).map((word) => Rational.fixed(word, fraction));
      return Array.from({ length: count }, (_, row) => values.slice(row * size, (row + 1) * size));
    },
  };
}

function roundingWarnings({ names }: VectorSpec, roundings: readonly ElementRounding[]): Diagnostic[] {
  const at = roundings.findIndex(({ bound, deviation }) => deviation > 0 && bound > NOTABLE_ROUNDING * deviation);
  if (at < 0) return [];
  const [bound, deviation] = [roundings[at].bound, roundings[at].deviation].map((value) => value.toPrecision(2));
  return [
    {
      severity: "warning",
      message: `rounding may move \`${names[at]}\` by ${bound}, and its standard deviation is only about ${deviation}`,
      help: "all elements share one binary point; give them in units that bring their variances closer",
    },
  ];
}
