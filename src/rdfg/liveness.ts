import type { Program } from "./program.js";

/**
 * The arrays whose present values are needed by `program`, or after it, in order of first use.
 * A repeat counts as one pass, since later iterations expose no read that the first does not.
 */
export function liveBefore(program: Program, liveAfter: Iterable<string>): Set<string> {
  const live = new Set<string>();
  const written = new Set<string>();
  const read = (arrays: Iterable<string>) => {
    for (const array of arrays) if (!written.has(array)) live.add(array);
  };
  const visit = (statements: Program): void => {
    for (const statement of statements) {
      if (statement.kind === "call") {
        read(statement.inputs);
        for (const array of statement.outputs) written.add(array);
      } else if (statement.count > 0) {
        visit(statement.body);
      }
    }
  };
  visit(program);
  read(liveAfter);
  return live;
}
