import { type Kernel, type KernelNode, streamsOf } from "../kernel/kernel.js";
import { Rational } from "../numbers/rational.js";

/** No comparison is worth making exact to more bits than this. */
const FINEST_STEP = Rational.fixed(1n, 64);

/** The largest step of which both are multiples. */
function commonStep(a: Rational | undefined, b: Rational | undefined): Rational | undefined {
  if (!a || !b) return undefined;
  if (a.sign === 0 || b.sign === 0) return a.add(b);
  return b.divide(Rational.of(a.divide(b).denominator));
}

/**
 * For each `less` node, a step of which the exact difference of its operands is always a multiple, where the inputs
 * are exact enough to have one. Such a comparison comes out right whenever the error is below half a step.
 */
export function comparisonSteps(kernel: Kernel): (Rational | undefined)[] {
  const fractions = new Map(streamsOf(kernel).map(({ name, fraction }) => [name, fraction]));
  const steps: (Rational | undefined)[] = [];
  const stepOf = (node: KernelNode): Rational | undefined => {
    switch (node.op) {
      case "constant":
        return node.value.abs();
      case "input":
      case "parameter": {
        const fraction = fractions.get(node.name);
        return fraction === undefined ? undefined : Rational.fixed(1n, fraction);
      }
      case "pi":
      case "call":
      case "divide":
      case "past":
        return undefined;
      case "present":
      case "less":
        return Rational.ONE;
      case "negate":
      case "abs":
        return steps[node.operand];
      case "multiply": {
        const right = steps[node.right];
        return right && steps[node.left]?.multiply(right);
      }
      case "add":
      case "subtract":
      case "min":
      case "max":
        return commonStep(steps[node.left], steps[node.right]);
      case "select":
        return commonStep(steps[node.whenTrue], steps[node.whenFalse]);
    }
  };
  const usable = (step: Rational | undefined) =>
    step && (step.sign === 0 || step.compare(FINEST_STEP) >= 0) ? step : undefined;
  for (const node of kernel.nodes) steps.push(usable(stepOf(node)));
  return kernel.nodes.map((node) =>
    node.op === "less" ? usable(commonStep(steps[node.left], steps[node.right])) : undefined,
  );
}
