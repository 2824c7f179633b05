import type { Expression, Step } from "./expression.js";
import type { Problems } from "./problems.js";

export type Reference = Step & { readonly name: string };

const MOST_NAMES_SHOWN = 8;

export const isReference = (step: Step): step is Reference => step.op === "name" || step.op === "offset";

/**
 * The names in an order that puts each after those it refers to, and otherwise keeps the user's.
 * Reports every cycle; its members then come before something that they need. References that are `delayed` do not count.
 */
export function definitionOrder(
  definitions: ReadonlyMap<string, Expression | undefined>,
  problems: Problems,
  delayed?: ReadonlySet<Step>,
): string[] {
  const order = new Set<string>();
  const path: { name: string; via?: Reference; references: Reference[] }[] = [];
  const depths = new Map<string, number>();
  const enter = (name: string, via?: Reference) => {
    depths.set(name, path.length);
    const references = (definitions.get(name) ?? [])
      .filter(isReference)
      .filter((step) => definitions.has(step.name) && !delayed?.has(step));
    path.push({ name, via, references: references.reverse() });
  };
  for (const root of definitions.keys()) {
    if (!order.has(root)) enter(root);
    for (let top = path.at(-1); top; top = path.at(-1)) {
      const reference = top.references.pop();
      if (!reference) {
        order.add(top.name);
        path.pop();
      } else if (!order.has(reference.name)) {
        const depth = depths.get(reference.name);
        if (depth === undefined) enter(reference.name, reference);
        else
          reportCycle(
            [...path.slice(depth + 1).flatMap(({ via }) => via ?? []), reference],
            reference,
            delayed !== undefined,
            problems,
          );
      }
    }
  }
  return [...order];
}

function reportCycle(cycle: readonly Reference[], closing: Reference, canDelay: boolean, problems: Problems): void {
  const names = [closing.name, ...cycle.map((reference) => reference.name)];
  if (names.length > MOST_NAMES_SHOWN) names.splice(MOST_NAMES_SHOWN - 2, names.length - MOST_NAMES_SHOWN + 1, "...");
  const label = names.join(" -> ");
  const help = "give one of these a value that does not need the others";
  problems.error(closing.span, `\`${closing.name}\` is defined in terms of itself`, {
    label,
    help: canDelay ? `${help}, or read an earlier item, as in \`${closing.name}[-1]\`` : help,
  });
}
