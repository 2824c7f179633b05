import { withMargin } from "../../estimators/margin.js";
import { addResources, exceeded, NO_RESOURCES } from "../../estimators/resources.js";
import type { Plan } from "../../partition/plan.js";
import { planReconfiguration } from "../../partition/planner.js";
import type { FunctionProperties } from "../../partition/problem.js";
import { overBudget } from "../../precision/refusals.js";
import { stageAreas } from "../../random/particles/area.js";
import type { ParticleEngine } from "../../random/particles/particle-engine.js";
import { resultsOf, weightFormat } from "../../random/particles/words.js";
import type { Call } from "../../rdfg/program.js";
import { PipewrightError } from "../../spec/diagnostic.js";
import { counted } from "../../spec/suggest.js";
import type { FilterSpec } from "./schema.js";

const call = (name: string, inputs: string[], outputs: string[]): Call => ({
  kind: "call",
  function: name,
  inputs,
  outputs,
});

/**
 * One step, in the hardware's order. Resampling needs the sum of all the weights, and weighting the largest of all the
 * log-likelihoods, so each starts a pass, and the stage after it streams from it.
 */
const STEP = [
  call("resampling", ["particles", "weights"], ["parents"]),
  call("generation", ["parents"], ["particles", "scores"]),
  call("weighting", ["scores"], ["weights"]),
  call("grouping", ["particles", "weights"], ["means"]),
];
const WAITS_FOR_ALL = ["resampling", "weighting"];

function planStages({ particles, steps, platform, target }: FilterSpec, engine: ParticleEngine): Plan {
  const { shared, ...stages } = stageAreas(engine);
  const functions = Object.entries(stages).map(([name, area]): [string, FunctionProperties] => [
    name,
    {
      window: [0, WAITS_FOR_ALL.includes(name) ? particles - 1 : 0],
      fixed: NO_RESOURCES,
      perLane: withMargin(area, target.device),
      // The resampler gives one particle a clock.
      maxLanes: 1,
    },
  ]);
  const bitsOf = (formats: readonly { width: number }[]) => formats.reduce((sum, { width }) => sum + width, 0);
  const stateBits = bitsOf(engine.state.map(({ format }) => format));
  return planReconfiguration({
    program: [{ kind: "repeat", count: steps, body: STEP }],
    results: ["means"],
    functions: new Map(functions),
    itemBits: new Map([
      ["particles", stateBits],
      ["parents", stateBits],
      ["scores", bitsOf(resultsOf(engine.logLikelihood))],
      ["weights", weightFormat(engine).width],
      // A few words a step, which is as near to nothing a particle as an array can be.
      ["means", 1],
    ]),
    budget: target.budget,
    budgetSpan: target.budgetSpan,
    clockHertz: target.clockHertz,
    platform: { ...platform, infrastructure: withMargin(shared, target.device) },
    size: { range: [particles, particles], value: particles },
    lanes: "per-function",
    equalStreamLanes: true,
  });
}

/** Refuses a filter whose static design does not fit, since no other is emitted. */
export function planFilter(spec: FilterSpec, engine: ParticleEngine): Plan {
  const { name, target, particlesSpan } = spec;
  const needed = addResources(...Object.values(stageAreas(engine)).map((area) => withMargin(area, target.device)));
  if (exceeded(needed, target.budget).length === 0) return planStages(spec, engine);
  const { kind, diagnostics } = overBudget(name, needed, target.budget);
  const help = `lower \`particles\`, allow more error, or raise the budget. ${reconfiguringText(spec, engine)}`;
  throw new PipewrightError(
    kind,
    diagnostics.map((each) => ({ ...each, span: target.budgetSpan ?? particlesSpan, help })),
  );
}

function reconfiguringText(spec: FilterSpec, engine: ParticleEngine): string {
  try {
    const { configurations } = planStages(spec, engine).best;
    return `The stages would fit in ${counted(configurations.length, "configuration")}, but only the static design becomes Verilog`;
  } catch (failure) {
    if (failure instanceof PipewrightError) return "Reconfiguring between the stages would not make them fit";
    throw failure;
  }
}
