import { bitsFor, choiceLuts, logic, mergeLuts, storeArea } from "../../emit/store-area.js";
import { estimate } from "../../estimators/area.js";
import { addResources, type Resources, scaleResources } from "../../estimators/resources.js";
import { delayLineArea } from "../../estimators/shells.js";
import { WEIGHT_BITS } from "./circuits.js";
import { type CopulaEngine, depthsOf, memoryFor, widthsOf } from "./engine.js";

/* Circuits are estimated as any others are. The shells are counted from their Verilog. */

const memoryArea = ({ device }: CopulaEngine, depth: number, width: number): Resources =>
  storeArea(Math.max(2, depth), width, memoryFor(depth, device), device);

/** With its generator. */
export function coreArea(engine: CopulaEngine): Resources {
  const { device, source, circuits, comparators, units } = engine;
  const [widths, depths, normal] = [widthsOf(engine), depthsOf(engine), source.format.width];
  const ring = (clocks: number) =>
    addResources(estimate(circuits.adder, device), delayLineArea(widths.loss, clocks - circuits.adder.latency, device));
  const lane = addResources(
    estimate(circuits.comparator, device),
    ring(engine.ringSlots * engine.slotClocks),
    memoryArea(engine, depths.partials, widths.loss),
  );
  const unit = addResources(
    estimate(circuits.payoff, device),
    estimate(circuits.totaller, device),
    memoryArea(engine, depths.totals, widths.totals),
  );
  return addResources(
    source.estimate,
    logic((source.values - 1) * normal + 2, normal + widths.level + 1),
    scaleResources(memoryArea(engine, depths.factors, normal), engine.factorLanes),
    estimate(circuits.mixer, device),
    scaleResources(lane, comparators),
    logic(widths.loss * choiceLuts(comparators, device), widths.loss),
    engine.banks > 1 ? ring(engine.passClocks) : logic(0, 0),
    scaleResources(unit, units),
    logic(widths.totals * mergeLuts(2 * units + 2, device), widths.totals),
  );
}

/** The distributor, the timing of phases 3 to 5, and the collector. */
export function sharedArea(engine: CopulaEngine, paths: number): Resources {
  const { device, circuits, comparators, factorLanes, units } = engine;
  const [widths, depths] = [widthsOf(engine), depthsOf(engine)];
  const countBits = [paths, engine.pathClocks, depths.loadings, depths.totals, depths.thresholds, depths.partials]
    .map((count) => bitsFor(count + 1))
    .reduce((sum, bits) => sum + bits);
  const broadcastBits = widths.loss * (1 + units) + (factorLanes + 1) * WEIGHT_BITS + comparators * widths.level;
  return addResources(
    ...[widths.loss, widths.curve, WEIGHT_BITS].map((width) => memoryArea(engine, depths.assets, width)),
    scaleResources(memoryArea(engine, depths.loadings, WEIGHT_BITS), factorLanes),
    scaleResources(memoryArea(engine, depths.thresholds, widths.level), comparators),
    estimate(circuits.collector, device),
    logic(60 + 4 * countBits + units * widths.loss, 60 + 5 * countBits + broadcastBits + widths.totals),
  );
}
