import { Rational } from "../numbers/rational.js";
import { invalid } from "../spec/diagnostic.js";
import { KernelBuilder, type KernelParts } from "./builder.js";
import type { Formulas } from "./formulas.js";
import { type Kernel, type KernelInput, type KernelNode, type NodeId, operandsOf, withOperands } from "./kernel.js";

export type Leaf = Extract<KernelNode, { op: "input" | "parameter" }>;

export const isLeaf = (node: KernelNode): node is Leaf => node.op === "input" || node.op === "parameter";

/** A graph that grows as formulas are rewritten. Equal nodes are one node, so equal ids mean equal values. */
export class Algebra extends KernelBuilder {
  /** The user's names, which follow a node through substitutions. */
  readonly names = new Map<NodeId, string>();
  private readonly reads: (readonly NodeId[])[] = [];

  /** Takes in a graph, and gives the new id of each of its nodes. */
  load({ nodes, spans, lets }: Formulas): NodeId[] {
    const ids: NodeId[] = [];
    nodes.forEach((node, id) => {
      this.span = spans[id];
      ids.push(this.make(withOperands(node, (old) => ids[old])));
    });
    for (const [name, id] of lets) if (!this.names.has(ids[id])) this.names.set(ids[id], name);
    return ids;
  }

  /** What to call a node that becomes an operand: the user's name for it, or else `stem`. */
  nameOf(id: NodeId, stem: string): string {
    const node = this.node(id);
    return this.names.get(id) ?? (isLeaf(node) ? node.name : stem);
  }

  number(value: number): NodeId {
    return this.constant(Rational.fromNumber(value));
  }

  parameter(name: string): NodeId {
    return this.make({ op: "parameter", name });
  }

  sum(terms: readonly NodeId[]): NodeId {
    return terms.reduce((total, term) => this.add(total, term), this.number(0));
  }

  product(factors: readonly NodeId[]): NodeId {
    return factors.reduce((total, factor) => this.multiply(total, factor), this.number(1));
  }

  /** The roots and all that they need, operands first. What lies behind a node where it `stops` is left out. */
  cone(roots: readonly NodeId[], stops: (id: NodeId) => boolean = () => false): NodeId[] {
    const found = new Set(roots);
    for (const id of found) if (!stops(id)) for (const operand of operandsOf(this.node(id))) found.add(operand);
    return [...found].sort((a, b) => a - b);
  }

  /** The inputs and parameters that a node depends on. */
  leavesOf(root: NodeId): readonly NodeId[] {
    for (let id = this.reads.length; id <= root; id++) {
      const node = this.node(id);
      this.reads.push(isLeaf(node) ? [id] : [...new Set(operandsOf(node).flatMap((each) => this.reads[each]))]);
    }
    return this.reads[root];
  }

  leaf(id: NodeId): Leaf {
    const node = this.node(id);
    if (!isLeaf(node)) throw new RangeError("not an input or a parameter");
    return node;
  }

  /** The leaves of that name, at any offset, that a node depends on. */
  leavesNamed(root: NodeId, name: string): NodeId[] {
    return this.leavesOf(root).filter((id) => this.leaf(id).name === name);
  }

  dependsOn(root: NodeId, name: string): boolean {
    return this.leavesNamed(root, name).length > 0;
  }

  /** `replacement` gives nothing for a node that stays, with its operands replaced. */
  substitute(root: NodeId, replacement: (id: NodeId) => NodeId | undefined): NodeId {
    const made = new Map<NodeId, NodeId>();
    const isReplaced = (id: NodeId) => {
      const other = replacement(id);
      if (other !== undefined) made.set(id, other);
      return other !== undefined;
    };
    for (const id of this.cone([root], isReplaced)) {
      if (!made.has(id))
        made.set(
          id,
          this.remade(id, (old) => made.get(old) ?? old),
        );
    }
    return made.get(root) ?? root;
  }

  /** Gives the parameters that are named their values. */
  withValues(root: NodeId, values: ReadonlyMap<string, Rational>): NodeId {
    return this.substitute(root, (id) => {
      const node = this.node(id);
      const value = node.op === "parameter" && values.get(node.name);
      return value ? this.constant(value) : undefined;
    });
  }

  /** The same operation on other operands, with the same place and name. */
  remade(id: NodeId, operand: (old: NodeId) => NodeId): NodeId {
    const node = withOperands(this.node(id), operand);
    this.span = this.spanOf(id);
    if (node.op === "divide" && this.constantValue(node.right)?.sign === 0)
      throw invalid("division by zero", { span: this.span, help: "keep the divisor away from zero" });
    return this.namedLike(id, this.make(node));
  }

  namedLike(old: NodeId, made: NodeId): NodeId {
    const name = this.names.get(old);
    if (name !== undefined && !this.names.has(made) && !isLeaf(this.node(made))) this.names.set(made, name);
    return made;
  }

  /** Only the nodes that the roots need, numbered afresh. */
  extract(roots: readonly NodeId[]): { nodes: KernelNode[]; idOf(old: NodeId): NodeId } {
    const order = this.cone(roots);
    const ids = new Map(order.map((old, id) => [old, id]));
    const idOf = (old: NodeId) => ids.get(old) ?? -1;
    return { nodes: order.map((old) => withOperands(this.node(old), idOf)), idOf };
  }

  /** A pointwise kernel, with an input in place of each node in `inputs`. Every leaf must lie behind one. */
  kernel(
    name: string,
    inputs: ReadonlyMap<NodeId, KernelInput>,
    outputs: Kernel["outputs"],
    more: Partial<KernelParts> = {},
  ): Kernel {
    const builder = new KernelBuilder();
    const made = new Map<NodeId, NodeId>();
    const used: KernelInput[] = [];
    for (const id of this.cone(
      outputs.map(({ node }) => node),
      (each) => inputs.has(each),
    )) {
      const input = inputs.get(id);
      builder.span = this.spanOf(id);
      if (!input) {
        if (isLeaf(this.node(id))) throw new RangeError(`\`${this.leaf(id).name}\` has no range`);
        made.set(id, builder.make(withOperands(this.node(id), (old) => made.get(old) ?? -1)));
        continue;
      }
      used.push(input);
      const value = builder.input(input.name);
      made.set(id, this.isCondition(id) ? builder.less(builder.constant(Rational.of(1n, 2n)), value) : value);
    }
    return builder.finish({
      name,
      inputs: used,
      lets: new Map(),
      outputs: outputs.map((output) => ({ ...output, node: made.get(output.node) ?? -1 })),
      wordlength: "optimise",
      rounding: "auto",
      formats: new Map(),
      ...more,
    });
  }
}
