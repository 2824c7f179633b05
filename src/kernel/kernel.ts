import type { Rational } from "../numbers/rational.js";
import type { Span } from "../spec/diagnostic.js";

/** An index into `Kernel.nodes`. */
export type NodeId = number;

/**
 * Arithmetic on real numbers. A condition is a node whose value is 0 or 1: `less`, `present`, a constant,
 * or a `select` between conditions, which is how `and`, `or`, `not` and the other comparisons are written.
 */
export type KernelNode =
  | { readonly op: "constant"; readonly value: Rational }
  /** The input stream `offset` items ahead; zero beyond its ends. */
  | { readonly op: "input"; readonly name: string; readonly offset: number }
  /** 1 where the stream has an item at `offset`, 0 beyond its ends. */
  | { readonly op: "present"; readonly offset: number }
  | { readonly op: "negate" | "abs"; readonly operand: NodeId }
  | {
      readonly op: "add" | "subtract" | "multiply" | "min" | "max" | "less";
      readonly left: NodeId;
      readonly right: NodeId;
    }
  | { readonly op: "select"; readonly condition: NodeId; readonly whenTrue: NodeId; readonly whenFalse: NodeId };

export interface KernelInput {
  readonly name: string;
  readonly low: Rational;
  readonly high: Rational;
  /** The input is exact at this many fraction bits. Without it, it is a real number and rounding it is an error. */
  readonly fraction?: number;
  readonly span?: Span;
}

export interface KernelOutput {
  readonly name: string;
  readonly node: NodeId;
  /** The limit on the absolute error. Absent only under a numeric `wordlength`. */
  readonly error?: Rational;
  readonly span?: Span;
}

/** A format that the user has fixed for an input, a `let` or an output. */
export interface PinnedFormat {
  readonly fraction: number;
  readonly width?: number;
  readonly signed?: boolean;
  readonly span?: Span;
}

export interface Kernel {
  readonly name: string;
  readonly inputs: readonly KernelInput[];
  /** Operands come before their users, equal nodes are shared, and every node reaches an output. */
  readonly nodes: readonly KernelNode[];
  /** Where each node was first written. */
  readonly spans: readonly (Span | undefined)[];
  /** The node of each `let` that an output depends on. Two names may share a node. */
  readonly lets: ReadonlyMap<string, NodeId>;
  readonly outputs: readonly KernelOutput[];
  readonly wordlength: "optimise" | "uniform" | number;
  readonly rounding: "auto" | "nearest" | "truncate";
  readonly formats: ReadonlyMap<string, PinnedFormat>;
}

export function operandsOf(node: KernelNode): NodeId[] {
  switch (node.op) {
    case "constant":
    case "input":
    case "present":
      return [];
    case "negate":
    case "abs":
      return [node.operand];
    case "select":
      return [node.condition, node.whenTrue, node.whenFalse];
    case "add":
    case "subtract":
    case "multiply":
    case "min":
    case "max":
    case "less":
      return [node.left, node.right];
  }
}

/** The same operation on other operands. */
export function withOperands(node: KernelNode, replace: (operand: NodeId) => NodeId): KernelNode {
  switch (node.op) {
    case "constant":
    case "input":
    case "present":
      return node;
    case "negate":
    case "abs":
      return { op: node.op, operand: replace(node.operand) };
    case "select":
      return {
        op: "select",
        condition: replace(node.condition),
        whenTrue: replace(node.whenTrue),
        whenFalse: replace(node.whenFalse),
      };
    case "add":
    case "subtract":
    case "multiply":
    case "min":
    case "max":
    case "less":
      return { op: node.op, left: replace(node.left), right: replace(node.right) };
  }
}
