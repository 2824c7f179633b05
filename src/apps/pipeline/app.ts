import { emitConfigurationBench } from "../../emit/configuration-bench.js";
import type { DesignFile } from "../../emit/design-file.js";
import { DesignFolder } from "../../emit/folder.js";
import { hostFiles } from "../../emit/host/host.js";
import { toolScripts } from "../../emit/tool-scripts.js";
import { mapResources } from "../../estimators/resources.js";
import { designPlan, winningConfigurations } from "../../partition/plan.js";
import { scheduleAt, storeSchedule } from "../../partition/schedule.js";
import { summaryLines } from "../../partition/text.js";
import { invalid } from "../../spec/diagnostic.js";
import type { App, RowStream } from "../app.js";
import { checkGridRows, countedItems, describeGrid, gridLines } from "../grids.js";
import { hostRun } from "../host-run.js";
import {
  boundText,
  describeDatapath,
  describeSpec,
  describeTarget,
  firstLines,
  resourcesText,
  titleLine,
  userCostsLines,
} from "../report.js";
import { runWhole } from "../row-stream.js";
import { describeStages, type OwnedStages, slowestStageLines, stageLines } from "../stages.js";
import { callsOf, flowsOf } from "./flows.js";
import { checkFunctions, compileFunctions } from "./functions.js";
import { hostPipeline, loadableConfigurations } from "./host.js";
import { engineModels } from "./model.js";
import { type PlannedPipeline, planPipeline } from "./planning.js";
import { kernelOf, programInputs } from "./ranges.js";
import { pipelineRows } from "./rows.js";
import { type PipelineSpec, readPipelineSpec } from "./schema.js";
import { testVectors } from "./test-vectors.js";
import { describeConfiguration, emitTops } from "./tops.js";
import { checkRunWork } from "./work.js";

const SUMMARY_OUTPUTS = 5;

export const pipelineApp: App<PipelineSpec> = {
  read: readPipelineSpec,

  check: checkFunctions,

  build(spec, context) {
    const planned = planPipeline(spec, compileFunctions(spec, true));
    const { plan, engines, storage, warnings } = planned;
    const winners = firstBlock(spec) ? winningConfigurations(plan) : loadableConfigurations(plan);
    const folder = new DesignFolder(context.readAsset);
    const tops = emitTops(folder, spec.name, planned, firstBlock(spec) ? [] : winners);
    const modelOf = engineModels(engines);
    const testBenches = [...tops.values()].map((top) =>
      emitConfigurationBench(folder, top, testVectors(top, modelOf, lengthOf(spec))),
    );
    folder.files.set("schedule.json", `${JSON.stringify(storeSchedule(plan), null, 2)}\n`);
    const host = tops.size > 0 ? hostPipeline(folder, spec, planned, tops, lengthOf(spec)) : undefined;

    const described = winners.map((each, at) =>
      describeConfiguration(each, tops.get(each.name), engines, spec.target.device, host?.configurations[at].wrapper),
    );
    const [{ top = null, files = [], estimate, wrapper }] = described;
    const bestCount = plan.best.configurations.length;
    const description: DesignFile = {
      ...describeSpec(spec),
      top,
      files,
      estimate,
      wrapper,
      testBenches,
      plan: {
        ...designPlan(plan),
        configurations: described.slice(0, bestCount),
        otherConfigurations: described.slice(bestCount),
      },
      grid: describeGrid(spec.grid, lengthOf(spec)),
      arrays: Object.fromEntries(storage.arrays),
      functions: Object.fromEntries(
        [...engines].map(([name, { datapath }]) => [
          name,
          { estimate: datapath.estimate, ...describeDatapath(datapath), length: lengthOf(spec, [name]) },
        ]),
      ),
    };
    return {
      description,
      files: new Map([
        ...folder.files,
        ...(host ? hostFiles(host, context) : []),
        ...toolScripts(description, describeTarget(spec.target.device)),
      ]),
      summary: summarise(spec, planned),
      stageReport: stageLines(stagesOf(engines), spec.target.clockHertz),
      warnings,
    };
  },

  inputColumns(spec) {
    const block = firstBlock(spec);
    if (!block) return programInputs(spec, flowsOf(spec.program));
    throw invalid(`this pipeline cannot run: \`${block.name}\` is a block, known only by its cost`, {
      span: block.span,
      help: "give it `inputs` and `outputs` in place of `cost`, or use `build` and `schedule` for the plan alone",
    });
  },

  mostRows(spec) {
    const count = lengthOf(spec);
    return count === undefined ? undefined : { count, key: "size" };
  },

  checkRows({ grid, program }, rows) {
    checkGridRows(grid, rows);
    checkRunWork(program, rows);
  },

  runModel: (spec, input) => runWhole(startModel(spec), input),

  startModel,

  prepareRtlRun(spec, input, context) {
    const planned = planPipeline(spec, compileFunctions(spec, false));
    const best = scheduleAt(storeSchedule(planned.plan), Math.max(1, input.rows.length));
    const folder = new DesignFolder(context.readAsset);
    const tops = emitTops(folder, spec.name, planned, loadableConfigurations(planned.plan));
    const host = hostPipeline(folder, spec, planned, tops, lengthOf(spec));
    const loaded = best.configurations.map(({ name }) => name);
    return { ...hostRun(host, folder.files, loaded, input, context), warnings: planned.warnings };
  },
};

function startModel(spec: PipelineSpec): RowStream {
  return pipelineRows(spec, planPipeline(spec, compileFunctions(spec, false)));
}

/** Only feedback and a count of planes limit the items in a stream: other functions work beyond the planned sizes. */
function lengthOf(spec: PipelineSpec, names = [...spec.functions.keys()]): number | undefined {
  const kernels = names.flatMap((name) => kernelOf(spec, name) ?? []);
  const limits = kernels.flatMap((kernel) => countedItems(kernel) ?? (kernel.states?.length ? spec.size.max : []));
  return limits.length > 0 ? Math.min(...limits) : undefined;
}

function firstBlock(spec: PipelineSpec) {
  const call = callsOf(spec.program).find((each) => !kernelOf(spec, each.function));
  return call && spec.functions.get(call.function);
}

function stagesOf(engines: PlannedPipeline["engines"]): OwnedStages[] {
  return [...engines].map(([owner, { datapath }]) => ({ owner, stages: describeStages(datapath.pipeline) }));
}

function summarise(spec: PipelineSpec, { plan, engines }: PlannedPipeline): string[] {
  const outputs = [...engines].flatMap(([name, { datapath }]) => {
    const { comparison } = datapath;
    const area = comparison?.uniformArea
      ? `; estimated area ${(comparison.area / comparison.uniformArea).toFixed(2)} of uniform`
      : "";
    return datapath.outputs.map(
      (output, at) => `  ${name}.${output.name}: ${boundText(output)}${at === 0 ? area : ""}`,
    );
  });
  const block = firstBlock(spec);
  const most = mapResources((kind) => Math.max(...plan.best.configurations.map(({ estimate }) => estimate[kind])));
  return [
    titleLine(spec),
    ...gridLines(spec.grid),
    ...(outputs.length > 0 ? ["Outputs, for one call:", ...firstLines(outputs, SUMMARY_OUTPUTS)] : []),
    ...summaryLines(plan),
    ...slowestStageLines(stagesOf(engines), spec.target.clockHertz),
    `Estimated resources, at most: ${resourcesText(most, spec.target.budget)}`,
    ...userCostsLines(spec),
    ...(block ? [`No Verilog: \`${block.name}\` is a block, known only by its cost`] : []),
  ];
}
