import { totalBits } from "../../emit/fields.js";
import { withMargin } from "../../estimators/margin.js";
import { addResources, NO_RESOURCES, type Resources } from "../../estimators/resources.js";
import { bytesPerItem } from "../../partition/limits.js";
import type { Partition, Plan, Step } from "../../partition/plan.js";
import { planReconfiguration } from "../../partition/planner.js";
import type { FunctionProperties, PlanningProblem } from "../../partition/problem.js";
import { stageAreas, wrapperArea } from "../../random/particles/area.js";
import type { ParticleEngine } from "../../random/particles/particle-engine.js";
import { timingOf } from "../../random/particles/timing.js";
import { likelihoodFormat, totalFormat, weightFormat } from "../../random/particles/words.js";
import type { Call } from "../../rdfg/program.js";
import { PipewrightError } from "../../spec/diagnostic.js";
import type { FilterSpec } from "./schema.js";

const call = (name: string, inputs: string[], outputs: string[]): Call => ({
  kind: "call",
  function: name,
  inputs,
  outputs,
});

/**
 * One step, as the hardware runs it. A weight needs the largest of all the scores, so weighting starts each of the two
 * passes, and the other stages stream from it. `seeds` is the state of the random sources.
 */
const STEP = [
  call("weighting", ["scores", "total"], ["weights"]),
  call("resampling", ["particles", "weights"], ["parents"]),
  call("generation", ["parents", "seeds"], ["particles", "seeds"]),
  call("likelihood", ["particles"], ["scores"]),
  call("weighting", ["scores"], ["weights"]),
  call("grouping", ["particles", "weights"], ["means", "total"]),
];
const PASSES_A_STEP = 2;

/** With the margin for synthesis. Lanes that were not asked for leave room for the AXI wrapper. */
function reservedAreas({ lanes, target }: FilterSpec, engine: ParticleEngine) {
  const { shared, ...stages } = stageAreas(engine);
  const wrapper = lanes === undefined && engine.lanes > 1 ? wrapperArea(engine) : NO_RESOURCES;
  return {
    infrastructure: withMargin(addResources(shared, wrapper), target.device),
    stages: Object.entries(stages).map(([name, area]) => ({ name, area: withMargin(area, target.device) })),
  };
}

/** The least budget that the static design fits. */
export function staticNeeds(spec: FilterSpec, engine: ParticleEngine): Resources {
  const { infrastructure, stages } = reservedAreas(spec, engine);
  return addResources(infrastructure, ...stages.map(({ area }) => area));
}

/** Areas do not grow in proportion to the lanes, so each function comes whole, at the engine's lanes. */
function problemOf(spec: FilterSpec, engine: ParticleEngine): PlanningProblem {
  const [{ particles, steps, platform, target }, { lanes, draws, offset }] = [spec, engine];
  const { infrastructure, stages } = reservedAreas(spec, engine);
  const functions = stages.map(({ name, area }): [string, FunctionProperties] => [
    name,
    { window: [0, name === "weighting" ? particles - 1 : 0], fixed: area, perLane: NO_RESOURCES, maxLanes: lanes },
  ]);
  const seedBits = draws.reduce((bits, source) => bits + lanes * source.seedBits, offset.seedBits);
  return {
    program: [{ kind: "repeat", count: steps, body: STEP }],
    results: ["means"],
    functions: new Map(functions),
    itemBits: new Map([
      ["particles", totalBits(engine.state)],
      ["parents", totalBits(engine.state)],
      ["scores", likelihoodFormat(engine).width],
      ["weights", weightFormat(engine).width],
      // These do not grow with the particles, so each particle bears a part.
      ["seeds", seedBits / particles],
      ["total", totalFormat(engine).width / particles],
      ["means", 0],
    ]),
    budget: target.budget,
    clockHertz: target.clockHertz,
    platform: { ...platform, infrastructure },
    size: { range: [particles, particles], value: particles },
    lanes: "uniform",
    equalStreamLanes: true,
  };
}

/**
 * Adds what the planner's model leaves out: the resampler's second clock for a rank, the filling of pipelines, and the
 * start. Every partition of one engine pays the same for those, so their order stands.
 */
function withTrueTiming(plan: Plan, { particles, steps, target }: FilterSpec, engine: ParticleEngine): Plan {
  const { startClocks, stepClocks, divideClocks } = timingOf(engine);
  const [passClocks, hertz] = [steps / engine.lanes, target.clockHertz];
  const fixedClocks = startClocks + steps * stepClocks + divideClocks - (PASSES_A_STEP + 1) * passClocks * particles;
  const timed = <Each extends Partition>(partition: Each): Each => ({
    ...partition,
    cost: {
      fixedSeconds: partition.cost.fixedSeconds + fixedClocks / hertz,
      secondsPerItem: partition.cost.secondsPerItem + passClocks / hertz,
    },
  });
  const { partitions, best } = plan;
  return { ...plan, partitions: partitions.map(timed), best: timed(best), static: plan.static && timed(plan.static) };
}

/** The fastest partition of an engine's stages: static if they all fit. Undefined where some stage does not fit alone. */
export function planEngine(spec: FilterSpec, engine: ParticleEngine): Plan | undefined {
  const problem = problemOf(spec, engine);
  try {
    return withTrueTiming(planReconfiguration(problem), spec, engine);
  } catch (failure) {
    if (failure instanceof PipewrightError && failure.kind === "infeasible") return undefined;
    throw failure;
  }
}

/** What crosses the link at all the loads, out and back. A load wipes the particles' memory and the sources' state. */
export function transferredBytes({ problem, best }: Plan): number {
  const inStep = (step: Step): number => {
    switch (step.kind) {
      case "load":
        return 2 * bytesPerItem(problem, step.context) * problem.size.value;
      case "run":
        return 0;
      case "repeat":
        return step.count * inSteps(step.body) + (step.between ? (step.count - 1) * inStep(step.between) : 0);
    }
  };
  const inSteps = (steps: readonly Step[]) => steps.reduce((bytes, step) => bytes + inStep(step), 0);
  return Math.round(inSteps(best.timeline));
}
