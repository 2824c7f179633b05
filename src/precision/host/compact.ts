import type { Algebra } from "../../kernel/algebra.js";
import type { HostTask } from "./task.js";

/** A task whose ids are those of a larger graph, with only the nodes that it needs. */
export function compactTask(algebra: Algebra, task: Omit<HostTask, "nodes">): HostTask {
  const { sent, conditions, outputs } = task;
  const { nodes, idOf } = algebra.extract([
    ...sent.map(({ node }) => node),
    ...conditions.flatMap(({ margin, over }) => [margin, ...over.flatMap(({ low, high }) => [low, high])]),
    ...outputs.flatMap(({ value, at }) => [value, at]),
  ]);
  return {
    ...task,
    nodes,
    sent: sent.map((word) => ({ ...word, node: idOf(word.node) })),
    conditions: conditions.map((condition) => ({
      ...condition,
      margin: idOf(condition.margin),
      over: condition.over.map((side) => ({ ...side, low: idOf(side.low), high: idOf(side.high) })),
    })),
    outputs: outputs.map((output) => ({ ...output, value: idOf(output.value), at: idOf(output.at) })),
  };
}
