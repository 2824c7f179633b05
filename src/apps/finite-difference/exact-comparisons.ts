import { type NodeId, operandsOf } from "../../kernel/kernel.js";
import { cancelled } from "../../kernel/polynomial.js";
import { slopeOf } from "../../kernel/slopes.js";
import { bitLength } from "../../numbers/integers.js";
import { Interval } from "../../numbers/interval.js";
import { rangeOf } from "../../precision/extremes.js";
import { unlessRefused } from "../../spec/diagnostic.js";
import type { Instance } from "./instance.js";
import { COLUMN, STEP } from "./scheme.js";

const MOST_EXACT_FRACTION = 16;
/** Each `min`, `max`, `abs` or `if` inside a comparison may double it. */
const MOST_FORKS = 4;

/** The fraction bits at which a formula's form shows it to be exact, if there are few. */
export function exactFractionOf({ algebra, parameters }: Instance, root: NodeId): number | undefined {
  const fractions = new Map<NodeId, number>();
  const fractionOf = (id: NodeId): number => {
    const node = algebra.node(id);
    if (algebra.isCondition(id) || node.op === "input") return 0;
    if (node.op === "parameter") return parameters.find(({ name }) => name === node.name)?.fraction ?? Infinity;
    if (node.op === "constant") {
      const { denominator } = node.value;
      return (denominator & (denominator - 1n)) === 0n ? bitLength(denominator) - 1 : Infinity;
    }
    if (node.op === "call" || node.op === "divide" || node.op === "pi") return Infinity;
    const operands = operandsOf(node).map((operand) => fractions.get(operand) ?? Infinity);
    return node.op === "multiply" ? operands[0] + operands[1] : Math.max(...operands);
  };
  for (const id of algebra.cone([root])) fractions.set(id, fractionOf(id));
  const fraction = fractions.get(root) ?? Infinity;
  return fraction <= MOST_EXACT_FRACTION ? fraction : undefined;
}

/**
 * Rounding could flip `i*dt > 0.25`. Where such a comparison changes once at most, the host finds the step at which it
 * does, and the circuit compares whole numbers. The formula's value stays the same.
 */
export function withExactComparisons(instance: Instance, root: NodeId, forksLeft = MOST_FORKS): NodeId {
  const { algebra } = instance;
  return algebra.substitute(root, (id) => {
    const node = algebra.node(id);
    if (node.op !== "less" || !algebra.dependsOn(id, STEP) || algebra.dependsOn(id, COLUMN)) return undefined;
    if (operandsOf(node).every((side) => exactFractionOf(instance, side) !== undefined)) return undefined;
    algebra.span = algebra.spanOf(id);
    const gap = algebra.subtract(node.right, node.left);
    const split = splitAtFork(instance, id, gap);
    if (split === undefined) return unlessRefused(() => bySwitchingStep(instance, id, gap));
    return forksLeft > 0 ? withExactComparisons(instance, split, forksLeft - 1) : undefined;
  });
}

/** A choice between smoother comparisons, as `abs(t) < a` is between `-t < a` and `t < a`. */
function splitAtFork({ algebra }: Instance, comparison: NodeId, gap: NodeId): NodeId | undefined {
  for (const fork of algebra.cone([gap]).reverse()) {
    if (!algebra.dependsOn(fork, STEP)) continue;
    const node = algebra.node(fork);
    const [a, b, c] = operandsOf(node);
    const choice = (condition: NodeId, ...branches: NodeId[]) => {
      const [first, second] = branches.map((branch) =>
        algebra.substitute(comparison, (id) => (id === fork ? branch : undefined)),
      );
      return algebra.select(condition, first, second);
    };
    if (node.op === "select") return choice(a, b, c);
    if (node.op === "less") return choice(fork, algebra.number(1), algebra.number(0));
    if (node.op === "abs") return choice(algebra.less(a, algebra.number(0)), algebra.negate(a), a);
    if (node.op === "min") return choice(algebra.less(a, b), a, b);
    if (node.op === "max") return choice(algebra.less(a, b), b, a);
  }
  return undefined;
}

/** The comparison holds where the smooth `gap` is positive. */
function bySwitchingStep(instance: Instance, comparison: NodeId, gap: NodeId): NodeId | undefined {
  const { algebra, grid } = instance;
  // Refuses a pole between two steps, across which nothing is monotone.
  rangeOf(algebra, gap, instance.continuousIn(STEP));
  const direction = directionOf(instance, gap);
  if (direction === undefined && !isMonotone(instance, gap)) return undefined;
  const step = algebra.input(STEP);
  const holdsAt = (count: NodeId) => algebra.substitute(comparison, (id) => (id === step ? count : undefined));
  const atFirst = direction ? algebra.number(direction === "falling" ? 1 : 0) : holdsAt(algebra.number(0));
  const agreesWithFirst = (condition: NodeId) => algebra.select(condition, atFirst, algebra.not(atFirst));

  // Bisection, as a formula for the host.
  let switching = algebra.number(0);
  for (let stride = 2 ** Math.floor(Math.log2(grid.steps)); stride >= 1; stride /= 2) {
    const further = algebra.min(algebra.add(switching, algebra.number(stride)), algebra.number(grid.steps));
    const isUnchanged = agreesWithFirst(holdsAt(algebra.subtract(further, algebra.number(1))));
    switching = algebra.select(isUnchanged, further, switching);
  }
  if (algebra.leavesOf(switching).length > 0) algebra.names.set(switching, "switching_step");
  return agreesWithFirst(algebra.less(step, switching));
}

const stepSlopeOf = ({ algebra }: Instance, node: NodeId) =>
  cancelled(algebra, slopeOf(algebra, node, algebra.input(STEP)));

/** Where it is the same for every problem and point. */
function directionOf(instance: Instance, node: NodeId): "rising" | "falling" | undefined {
  const slope = stepSlopeOf(instance, node);
  const { lo, hi } = unlessRefused(() => rangeOf(instance.algebra, slope, instance.continuousIn(STEP))) ?? Interval.ALL;
  return lo >= 0 ? "rising" : hi <= 0 ? "falling" : undefined;
}

/** In the step, for each problem and point, though perhaps not in the same direction for all. */
function isMonotone(instance: Instance, id: NodeId): boolean {
  const { algebra } = instance;
  const node = algebra.node(id);
  const varying = operandsOf(node).filter((operand) => algebra.dependsOn(operand, STEP));
  const isWave = node.op === "call" && (node.function === "sin" || node.function === "cos");
  if (varying.length === 1 && !isWave) return isMonotone(instance, varying[0]);
  return !algebra.dependsOn(stepSlopeOf(instance, id), STEP) || directionOf(instance, id) !== undefined;
}
