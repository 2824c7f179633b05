import { columnWrapperArea } from "../../emit/axi-area.js";
import { wrapColumns } from "../../emit/axi-cores.js";
import { areaOf } from "../../emit/columns/area.js";
import { emitColumnBench } from "../../emit/columns/bench.js";
import type { Split } from "../../emit/columns/column-engine.js";
import { columnModel } from "../../emit/columns/model.js";
import { chooseSplit } from "../../emit/columns/split.js";
import { timingOf } from "../../emit/columns/timing.js";
import { emitColumnTop } from "../../emit/columns/top.js";
import { DesignFolder } from "../../emit/folder.js";
import { faultOf } from "../../precision/host/conditions.js";
import { wordsSent } from "../../precision/host/words.js";
import { invalid } from "../../spec/diagnostic.js";
import { counted } from "../../spec/suggest.js";
import type { App, Context, RowStream } from "../app.js";
import { checkProblems, problemColumns, problemHost, problemRows, problemRun } from "../problems.js";
import { describeDatapath } from "../report.js";
import { runWhole } from "../row-stream.js";
import { singleTopDesign } from "../single-top.js";
import { describeSolver, solverLines, stagesOf } from "./describe.js";
import { estimateDiscretisation } from "./discretisation.js";
import { chooseGrid } from "./grid-choice.js";
import { Instance } from "./instance.js";
import { sampledProblems } from "./parameter-sets.js";
import { coefficientParameters, place } from "./placement.js";
import { type FiniteDifferenceSpec, readFiniteDifferenceSpec } from "./schema.js";
import { proveWithRoom, type Solver } from "./solver.js";
import { compareReconfiguration, solverFor } from "./specialised.js";
import { isAccepted, statedValues } from "./task.js";

const BENCH_PROBLEMS = 5;
/** More would only take longer to compile: a simulator does one lane's work at a time. */
const SIMULATED = { cores: 2, lanes: 4 };

const CUT_SHORT = {
  severity: "warning",
  message: "the search for a grid reached its limit of work, so a smaller grid may meet the tolerance too",
  help: "narrow the ranges round the grid that was found",
} as const;

export const finiteDifferenceApp: App<FiniteDifferenceSpec> = {
  read: readFiniteDifferenceSpec,

  check({ scheme, grid: { points, steps } }) {
    if (points[0] === points[1] && steps[0] === steps[1])
      proveWithRoom(new Instance(scheme, { points: points[0], steps: steps[0] }));
    return [];
  },

  build(spec, context) {
    const { target } = spec;
    const { chosen, solver, split } = fit(spec);
    const { engine, task, circuits } = solver;
    const fault = faultOf(task, statedValues(task));
    if (fault) throw invalid(`with the stated values, ${fault.message}`, { span: spec.grid.span, ...fault });
    const { folder, top, wrapper, options } = emit(spec, solver, split, context);
    const sampled = sampledProblems(task);
    const problems = sampled.filter((values) => isAccepted(task, values));
    const estimates =
      chosen.estimates ?? estimateDiscretisation({ ...chosen.scheme, parameters: task.parameters }, chosen.grid);
    const finiteDifference = describeSolver(solver, split, estimates, target.clockHertz);
    const comparison = compareReconfiguration(spec, chosen, solver);
    if (spec.reconfiguration?.portfolio && !spec.specialise)
      checkProblems(task, spec.reconfiguration.portfolio, context);
    const sent = problems.slice(0, BENCH_PROBLEMS).map((values) => wordsSent(task, values));
    return singleTopDesign(spec, context, {
      folder,
      top,
      host: problemHost(task, wrapper, options),
      estimate: areaOf(engine, split, target.device),
      wrapperEstimate: columnWrapperArea(engine, target.device),
      described: {
        testBenches: [emitColumnBench(folder, top, sent)],
        ports: [...top.ports],
        ...describeDatapath(circuits.rules[0]),
        outputs: Object.fromEntries(
          solver.outputs.map(({ name, errorBound, errorLimit }) => [name, { errorBound, errorLimit }]),
        ),
        finiteDifference,
        reconfiguration: comparison?.description,
      },
      stages: stagesOf(engine),
      otherFiles: comparison?.files,
      summary: solverLines(solver, finiteDifference, { count: sampled.length, accepted: problems.length }),
      closingLines: comparison?.summary,
      warnings: chosen.isCutShort ? [{ ...CUT_SHORT, span: spec.grid.span }] : [],
    });
  },

  inputColumns({ scheme, grid, float, specialise }) {
    const size = { points: grid.points[0], steps: grid.steps[0] };
    const general = new Instance(scheme, size);
    const fixed = specialise ? coefficientParameters(general, place(general, float !== undefined)) : [];
    return problemColumns(new Instance(scheme, size, fixed).parameters);
  },

  runModel: (spec, input, context) => runWhole(startModel(spec, context), input),

  startModel,

  prepareRtlRun(spec, input, context) {
    const { solver, split } = fit(spec);
    const simulated = {
      ...split,
      cores: Math.min(split.cores, SIMULATED.cores),
      lanes: Math.min(split.lanes, SIMULATED.lanes),
    };
    const shape = ({ cores, lanes }: Split) => `${counted(cores, "core")} of ${counted(lanes, "lane")}`;
    const notes =
      shape(simulated) === shape(split)
        ? []
        : [`simulating ${shape(simulated)}, not ${shape(split)}; the results are the same`];
    const { folder, wrapper, options } = emit(spec, solver, simulated, context);
    return problemRun(solver.task, wrapper, folder.files, input, context, { ...options, notes, optimise: true });
  },
};

function fit(spec: FiniteDifferenceSpec) {
  const chosen = chooseGrid(spec);
  const solver = solverFor(spec, chosen, spec.specialise);
  return { chosen, solver, split: chooseSplit(solver.engine, spec.target, spec.goal, spec.split) };
}

function emit({ name }: FiniteDifferenceSpec, { engine }: Solver, split: Split, context: Context) {
  const folder = new DesignFolder(context.readAsset);
  const top = emitColumnTop(folder, name, engine, split);
  const options = { quietClocks: timingOf(engine, split).latencyClocks };
  return { folder, top, wrapper: wrapColumns(folder, top), options };
}

function startModel(spec: FiniteDifferenceSpec, context: Context): RowStream {
  const { engine, task } = fit(spec).solver;
  const model = columnModel(engine);
  return problemRows(task, (sent) => [model(sent)], context);
}
