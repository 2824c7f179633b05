import { estimate } from "../estimators/area.js";
import type { Device } from "../estimators/device.js";
import { addResources, type Resources } from "../estimators/resources.js";
import { choiceArea, clearableLineArea, delayLineArea, maskArea } from "../estimators/shells.js";
import { type Engine, engineLatency, fixedLatency } from "./engine.js";
import { lookAhead, lookBack } from "./taps.js";
import { finishTimes, type Route, routesInto, type Unit, type Wiring } from "./wiring.js";

/** An estimate that covers any count of lanes: `fixed` + lanes × `perLane`. */
export interface LaneArea {
  readonly fixed: Resources;
  readonly perLane: Resources;
}

function engineArea(engine: Engine, device: Device): LaneArea {
  const { datapath } = engine;
  const ahead = lookAhead(datapath);
  const widthOf = (index: number) => datapath.inputs[index].format.width;
  const windows = [
    { width: 1, past: lookBack(datapath) },
    ...engine.inputs.map(({ name, index }) => ({ width: widthOf(index), past: lookBack(datapath, name) })),
  ];
  // A window holds past + lanes × ceil(ahead / lanes) items, which is at most past + (ahead - 1) + lanes.
  return {
    fixed: addResources(...windows.map(({ width, past }) => clearableLineArea(width, past + Math.max(0, ahead - 1)))),
    perLane: addResources(
      datapath.estimate,
      estimate(engine.converter, device),
      clearableLineArea(1, fixedLatency(engine)),
      ...windows.map(({ width }) => clearableLineArea(width, Math.min(1, ahead))),
      ...engine.inputs.map(({ index }) => maskArea(widthOf(index))),
      ...engine.inputs.map(({ format }) => delayLineArea(format.width, engine.inputRegisters, device)),
    ),
  };
}

/** The longest that a route can wait, whatever the lanes. */
function longestWait({ wait }: Route, wiring: Wiring, engines: ReadonlyMap<string, Engine>): number {
  if (!wait) return 0;
  const step = wiring.steps[wait.step];
  const latencyWith = (lanes: number) => (unit: Unit) => {
    const engine = engines.get(unit.function);
    // Nothing is known of a block's latency.
    return engine ? engineLatency(engine, lanes) : 0;
  };
  const [slowest, fastest] = [latencyWith(1), latencyWith(Number.MAX_SAFE_INTEGER)];
  const start = finishTimes(step, slowest)[wait.call] - slowest(step.calls[wait.call].unit);
  return start - (wait.producer === undefined ? 0 : finishTimes(step, fastest)[wait.producer]);
}

/** A unit's engine, with the delay lines and the choices between routes that lead into it. */
export function unitArea(wiring: Wiring, unit: Unit, engines: ReadonlyMap<string, Engine>, device: Device): LaneArea {
  const engine = engines.get(unit.function) as Engine;
  const { fixed, perLane } = engineArea(engine, device);
  const keeps = routesInto(wiring, unit, "keep");
  const streamed = keeps.some(({ from }) => from);
  const parts = [
    choiceArea(1, keeps.length + (streamed ? 1 : 0), device),
    ...keeps.map((route) => clearableLineArea(1, longestWait(route, wiring, engines))),
  ];
  let conditions = streamed ? keeps.length : 0;
  for (const { index, format } of engine.inputs) {
    const routes = routesInto(wiring, unit, index);
    conditions += routes.length - 1;
    parts.push(choiceArea(format.width, routes.length, device));
    parts.push(...routes.map((route) => delayLineArea(format.width, longestWait(route, wiring, engines), device)));
  }
  const decoders = choiceArea(conditions, wiring.steps.length, device);
  return { fixed: addResources(fixed, decoders), perLane: addResources(perLane, ...parts) };
}
