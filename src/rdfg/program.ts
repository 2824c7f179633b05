import type { Span } from "../spec/diagnostic.js";

/** `outputs = function(inputs)`, over arrays. Every input is read before any output is written. */
export interface Call {
  readonly kind: "call";
  readonly function: string;
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  readonly span?: Span;
}

export interface Repeat {
  readonly kind: "repeat";
  /** A whole number; zero skips the body. */
  readonly count: number;
  readonly body: Program;
}

export type Statement = Call | Repeat;
export type Program = readonly Statement[];

/** The least and greatest stream offsets that a function reads. A pointwise function has [0, 0]. */
export type Window = readonly [min: number, max: number];

/** Drops repeats that do nothing and opens those that run once, so that every repeat left has a back edge. */
export function simplifyRepeats(program: Program): Program {
  return program.flatMap((statement): Program => {
    if (statement.kind === "call") return [statement];
    const body = statement.count === 0 ? [] : simplifyRepeats(statement.body);
    return statement.count === 1 || body.length === 0 ? body : [{ ...statement, body }];
  });
}
