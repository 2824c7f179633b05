import { RESOURCE_KINDS, type Resources } from "../estimators/resources.js";
import type { Stage } from "../rdfg/stages.js";
import { type LaneProblem, mergeVariables, type Term } from "./lane-problem.js";
import { laneLimit, propertiesOf, ROUNDING_SLACK } from "./limits.js";
import type { ConfiguredFunction } from "./plan.js";
import type { PlanningProblem } from "./problem.js";
import { type Amounts, addScaled, dot, type LaneVariable, noAmounts } from "./relaxation.js";

interface FunctionDemand {
  readonly name: string;
  /** Functions of one class have equal lanes in every configuration. */
  readonly laneClass: number;
  readonly instances: number;
  readonly perLane: Amounts;
  readonly fixed: Amounts;
  readonly maxLanes: number;
  /** Its part of the stage's runs, by area: a first guess at the split that gives the tightest bound. */
  readonly weight: number;
}

/** What one stage asks of a configuration that holds it. */
export interface StageDemand {
  /** Equal for stages that have the same functions. */
  readonly functionSet: number;
  readonly runs: number;
  readonly functions: readonly FunctionDemand[];
  /** Pairs of lane classes that a stream forces to be equal. */
  readonly ties: readonly (readonly [number, number])[];
}

const amountsOf = (resources: Resources): Amounts => RESOURCE_KINDS.map((kind) => resources[kind]);

/** Numbers keys from 0, equal keys alike. */
function numberAlike(keys: readonly string[]): number[] {
  const numbers = new Map<string, number>();
  return keys.map((key) => numbers.get(key) ?? numbers.set(key, numbers.size).size - 1);
}

export function stageDemands(problem: PlanningProblem, stages: readonly Stage[]): StageDemand[] {
  const usedBy = new Map<string, number[]>();
  for (const [at, { instances }] of stages.entries()) {
    for (const name of instances.keys()) usedBy.set(name, [...(usedBy.get(name) ?? []), at]);
  }
  // Of functions that only ever run together, none gains by outrunning another.
  const classes = numberAlike([...usedBy.values()].map((users) => (problem.lanes === "uniform" ? "" : users.join())));
  const classByName = new Map([...usedBy.keys()].map((name, at) => [name, classes[at]]));
  const classOf = (name: string) => classByName.get(name) ?? 0;
  const perUnit = amountsOf(problem.budget).map((limit) => 1 / Math.max(1, limit));
  const areaShare = (name: string) =>
    dot(amountsOf(propertiesOf(problem, name).perLane), perUnit) / (usedBy.get(name)?.length ?? 1) + 1e-30;

  const functionSets = numberAlike(stages.map(({ instances }) => [...instances.keys()].sort().join("\n")));

  return stages.map(({ segments, instances, runs }, at) => {
    const limit = segments.reduce((least, segment) => Math.min(least, laneLimit(problem, segment)), Infinity);
    const totalShare = [...instances].reduce((sum, [name, copies]) => sum + copies * areaShare(name), 0);
    const functions = [...instances].map(([name, copies]) => {
      const { perLane, fixed, maxLanes = Infinity } = propertiesOf(problem, name);
      return {
        name,
        laneClass: classOf(name),
        instances: copies,
        perLane: amountsOf(perLane),
        fixed: amountsOf(fixed),
        maxLanes: Math.min(limit, maxLanes),
        weight: runs * ((copies * areaShare(name)) / totalShare),
      };
    });
    const streams = segments.flatMap(({ calls }) =>
      calls.flatMap((consumer) =>
        consumer.inputs
          .filter((source) => source.kind === "stream")
          .map(({ call }) => [classOf(calls[call].function), classOf(consumer.function)] as const),
      ),
    );
    return { functionSet: functionSets[at], runs, functions, ties: problem.equalStreamLanes ? streams : [] };
  });
}

/** The lane problem of a configuration, grown one stage at a time. */
export class ConfigurationDemand implements LaneProblem {
  readonly variables: LaneVariable[] = [];
  readonly terms: Term[] = [];
  readonly room: Amounts;
  private variableOfClass: number[] = [];
  private readonly termOfSet = new Map<number, Term>();
  private readonly held = new Map<string, FunctionDemand>();

  constructor({ budget, platform }: PlanningProblem) {
    this.room = RESOURCE_KINDS.map((kind) => Math.floor(budget[kind]) - platform.infrastructure[kind] + ROUNDING_SLACK);
  }

  add({ functionSet, runs, functions, ties }: StageDemand): void {
    const term = this.termOfSet.get(functionSet) ?? { runs: 0, variables: [], shares: [] };
    if (term.runs === 0) this.terms.push(term);
    this.termOfSet.set(functionSet, term);
    term.runs += runs;
    for (const demand of functions) {
      const variable = this.hold(demand);
      if (!term.variables.includes(variable)) term.shares[term.variables.push(variable) - 1] = 0;
      term.shares[term.variables.indexOf(variable)] += demand.weight;
      this.variables[variable].weight += demand.weight;
    }
    for (const [producer, consumer] of ties) {
      const [a, b] = [this.variableOfClass[producer], this.variableOfClass[consumer]];
      if (a !== b) this.variableOfClass = this.variableOfClass.map(mergeVariables(this, a, b));
    }
  }

  /** Adds the instances that earlier stages have not, and returns the function's variable. */
  private hold(demand: FunctionDemand): number {
    const { name, laneClass, instances, maxLanes } = demand;
    this.variableOfClass[laneClass] ??= this.variables.push({ weight: 0, cost: noAmounts(), maxLanes }) - 1;
    const variable = this.variables[this.variableOfClass[laneClass]];
    variable.maxLanes = Math.min(variable.maxLanes, maxLanes);
    const newInstances = instances - (this.held.get(name)?.instances ?? 0);
    if (newInstances > 0) {
      this.held.set(name, demand);
      addScaled(variable.cost, demand.perLane, newInstances);
      addScaled(this.room, demand.fixed, -newInstances);
    }
    return this.variableOfClass[laneClass];
  }

  functionsWith(lanes: readonly number[]): ConfiguredFunction[] {
    return [...this.held.values()].map(({ name, laneClass, instances }) => ({
      name,
      lanes: lanes[this.variableOfClass[laneClass]],
      instances,
    }));
  }
}
