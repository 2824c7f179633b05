import { isReference } from "../spec/definitions.js";
import type { Expression, Step } from "../spec/expression.js";
import { Problems } from "../spec/problems.js";
import { KernelBuilder } from "./builder.js";
import type { Constants } from "./constants.js";
import { Lowering } from "./lower.js";

type Definitions = ReadonlyMap<string, Expression | undefined>;

interface Feedback {
  /** The signals that are in a loop or depend on one, in the user's order. */
  readonly stateful: ReadonlySet<string>;
  /** The references to them at another item, which do not need the signal to be built first. */
  readonly delayed: ReadonlySet<Step>;
}

export function findFeedback(definitions: Definitions, constants: Constants): Feedback {
  const stateful = dependingOnLoops(definitions);
  const delayed = new Set<Step>();
  const builder = new KernelBuilder();
  // A faulty offset is reported when its signal is built.
  const offsets = new Lowering(builder, constants.scopeIn(builder), new Problems());
  for (const name of stateful) {
    const expression = definitions.get(name) ?? [];
    expression.forEach((step, at) => {
      if (step.op !== "offset" || !stateful.has(step.name)) return;
      const offset = step.arity === 1 ? offsets.lower(operandBefore(expression, at)) : undefined;
      if (offset === undefined || builder.constantValue(offset)?.sign !== 0) delayed.add(step);
    });
  }
  return { stateful, delayed };
}

/** What is left when every signal whose references have all been removed is removed in turn. */
function dependingOnLoops(definitions: Definitions): Set<string> {
  const users = new Map([...definitions.keys()].map((name) => [name, [] as string[]]));
  const waiting = new Map<string, number>();
  for (const [name, expression = []] of definitions) {
    const references = expression.filter(isReference).filter((step) => definitions.has(step.name));
    for (const reference of references) users.get(reference.name)?.push(name);
    waiting.set(name, references.length);
  }
  const free = new Set([...waiting.keys()].filter((name) => waiting.get(name) === 0));
  for (const name of free) {
    for (const user of users.get(name) ?? []) {
      waiting.set(user, (waiting.get(user) ?? 0) - 1);
      if (waiting.get(user) === 0) free.add(user);
    }
  }
  return new Set([...definitions.keys()].filter((name) => !free.has(name)));
}

/** The steps that give the last value before step `end`. */
function operandBefore(expression: Expression, end: number): Expression {
  let start = end;
  for (let wanted = 1; wanted > 0; ) wanted += expression[--start].arity - 1;
  return expression.slice(start, end);
}
