import { oneAlwaysRuns, type Turns } from "./counts.js";
import { leastTurns, mostTurns, type Program } from "./program.js";

/** What a program does to the arrays, whatever the run-time counts are. */
interface Effect {
  /** Those that it may read before it writes them, in order of first use. */
  readonly reads: ReadonlySet<string>;
  /** Those that it is sure to write. */
  readonly writes: ReadonlySet<string>;
}

/** A repeat counts as one pass, since later iterations expose no read that the first does not. */
export function effectOf(program: Program): Effect {
  const [reads, writes] = [new Set<string>(), new Set<string>()];
  const skippableWriters = new Map<string, Turns[]>();
  for (const statement of program) {
    if (statement.kind === "repeat" && mostTurns(statement) === 0) continue;
    const inner =
      statement.kind === "call" ? { reads: statement.inputs, writes: statement.outputs } : effectOf(statement.body);
    const skippable = statement.kind === "repeat" && leastTurns(statement) === 0 && statement.runTime;
    for (const array of inner.reads) if (!writes.has(array)) reads.add(array);
    for (const array of inner.writes) {
      if (skippable) skippableWriters.set(array, [...(skippableWriters.get(array) ?? []), skippable]);
      if (!skippable || oneAlwaysRuns(skippableWriters.get(array) ?? [])) writes.add(array);
    }
  }
  return { reads, writes };
}

/** The arrays whose present values may be needed by `program`, or after it, in order of first use. */
export function liveBefore(program: Program, liveAfter: Iterable<string>): Set<string> {
  const { reads, writes } = effectOf(program);
  return new Set([...reads, ...[...liveAfter].filter((array) => !writes.has(array))]);
}
