import type { Algebra } from "./algebra.js";
import type { NodeId } from "./kernel.js";

const [COMPARISON, SUM, PRODUCT, PREFIX, ATOM] = [0, 1, 2, 3, 4];
const INFIXES = {
  less: [" < ", COMPARISON],
  add: [" + ", SUM],
  subtract: [" - ", SUM],
  multiply: ["*", PRODUCT],
  divide: ["/", PRODUCT],
} as const;
/** Shared parts are written out each time, so a text can grow exponentially. */
const LONGEST = 2000;

/** A formula in the syntax of a spec, in terms of the user's names. A very long one ends in an ellipsis. */
export function formulaText(algebra: Algebra, root: NodeId): string {
  const texts = new Map<NodeId, readonly [string, number]>();
  const of = (id: NodeId, least = COMPARISON) => {
    const [text, binding] = texts.get(id) ?? ["", ATOM];
    return binding < least ? `(${text})` : text;
  };
  const write = (id: NodeId): readonly [string, number] => {
    const [node, name] = [algebra.node(id), algebra.names.get(id)];
    if (name !== undefined && node.op !== "constant") return [name, ATOM];
    switch (node.op) {
      case "constant":
        return [`${node.value}`, node.value.isInteger && node.value.sign >= 0 ? ATOM : PRODUCT];
      case "input":
        return [node.offset === 0 ? node.name : `${node.name}[${node.offset}]`, ATOM];
      case "parameter":
        return [node.name, ATOM];
      case "pi":
      case "past":
      case "present":
        return [node.op, ATOM];
      case "negate":
        return [`-${of(node.operand, PREFIX)}`, PREFIX];
      case "abs":
      case "call":
        return [`${node.op === "call" ? node.function : node.op}(${of(node.operand)})`, ATOM];
      case "min":
      case "max":
        return [`${node.op}(${of(node.left)}, ${of(node.right)})`, ATOM];
      case "select":
        return [`if(${of(node.condition)}, ${of(node.whenTrue)}, ${of(node.whenFalse)})`, ATOM];
      case "less":
      case "add":
      case "subtract":
      case "multiply":
      case "divide": {
        const [sign, binding] = INFIXES[node.op];
        if (node.op === "multiply" && node.left === node.right) return [`${of(node.left, ATOM)}^2`, PREFIX];
        const right = node.op === "add" || node.op === "multiply" ? binding : binding + 1;
        return [`${of(node.left, Math.max(binding, SUM))}${sign}${of(node.right, right)}`, binding];
      }
    }
  };
  for (const id of algebra.cone([root], (each) => algebra.names.has(each))) {
    const [text, binding] = write(id);
    texts.set(id, [text.length > LONGEST ? `${text.slice(0, LONGEST)}...` : text, binding]);
  }
  return of(root);
}
