import type { NodeId } from "../../kernel/kernel.js";
import { above } from "../../numbers/doubles.js";
import { functionRange } from "../../numbers/function-ranges.js";
import { Interval } from "../../numbers/interval.js";
import type { Arithmetic, Operation } from "./walk.js";

const EITHER = new Interval(0, 1);
const PI = new Interval(Math.PI, above(Math.PI));
const finite = (x: Interval) => (x.isFinite ? x : Interval.ALL);

function apply(node: Operation, operand: (id: NodeId) => Interval, isOverBox: boolean): Interval {
  if (node.op === "pi") return PI;
  const a = operand(node.op === "select" ? node.condition : "operand" in node ? node.operand : node.left);
  const b = "right" in node ? operand(node.right) : a;
  if (a === Interval.ALL || b === Interval.ALL) return Interval.ALL;
  switch (node.op) {
    case "negate":
    case "abs":
      return a[node.op]();
    case "call":
      if (node.function === "sqrt" && (isOverBox ? a.hi : a.lo) < 0) return Interval.ALL;
      return functionRange(node.function, a);
    case "multiply":
      return node.left === node.right ? a.square() : a.multiply(b);
    case "add":
    case "subtract":
    case "min":
    case "max":
      return a[node.op](b);
    case "divide":
      return b.has(0) ? Interval.ALL : a.multiply(functionRange("reciprocal", b));
    case "less":
      return a.hi < b.lo ? Interval.ONE : a.lo >= b.hi ? Interval.ZERO : EITHER;
    case "select":
      if (a.isZero) return operand(node.whenFalse);
      return a.has(0) ? operand(node.whenTrue).hull(operand(node.whenFalse)) : operand(node.whenTrue);
  }
}

/**
 * Intervals of doubles. Whatever may have no value is `Interval.ALL`, and so is all that uses it. A box's ends are
 * rounded outward, so there a square root drops the negative part of its operand.
 */
export const quickArithmetic = (isOverBox: boolean): Arithmetic<Interval> => ({
  of: (value) => finite(Interval.enclosing(value)),
  apply: (node, operand) => finite(apply(node, operand, isOverBox)),
});
