import { shellArea, unitWrapperArea } from "../../emit/axi-area.js";
import { type Engine, hasFeedback } from "../../emit/engine.js";
import { type LaneArea, unitArea } from "../../emit/engine-area.js";
import { routesInto, type Wiring, wireSegments } from "../../emit/wiring.js";
import { withMargin } from "../../estimators/margin.js";
import { addResources, mapResources, NO_RESOURCES } from "../../estimators/resources.js";
import type { Plan } from "../../partition/plan.js";
import { planReconfiguration } from "../../partition/planner.js";
import type { FunctionProperties, Platform } from "../../partition/problem.js";
import type { Window } from "../../rdfg/program.js";
import type { Segment } from "../../rdfg/segment.js";
import { segmentProgram } from "../../rdfg/segmentation.js";
import type { CompiledFunctions } from "./functions.js";
import type { PipelineSpec } from "./schema.js";

/** A top multiplies two counts of lanes, in Verilog's 32-bit integers. */
const MOST_LANES = 2 ** 15;

export interface PlannedPipeline extends CompiledFunctions {
  readonly plan: Plan;
}

/** A block has no wires to count: its cost is all that it uses. */
export function wiringOf(segments: readonly Segment[], engines: ReadonlyMap<string, Engine>): Wiring {
  return wireSegments(segments, (name) => engines.get(name)?.inputs.map(({ index }) => index) ?? []);
}

function windowOf(spec: PipelineSpec, engines: ReadonlyMap<string, Engine>, name: string): Window {
  const declared = spec.functions.get(name);
  if (declared?.kind === "block") return declared.window;
  const offsets = engines.get(name)?.datapath.taps.map(({ offset }) => offset) ?? [];
  return [Math.min(0, ...offsets), Math.max(0, ...offsets)];
}

function withInputRegisters(engine: Engine, wiring: Wiring): Engine {
  const chooses = wiring.units.some(
    (unit) =>
      unit.function === engine.name && engine.inputs.some(({ index }) => routesInto(wiring, unit, index).length > 1),
  );
  return { ...engine, inputRegisters: chooses ? 1 : 0 };
}

const becomesVerilog = ({ functions }: PipelineSpec) => [...functions.values()].every(({ kind }) => kind === "kernel");

/** Every configuration that becomes Verilog has an AXI shell. */
function platformOf(spec: PipelineSpec): Platform {
  const { platform, target } = spec;
  if (!becomesVerilog(spec)) return platform;
  const infrastructure = addResources(platform.infrastructure, withMargin(shellArea(target.device), target.device));
  return { ...platform, infrastructure, infrastructureName: "the AXI shell and any infrastructure" };
}

/**
 * Each kernel is priced as its dearest copy with every route of the program, which covers any one configuration, and
 * with its share of the AXI wrapper and the margin for synthesis. A block costs what it states.
 */
function priceFunctions(spec: PipelineSpec, engines: ReadonlyMap<string, Engine>, wiring: Wiring) {
  const { device } = spec.target;
  const areaOf = (name: string): LaneArea => {
    const areas = wiring.units
      .filter((unit) => unit.function === name)
      .map((unit) => [
        unitArea(wiring, unit, engines, device, spec.target),
        ...(becomesVerilog(spec) ? [unitWrapperArea(wiring, unit, engines.get(name) as Engine, device)] : []),
      ]);
    const dearest = (part: keyof LaneArea) =>
      mapResources((kind) =>
        Math.max(0, ...areas.map((parts) => addResources(...parts.map((area) => area[part]))[kind])),
      );
    return { fixed: withMargin(dearest("fixed"), device), perLane: withMargin(dearest("perLane"), device) };
  };
  const isSerial = (name: string) => engines.has(name) && hasFeedback(engines.get(name) as Engine);
  return new Map(
    [...spec.functions].map(([name, declared]): [string, FunctionProperties] => {
      const area =
        declared.kind === "block"
          ? { fixed: NO_RESOURCES, perLane: declared.cost }
          : { ...areaOf(name), maxLanes: isSerial(name) ? 1 : MOST_LANES, hasFeedback: isSerial(name) };
      return [name, { window: windowOf(spec, engines, name), ...area, span: declared.span }];
    }),
  );
}

/** Plans with costs that include the shells and the routing between fused calls. */
export function planPipeline(spec: PipelineSpec, compiled: CompiledFunctions): PlannedPipeline {
  const { program, results, size, target } = spec;
  const rules = { windowOf: (name: string) => windowOf(spec, compiled.engines, name), fits: () => true };
  const segments = [...segmentProgram(program, results, rules).segments];
  // A segment that the planner has to split brings new routes, and so new costs. There are only so many splits.
  for (;;) {
    const wiring = wiringOf(segments, compiled.engines);
    const engines = new Map([...compiled.engines].map(([name, engine]) => [name, withInputRegisters(engine, wiring)]));
    const plan = planReconfiguration({
      program,
      results,
      runTimeCounts: spec.counts,
      functions: priceFunctions(spec, engines, wiring),
      itemBits: new Map([...compiled.storage.arrays].map(([array, { width }]) => [array, width])),
      budget: target.budget,
      clockHertz: target.clockHertz,
      platform: platformOf(spec),
      size: { range: [size.min, size.max], value: size.value },
      lanes: spec.lanes,
      equalStreamLanes: engines.size > 0,
    });
    segments.push(...plan.program.segments);
    const isPriced = engines.size === 0 || wiringOf(segments, engines).steps.length === wiring.steps.length;
    if (isPriced) return { ...compiled, engines, plan };
  }
}
