import type { Design } from "./candidates.js";
import type { Layout } from "./layout.js";
import { estimateArea } from "./limits.js";
import type { Configuration } from "./plan.js";
import type { PlanningProblem } from "./problem.js";

const MOST_NAMES_JOINED = 3;

function baseName({ functions }: Design): string {
  const names = functions.map(({ name }) => name);
  return names.length <= MOST_NAMES_JOINED ? names.join("_") : `${names[0]}_to_${names.at(-1)}`;
}

/** Names the distinct designs, by their keys. */
export function collectConfigurations(
  problem: PlanningProblem,
  layouts: readonly Layout[],
): Map<string, Configuration> {
  const uses = new Map<string, { design: Design; segments: Set<number> }>();
  for (const { graph, designs } of layouts) {
    for (const [stage, design] of designs.entries()) {
      const use = uses.get(design.key) ?? { design, segments: new Set() };
      uses.set(design.key, use);
      for (const { id } of graph.stages[stage].segments) use.segments.add(id);
    }
  }
  // Names become file names, and some file systems ignore case.
  const taken = new Set<string>();
  const configurations = new Map<string, Configuration>();
  for (const [key, { design, segments }] of uses) {
    let name = baseName(design);
    for (let copy = 2; taken.has(name.toLowerCase()); copy++) name = `${baseName(design)}_${copy}`;
    taken.add(name.toLowerCase());
    configurations.set(key, {
      name,
      functions: design.functions,
      segments: [...segments].sort((a, b) => a - b),
      estimate: estimateArea(problem, design.functions),
    });
  }
  return configurations;
}
