import type { Step } from "../../partition/plan.js";
import type { StoredSchedule } from "../../partition/schedule-format.js";
import { counted } from "../../spec/suggest.js";

export interface CallNode {
  /** Of the functions that it stands for, or of the program's inputs or results. */
  readonly names: readonly string[];
  readonly role: "calls" | "inputs" | "results";
  /** Those that hold its calls. */
  readonly configurations: readonly string[];
}

interface CallEdge {
  readonly from: number;
  readonly to: number;
  /** Fused: the values never reach memory. */
  readonly isStream: boolean;
}

export interface CallGraph {
  readonly nodes: readonly CallNode[];
  readonly edges: readonly CallEdge[];
}

const [INPUTS, RESULTS, FIRST_CALL] = [0, 1, 2];
const [MOST_NODES, MOST_EDGES, COLLAPSED_NODES] = [20, 40, 10];

const distinct = (edges: readonly CallEdge[]) => [
  ...new Map(edges.map((edge) => [`${edge.from} ${edge.to} ${edge.isStream}`, edge])).values(),
];

/** The RDFG of a timeline, with loops rolled up. An edge runs from the last call that wrote an array to each reader. */
export function callGraph({ segments, inputs, results }: StoredSchedule, timeline: readonly Step[]): CallGraph {
  const nodes: CallNode[] = [
    { names: inputs, role: "inputs", configurations: [] },
    { names: results, role: "results", configurations: [] },
  ];
  const edges: CallEdge[] = [];
  const writers = new Map(inputs.map((array) => [array, INPUTS]));
  const firstNodes = new Map<string, number>();
  let loaded = "";
  const read = (array: string, to: number) => {
    const from = writers.get(array);
    if (from !== undefined) edges.push({ from, to, isStream: false });
  };
  const run = (segment: number) => {
    const [{ calls }, key] = [segments[segment], `${segment} ${loaded}`];
    const first = firstNodes.get(key) ?? nodes.length;
    firstNodes.set(key, first);
    for (const [at, call] of calls.entries()) {
      nodes[first + at] = { names: [call.function], role: "calls", configurations: [loaded] };
      for (const source of call.inputs) {
        if (source.kind === "stream") edges.push({ from: first + source.call, to: first + at, isStream: true });
        else read(source.array, first + at);
      }
    }
    for (const [at, { outputs }] of calls.entries()) {
      for (const { array, store } of outputs) if (store) writers.set(array, first + at);
    }
  };
  // A second round shows what a loop carries. Inner loops have shown theirs by then.
  const walk = (step: Step, mayRepeat: boolean): void => {
    switch (step.kind) {
      case "load":
        loaded = step.configuration;
        return;
      case "run":
        run(step.segment);
        if (step.times > 1) run(step.segment);
        return;
      case "repeat":
        for (const each of step.body) walk(each, mayRepeat);
        if (step.count === 1 || !mayRepeat) return;
        for (const each of [...(step.between ? [step.between] : []), ...step.body]) walk(each, false);
        return;
    }
  };
  for (const step of timeline) walk(step, true);
  for (const array of results) read(array, RESULTS);
  return { nodes, edges: distinct(edges) };
}

/** Joins neighbouring calls until the graph can be read. Configurations stay apart unless there are too many. */
export function collapsed(graph: CallGraph): CallGraph {
  if (graph.nodes.length <= MOST_NODES && graph.edges.length <= MOST_EDGES) return graph;
  const calls = graph.nodes.slice(FIRST_CALL);
  for (let size = Math.ceil(calls.length / COLLAPSED_NODES); ; size *= 2) {
    for (const keepsApart of [true, false]) {
      const keys = calls.map(({ configurations }, at) => `${Math.floor(at / size)} ${keepsApart && configurations}`);
      const joined = joinedBy(graph, ["inputs", "results", ...keys]);
      if (joined.nodes.length <= MOST_NODES && joined.edges.length <= MOST_EDGES) return joined;
    }
  }
}

function joinedBy({ nodes, edges }: CallGraph, keys: readonly string[]): CallGraph {
  const groups = new Map([...new Set(keys)].map((key, at) => [key, at]));
  const groupOf = (node: number) => groups.get(keys[node]) ?? INPUTS;
  return {
    nodes: [...groups.keys()].map((key) => {
      const members = nodes.filter((_, at) => keys[at] === key);
      return {
        names: members.flatMap(({ names }) => names),
        role: members[0].role,
        configurations: [...new Set(members.flatMap(({ configurations }) => configurations))],
      };
    }),
    edges: distinct(
      edges
        .map((edge) => ({ ...edge, from: groupOf(edge.from), to: groupOf(edge.to) }))
        .filter(({ from, to }) => from !== to),
    ),
  };
}

export function captionOf({ role, names, configurations }: CallNode): string {
  if (role !== "calls") return role;
  const where = configurations.length === 1 ? configurations[0] : counted(configurations.length, "configuration");
  return names.length === 1 ? `in ${where}` : `${counted(names.length, "call")} in ${where}`;
}
