import type { Formulas, ProblemParameter } from "../../kernel/formulas.js";
import type { NodeId } from "../../kernel/kernel.js";
import type { Rational } from "../../numbers/rational.js";
import type { Span } from "../../spec/diagnostic.js";

/** `input` nodes. Only the column is read at an offset, and it is zero beyond the grid's ends. */
export const [COLUMN, POINT, STEP] = ["u", "j", "i"];
/** `parameter` nodes, so that one graph serves every grid. */
export const [POINTS, STEPS] = ["points", "steps"];

export interface GridSize {
  readonly points: number;
  readonly steps: number;
}

export interface Rule {
  readonly node: NodeId;
  readonly span: Span;
}

export interface SchemeOutput {
  readonly name: string;
  /** Of the last column, where `i` is `steps`. Linear between the points on either side of `at`. */
  readonly value: NodeId;
  /** Reads only parameters. */
  readonly at: NodeId;
  /** The limit on the rounding error. */
  readonly error?: Rational;
  /** The limit on the rounding error and the estimated discretisation error together. */
  readonly tolerance?: Rational;
  readonly span: Span;
}

/** A one-dimensional explicit scheme in exact arithmetic. */
export interface Scheme {
  readonly formulas: Formulas;
  readonly parameters: readonly ProblemParameter[];
  /** Reads no column, and has `i` at 0. */
  readonly initial: Rule;
  readonly update: Rule;
  /** For the first and the last point, which keep their initial values without one. */
  readonly low?: Rule;
  readonly high?: Rule;
  readonly outputs: readonly SchemeOutput[];
}
