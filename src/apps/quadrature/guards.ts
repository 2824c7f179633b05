import type { Algebra } from "../../kernel/algebra.js";
import { type NodeId, operandsOf } from "../../kernel/kernel.js";
import { exponentOf } from "../../numbers/doubles.js";
import { type Domain, rangeOf } from "../../precision/extremes.js";
import { unlessRefused } from "../../spec/diagnostic.js";

/** How near to zero a guarded argument is followed: in bits below its size, or below 1 if that is less. */
const FOLLOWED_BITS = 24;

/**
 * A circuit computes both branches of `if(x > 0, sin(x)/x, 1)`, so each must have a value everywhere. This holds a
 * divisor, or the argument of `log` or `sqrt`, in its domain, where an `if` on one of the same axes guards it.
 * The reference values do without that, so the samples show any error that it makes.
 */
export function withGuardsHeld(algebra: Algebra, root: NodeId, axes: readonly NodeId[], domain: Domain): NodeId {
  const axesOf = (id: NodeId) => algebra.leavesOf(id).filter((leaf) => axes.includes(leaf));
  const guarded = new Set<NodeId>();
  for (const node of algebra.cone([root]).map((id) => algebra.node(id))) {
    if (node.op !== "select") continue;
    const tested = axesOf(node.condition);
    for (const id of algebra.cone([node.whenTrue, node.whenFalse])) {
      const argument = riskyOperandOf(algebra, id);
      if (argument !== undefined && axesOf(argument).some((axis) => tested.includes(axis))) guarded.add(id);
    }
  }
  if (guarded.size === 0) return root;
  const made = new Map<NodeId, NodeId>();
  for (const id of algebra.cone([root])) {
    const copy = algebra.remade(id, (operand) => made.get(operand) ?? operand);
    const isSafe = !guarded.has(id) || unlessRefused(() => rangeOf(algebra, copy, domain));
    made.set(id, isSafe ? copy : heldInDomain(algebra, copy, domain));
  }
  return made.get(root) ?? root;
}

function riskyOperandOf(algebra: Algebra, id: NodeId): NodeId | undefined {
  const node = algebra.node(id);
  const isPartial = node.op === "call" && (node.function === "log" || node.function === "sqrt");
  return node.op === "divide" || isPartial ? operandsOf(node).at(-1) : undefined;
}

function heldInDomain(algebra: Algebra, id: NodeId, domain: Domain): NodeId {
  const [node, argument, zero] = [algebra.node(id), riskyOperandOf(algebra, id), algebra.number(0)];
  if (argument === undefined) return id;
  const range = rangeOf(algebra, argument, domain);
  const least = algebra.number(2 ** (Math.min(0, exponentOf(range.magnitude || 1)) - FOLLOWED_BITS));
  if (node.op === "call")
    return algebra.call(node.function, algebra.max(argument, node.function === "log" ? least : zero));
  const [dividend] = operandsOf(node);
  if (range.lo >= 0) return algebra.divide(dividend, algebra.max(argument, least));
  const signed = algebra.select(algebra.less(argument, zero), algebra.negate(dividend), dividend);
  return algebra.divide(signed, algebra.max(algebra.abs(argument), least));
}
