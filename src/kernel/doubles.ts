import { normcdf } from "../numbers/distributions.js";
import { type KernelNode, type NodeId, operandsOf } from "./kernel.js";

/** A node whose value comes from outside the graph. */
export type Leaf = Extract<KernelNode, { op: "input" | "parameter" | "present" | "past" }>;

const INFIX = { add: "+", subtract: "-", multiply: "*", divide: "/" };

/** The nodes that `roots` need, operands first. The search includes a node that `isGiven`, but not what it needs. */
export function nodesUnder(
  nodes: readonly KernelNode[],
  roots: readonly NodeId[],
  isGiven?: (id: NodeId) => boolean,
): NodeId[] {
  const reached = new Set(roots);
  for (const id of reached) if (!isGiven?.(id)) for (const operand of operandsOf(nodes[id])) reached.add(operand);
  return [...reached].sort((a, b) => a - b);
}

/** The variable that holds a node in compiled code. */
export const variableOf = (id: NodeId): string => `n${id}`;

/** JavaScript for one node, from its operands' variables. `leafSource` must not put a name into the code. */
export function doubleSource(node: KernelNode, leafSource: (leaf: Leaf) => string): string {
  const [a, b, c] = operandsOf(node).map(variableOf);
  switch (node.op) {
    case "constant":
      return `${node.value.toNumber()}`;
    case "pi":
      return "Math.PI";
    case "input":
    case "parameter":
    case "present":
    case "past":
      return leafSource(node);
    case "negate":
      return `-${a}`;
    case "abs":
      return `Math.abs(${a})`;
    case "call":
      return node.function === "normcdf" ? `normcdf(${a})` : `Math.${node.function}(${a})`;
    case "min":
    case "max":
      return `Math.${node.op}(${a}, ${b})`;
    case "less":
      return `${a} < ${b} ? 1 : 0`;
    case "select":
      return `${a} !== 0 ? ${b} : ${c}`;
    case "add":
    case "subtract":
    case "multiply":
    case "divide":
      return `${a} ${INFIX[node.op]} ${b}`;
  }
}

/** A function whose body may hold what `doubleSource` gives. */
export function compileDoubles<Compiled>(argumentNames: readonly string[], body: readonly string[]): Compiled {
  const source = `"use strict"; return (${argumentNames.join(", ")}) => {\n${body.join("\n")}\n};`;
  return new Function("normcdf", source)(normcdf);
}

/** The values of `roots` in double precision, given those of the leaves. */
export function evaluateInDoubles(
  nodes: readonly KernelNode[],
  roots: readonly NodeId[],
): (valueOfLeaf: (leaf: Leaf) => number) => number[] {
  const leaves: Leaf[] = [];
  const lines = nodesUnder(nodes, roots).map(
    (id) => `const ${variableOf(id)} = ${doubleSource(nodes[id], (leaf) => `leaves[${leaves.push(leaf) - 1}]`)};`,
  );
  const evaluate = compileDoubles<(leaves: number[]) => number[]>(
    ["leaves"],
    [...lines, `return [${roots.map(variableOf)}];`],
  );
  return (valueOfLeaf) => evaluate(leaves.map(valueOfLeaf));
}
