import { compileSums } from "../emit/sums/model.js";
import type { Context } from "./app.js";
import { ruleInDoubles } from "./quadrature/doubles.js";
import type { DoublesSample } from "./quadrature/doubles-problem.js";
import type { DoublesProgram } from "./quadrature/doubles-program.js";
import { referenceOf } from "./quadrature/reference.js";

/**
 * Work that other threads may share. Each kind is a pure `(shared) => (item) => result` over data that can be cloned:
 * no functions and no instances of classes. A kind's module must not import this one.
 */
export const JOBS = {
  sums: compileSums,
  references: referenceOf,
  rule: (program: DoublesProgram) => {
    const rule = ruleInDoubles(program);
    return ({ sample, density }: { sample: DoublesSample; density: number }) => rule(sample, density);
  },
} satisfies Record<string, (shared: never) => (item: never) => unknown>;

export type JobKind = keyof typeof JOBS;
type Shared<Kind extends JobKind> = Parameters<(typeof JOBS)[Kind]>[0];
type Item<Kind extends JobKind> = Parameters<ReturnType<(typeof JOBS)[Kind]>>[0];
type Result<Kind extends JobKind> = ReturnType<ReturnType<(typeof JOBS)[Kind]>>;

const prepared = new WeakMap<object, Map<JobKind, unknown>>();

/**
 * The results, by index. `onResult` hears them in that order, and the first for which it returns false is the last one
 * given, however the work was shared. Pass the same `shared` object again, unchanged, and it is not prepared again.
 */
export function runJobs<Kind extends JobKind>(
  context: Pick<Context, "workers">,
  kind: Kind,
  shared: Shared<Kind> & object,
  items: readonly Item<Kind>[],
  onResult?: (result: Result<Kind>, index: number) => unknown,
): Result<Kind>[] {
  const kinds = prepared.get(shared) ?? new Map<JobKind, unknown>();
  prepared.set(shared, kinds);
  const work = (item: Item<Kind>) => {
    if (!kinds.has(kind)) kinds.set(kind, JOBS[kind](shared as never));
    return (kinds.get(kind) as (item: Item<Kind>) => Result<Kind>)(item);
  };
  const results: Result<Kind>[] = [];
  const take = (result: Result<Kind>) => {
    results.push(result);
    return onResult?.(result, results.length - 1) !== false;
  };
  if (context.workers) context.workers.run({ kind, shared, items, work, take });
  else items.every((item) => take(work(item)));
  return results;
}
