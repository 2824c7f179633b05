import { estimate } from "../estimators/area.js";
import type { Device } from "../estimators/device.js";
import { addResources, exceeded, mapResources, NO_RESOURCES, type Resources } from "../estimators/resources.js";
import { choiceArea, clearableLineArea, delayLineArea, maskArea } from "../estimators/shells.js";
import { type Engine, engineLatency, fixedLatency } from "./engine.js";
import { lookAhead } from "./taps.js";
import { longWait } from "./waits.js";
import { bufferedWindowArea, edgeArea, lineArea } from "./window-area.js";
import { windowOf } from "./windows.js";
import { finishTimes, type Route, routesInto, type Unit, type Wiring } from "./wiring.js";

/** An estimate that covers any count of lanes: `fixed` + lanes × `perLane`. */
export interface LaneArea {
  readonly fixed: Resources;
  readonly perLane: Resources;
}

const windowsOf = ({ datapath, inputs }: Engine) => [
  windowOf(datapath),
  ...inputs.map(({ name }) => windowOf(datapath, name)),
];

/** Without its line buffers. */
function engineArea(engine: Engine, device: Device): LaneArea {
  const { datapath } = engine;
  const ahead = lookAhead(datapath);
  const widthOf = (index: number) => datapath.inputs[index].format.width;
  const windows = windowsOf(engine).filter(({ runs }) => runs.length === 0);
  // A window holds past + lanes × ceil(ahead / lanes) items, which is at most past + (ahead - 1) + lanes.
  return {
    fixed: addResources(...windows.map(({ bits, past }) => clearableLineArea(bits, past + Math.max(0, ahead - 1)))),
    perLane: addResources(
      datapath.estimate,
      edgeArea(datapath),
      estimate(engine.converter, device),
      clearableLineArea(1, fixedLatency(engine)),
      ...windows.map(({ bits }) => clearableLineArea(bits, Math.min(1, ahead))),
      ...engine.inputs.map(({ index }) => maskArea(widthOf(index))),
      ...engine.inputs.map(({ format }) => delayLineArea(format.width, engine.inputRegisters, device)),
    ),
  };
}

/** The shortest and the longest that a route can wait, whatever the lanes. */
function waitsOf({ wait }: Route, wiring: Wiring, engines: ReadonlyMap<string, Engine>) {
  if (!wait) return { least: 0, most: 0 };
  const step = wiring.steps[wait.step];
  const latencyWith = (lanes: number) => (unit: Unit) => {
    const engine = engines.get(unit.function);
    // Nothing is known of a block's latency.
    return engine ? engineLatency(engine, lanes) : 0;
  };
  const [slowest, fastest] = [latencyWith(1), latencyWith(Number.MAX_SAFE_INTEGER)];
  const between = (consumer: typeof slowest, producer: typeof slowest) => {
    const start = finishTimes(step, consumer)[wait.call] - consumer(step.calls[wait.call].unit);
    return start - (wait.producer === undefined ? 0 : finishTimes(step, producer)[wait.producer]);
  };
  return { least: between(fastest, slowest), most: between(slowest, fastest) };
}

/** A top multiplies two counts of lanes, in Verilog's 32-bit integers. */
const MOST_LANES = 2 ** 15;

/**
 * A line buffer holds the same items whatever the lanes, but wastes more of its last block or LUT as it gets wider.
 * This is a straight line above its area, as far as the first count of lanes that is over budget.
 */
function covering(areaAt: (lanes: number) => Resources, perLane: Resources, budget: Resources): LaneArea {
  const areas = [areaAt(1)];
  const fits = () => {
    const total = mapResources((kind) => areas[areas.length - 1][kind] + areas.length * perLane[kind]);
    return exceeded(total, budget).length === 0;
  };
  while (areas.length < MOST_LANES && fits()) areas.push(areaAt(areas.length + 1));
  const steps = Math.max(1, areas.length - 1);
  const slope = mapResources((kind) =>
    Math.max(0, Math.ceil((areas[areas.length - 1][kind] - areas[0][kind]) / steps)),
  );
  const fixed = mapResources((kind) => Math.max(0, ...areas.map((area, at) => area[kind] - slope[kind] * (at + 1))));
  return { fixed, perLane: slope };
}

/**
 * A unit's engine, with the delay lines and the choices between routes that lead into it. The estimate is `valid` for
 * one count of lanes, or for every count that fits a budget.
 */
export function unitArea(
  wiring: Wiring,
  unit: Unit,
  engines: ReadonlyMap<string, Engine>,
  device: Device,
  valid: { readonly lanes: number } | { readonly budget: Resources } = { budget: device.resources },
): LaneArea {
  const engine = engines.get(unit.function) as Engine;
  const { fixed, perLane } = engineArea(engine, device);
  const buffers = windowsOf(engine)
    .filter(({ runs }) => runs.length > 0)
    .map((window) => (count: number) => bufferedWindowArea(window, count, device));
  const keeps = routesInto(wiring, unit, "keep");
  const streamed = keeps.some(({ from }) => from);
  const parts = [perLane, choiceArea(1, keeps.length + (streamed ? 1 : 0), device)];
  const addWait = (route: Route, bits: number, shortArea: (least: number, most: number) => Resources) => {
    const long = longWait(route, bits, wiring, (name) => engines.get(name));
    const { least, most } = waitsOf(route, wiring, engines);
    if (long) buffers.push((count) => lineArea(bits * count, 1, long.beats(count), long.inRam, device));
    else parts.push(shortArea(least, most));
  };
  for (const route of keeps) addWait(route, 1, (_, most) => clearableLineArea(1, most));
  let conditions = streamed ? keeps.length : 0;
  for (const { index, format } of engine.inputs) {
    const routes = routesInto(wiring, unit, index);
    conditions += routes.length - 1;
    parts.push(choiceArea(format.width, routes.length, device));
    for (const route of routes)
      addWait(route, format.width, (least, most) => delayLineArea(format.width, most, device, least));
  }
  const buffersAt = (count: number) => addResources(...buffers.map((areaAt) => areaAt(count)));
  const lines =
    "budget" in valid && buffers.length > 0
      ? covering(buffersAt, addResources(...parts), valid.budget)
      : { fixed: buffersAt("lanes" in valid ? valid.lanes : 1), perLane: NO_RESOURCES };
  const decoders = choiceArea(conditions, wiring.steps.length, device);
  return { fixed: addResources(fixed, decoders, lines.fixed), perLane: addResources(lines.perLane, ...parts) };
}
