import type { NamedFunction } from "../numbers/functions.js";
import type { Rational } from "../numbers/rational.js";
import type { Span } from "../spec/diagnostic.js";
import type { Grid } from "./grid.js";

/** An index into `Kernel.nodes`. */
export type NodeId = number;

/**
 * Arithmetic on real numbers. A condition is a node whose value is 0 or 1: `less`, `present`, a constant,
 * or a `select` between conditions, which is how `and`, `or`, `not` and the other comparisons are written.
 */
export type KernelNode =
  | { readonly op: "constant"; readonly value: Rational }
  /** The input stream `offset` items ahead; zero beyond its ends. On a grid, see `offsetOf`. */
  | { readonly op: "input"; readonly name: string; readonly offset: number }
  /** 1 where the stream has an item at `offset`, 0 beyond its ends. */
  | { readonly op: "present"; readonly offset: number }
  | { readonly op: "pi" }
  | { readonly op: "parameter"; readonly name: string }
  /** The value that `Kernel.states[state]` had `delay` items ago; zero before the stream starts. */
  | { readonly op: "past"; readonly state: number; readonly delay: number }
  | { readonly op: "negate" | "abs"; readonly operand: NodeId }
  | { readonly op: "call"; readonly function: NamedFunction; readonly operand: NodeId }
  | {
      readonly op: "add" | "subtract" | "multiply" | "divide" | "min" | "max" | "less";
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
  /** It holds for a whole stream, so no register need carry it. Unlike a parameter, it leaves no work to a host. */
  readonly steady?: true;
  /** Under `hasFloatPorts`: it is already a float of the kernel's format, and so has no error. */
  readonly isFloat?: true;
  /** Only a parameter has one. */
  readonly value?: Rational;
  /** The indices in one of its offsets; 1 where absent. */
  readonly rank?: number;
  readonly span?: Span;
}

/** A number that is set at run time, and holds for a whole stream. `value` is its default. */
export interface KernelParameter extends KernelInput {
  readonly value: Rational;
  readonly span: Span;
}

export interface KernelOutput {
  readonly name: string;
  readonly node: NodeId;
  /** The limit on the absolute error. An output has at most one limit, and none only where all widths are given. */
  readonly error?: Rational;
  /** The limit on the error over the magnitude of the exact value. */
  readonly relativeError?: Rational;
  /** Under `arithmetic: bitstream`, the limit on the mean absolute error. It may stand beside `error`. */
  readonly meanError?: Rational;
  readonly span?: Span;
}

/** A format that the user has fixed for an input, a `let` or an output. */
export interface PinnedFormat {
  readonly fraction: number;
  readonly width?: number;
  readonly signed?: boolean;
  readonly span?: Span;
}

/** A signal whose past is read from registers: one that is part of a loop, or that depends on one. */
export interface KernelState {
  readonly name: string;
  readonly node: NodeId;
  readonly span?: Span;
}

/** Widths that are left out are chosen. A mantissa counts its hidden bit. */
export interface FloatChoice {
  readonly mantissa?: number;
  readonly exponent?: number;
  /**
   * The ports are packed floats, and their formats the unsigned integers that hold the bits. A real input comes rounded
   * to nearest, underflow to zero; one with a `fraction` stays in fixed point. Outputs are finite and never subnormal.
   * An output that is in `Kernel.formats` leaves in fixed point, rounded to nearest at exactly that fraction.
   */
  readonly hasFloatPorts?: true;
  /** Errors are measured by simulation, so the proof stops once nothing can overflow. Bounds hold, but are loose. */
  readonly isSampled?: true;
  readonly span?: Span;
}

export const BITSTREAM_METHODS = [
  "p2lsg",
  "direct-ld",
  "integrated-ld",
  "clock-division",
  "rotation",
  "relatively-prime",
  "lfsr",
] as const;

/** What is left out is chosen. */
export interface BitstreamChoice {
  readonly method?: (typeof BITSTREAM_METHODS)[number];
  /** What clock division, rotation and relatively prime lengths step through. */
  readonly source?: "counter" | "lfsr";
  /** Bits in each stream. */
  readonly length?: number;
  /** Bits of each stream in one clock. */
  readonly lanes?: number;
  readonly span?: Span;
}

export interface Kernel {
  readonly name: string;
  readonly inputs: readonly KernelInput[];
  /** Those that an output depends on. */
  readonly parameters?: readonly KernelParameter[];
  readonly grid?: Grid;
  /** The axes of the grid that an output depends on. `input` nodes read them. */
  readonly positions?: readonly KernelInput[];
  /** Operands come before their users, equal nodes are shared, and every node reaches an output, perhaps through a state. */
  readonly nodes: readonly KernelNode[];
  /** Where each node was first written. */
  readonly spans: readonly (Span | undefined)[];
  /** The node of each `let` that an output depends on. Two names may share a node. */
  readonly lets: ReadonlyMap<string, NodeId>;
  readonly outputs: readonly KernelOutput[];
  /** Absent or empty without feedback. A state's node may come after the `past` nodes that read it. */
  readonly states?: readonly KernelState[];
  /** The most items that a stream has. */
  readonly length?: number;
  /** Present under `arithmetic: float`. */
  readonly float?: FloatChoice;
  /** Present under `arithmetic: bitstream`. */
  readonly bitstream?: BitstreamChoice;
  readonly wordlength: "optimise" | "uniform" | number;
  readonly rounding: "auto" | "nearest" | "truncate";
  readonly formats: ReadonlyMap<string, PinnedFormat>;
}

/** At the same item, so a `past` has none. */
export function operandsOf(node: KernelNode): NodeId[] {
  switch (node.op) {
    case "constant":
    case "input":
    case "present":
    case "pi":
    case "parameter":
    case "past":
      return [];
    case "call":
    case "negate":
    case "abs":
      return [node.operand];
    case "select":
      return [node.condition, node.whenTrue, node.whenFalse];
    case "add":
    case "subtract":
    case "multiply":
    case "divide":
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
    case "pi":
    case "parameter":
    case "past":
      return node;
    case "call":
      return { ...node, operand: replace(node.operand) };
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
    case "divide":
    case "min":
    case "max":
    case "less":
      return { op: node.op, left: replace(node.left), right: replace(node.right) };
  }
}

/** To the analysis, a parameter is an input that is read only at offset 0, and a position is an exact input. */
export const streamsOf = ({ inputs, parameters = [], positions = [] }: Kernel): KernelInput[] => [
  ...inputs,
  ...parameters,
  ...positions,
];
