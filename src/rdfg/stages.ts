import { type CountValues, turnsAt } from "./counts.js";
import type { Segment, SegmentNode } from "./segment.js";

/** Consecutive segments with the same functions, which no partition separates: the paper's compressed segment. */
export interface Stage {
  readonly segments: readonly Segment[];
  /** Copies of each function. */
  readonly instances: ReadonlyMap<string, number>;
  /** Passes over the data, in the whole program. */
  readonly runs: number;
}

/** Execution passes `times` times from the end of one stage to the start of a segment in another. */
export interface Jump {
  readonly fromStage: number;
  readonly toStage: number;
  readonly toSegment: Segment;
  readonly times: number;
}

export interface StageGraph {
  readonly body: readonly SegmentNode[];
  /** By segment id. */
  readonly stageOf: readonly number[];
  readonly runsOf: readonly number[];
  readonly stages: readonly Stage[];
  readonly jumps: readonly Jump[];
  readonly executedCalls: bigint;
  readonly executedSegments: bigint;
}

export function firstSegment(nodes: readonly SegmentNode[]): Segment {
  const [first] = nodes;
  return first.kind === "segment" ? first : firstSegment(first.body);
}

export function segmentsOf(nodes: readonly SegmentNode[]): Segment[] {
  return nodes.flatMap((node) => (node.kind === "segment" ? node : segmentsOf(node.body)));
}

/** What runs at these values of the run-time counts: every repeat left has a body, and at least one iteration. */
export function atCounts(nodes: readonly SegmentNode[], values: CountValues): SegmentNode[] {
  return nodes.flatMap((node): SegmentNode[] => {
    if (node.kind === "segment") return [node];
    const count = node.runTime ? turnsAt(node.runTime, values.get(node.runTime.count.name) as number) : node.count;
    const body = count > 0 ? atCounts(node.body, values) : [];
    return body.length > 0 ? [{ ...node, count, body }] : [];
  });
}

function instancesOf({ calls }: Segment): Map<string, number> {
  return new Map(calls.map((call) => [call.function, call.instance + 1]));
}

function sameInstances(a: ReadonlyMap<string, number>, b: ReadonlyMap<string, number>): boolean {
  return a.size === b.size && [...a].every(([name, copies]) => b.get(name) === copies);
}

/** Removes duplicate segments (Rule 1 of Niu et al.), and counts passes and jumps by multiplying repeat counts. */
export function findStages({ body }: { readonly body: readonly SegmentNode[] }): StageGraph {
  const stages: { segments: Segment[]; instances: Map<string, number>; runs: number }[] = [];
  const stageOf: number[] = [];
  for (const segment of segmentsOf(body)) {
    const instances = instancesOf(segment);
    const last = stages.at(-1);
    if (last && sameInstances(last.instances, instances)) last.segments.push(segment);
    else stages.push({ segments: [segment], instances, runs: 0 });
    stageOf[segment.id] = stages.length - 1;
  }

  const jumps: Jump[] = [];
  const runsOf: number[] = [];
  let [executedCalls, executedSegments, fromStage] = [0n, 0n, 0];
  const jumpTo = (toSegment: Segment, times: bigint) => {
    const toStage = stageOf[toSegment.id];
    if (toStage !== fromStage) jumps.push({ fromStage, toStage, toSegment, times: Number(times) });
  };
  const visit = (nodes: readonly SegmentNode[], times: bigint): void => {
    for (const [at, node] of nodes.entries()) {
      if (at > 0) jumpTo(firstSegment([node]), times);
      if (node.kind === "repeat") {
        visit(node.body, times * BigInt(node.count));
        jumpTo(firstSegment(node.body), times * (BigInt(node.count) - 1n));
      } else {
        fromStage = stageOf[node.id];
        runsOf[node.id] = Number(times);
        stages[fromStage].runs += Number(times);
        executedSegments += times;
        executedCalls += times * BigInt(node.calls.length);
      }
    }
  };
  visit(body, 1n);
  return { body, stageOf, runsOf, stages, jumps, executedCalls, executedSegments };
}
