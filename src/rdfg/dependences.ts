import type { Call } from "./program.js";

/** A `flow` dependence carries a value. `anti` (write after read) and `output` (write after write) only keep order. */
export interface Dependence {
  readonly kind: "flow" | "anti" | "output";
  /** The index of the earlier call. */
  readonly on: number;
}

/** For each of a straight run of calls, the earlier calls that it may not overtake. */
export function findDependences(calls: readonly Call[]): Dependence[][] {
  const writers = new Map<string, number[]>();
  const readers = new Map<string, number[]>();
  return calls.map(({ inputs, outputs }, index) => {
    const after = (kind: Dependence["kind"], arrays: readonly string[], users: Map<string, number[]>) =>
      arrays.flatMap((array) => users.get(array) ?? []).map((on) => ({ kind, on }));
    const dependences = [
      ...after("flow", inputs, writers),
      ...after("anti", outputs, readers),
      ...after("output", outputs, writers),
    ];
    for (const array of inputs) readers.set(array, [...(readers.get(array) ?? []), index]);
    for (const array of outputs) {
      writers.set(array, [index]);
      readers.delete(array);
    }
    return dependences;
  });
}
