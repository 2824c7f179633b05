import { Interval } from "../numbers/interval.js";
import type { Junction } from "./errors.js";
import type { Design, Prover } from "./prover.js";
import type { Signal, SignalGraph, SignalId } from "./signals.js";

/** A signal whose error must stay within a limit. */
export interface Target {
  readonly signal: SignalId;
  readonly limit: number;
}

/** A design's bounds as sums of gains times errors: quick to update, and a guide only. Proofs come from the `Prover`. */
export interface ErrorModel {
  /** For each observed signal, the largest gain over all inputs from each source of error. */
  readonly gains: ReadonlyMap<SignalId, ReadonlyMap<SignalId, Interval>>;
  readonly junctions: ReadonlyMap<SignalId, Junction>;
  /** Comparisons that can come out wrong at any word length. */
  readonly unsure: ReadonlySet<SignalId>;
  /** The outputs, then the values of comparisons that can be kept exact. */
  readonly targets: readonly Target[];
}

const isGapped = (signal: Signal): boolean => signal.op === "negative" && signal.gap > 0;

export function targetsOf(graph: SignalGraph): Target[] {
  const comparisons = graph.signals.flatMap((signal) =>
    signal.op === "negative" && signal.gap > 0 ? [{ signal: signal.operands[0], limit: 0.99 * signal.gap }] : [],
  );
  return [...graph.outputs, ...comparisons];
}

export function linearise({ graph, paths }: Prover, design: Design): ErrorModel {
  const gains = new Map<SignalId, Map<SignalId, Interval>>();
  for (const [observed, cone] of paths.cones) {
    const widest = design.boxes
      .map((box) => box.gains(cone))
      .reduce((all, some) => all.map((gain, k) => gain.hull(some[k])));
    gains.set(observed, new Map(cone.map((source, k) => [source, widest[k]])));
  }
  const canErr = (signal: Signal, id: SignalId): boolean =>
    signal.op === "negative" && !isGapped(signal) && !design.errors[id].isZero;
  const unsure = new Set(graph.signals.flatMap((signal, id) => (canErr(signal, id) ? [id] : [])));
  const junctions = new Map<SignalId, Junction>();
  for (const id of design.boxes[0].junctions.keys()) {
    const seen = design.boxes.flatMap((box) => box.junctions.get(id) ?? []);
    const worst = new Map<SignalId, Junction["jumps"][number]>();
    for (const { comparison, slope, rest } of seen.flatMap(({ jumps }) => jumps)) {
      const earlier = worst.get(comparison) ?? { slope, rest };
      if (unsure.has(comparison))
        worst.set(comparison, {
          comparison,
          slope: Math.max(slope, earlier.slope),
          rest: Math.max(rest, earlier.rest),
        });
    }
    // A branch or a comparison that does not count in this design would, if the search left it no precision.
    for (const { comparison, slope } of paths.switches.get(id) ?? []) {
      if (!worst.has(comparison) && !isGapped(graph.signals[comparison]))
        worst.set(comparison, { comparison, slope: Math.abs(slope), rest: 0 });
    }
    junctions.set(id, { branches: graph.signals[id].operands.slice(-2), jumps: [...worst.values()] });
  }
  return { gains, junctions, unsure, targets: targetsOf(graph) };
}

/** The error that the model sees start at a junction, given the errors of the observed signals. */
export function junctionError(
  graph: SignalGraph,
  model: ErrorModel,
  id: SignalId,
  errorOf: (observed: SignalId) => Interval,
): Interval {
  const junction = model.junctions.get(id);
  if (!junction) return Interval.within(model.unsure.has(id) ? 1 : 0);
  let jump = 0;
  for (const { comparison, slope, rest } of junction.jumps) {
    jump = Math.max(jump, slope * errorOf(graph.signals[comparison].operands[0]).magnitude + rest);
  }
  const { lo, hi } = errorOf(junction.branches[0]).hull(errorOf(junction.branches[1]));
  return new Interval(lo - jump, hi + jump);
}

/**
 * For each signal, the factor by which its own error reaches the given signals, each with its weight.
 * `follows` picks the branches of a junction to go back through.
 */
export function influence(
  graph: SignalGraph,
  model: ErrorModel,
  weights: ReadonlyMap<SignalId, number>,
  follows: (branches: readonly SignalId[]) => readonly SignalId[] = (branches) => branches,
): number[] {
  const observed = graph.signals.map((_, id) => weights.get(id) ?? 0);
  const factors = graph.signals.map(() => 0);
  const raise = (id: SignalId, weight: number): void => {
    observed[id] = Math.max(observed[id], weight);
  };
  for (let id = graph.signals.length - 1; id >= 0; id--) {
    if (observed[id] > 0)
      for (const [source, gain] of model.gains.get(id) ?? []) factors[source] += observed[id] * gain.magnitude;
    const { op, operands } = graph.signals[id];
    if (op === "tap") factors[operands[0]] += factors[id];
    const junction = model.junctions.get(id);
    if (!junction) continue;
    for (const branch of follows(junction.branches)) raise(branch, factors[id]);
    for (const { comparison, slope } of junction.jumps)
      raise(graph.signals[comparison].operands[0], factors[id] * slope);
  }
  return factors;
}
