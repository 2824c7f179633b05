import type { Jump, StageGraph } from "../rdfg/stages.js";
import { ConfigurationDemand, type StageDemand, stageDemands } from "./demand.js";
import { reshare } from "./lane-problem.js";
import { solveLanes } from "./lanes.js";
import { bytesPerItem } from "./limits.js";
import type { ConfiguredFunction } from "./plan.js";
import type { PlanningProblem } from "./problem.js";
import { boundAtPrices, findPrices, noAmounts, roomLeft, timesFitting } from "./relaxation.js";

/** Search nodes for per-function lanes, shared out among the candidates: a count, so that plans are repeatable. */
const NODES = { inAll: 2e7, leastEach: 500, mostEach: 1e6 };

export interface Design {
  readonly functions: readonly ConfiguredFunction[];
  /** Equal for designs that are the same hardware. */
  readonly key: string;
  readonly computeSecondsPerItem: number;
}

/** A configuration that holds the stages from `first` to `last`, and fits. */
export interface Candidate {
  readonly first: number;
  readonly last: number;
  /** Every entry from outside, and the start of the program. */
  readonly entries: number;
  readonly loadSeconds: number;
  readonly contextSecondsPerItem: number;
  /** A lower bound until `design` is there. */
  computeSecondsPerItem: number;
  design?: Design;
  /** Its time under the last `Pricing`. */
  seconds: number;
}

/** Saving the live arrays and restoring them, over all the times that a jump is made. */
export function contextSecondsPerItem(
  problem: PlanningProblem,
  { toSegment, times }: Pick<Jump, "toSegment" | "times">,
): number {
  return (times * 2 * bytesPerItem(problem, toSegment.liveBefore)) / (problem.platform.linkBytesPerSecond ?? Infinity);
}

/** The slowest of the calls that run together sets the pace. */
export function lanesOfPass(functions: readonly ConfiguredFunction[], names: readonly string[]): number {
  return functions.reduce(
    (least, { name, lanes }) => (names.includes(name) ? Math.min(least, lanes) : least),
    Infinity,
  );
}

/** Every configuration over consecutive stages that fits, bounded at once and solved on demand. */
export class Candidates {
  /** For each stage, the candidates that end with it, longest first. */
  readonly endingAt: Candidate[][];
  private readonly demands: StageDemand[];
  private readonly nodeLimit: number;
  private everyDesignOptimal = true;

  constructor(
    private readonly problem: PlanningProblem,
    readonly graph: StageGraph,
    /** The same stages at other run-time counts, whose lanes are kept. */
    private readonly reference?: Candidates,
  ) {
    const { stages, jumps } = graph;
    this.demands = stageDemands(problem, stages);
    this.endingAt = stages.map(() => []);
    const count = (stages.length * (stages.length + 1)) / 2;
    this.nodeLimit = Math.max(NODES.leastEach, Math.min(NODES.mostEach, NODES.inAll / count));
    const priced = jumps.map((jump) => ({ jump, context: contextSecondsPerItem(problem, jump) }));
    for (const first of stages.keys()) {
      const entries = priced.filter(({ jump: { fromStage, toStage } }) =>
        fromStage < toStage ? toStage === first : toStage >= first,
      );
      this.addStartingAt(first, entries);
    }
  }

  private addStartingAt(first: number, entries: readonly { jump: Jump; context: number }[]): void {
    const demand = new ConfigurationDemand(this.problem);
    let prices = noAmounts();
    for (let last = first; last < this.demands.length; last++) {
      demand.add(this.demands[last]);
      const { variables, room } = demand;
      if (roomLeft(variables, room).some((left) => left < 0)) return;
      prices = findPrices(variables, room, prices);
      if (reshare(demand, prices)) prices = findPrices(variables, room, prices);
      const [{ weight, cost, maxLanes }] = variables;
      const leastCycles =
        variables.length === 1
          ? weight / Math.min(maxLanes, timesFitting(cost, room))
          : Math.max(0, boundAtPrices(variables, room, prices));
      let [loads, contextSeconds] = [first === 0 ? 1 : 0, 0];
      for (const { jump, context } of entries) {
        if (jump.toStage > last || (first <= jump.fromStage && jump.fromStage <= last)) continue;
        loads += jump.times;
        contextSeconds += context;
      }
      this.endingAt[last].push({
        first,
        last,
        entries: loads,
        loadSeconds: loads * this.problem.platform.reconfigurationSeconds,
        contextSecondsPerItem: contextSeconds,
        computeSecondsPerItem: leastCycles / this.problem.clockHertz,
        design: undefined,
        seconds: Infinity,
      });
    }
  }

  /** Chooses the lanes of a candidate, once, and replaces its bound by its time. */
  solve(candidate: Candidate): Design {
    if (candidate.design) return candidate.design;
    candidate.design = this.reference ? this.borrow(candidate, this.reference) : this.chooseLanes(candidate);
    candidate.computeSecondsPerItem = candidate.design.computeSecondsPerItem;
    return candidate.design;
  }

  private borrow({ first, last }: Candidate, reference: Candidates): Design {
    const design = reference.solve(reference.endingAt[last].find((each) => each.first === first) as Candidate);
    const cycles = this.graph.stages
      .slice(first, last + 1)
      .reduce((sum, { runs, instances }) => sum + runs / lanesOfPass(design.functions, [...instances.keys()]), 0);
    return { ...design, computeSecondsPerItem: cycles / this.problem.clockHertz };
  }

  private chooseLanes({ first, last }: Candidate): Design {
    const demand = new ConfigurationDemand(this.problem);
    for (const stage of this.demands.slice(first, last + 1)) demand.add(stage);
    const { lanes, cyclesPerItem, optimal } = solveLanes(demand, this.nodeLimit);
    const functions = demand.functionsWith(lanes);
    const parts = functions.map((each) => `${each.instances} ${each.lanes} ${each.name}`);
    const computeSecondsPerItem = cyclesPerItem / this.problem.clockHertz;
    this.everyDesignOptimal &&= optimal;
    return { functions, key: parts.sort().join("\n"), computeSecondsPerItem };
  }

  /** Whether every search for lanes so far ran to its end. */
  get lanesOptimal(): boolean {
    return this.everyDesignOptimal;
  }
}
