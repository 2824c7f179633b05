import { RESOURCE_KINDS, type Resources } from "../estimators/resources.js";
import type { Stage } from "../rdfg/stages.js";
import { type LaneProblem, numberAlike, type Term } from "./lane-problem.js";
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
  /** Its part of the stage's runs. Any split gives a valid bound; a split by area gives a tight one. */
  readonly weight: number;
}

/** What one stage asks of a configuration that holds it. */
export interface StageDemand {
  readonly runs: number;
  readonly functions: readonly FunctionDemand[];
  /** Pairs of lane classes that a stream forces to be equal. */
  readonly ties: readonly (readonly [number, number])[];
}

const amountsOf = (resources: Resources): Amounts => RESOURCE_KINDS.map((kind) => resources[kind]);

export function stageDemands(problem: PlanningProblem, stages: readonly Stage[]): StageDemand[] {
  const usedBy = new Map<string, number[]>();
  for (const [at, { instances }] of stages.entries()) {
    for (const name of instances.keys()) usedBy.set(name, [...(usedBy.get(name) ?? []), at]);
  }
  const classes = numberAlike([...usedBy.values()].map((users) => (problem.lanes === "uniform" ? "" : users.join())));
  const classByName = new Map([...usedBy.keys()].map((name, at) => [name, classes[at]]));
  const classOf = (name: string) => classByName.get(name) ?? 0;
  const perUnit = amountsOf(problem.budget).map((limit) => 1 / Math.max(1, limit));
  const areaShare = (name: string) =>
    dot(amountsOf(propertiesOf(problem, name).perLane), perUnit) / (usedBy.get(name)?.length ?? 1) + 1e-30;

  return stages.map(({ segments, instances, runs }) => {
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
    return { runs, functions, ties: problem.equalStreamLanes ? streams.filter(([a, b]) => a !== b) : [] };
  });
}

/** The lane problem of a configuration, grown one stage at a time. */
export class ConfigurationDemand implements LaneProblem {
  readonly variables: LaneVariable[] = [];
  readonly terms: Term[] = [];
  readonly ties: [number, number][] = [];
  readonly room: Amounts;
  private readonly variableOfClass: number[] = [];
  private readonly held = new Map<string, FunctionDemand>();

  constructor({ budget, platform }: PlanningProblem) {
    this.room = RESOURCE_KINDS.map((kind) => Math.floor(budget[kind]) - platform.infrastructure[kind] + ROUNDING_SLACK);
  }

  add({ runs, functions, ties }: StageDemand): void {
    const members = functions.map((demand) => {
      const { name, laneClass, instances, maxLanes } = demand;
      this.variableOfClass[laneClass] ??= this.variables.push({ weight: 0, cost: noAmounts(), maxLanes }) - 1;
      const variable = this.variables[this.variableOfClass[laneClass]];
      variable.weight += demand.weight;
      variable.maxLanes = Math.min(variable.maxLanes, maxLanes);
      const newInstances = instances - (this.held.get(name)?.instances ?? 0);
      if (newInstances > 0) {
        this.held.set(name, demand);
        addScaled(variable.cost, demand.perLane, newInstances);
        addScaled(this.room, demand.fixed, -newInstances);
      }
      return this.variableOfClass[laneClass];
    });
    this.terms.push({ runs, variables: members });
    for (const [a, b] of ties) this.ties.push([this.variableOfClass[a], this.variableOfClass[b]]);
  }

  functionsWith(lanes: readonly number[]): ConfiguredFunction[] {
    return [...this.held.values()].map(({ name, laneClass, instances }) => ({
      name,
      lanes: lanes[this.variableOfClass[laneClass]],
      instances,
    }));
  }
}
