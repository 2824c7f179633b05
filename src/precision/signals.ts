import type { KernelInput, PinnedFormat } from "../kernel/kernel.js";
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
};

export interface SignalOutput {
  readonly name: string;
  readonly signal: SignalId;
  /** Not above the user's limit; infinite without one. */
  readonly limit: number;
  readonly span?: Span;
}

/** A kernel regrouped into the signals that get a word length. Operands come before their users. */
export interface SignalGraph {
  readonly signals: readonly Signal[];
  readonly outputs: readonly SignalOutput[];
}

/** The signals that `roots` depend on, themselves included, in order. `stopsAt` hides what lies behind a signal. */
export function coneOf(
  graph: SignalGraph,
  roots: readonly SignalId[],
  stopsAt: (signal: Signal) => boolean = () => false,
): SignalId[] {
  const found = new Set(roots);
  for (const id of found) {
    const signal = graph.signals[id];
    if (!stopsAt(signal)) for (const operand of signal.operands) found.add(operand);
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

/** Keeps only the streams and what the outputs need. */
export function pruned(graph: SignalGraph): SignalGraph {
  const streams = graph.signals.flatMap(({ op }, id) => (op === "stream" ? [id] : []));
  const live = coneOf(graph, [...streams, ...graph.outputs.map(({ signal }) => signal)]);
  const renumbered = new Map(live.map((id, position) => [id, position]));
  const renumber = (id: SignalId): SignalId => renumbered.get(id) ?? id;
  return {
    signals: live.map((id) => ({ ...graph.signals[id], operands: graph.signals[id].operands.map(renumber) })),
    outputs: graph.outputs.map((output) => ({ ...output, signal: renumber(output.signal) })),
  };
}
