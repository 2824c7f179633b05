import { Rational } from "../numbers/rational.js";
import type { Kernel, KernelNode, NodeId } from "./kernel.js";

/** What a kernel sees of its streams at one item. */
export interface Point {
  /** Zero where `present(offset)` is false. */
  input(name: string, offset: number): Rational;
  present(offset: number): boolean;
}

type Operation = Exclude<KernelNode, { op: "constant" | "input" | "present" }>;

const truth = (holds: boolean) => (holds ? Rational.ONE : Rational.ZERO);

export function evaluateOperation(node: Operation, value: (operand: NodeId) => Rational): Rational {
  switch (node.op) {
    case "negate":
    case "abs":
      return value(node.operand)[node.op]();
    case "add":
    case "subtract":
    case "multiply":
      return value(node.left)[node.op](value(node.right));
    case "min":
      return value(value(node.left).compare(value(node.right)) <= 0 ? node.left : node.right);
    case "max":
      return value(value(node.left).compare(value(node.right)) >= 0 ? node.left : node.right);
    case "less":
      return truth(value(node.left).compare(value(node.right)) < 0);
    case "select":
      return value(value(node.condition).sign === 0 ? node.whenFalse : node.whenTrue);
  }
}

/** The exact value of every node, by `NodeId`. */
export function evaluateNodes(kernel: Kernel, point: Point): Rational[] {
  const values: Rational[] = [];
  const valueAt = (id: NodeId) => values[id];
  for (const node of kernel.nodes) {
    if (node.op === "constant") values.push(node.value);
    else if (node.op === "input") values.push(point.input(node.name, node.offset));
    else if (node.op === "present") values.push(truth(point.present(node.offset)));
    else values.push(evaluateOperation(node, valueAt));
  }
  return values;
}

/** The exact outputs, in the kernel's order. */
export function evaluateAt(kernel: Kernel, point: Point): Rational[] {
  const values = evaluateNodes(kernel, point);
  return kernel.outputs.map((output) => values[output.node]);
}

/** Takes a row for each item with the inputs in the kernel's order, and gives rows of exact outputs. */
export function evaluateStreams(kernel: Kernel, rows: readonly (readonly Rational[])[]): Rational[][] {
  const columns = new Map(kernel.inputs.map((input, column) => [input.name, column]));
  return rows.map((_, item) => {
    const present = (offset: number) => item + offset >= 0 && item + offset < rows.length;
    const input = (name: string, offset: number) =>
      present(offset) ? rows[item + offset][columns.get(name) ?? -1] : Rational.ZERO;
    return evaluateAt(kernel, { input, present });
  });
}
