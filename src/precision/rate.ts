import type { Circuit } from "../circuit/circuit.js";
import { type PipelinedCircuit, pipeline } from "../circuit/pipeliner.js";
import type { Target } from "../estimators/device.js";
import { delayModel } from "../estimators/timing.js";
import type { Technology } from "../operators/operator.js";
import { sharedMultiplier } from "../operators/shared-multiplier.js";

/** Pipelines a circuit to the target's clock and rate. Below one item a clock, its products share multipliers. */
export function pipelineAtRate(
  circuit: Circuit,
  { device, clockHertz, interval = 1 }: Target,
  technology: Technology,
): PipelinedCircuit {
  const delays = delayModel(device);
  if (interval === 1) return pipeline(circuit, delays, clockHertz);
  return pipeline(circuit, delays, clockHertz, {
    interval,
    evenAlone: technology.multipliersInLogic === true,
    // As much as a register's own delay: a unit serves blocks that lie apart.
    routeNs: delays.registerNs,
    unitFor: (members) => pipeline(sharedMultiplier(members, technology), delays, clockHertz),
  });
}

/** How many products, each of a block's size, the budget lets a design hand to whole multipliers. */
export function mostProducts({ budget, interval = 1, multipliersInLogic }: Target): number {
  return multipliersInLogic ? Number.MAX_SAFE_INTEGER : budget.dsp * interval;
}
