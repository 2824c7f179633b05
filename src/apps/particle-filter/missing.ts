import type { Algebra } from "../../kernel/algebra.js";
import { type NodeId, operandsOf } from "../../kernel/kernel.js";
import { givenName } from "../read-table.js";
import type { Observation } from "./filter.js";

/**
 * The log-likelihood without the terms of its sum that read an empty observation. A term that reads no observation
 * goes once all are empty, so that such a row only predicts. A flag is an input named by `givenName`.
 */
export function withoutEmptyTerms(algebra: Algebra, root: NodeId, observations: readonly Observation[]): NodeId {
  const readBy = (id: NodeId) => observations.filter(({ name }) => algebra.dependsOn(id, name));
  const isGiven = ({ name, mayBeEmpty }: Observation) =>
    mayBeEmpty ? algebra.less(algebra.number(0.5), algebra.input(givenName(name))) : algebra.number(1);
  const isConstant = (id: NodeId) => algebra.leavesOf(id).length === 0;
  const all = readBy(root);
  if (all.length === 0) return root;
  const anyGiven = all.every(({ mayBeEmpty }) => mayBeEmpty)
    ? all.map(isGiven).reduce((a, b) => algebra.or(a, b))
    : algebra.number(1);

  const isSum = (id: NodeId) => {
    const node = algebra.node(id);
    if (node.op === "multiply") return operandsOf(node).some(isConstant);
    return node.op === "divide" ? isConstant(node.right) : ["add", "subtract", "negate"].includes(node.op);
  };
  const done = new Map<NodeId, NodeId>();
  const gate = (id: NodeId): NodeId => {
    // A constant term is the same for every particle, so it may stay.
    if (isConstant(id)) return id;
    const read = readBy(id);
    if (read.length > 0 && isSum(id)) return algebra.remade(id, gated);
    const kept = read.length > 0 ? read.map(isGiven).reduce((a, b) => algebra.and(a, b)) : anyGiven;
    algebra.span = algebra.spanOf(id);
    return algebra.select(kept, id, algebra.number(0));
  };
  const gated = (id: NodeId): NodeId => {
    const made = done.get(id) ?? gate(id);
    done.set(id, made);
    return made;
  };
  return gated(root);
}
