import { sumWrapperArea } from "../../emit/axi-area.js";
import { wrapSums } from "../../emit/axi-cores.js";
import { DesignFolder } from "../../emit/folder.js";
import { areaOf } from "../../emit/sums/area.js";
import { emitSumBench } from "../../emit/sums/bench.js";
import { sumModel } from "../../emit/sums/model.js";
import type { SumEngine } from "../../emit/sums/sum-engine.js";
import { timingOf } from "../../emit/sums/timing.js";
import { emitSumTop } from "../../emit/sums/top.js";
import { ADDER_COSTS } from "../../kernel/hoisting.js";
import { wordsSent } from "../../precision/host/words.js";
import { counted } from "../../spec/suggest.js";
import type { App, Context, RowStream } from "../app.js";
import { problemColumns, problemHost, problemRows, problemRun } from "../problems.js";
import { describeDatapath } from "../report.js";
import { runWhole } from "../row-stream.js";
import { singleTopDesign } from "../single-top.js";
import { describeQuadrature, quadratureLines } from "./describe.js";
import { integratorOf } from "./integrator.js";
import { drawSamples, statedSample } from "./samples.js";
import { type QuadratureSpec, readQuadratureSpec } from "./schema.js";
import { searchDesigns } from "./search.js";
import { Trials } from "./trials.js";
import { UnitForm } from "./unit-form.js";

const BENCH_SAMPLES = 4;
/** More would only take longer to compile: a simulator does one core's work at a time. */
const SIMULATED_CORES = 2;

export const quadratureApp: App<QuadratureSpec> = {
  read: readQuadratureSpec,

  check({ integral }) {
    new UnitForm(integral).cut(ADDER_COSTS.float);
    return [];
  },

  build(spec, context) {
    const { target } = spec;
    const { trials, result, integrand, engine, task, cores } = fit(spec, context);
    const { folder, top, wrapper, options } = emit(spec, engine, cores, context);
    const problems = [statedSample(spec.integral.parameters), ...drawSamples(spec, 0).slice(0, BENCH_SAMPLES)];
    const quadrature = describeQuadrature(trials, result, engine);
    const sent = problems.map((values) => wordsSent(task, values));
    const datapath = describeDatapath(integrand.datapath);
    return singleTopDesign(spec, context, {
      folder,
      top,
      host: problemHost(task, wrapper, options),
      estimate: areaOf(engine, cores, target.device),
      wrapperEstimate: sumWrapperArea(engine, target.device),
      described: {
        testBenches: [emitSumBench(folder, top, sent)],
        ports: [...top.ports],
        ...datapath,
        // The datapath's bounds are those of one term, and no bound on an integral is proved.
        outputs: undefined,
        quadrature,
      },
      stages: [{ stages: datapath.stages ?? [] }],
      summary: quadratureLines(quadrature),
    });
  },

  inputColumns: ({ integral }) => problemColumns(integral.parameters),

  runModel: (spec, input, context) => runWhole(startModel(spec, context), input),

  startModel,

  prepareRtlRun(spec, input, context) {
    const { engine, task, cores } = fit(spec, context);
    const simulated = Math.min(cores, SIMULATED_CORES, Math.max(1, input.rows.length));
    const notes =
      simulated < cores ? [`simulating ${counted(simulated, "core")}, not ${cores}; the results are the same`] : [];
    const { folder, wrapper, options } = emit(spec, engine, simulated, context);
    return problemRun(task, wrapper, folder.files, input, context, { ...options, notes, optimise: true });
  },
};

function fit(spec: QuadratureSpec, context: Context) {
  const trials = new Trials(spec, context);
  const result = searchDesigns(trials);
  const { precision, density } = result.best;
  const integrand = trials.integrand(precision);
  const cores = trials.cores(precision, density).lanes;
  return { trials, result, integrand, cores, ...integratorOf(trials.form, integrand, density) };
}

function emit({ name, target }: QuadratureSpec, engine: SumEngine, cores: number, context: Context) {
  const folder = new DesignFolder(context.readAsset);
  const top = emitSumTop(folder, name, engine, cores, target.device);
  return {
    folder,
    top,
    wrapper: wrapSums(folder, top),
    options: { quietClocks: timingOf(engine, cores).latencyClocks },
  };
}

function startModel(spec: QuadratureSpec, context: Context): RowStream {
  const { engine, task } = fit(spec, context);
  const model = sumModel(engine);
  return problemRows(task, (sent) => model(sent).map((word) => [word]), context);
}
