import type { NamedFunction } from "../numbers/functions.js";
import { infeasible } from "../spec/diagnostic.js";
import type { Algebra } from "./algebra.js";
import type { NodeId } from "./kernel.js";

/* Derivatives of formulas that are continuous, and smooth but for `min`, `max` and `abs`. */

const MOST_PIECES = 256;

function slopeOfCall(algebra: Algebra, name: NamedFunction, x: NodeId, result: NodeId): NodeId {
  const [one, square] = [algebra.number(1), (id: NodeId) => algebra.multiply(id, id)];
  switch (name) {
    case "exp":
      return result;
    case "log":
      return algebra.divide(one, x);
    case "sqrt":
      return algebra.divide(algebra.number(0.5), result);
    case "cbrt":
      return algebra.divide(one, algebra.multiply(algebra.number(3), square(result)));
    case "sin":
      return algebra.call("cos", x);
    case "cos":
      return algebra.negate(algebra.call("sin", x));
    case "tan":
      return algebra.add(one, square(result));
    case "atan":
      return algebra.divide(one, algebra.add(one, square(x)));
    case "normcdf":
      return algebra.divide(
        algebra.call("exp", algebra.multiply(algebra.number(-0.5), square(x))),
        algebra.call("sqrt", algebra.multiply(algebra.number(2), algebra.pi())),
      );
  }
}

const readsAny = (algebra: Algebra, id: NodeId, leaves: readonly NodeId[]) =>
  algebra.leavesOf(id).some((leaf) => leaves.includes(leaf));

/** Whether no `min`, `max`, `abs` or comparison reads the leaves. */
export function isSmooth(algebra: Algebra, root: NodeId, leaves: readonly NodeId[]): boolean {
  return algebra
    .cone([root])
    .every((id) => !["min", "max", "abs", "less"].includes(algebra.node(id).op) || !readsAny(algebra, id, leaves));
}

/** The partial derivative of a root that is smooth in that leaf. */
export function slopeOf(algebra: Algebra, root: NodeId, leaf: NodeId): NodeId {
  const slopes = new Map([[leaf, algebra.number(1)]]);
  const of = (id: NodeId) => slopes.get(id) ?? algebra.number(0);
  const differentiate = (id: NodeId): NodeId => {
    const node = algebra.node(id);
    algebra.span = algebra.spanOf(id);
    switch (node.op) {
      case "negate":
        return algebra.negate(of(node.operand));
      case "add":
      case "subtract":
        return algebra[node.op](of(node.left), of(node.right));
      case "multiply":
        return algebra.add(algebra.multiply(of(node.left), node.right), algebra.multiply(node.left, of(node.right)));
      case "divide":
        return algebra.divide(algebra.subtract(of(node.left), algebra.multiply(id, of(node.right))), node.right);
      case "call":
        return algebra.multiply(slopeOfCall(algebra, node.function, node.operand, id), of(node.operand));
      case "select":
        return algebra.select(node.condition, of(node.whenTrue), of(node.whenFalse));
      default:
        throw new RangeError(`\`${node.op}\` has no slope`);
    }
  };
  for (const id of algebra.cone([root]))
    if (id !== leaf && readsAny(algebra, id, [leaf])) slopes.set(id, differentiate(id));
  return of(root);
}

/**
 * The largest `measure` of the smooth pieces of a root, as a formula. At every point the root is one of its pieces, so a
 * bound on their slopes bounds its own. The branch of an `if` counts only where it is taken.
 */
export function worstPiece(
  algebra: Algebra,
  root: NodeId,
  leaves: readonly NodeId[],
  measure: (piece: NodeId) => NodeId,
): NodeId {
  const cone = (id: NodeId) => algebra.cone([id]).filter((each) => readsAny(algebra, each, leaves));
  const jump = cone(root).find((id) => algebra.node(id).op === "less");
  if (jump !== undefined) {
    throw infeasible("this comparison reads a rounded value, so the least error could flip it", {
      span: algebra.spanOf(jump),
      help: "write it with `min`, `max` or `abs`, which do not jump",
    });
  }
  let pieces = 0;
  const visit = (whole: NodeId): NodeId => {
    const fork = cone(whole).findLast((id) => ["min", "max", "abs", "select"].includes(algebra.node(id).op));
    if (fork === undefined) {
      if (++pieces <= MOST_PIECES) return measure(whole);
      throw infeasible(`this expression has more than ${MOST_PIECES} smooth pieces`, {
        span: algebra.spanOf(root),
        help: "use fewer of `min`, `max`, `abs` and `if`",
      });
    }
    const taking = (branch: NodeId) => visit(algebra.substitute(whole, (id) => (id === fork ? branch : undefined)));
    const node = algebra.node(fork);
    if (node.op === "select") return algebra.select(node.condition, taking(node.whenTrue), taking(node.whenFalse));
    if (node.op === "abs") return algebra.max(taking(node.operand), taking(algebra.negate(node.operand)));
    return node.op === "min" || node.op === "max" ? algebra.max(taking(node.left), taking(node.right)) : whole;
  };
  return visit(root);
}

export function piecesOf(algebra: Algebra, root: NodeId, leaves: readonly NodeId[]): NodeId[] {
  const pieces = new Set<NodeId>();
  worstPiece(algebra, root, leaves, (piece) => {
    pieces.add(piece);
    return piece;
  });
  return [...pieces];
}

/** A formula for the most by which the root moves when each leaf moves by at most 1. */
export function gainOf(algebra: Algebra, root: NodeId, leaves: readonly NodeId[]): NodeId {
  return worstPiece(algebra, root, leaves, (piece) =>
    algebra.sum(leaves.map((leaf) => algebra.abs(slopeOf(algebra, piece, leaf)))),
  );
}
