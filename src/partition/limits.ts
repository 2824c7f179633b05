import { addResources, exceeded, mapResources, type Resources, scaleResources } from "../estimators/resources.js";
import type { Routing } from "../rdfg/routing.js";
import type { Segment } from "../rdfg/segment.js";
import { type Diagnostic, PipewrightError } from "../spec/diagnostic.js";
import type { ConfiguredFunction } from "./plan.js";
import { DEFAULT_ITEM_BITS, type FunctionProperties, type PlanningProblem } from "./problem.js";

/** Keeps binary rounding of a fractional cost or rate from losing a lane that fits exactly. */
export const ROUNDING_SLACK = 1e-9;

export function propertiesOf(problem: PlanningProblem, name: string): FunctionProperties {
  const properties = problem.functions.get(name);
  if (!properties) throw new RangeError(`the planner was given no properties for \`${name}\``);
  return properties;
}

export function sizeRange({ size }: PlanningProblem): [min: number, max: number] {
  return [Math.max(1, Math.floor(Math.min(...size.range, size.value))), Math.ceil(Math.max(...size.range, size.value))];
}

export function bytesPerItem(problem: PlanningProblem, arrays: readonly string[]): number {
  return arrays.reduce((bits, array) => bits + (problem.itemBits?.get(array) ?? DEFAULT_ITEM_BITS), 0) / 8;
}

function laneBytesPerSecond(problem: PlanningProblem, { reads, writes }: Routing): number {
  return bytesPerItem(problem, [...reads, ...writes]) * problem.clockHertz;
}

/** The most lanes that memory can feed and the largest size can occupy. Segments take turns, so each has all the bandwidth. */
export function laneLimit(problem: PlanningProblem, routing: Routing): number {
  const fed = (problem.platform.memoryBytesPerSecond ?? Infinity) / laneBytesPerSecond(problem, routing);
  return Math.min(Math.floor(fed + ROUNDING_SLACK), sizeRange(problem)[1], Number.MAX_SAFE_INTEGER);
}

export function estimateArea(problem: PlanningProblem, functions: readonly ConfiguredFunction[]): Resources {
  const parts = functions.map(({ name, lanes, instances }) => {
    const { fixed, perLane } = propertiesOf(problem, name);
    return scaleResources(addResources(fixed, scaleResources(perLane, lanes)), instances);
  });
  const total = addResources(problem.platform.infrastructure, ...parts);
  return mapResources((kind) => Math.max(0, Math.ceil(total[kind] - ROUNDING_SLACK)));
}

export function leastArea(problem: PlanningProblem, names: readonly string[]): Resources {
  return estimateArea(
    problem,
    names.map((name) => ({ name, lanes: 1, instances: 1 })),
  );
}

export function fitsOneLane(problem: PlanningProblem, routing: Routing): boolean {
  const names = routing.calls.map((call) => call.function);
  return exceeded(leastArea(problem, names), problem.budget).length === 0 && laneLimit(problem, routing) >= 1;
}

function greatestBy<T>(items: readonly T[], measure: (item: T) => number): T {
  return items.reduce((a, b) => (measure(b) > measure(a) ? b : a));
}

/** The least design loads one lane of one function at a time. */
export function requireAreaForOneLane(problem: PlanningProblem, names: readonly string[]): void {
  const needs = names.map((name) => ({ name, area: leastArea(problem, [name]) }));
  const least = mapResources((kind) => greatestBy(needs, ({ area }) => area[kind]).area[kind]);
  const diagnostics = exceeded(least, problem.budget).map((kind): Diagnostic => {
    const { name } = greatestBy(needs, ({ area }) => area[kind]);
    const infrastructure = problem.platform.infrastructure[kind];
    const { infrastructureName = "infrastructure" } = problem.platform;
    const parts = `one lane of \`${name}\`${infrastructure > 0 ? ` and ${infrastructure} of ${infrastructureName}` : ""}`;
    return {
      severity: "error",
      message: `the least design needs ${least[kind]} ${kind.toUpperCase()} (${parts}), and the budget is ${problem.budget[kind]}`,
      span: problem.budgetSpan ?? propertiesOf(problem, name).span,
      help: `raise budget.${kind} to at least ${least[kind]}, or make \`${name}\` smaller`,
    };
  });
  if (diagnostics.length > 0) throw new PipewrightError("infeasible", diagnostics);
}

export function requireBandwidthForOneLane(problem: PlanningProblem, segments: readonly Segment[]): void {
  const hungriest = greatestBy(segments, (segment) => laneBytesPerSecond(problem, segment));
  if (laneLimit(problem, hungriest) >= 1) return;
  const [needed, given] = [laneBytesPerSecond(problem, hungriest), problem.platform.memoryBytesPerSecond ?? Infinity];
  const names = hungriest.calls.map((call) => `\`${call.function}\``).join(" with ");
  const megahertz = Math.floor((problem.clockHertz * given) / needed) / 1e6;
  throw new PipewrightError("infeasible", [
    {
      severity: "error",
      message: `one lane of ${names} needs ${needed / 1e9} GB/s of memory bandwidth, and platform.memory is ${given / 1e9} GB/s`,
      span: hungriest.calls[0].span,
      help: `raise platform.memory to at least ${needed / 1e9} GB/s, or lower the clock to ${megahertz} MHz`,
    },
  ]);
}
