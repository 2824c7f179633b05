import type { Rational } from "../numbers/rational.js";
import type { Span } from "../spec/diagnostic.js";
import type { KernelNode, NodeId } from "./kernel.js";

/** A graph of real arithmetic without feedback or `present` flags. Operands come before their users. */
export interface Formulas {
  readonly nodes: readonly KernelNode[];
  readonly spans: readonly (Span | undefined)[];
  /** The user's names. Two may share a node. */
  readonly lets: ReadonlyMap<string, NodeId>;
}

/** A number that may differ from one problem to the next: a column of `run`'s data, which defaults to `value`. */
export interface ProblemParameter {
  readonly name: string;
  /** The two are equal where a design is specialised to one value. */
  readonly low: Rational;
  readonly high: Rational;
  readonly value: Rational;
  /** It is exact at this many fraction bits. */
  readonly fraction?: number;
  /** The only values that it takes. Data gives one by its word, or by its number. */
  readonly choices?: ReadonlyMap<string, Rational>;
  readonly span: Span;
}
