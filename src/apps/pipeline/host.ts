import { wrapConfiguration } from "../../emit/axi-cores.js";
import type { ConfigurationTop, TopUnit } from "../../emit/configuration-top.js";
import type { DesignFolder } from "../../emit/folder.js";
import type { HostConfiguration, HostDesign, HostPass } from "../../emit/host/host.js";
import { type Configuration, type Plan, winningConfigurations } from "../../partition/plan.js";
import { scheduleAt, storeSchedule } from "../../partition/schedule.js";
import type { Segment } from "../../rdfg/segment.js";
import { describeGrid } from "../grids.js";
import { callsOf, flowsOf } from "./flows.js";
import type { PlannedPipeline } from "./planning.js";
import { programInputs } from "./ranges.js";
import type { PipelineSpec } from "./schema.js";

/** The winners, and any static design that may take over below the planned sizes. */
export function loadableConfigurations(plan: Plan): Configuration[] {
  const smallest = scheduleAt(storeSchedule(plan), 1);
  const chosen = plan.configurations.filter(({ name }) => smallest.configurations.some((each) => each.name === name));
  const cases = smallest.inPlannedRange ? [] : (plan.runTime?.cases ?? []);
  const statics = cases.flatMap((each) => each.static?.configurations ?? []);
  return [...new Set([...winningConfigurations(plan), ...chosen, ...statics])];
}

export function writtenResults({ program, results }: PipelineSpec): string[] {
  const written = new Set(callsOf(program).flatMap(({ outputs }) => outputs));
  return results.filter((array) => written.has(array));
}

function passesOf(top: ConfigurationTop, segments: readonly Segment[]): HostPass[] {
  return top.wiring.steps.flatMap(({ calls, segments: ids }, step) =>
    ids.map((segment) => {
      const bound = segments[segment].calls.map((call, at) => ({
        call,
        unit: top.units.get(calls[at].unit) as TopUnit,
      }));
      const reads = bound.flatMap(({ call, unit }) =>
        [...unit.inputs]
          .filter(([index]) => call.inputs[index].kind === "memory")
          .map(([index, { port }]) => [port, call.inputs[index].array] as const),
      );
      const writes = bound.flatMap(({ call, unit }) =>
        [...unit.outputs]
          .filter(([index]) => call.outputs[index].store)
          .map(([index, { port }]) => [port, call.outputs[index].array] as const),
      );
      return { segment, step, units: calls.map(({ unit }) => [...top.units.keys()].indexOf(unit)), reads, writes };
    }),
  );
}

/** Wraps each top. `mostItems` is the longest stream that the functions are proved for. */
export function hostPipeline(
  folder: DesignFolder,
  spec: PipelineSpec,
  { plan, engines, storage }: PlannedPipeline,
  tops: ReadonlyMap<string, ConfigurationTop>,
  mostItems?: number,
): HostDesign {
  const configurations = [...tops].map(([name, top]): HostConfiguration => {
    const owners = [...new Set(top.wiring.units.map((unit) => unit.function))];
    return {
      name,
      wrapper: wrapConfiguration(folder, top),
      prologues: owners.flatMap((owner) => engines.get(owner)?.datapath.prologue ?? []),
      passes: passesOf(top, plan.program.segments),
    };
  });
  const written = writtenResults(spec);
  return {
    arrays: storage.arrays,
    inputs: programInputs(spec, flowsOf(spec.program)),
    results: spec.results.map((name) => ({ name, array: written.includes(name) ? name : undefined })),
    items: describeGrid(spec.grid, mostItems) ?? { mostItems },
    configurations,
    schedule: storeSchedule(plan),
    loader: spec.platform.loader,
  };
}
