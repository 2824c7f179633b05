import { CircuitBuilder } from "../../circuit/builder.js";
import { pipeline } from "../../circuit/pipeliner.js";
import type { Engine } from "../../emit/engine.js";
import { offsetsOf } from "../../emit/taps.js";
import { withRamLines } from "../../emit/window-area.js";
import type { Target } from "../../estimators/device.js";
import { mapResources } from "../../estimators/resources.js";
import { delayModel } from "../../estimators/timing.js";
import type { Kernel } from "../../kernel/kernel.js";
import { convert } from "../../operators/convert.js";
import { compileKernel } from "../../precision/compile.js";
import type { Datapath } from "../../precision/datapath.js";
import { type Diagnostic, infeasible } from "../../spec/diagnostic.js";
import { slowestLoop } from "../kernel/fit.js";
import { megahertzText } from "../report.js";
import { callsOf, flowsOf } from "./flows.js";
import { checkRanges, kernelOf, programInputs } from "./ranges.js";
import { reusingDatapath } from "./recent-kernels.js";
import type { PipelineSpec } from "./schema.js";
import { chooseStorage, type Storage } from "./storage.js";

export interface CompiledFunctions {
  /** Of the kernels that run. They have no input registers until a plan says how they are joined. */
  readonly engines: ReadonlyMap<string, Engine>;
  readonly storage: Storage;
  readonly warnings: readonly Diagnostic[];
}

function buildEngine(name: string, kernel: Kernel, datapath: Datapath, storage: Storage, target: Target): Engine {
  const inputs = datapath.inputs
    .map((input, index) => ({ name: input.name, index, ...storage.input({ function: name, index }) }))
    .filter((input) => offsetsOf(datapath, input.name).length > 0);
  const outputs = datapath.outputs.map((output, index) => ({
    name: output.name,
    index,
    format: storage.output({ function: name, index }),
  }));

  const builder = new CircuitBuilder();
  for (const stored of inputs) {
    const { format, words } = datapath.inputs[stored.index];
    builder.origin = {
      name: stored.name,
      description: "rounding and clamping",
      span: kernel.inputs[stored.index].span,
    };
    const word = builder.input(`${stored.name} stored`, stored.words, stored.format);
    builder.output(
      `${stored.name} converted`,
      convert(builder, word, stored.format.fraction - format.fraction, words),
      format,
    );
  }
  const converter = pipeline(builder.finish(), delayModel(target.device), target.clockHertz);
  return { name, datapath, inputs, outputs, converter, inputRegisters: 0 };
}

function calledKernels(spec: PipelineSpec): (readonly [string, Kernel])[] {
  const called = new Set(callsOf(spec.program).map((call) => call.function));
  return [...spec.functions.keys()].flatMap((name) => {
    const kernel = kernelOf(spec, name);
    return kernel && called.has(name) ? [[name, kernel] as const] : [];
  });
}

function compilerFor({ target, platform }: PipelineSpec, compare: boolean) {
  const budget = mapResources((kind) => Math.max(0, target.budget[kind] - platform.infrastructure[kind]));
  // The planner refuses a lane that does not fit, and it counts the shell too.
  const options = { goal: "lanes", compare, allowOverBudget: true } as const;
  return (kernel: Kernel, clockHertz = target.clockHertz) => {
    const own = { ...target, budget, clockHertz };
    const datapath = reusingDatapath(kernel, own, compare, () => compileKernel(kernel, own, options));
    return withRamLines(datapath, { ...target, budget }, "many");
  };
}

/** Checks what passes between calls. Only a producer with no absolute limit is compiled, for its bound. */
export function checkFunctions(spec: PipelineSpec): Diagnostic[] {
  const flows = flowsOf(spec.program);
  programInputs(spec, flows);
  const compile = compilerFor(spec, false);
  const unlimited = calledKernels(spec).filter(([name, { outputs }]) =>
    flows.some(({ producer }) => producer?.function === name && !outputs[producer.index].error),
  );
  return checkRanges(spec, new Map(unlimited.map(([name, kernel]) => [name, compile(kernel)])), flows);
}

/** Compiles each kernel, checks what passes between calls, and chooses how arrays are stored. */
export function compileFunctions(spec: PipelineSpec, compare: boolean): CompiledFunctions {
  const { target } = spec;
  const flows = flowsOf(spec.program);
  const columns = programInputs(spec, flows);
  const [kernels, compile] = [calledKernels(spec), compilerFor(spec, compare)];
  const datapaths = new Map(kernels.map(([name, kernel]) => [name, compile(kernel)]));
  const slowLoops = kernels.flatMap(([name, kernel]) => {
    const loop = slowestLoop(datapaths.get(name) as Datapath, (clockHertz) => compile(kernel, clockHertz));
    return loop ? { name, ...loop } : [];
  });
  const [slowest] = slowLoops.sort((a, b) => a.closingHertz - b.closingHertz);
  if (slowest) {
    const { name, origin, interval, closingHertz } = slowest;
    throw infeasible(`the loop through \`${origin.name}\` in \`${name}\` needs ${interval} clocks for each item`, {
      span: origin.span ?? target.clockSpan,
      label: "a pipeline's functions take an item every clock",
      help: `set \`clock\` to ${megahertzText(closingHertz)} or less, or build \`${name}\` alone as a kernel`,
    });
  }
  const warnings = checkRanges(spec, datapaths, flows);
  const storage = chooseStorage(spec, datapaths, flows, columns);
  const engines = kernels.map(([name, kernel]) =>
    buildEngine(name, kernel, datapaths.get(name) as Datapath, storage, target),
  );
  return { engines: new Map(engines.map((engine) => [engine.name, engine])), storage, warnings };
}
