import type { Span } from "../spec/diagnostic.js";
import { type Turns, turnsAtEnds } from "./counts.js";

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
  /** A whole number; zero skips the body. With `runTime`, it is only the expected number. */
  readonly count: number;
  readonly runTime?: Turns;
  readonly body: Program;
}

type Statement = Call | Repeat;
export type Program = readonly Statement[];

/** The least and greatest stream offsets that a function reads. A pointwise function has [0, 0]. */
export type Window = readonly [min: number, max: number];

export const leastTurns = ({ count, runTime }: Repeat) => (runTime ? Math.min(...turnsAtEnds(runTime)) : count);
export const mostTurns = ({ count, runTime }: Repeat) => (runTime ? Math.max(...turnsAtEnds(runTime)) : count);

/** Drops repeats that never do anything, and opens those that always run once. */
export function simplifyRepeats(program: Program): Program {
  return program.flatMap((statement): Program => {
    if (statement.kind === "call") return [statement];
    const body = mostTurns(statement) === 0 ? [] : simplifyRepeats(statement.body);
    return (statement.count === 1 && !statement.runTime) || body.length === 0 ? body : [{ ...statement, body }];
  });
}
