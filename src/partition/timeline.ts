import type { Segment, SegmentNode } from "../rdfg/segment.js";
import { firstSegment } from "../rdfg/stages.js";
import type { LoadStep, Step } from "./plan.js";

/**
 * The program with a load wherever the next segment runs in another configuration than the last did.
 * The steps hold for the counts in `body`, or with `anyCounts` for all that skip the same repeats.
 */
export function buildTimeline(
  body: readonly SegmentNode[],
  configurationOf: (segment: Segment) => string,
  anyCounts = false,
): Step[] {
  let loaded: string | undefined;
  const loadFor = (segment: Segment): LoadStep | undefined => {
    const configuration = configurationOf(segment);
    if (configuration === loaded) return undefined;
    return { kind: "load", configuration, context: loaded === undefined ? [] : segment.liveBefore };
  };
  const stepOf = (node: SegmentNode): Step => {
    if (node.kind === "segment") return { kind: "run", segment: node.id, times: 1 };
    const steps = stepsOf(node.body);
    const [only] = steps;
    const turns = anyCounts && node.runTime;
    if (!turns && steps.length === 1 && only.kind === "run") return { ...only, times: only.times * node.count };
    const between = loadFor(firstSegment(node.body));
    const runTime = turns && { count: turns.count.name, scale: turns.scale, offset: turns.offset };
    return { kind: "repeat", count: node.count, body: steps, ...(between && { between }), ...(runTime && { runTime }) };
  };
  const stepsOf = (nodes: readonly SegmentNode[]): Step[] =>
    nodes.flatMap((node) => {
      const load = loadFor(firstSegment([node]));
      if (!load) return [stepOf(node)];
      loaded = load.configuration;
      return [load, stepOf(node)];
    });
  return stepsOf(body);
}
