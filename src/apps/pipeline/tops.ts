import { shellArea, unitWrapperArea } from "../../emit/axi-area.js";
import type { Wrapper } from "../../emit/axi-wrapper.js";
import { type ConfigurationTop, type EmittedEngine, emitConfigurationTop } from "../../emit/configuration-top.js";
import type { DescribedConfiguration } from "../../emit/design-file.js";
import { type Engine, emitEngine } from "../../emit/engine.js";
import { unitArea } from "../../emit/engine-area.js";
import type { DesignFolder } from "../../emit/folder.js";
import type { Device } from "../../estimators/device.js";
import { addResources, scaleResources } from "../../estimators/resources.js";
import { type Configuration, lanesByFunction } from "../../partition/plan.js";
import { describeWrapper } from "../wrappers.js";
import { type PlannedPipeline, wiringOf } from "./planning.js";

/** The top of each configuration, by its name. They share each function's modules. */
export function emitTops(
  folder: DesignFolder,
  title: string,
  { plan, engines }: PlannedPipeline,
  configurations: readonly Configuration[],
): Map<string, ConfigurationTop> {
  const emitted = new Map<string, EmittedEngine>();
  const engineOf = (name: string): EmittedEngine => {
    const engine = engines.get(name) as Engine;
    const found = emitted.get(name) ?? { engine, module: emitEngine(folder, `${title}_${name}`, engine) };
    emitted.set(name, found);
    return found;
  };
  return new Map(
    configurations.map((configuration) => {
      const wiring = wiringOf(
        configuration.segments.map((id) => plan.program.segments[id]),
        engines,
      );
      return [configuration.name, emitConfigurationTop(folder, title, configuration, wiring, engineOf)];
    }),
  );
}

/** A top's estimate counts only its own routes and no infrastructure, so it is at most what the planner set aside. */
export function describeConfiguration(
  configuration: Configuration,
  top: ConfigurationTop | undefined,
  engines: ReadonlyMap<string, Engine>,
  device: Device,
  wrapper?: Wrapper,
): DescribedConfiguration {
  const planned = { name: configuration.name, lanes: lanesByFunction(configuration), estimate: configuration.estimate };
  if (!top) return planned;
  const areas = [...top.units].flatMap(([unit, { lanes }]) => {
    const { fixed, perLane } = unitArea(top.wiring, unit, engines, device, { lanes });
    return [fixed, scaleResources(perLane, lanes)];
  });
  const wrapperAreas = [...top.units].flatMap(([unit, { engine, lanes }]) => {
    const { fixed, perLane } = unitWrapperArea(top.wiring, unit, engine, device);
    return [fixed, scaleResources(perLane, lanes)];
  });
  return {
    ...planned,
    estimate: addResources(...areas),
    top: top.name,
    files: [...top.files],
    wrapper: wrapper && describeWrapper(wrapper, addResources(shellArea(device), ...wrapperAreas)),
    ...(top.registers.length > 0 && { registers: [...top.registers] }),
    engines: [...top.units].map(([unit, { lanes, lanesParameter, inKeep, outKeep, inputs, outputs }]) => {
      return { ...unit, lanes, lanesParameter, inKeep, outKeep, ports: [...inputs.values(), ...outputs.values()] };
    }),
    steps: top.wiring.steps.map(({ segments }) => ({ segments: [...segments] })),
  };
}
