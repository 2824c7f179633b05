import type { Formulas } from "../../kernel/formulas.js";
import type { KernelInput, NodeId } from "../../kernel/kernel.js";
import type { Rational } from "../../numbers/rational.js";
import type { Span } from "../../spec/diagnostic.js";

/** A formula, and where the spec has it. */
export interface Written {
  readonly node: NodeId;
  readonly span: Span;
}

export interface StateVariable extends KernelInput {
  /** Present where the spec gives a `resolution`. */
  readonly fraction?: number;
  readonly initial: Written;
  readonly next: Written;
}

export interface Observation extends KernelInput {
  /** False for one that `next` or an output reads. */
  readonly mayBeEmpty: boolean;
}

/** A standard normal value, or a uniform one between 0 and 1. */
export interface Draw {
  readonly name: string;
  readonly distribution: "normal" | "uniform";
  readonly span: Span;
}

export interface Limited extends Written {
  readonly name: string;
  readonly error?: Rational;
}

/** A filter's mathematics. States, observations and draws are `input` nodes. */
export interface Filter {
  readonly formulas: Formulas;
  readonly states: readonly StateVariable[];
  readonly observations: readonly Observation[];
  readonly draws: readonly Draw[];
  readonly logLikelihood: Limited;
  readonly outputs: readonly Limited[];
}
