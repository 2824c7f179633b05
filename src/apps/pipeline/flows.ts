import { oneAlwaysRuns, type Turns } from "../../rdfg/counts.js";
import { effectOf } from "../../rdfg/liveness.js";
import { type Call, leastTurns, mostTurns, type Program, simplifyRepeats } from "../../rdfg/program.js";

/** One input or output of a function, by position. */
export interface FunctionPort {
  readonly function: string;
  readonly index: number;
}

/** A way in which values reach an input of a call. */
export interface Flow {
  readonly array: string;
  /** Absent where the array is still the program's input. */
  readonly producer?: FunctionPort;
  readonly consumer: FunctionPort;
  readonly call: Call;
}

/** The calls that can run, in the order written. */
export function callsOf(program: Program): Call[] {
  return program.flatMap((statement) => {
    if (statement.kind === "call") return [statement];
    return mostTurns(statement) > 0 ? callsOf(statement.body) : [];
  });
}

/** The producers whose values each array may hold. Undefined stands for the program's input. */
type Reaching = ReadonlyMap<string, readonly (FunctionPort | undefined)[]>;

/** What reaches the end of `program`, whatever the run-time counts are. `visit` is told what reaches each call. */
function reachingAfter(program: Program, start: Reaching, visit?: (call: Call, reaching: Reaching) => void): Reaching {
  const reaching = new Map(start);
  const producersOf = (array: string) => reaching.get(array) ?? [];
  // For each producer of an array, the repeats since it that write the array unless they are skipped.
  const overwriters = new Map<string, (readonly Turns[])[]>();
  for (const statement of program) {
    if (statement.kind === "call") {
      visit?.(statement, reaching);
      for (const [index, array] of statement.outputs.entries()) {
        reaching.set(array, [{ function: statement.function, index }]);
        overwriters.delete(array);
      }
      continue;
    }
    const produced = reachingAfter(statement.body, new Map());
    if (visit) {
      const carried = mostTurns(statement) > 1 ? [...produced] : [];
      const looped = carried.map(([array, ports]) => [array, [...producersOf(array), ...ports]] as const);
      reachingAfter(statement.body, new Map([...reaching, ...looped]), visit);
    }
    const { writes } = effectOf(statement.body);
    const skippable = leastTurns(statement) === 0 && statement.runTime;
    for (const [array, ports] of produced) {
      const survivors = producersOf(array).flatMap((port, at) => {
        const since = overwriters.get(array)?.[at] ?? [];
        if (!writes.has(array)) return [{ port, since }];
        return skippable && !oneAlwaysRuns([...since, skippable]) ? [{ port, since: [...since, skippable] }] : [];
      });
      reaching.set(array, [...survivors.map(({ port }) => port), ...ports]);
      overwriters.set(
        array,
        survivors.map(({ since }) => since),
      );
    }
  }
  return reaching;
}

/** Every flow of the program at any run-time counts, those round loops included. Repeats are not unrolled. */
export function flowsOf(program: Program): Flow[] {
  const flows: Flow[] = [];
  const inputs = new Map(callsOf(program).flatMap((call) => call.inputs.map((array) => [array, [undefined]])));
  reachingAfter(simplifyRepeats(program), inputs, (call, reaching) => {
    for (const [index, array] of call.inputs.entries()) {
      const consumer = { function: call.function, index };
      flows.push(...(reaching.get(array) ?? []).map((producer) => ({ array, producer, consumer, call })));
    }
  });
  return flows;
}
