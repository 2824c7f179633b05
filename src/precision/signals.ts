import type { KernelInput, PinnedFormat } from "../kernel/kernel.js";
import type { ElementaryFunction } from "../numbers/functions.js";
import type { Coefficient } from "../operators/coefficient.js";
import type { Span } from "../spec/diagnostic.js";

/** An index into `SignalGraph.signals`. */
export type SignalId = number;

/** What one hardware operator computes, in real arithmetic. Each reads `operands`, in the order given here. */
export type SignalOperation =
  /** An input's format, which all its taps share. */
  | { readonly op: "stream"; readonly input: KernelInput }
  /** Of a stream. */
  | { readonly op: "tap"; readonly input: KernelInput; readonly offset: number }
  | { readonly op: "present"; readonly offset: number }
  /** The constant, plus each operand times its coefficient. */
  | { readonly op: "sum"; readonly coefficients: readonly Coefficient[]; readonly constant: Coefficient }
  | { readonly op: "product" | "min" | "max" | "abs" }
  | { readonly op: "call"; readonly function: ElementaryFunction }
  /** The format of the registers that hold a signal's past. */
  | { readonly op: "state" }
  /** Of a state: what was stored `delay` items ago. */
  | { readonly op: "past"; readonly delay: number }
  /** Of a value and a state: the value in the state's format. */
  | { readonly op: "store" }
  /** 1 where the operand is below zero. The operand is never nearer to zero than `gap`. */
  | { readonly op: "negative"; readonly gap: number }
  /** Of a condition, the value where it holds, and the value where it does not. */
  | { readonly op: "select" };

export type Signal = SignalOperation & {
  readonly operands: readonly SignalId[];
  readonly name: string;
  /** Whether the name is the user's. */
  readonly named: boolean;
  readonly span?: Span;
  readonly pinned?: PinnedFormat;
  /** Whether the signal feeds itself, through a state. */
  readonly inLoop?: boolean;
  /** Whether it depends on parameters and on nothing else, so that a host computes it. */
  readonly steady?: boolean;
};

export interface SignalOutput {
  readonly name: string;
  readonly signal: SignalId;
  /** Not above the user's limit; infinite without one. */
  readonly limit: number;
  /** Whether the limit is on the error over the exact value. */
  readonly relative: boolean;
  readonly span?: Span;
}

/** A kernel regrouped into the signals that get a word length. Operands come before their users. */
export interface SignalGraph {
  readonly signals: readonly Signal[];
  readonly outputs: readonly SignalOutput[];
  /** The most items that a stream has. */
  readonly length?: number;
}

/** The signals that `roots` depend on, themselves included, in order. `stopsAt` hides what lies behind a signal. */
export function coneOf(
  graph: SignalGraph,
  roots: readonly SignalId[],
  stopsAt: (signal: Signal, id: SignalId) => boolean = () => false,
): SignalId[] {
  const found = new Set(roots);
  for (const id of found) {
    const signal = graph.signals[id];
    if (!stopsAt(signal, id)) for (const operand of signal.operands) found.add(operand);
  }
  return [...found].sort((a, b) => a - b);
}

/** For each signal, those that read it. */
export function usersOf(graph: SignalGraph): SignalId[][] {
  const users = graph.signals.map((): SignalId[] => []);
  graph.signals.forEach((signal, id) => {
    for (const operand of new Set(signal.operands)) users[operand].push(id);
  });
  return users;
}

/** Conditions, and the conditions that they are made of. */
export function conditionsUnder(graph: SignalGraph, conditions: readonly SignalId[]): SignalId[] {
  return coneOf(graph, conditions, ({ op }) => op === "negative");
}

/** The graph with only these signals, in this order. */
export function renumbered(graph: SignalGraph, order: readonly SignalId[]): SignalGraph {
  const newIds = new Map(order.map((id, position) => [id, position]));
  const renumber = (id: SignalId): SignalId => newIds.get(id) ?? id;
  return {
    ...graph,
    signals: order.map((id) => ({ ...graph.signals[id], operands: graph.signals[id].operands.map(renumber) })),
    outputs: graph.outputs.map((output) => ({ ...output, signal: renumber(output.signal) })),
  };
}

/** Keeps only the streams and what the outputs need, now or at later items. */
export function pruned(graph: SignalGraph): SignalGraph {
  const all = (op: Signal["op"]): SignalId[] => graph.signals.flatMap((signal, id) => (signal.op === op ? [id] : []));
  let live = coneOf(graph, [...all("stream"), ...graph.outputs.map(({ signal }) => signal)]);
  for (;;) {
    const found = new Set(live);
    const stores = all("store").filter((id) => !found.has(id) && found.has(graph.signals[id].operands[1]));
    if (stores.length === 0) return renumbered(graph, live);
    live = coneOf(graph, [...live, ...stores]);
  }
}
