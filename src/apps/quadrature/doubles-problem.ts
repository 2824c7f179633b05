import { compileDoubles } from "../../kernel/doubles.js";
import { invalid } from "../../spec/diagnostic.js";
import type { DoublesProgram, Part } from "./doubles-program.js";
import { DATE, INTEGRAL } from "./integral.js";

/** By the names of `scalarParameters`. One that is left out has its stated value. */
export type DoublesSample = ReadonlyMap<string, number>;

export type Limits = readonly [low: number, high: number];
/** Writes each output's integrand into `terms`. */
export type Innermost = (x: number, terms: number[], next?: number) => void;
/** Fixes one variable. It gives nothing where that makes every integrand zero. */
export type Outer = (x: number) => Loop | undefined;
export type Loop = Outer | Innermost;

export interface BoxProblem {
  readonly limits: readonly Limits[];
  /** The first variable is the outermost. */
  readonly integrand: Loop;
}

export interface RecursionProblem {
  readonly dates: number;
  readonly start: number;
  terminal(y: number): number;
  at(date: number): { readonly limits: Limits; readonly integrand: (x: number) => Innermost | undefined };
}

export type DoublesProblem = (BoxProblem | RecursionProblem) & {
  /** Each output from its integral, unchecked. */
  readonly values: readonly ((integral: number) => number)[];
  /** The same, but a value that is not finite is an error. */
  outputsOf(integrals: readonly number[]): number[];
};

type Fail = (part: Part, index: number, point: readonly number[]) => never;

/** Whatever has no finite value throws an error that names the point. */
export function problemsOf(program: DoublesProgram): (sample: DoublesSample) => DoublesProblem {
  const compiled = compileDoubles<(values: number[], fail: Fail) => DoublesProblem>(["values", "fail"], program.source);
  return (sample) => {
    const numbers = program.parameters.map(({ name, value }) => sample.get(name) ?? value);
    const fail: Fail = (part, index, point) => {
      throw notFinite(program, numbers, part, index, point);
    };
    const problem = compiled(numbers, fail);
    const outputsOf = (integrals: readonly number[]) =>
      problem.values.map((valueAt, index) => {
        const value = valueAt(integrals[index]);
        return Number.isFinite(value) ? value : fail("value", index, [integrals[index]]);
      });
    return { ...problem, outputsOf };
  };
}

function notFinite(
  program: DoublesProgram,
  numbers: readonly number[],
  part: Part,
  index: number,
  point: readonly number[],
) {
  const { parameters, variables, outputs, recursion } = program;
  const axes = variables.map(({ name }) => name);
  const [output, variable] = [outputs[index], variables[index]];
  const { what, span, names } = {
    limit: { what: `a limit of \`${variable?.name}\``, span: variable?.span, names: [DATE] },
    integrand: {
      what: `the integrand of \`${output?.name}\``,
      span: output?.span,
      names: recursion ? [DATE, recursion.from, ...axes] : axes,
    },
    value: { what: `the \`value\` of \`${output?.name}\``, span: output?.span, names: [INTEGRAL] },
    start: { what: "`start`", span: recursion?.span, names: [] },
    terminal: { what: "`terminal`", span: recursion?.span, names: axes },
  }[part];
  const places = [
    ...point.map((x, k) => `${names[k]} = ${x}`),
    ...parameters.map(({ name }, k) => `${name} = ${numbers[k]}`),
  ];
  return invalid(`${what} has no finite value${places.length > 0 ? ` at ${places.join(", ")}` : ""}`, {
    span,
    help: "the grid includes the limits: guard the point with `if`, change variables, or narrow a range",
  });
}
