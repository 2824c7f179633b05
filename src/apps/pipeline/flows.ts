import { type Call, type Program, simplifyRepeats } from "../../rdfg/program.js";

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

/** The calls that run at least once, in the order written. */
export function callsOf(program: Program): Call[] {
  return program.flatMap((statement) => {
    if (statement.kind === "call") return [statement];
    return statement.count > 0 ? callsOf(statement.body) : [];
  });
}

function lastProducers(program: Program): Map<string, FunctionPort> {
  return new Map(
    callsOf(program).flatMap((call) => call.outputs.map((array, index) => [array, { function: call.function, index }])),
  );
}

/** Every flow of the program, those round loops included. Repeats are not unrolled. */
export function flowsOf(program: Program): Flow[] {
  const flows: Flow[] = [];
  const reaching = new Map<string, (FunctionPort | undefined)[]>();
  const producersOf = (array: string) => reaching.get(array) ?? [undefined];
  const visit = (statements: Program): void => {
    for (const statement of statements) {
      const written = lastProducers([statement]);
      if (statement.kind === "repeat") {
        for (const [array, producer] of written) reaching.set(array, [...producersOf(array), producer]);
        visit(statement.body);
        continue;
      }
      statement.inputs.forEach((array, index) => {
        const consumer = { function: statement.function, index };
        flows.push(...producersOf(array).map((producer) => ({ array, producer, consumer, call: statement })));
      });
      for (const [array, producer] of written) reaching.set(array, [producer]);
    }
  };
  visit(simplifyRepeats(program));
  return flows;
}
