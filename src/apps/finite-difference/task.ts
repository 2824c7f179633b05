import type { NodeId } from "../../kernel/kernel.js";
import { compactTask } from "../../precision/host/compact.js";
import { type Fault, faultOf } from "../../precision/host/conditions.js";
import type { ProblemValues } from "../../precision/host/evaluator.js";
import type { Condition, HostTask } from "../../precision/host/task.js";
import type { Instance } from "./instance.js";
import { POINT } from "./scheme.js";

type Work = Pick<HostTask, "sent" | "received" | "conditions" | "outputs">;

/** The ids in `work` are the instance's. */
export function hostTask({ algebra, parameters, settings, grid }: Instance, work: Work): HostTask {
  return compactTask(algebra, { parameters, settings, items: grid.points, index: POINT, ...work });
}

export const statedValues = ({ parameters }: Pick<HostTask, "parameters">) =>
  new Map(parameters.map(({ name, value }) => [name, value]));

/** Spares the search for a remedy. */
export function isAccepted(task: HostTask, values: ProblemValues): boolean {
  const conditions = task.conditions.map((condition) => ({ ...condition, raise: undefined }));
  return faultOf({ ...task, conditions }, values) === undefined;
}

/** What the host would say of the problem that the spec states. */
export function statedFault(instance: Instance, condition: Condition): Fault | undefined {
  const task = hostTask(instance, { sent: [], received: [], conditions: [condition], outputs: [] });
  return faultOf(task, statedValues(task));
}

/** The update never reads a table at the edges, where it may have no value, as 1/j has none at 0. */
export function insideEdges({ algebra, interior }: Instance, entry: NodeId): NodeId {
  const point = algebra.input(POINT);
  const inside = algebra.min(algebra.max(point, algebra.number(interior.lo)), algebra.number(interior.hi));
  return algebra.substitute(entry, (id) => (id === point ? inside : undefined));
}
