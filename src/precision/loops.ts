import { alg, Graph } from "@dagrejs/graphlib";
import { invalid } from "../spec/diagnostic.js";
import { coneOf, renumbered, type Signal, type SignalGraph, type SignalId } from "./signals.js";

export const isLinear = ({ op }: Signal): boolean => op === "sum" || op === "store" || op === "past" || op === "state";

/** For each state, the signal that stores it. */
export function storesOf({ signals }: SignalGraph): Map<SignalId, SignalId> {
  return new Map(signals.flatMap(({ op, operands }, id) => (op === "store" ? [[operands[1], id]] : [])));
}

/** The signals whose values a signal takes, now or from earlier items. */
function sourcesOf(signal: Signal, id: SignalId, stores: ReadonlyMap<SignalId, SignalId>): readonly SignalId[] {
  if (signal.op === "state") return [stores.get(id) ?? id];
  return signal.op === "store" ? signal.operands.slice(0, 1) : signal.operands;
}

/**
 * Refuses loops that are not linear, marks the sums in the others, and reorders the signals so that whatever enters
 * a filter comes before all of it.
 */
export function arrangeLoops(graph: SignalGraph): SignalGraph {
  const stores = storesOf(graph);
  if (stores.size === 0) return graph;
  const { signals } = graph;
  const flow = new Graph();
  signals.forEach((signal, id) => {
    flow.setNode(`${id}`);
    for (const source of sourcesOf(signal, id, stores)) flow.setEdge(`${id}`, `${source}`);
  });
  // Filters have odd levels. Tarjan's components come with their sources first.
  const levels = signals.map(() => 0);
  const marked = [...signals];
  for (const component of alg.tarjan(flow).map((ids) => ids.map(Number))) {
    const members = component.map((id) => signals[id]);
    if (component.length > 1) refuseIfNonlinear(members);
    const below = Math.max(
      0,
      ...component.flatMap((id) => sourcesOf(signals[id], id, stores).map((source) => levels[source])),
    );
    const holdsState = members.some(({ op }) => op === "store" || op === "state");
    const level = holdsState ? below | 1 : isLinear(members[0]) ? below : below + (below & 1);
    for (const id of component) {
      levels[id] = level;
      if (component.length > 1) marked[id] = { ...signals[id], inLoop: true };
    }
  }
  const order = signals.map((_, id) => id).sort((a, b) => levels[a] - levels[b] || a - b);
  return renumbered({ ...graph, signals: marked }, order);
}

function refuseIfNonlinear(members: readonly Signal[]): void {
  const culprit = members.find((signal) => !isLinear(signal));
  if (!culprit) return;
  const state = members.find(({ op }) => op === "state");
  throw invalid(`the loop through \`${state?.name}\` is not linear, so its error cannot be bounded`, {
    span: culprit.span,
    label: "this operation is inside the loop",
    help: "inside a loop, only add signals and multiply them by constants; move anything else before or after it",
  });
}

/** The signals that are linear in some state, and the sums that they are made of. */
export function filterSignals(graph: SignalGraph): { filtered: Set<SignalId>; region: SignalId[] } {
  const filtered = new Set<SignalId>();
  graph.signals.forEach((signal, id) => {
    if (signal.op === "state" || (isLinear(signal) && signal.operands.some((operand) => filtered.has(operand))))
      filtered.add(id);
  });
  return { filtered, region: coneOf(graph, [...filtered], (signal) => !isLinear(signal)) };
}
