import { type KernelNode, type NodeId, operandsOf } from "../../kernel/kernel.js";
import type { Rational } from "../../numbers/rational.js";

export type InputNode = Extract<KernelNode, { op: "input" }>;
export type Operation = Exclude<KernelNode, { op: "constant" | "parameter" | "input" | "present" | "past" }>;

/** One way to enclose real numbers. `apply` asks only for the operands that it needs. */
export interface Arithmetic<Value> {
  of(value: Rational): Value;
  apply(node: Operation, operand: (id: NodeId) => Value): Value;
}

/** The formulas of one problem. */
export interface Bound {
  readonly nodes: readonly KernelNode[];
  /** The parameters and the settings. */
  readonly values: ReadonlyMap<string, Rational>;
}

/** Evaluates nodes on demand. What reads no input is evaluated once, and the rest once at each place. */
export class Walk<Value> {
  private readonly varies: boolean[] = [];
  private readonly known: Value[] = [];
  private readonly knownAt: number[];
  private place = 1;
  private input?: (node: InputNode) => Value;

  constructor(
    private readonly bound: Bound,
    private readonly arithmetic: Arithmetic<Value>,
  ) {
    for (const node of bound.nodes)
      this.varies.push(node.op === "input" || operandsOf(node).some((id) => this.varies[id]));
    this.knownAt = bound.nodes.map(() => 0);
  }

  moveTo(input: (node: InputNode) => Value): this {
    this.input = input;
    this.place++;
    return this;
  }

  readonly value = (id: NodeId): Value => {
    const place = this.varies[id] ? this.place : 1;
    if (this.knownAt[id] !== place) {
      this.known[id] = this.evaluate(this.bound.nodes[id]);
      this.knownAt[id] = place;
    }
    return this.known[id];
  };

  private evaluate(node: KernelNode): Value {
    switch (node.op) {
      case "constant":
        return this.arithmetic.of(node.value);
      case "parameter": {
        const value = this.bound.values.get(node.name);
        if (!value) throw new Error(`the host has no value for \`${node.name}\``);
        return this.arithmetic.of(value);
      }
      case "input":
        if (!this.input) throw new Error(`\`${node.name}\` has no value here`);
        return this.input(node);
      case "present":
      case "past":
        throw new Error(`a host's formulas have no \`${node.op}\``);
      default:
        return this.arithmetic.apply(node, this.value);
    }
  }
}
