import { type Kernel, type KernelState, type NodeId, operandsOf } from "../../kernel/kernel.js";
import { infeasible, invalid, type PipewrightError } from "../../spec/diagnostic.js";

/** What a running sum adds at each item, besides its own past. */
export interface Term {
  readonly node: NodeId;
  readonly negative: boolean;
}

/** The terms of each running sum, in the order written, by the sum's node. Refuses every other loop. */
export function findRunningSums({ nodes, states = [], length }: Kernel): Map<NodeId, Term[]> {
  const reads: ReadonlySet<number>[] = [];
  for (const node of nodes)
    reads.push(new Set(node.op === "past" ? [node.state] : operandsOf(node).flatMap((id) => [...reads[id]])));

  const sums = new Map<NodeId, Term[]>();
  states.forEach((state, index) => {
    const others = new Set([...reads[state.node]].filter((other) => other !== index));
    for (const other of others) for (const further of reads[states[other].node]) others.add(further);
    if (others.has(index)) throw otherLoop(state);
    const inLoop = (id: NodeId): boolean => reads[id].has(index);
    if (!inLoop(state.node)) return;
    const terms: Term[] = [];
    let node = nodes[state.node];
    while ((node.op === "add" || node.op === "subtract") && inLoop(node.left) !== inLoop(node.right)) {
      const [inner, term] = inLoop(node.left) ? [node.left, node.right] : [node.right, node.left];
      if (node.op === "subtract" && inner === node.right) break;
      terms.unshift({ node: term, negative: node.op === "subtract" });
      node = nodes[inner];
    }
    if (node.op !== "past" || node.delay !== 1 || terms.length === 0) throw otherLoop(state);
    if (length === undefined) throw endless(state);
    sums.set(state.node, terms);
  });
  return sums;
}

function otherLoop({ name, span }: KernelState): PipewrightError {
  return invalid(`the loop through \`${name}\` is not a running sum, the only feedback that floating point has`, {
    span,
    label: "a float adder takes many clocks, so it cannot be inside a loop",
    help: `write it as \`${name}[-1] + term\`, or use \`arithmetic: fixed\`, which takes any stable linear filter`,
  });
}

function endless({ name, span }: KernelState): PipewrightError {
  return infeasible(`the running sum \`${name}\` grows with the length of the stream`, {
    span,
    help: "state the most items that a stream has, as in `length: 10000`",
  });
}
