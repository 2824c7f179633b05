import { Interval } from "../numbers/interval.js";
import { marginOf } from "./domains.js";
import { type BoxErrors, type Junction, rootError } from "./errors.js";
import type { Filter, Gain } from "./filter.js";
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
  /** The outputs, then the values of comparisons that can be kept exact, and arguments that must keep clear of a pole. */
  readonly targets: readonly Target[];
}

const isGapped = (signal: Signal): boolean => signal.op === "negative" && signal.gap > 0;

/** With a design, an argument may err more where it is far from its pole, in the proportions that it does there. */
export function targetsOf({ graph, ranges, paths }: Prover, design?: Pick<Design, "boxes" | "errors">): Target[] {
  const inner = graph.signals.flatMap((signal, id): Target[] => {
    const [operand] = signal.operands;
    if (signal.op === "negative") return signal.gap > 0 ? [{ signal: operand, limit: 0.99 * signal.gap }] : [];
    const margin = paths.junctions.has(id) ? Infinity : marginOf(signal, ranges[operand]);
    if (margin === Infinity) return [];
    const closeness = (box: BoxErrors): number =>
      box.errors[operand].magnitude / marginOf(signal, box.enclosure.ranges[operand]);
    const room = design ? design.errors[operand].magnitude / Math.max(...design.boxes.map(closeness)) : 0;
    return [{ signal: operand, limit: (room > margin && room < Infinity ? room : margin) / 4 }];
  });
  return [...graph.outputs, ...inner];
}

/** As a factor on an error that differs from item to item. */
function asFactor({ positive, negative }: Gain): Interval {
  const total = positive + negative;
  return new Interval(negative > 0.01 * total ? -total : 0, positive > 0.01 * total ? total : 0);
}

function gainsOf({ graph, paths, filter }: Prover, design: Pick<Design, "boxes">): ErrorModel["gains"] {
  const relative = new Set(graph.outputs.filter((output) => output.relative).map(({ signal }) => signal));
  const gains = new Map<SignalId, Map<SignalId, Interval>>();
  for (const [observed, cone] of paths.cones) {
    const inBox = (box: BoxErrors): Interval[] => {
      const scale = 1 / box.enclosure.ranges[observed].leastMagnitude;
      return relative.has(observed) ? box.gains(cone).map((gain) => gain.scale(scale)) : box.gains(cone);
    };
    const widest = design.boxes.map(inBox).reduce((all, some) => all.map((gain, k) => gain.hull(some[k])));
    const direct = new Map(cone.map((source, k) => [source, widest[k]]));
    gains.set(observed, filter ? throughFilter(direct, filter, gains) : direct);
  }
  return gains;
}

/** Follows each filtered source back to the errors that enter the filter or start in it. */
function throughFilter(
  direct: ReadonlyMap<SignalId, Interval>,
  filter: Filter,
  earlier: ErrorModel["gains"],
): Map<SignalId, Interval> {
  const gains = new Map(direct);
  const add = (source: SignalId, gain: Interval): void => {
    if (!gain.isZero) gains.set(source, gain.add(gains.get(source) ?? Interval.ZERO));
  };
  for (const [id, gain] of direct) {
    if (!filter.filtered.has(id)) continue;
    for (const adder of filter.adders) add(adder, gain.multiply(asFactor(filter.gain(adder, id))));
    for (const entry of filter.entries) {
      const factor = gain.multiply(asFactor(filter.gain(entry, id)));
      for (const [source, inner] of earlier.get(entry) ?? []) add(source, factor.multiply(inner));
    }
  }
  return gains;
}

export function linearise(prover: Prover, design: Pick<Design, "boxes" | "errors">): ErrorModel {
  const { graph, paths } = prover;
  const canErr = (signal: Signal, id: SignalId): boolean =>
    signal.op === "negative" && !isGapped(signal) && !design.errors[id].isZero;
  const unsure = new Set(graph.signals.flatMap((signal, id) => (canErr(signal, id) ? [id] : [])));
  const junctions = new Map<SignalId, Junction>();
  for (const id of design.boxes[0].junctions.keys()) {
    const seen = design.boxes.flatMap((box) => box.junctions.get(id) ?? []);
    const [{ root, branches }] = seen;
    if (root) {
      // At the error that it has in this design, the root is this steep.
      const error = Math.max(design.errors[branches[0]].magnitude, 2 ** -200);
      const slope = rootError(root.name, error) / error;
      junctions.set(id, { branches, jumps: [], root: { ...root, slope } });
      continue;
    }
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
  return { gains: gainsOf(prover, design), junctions, unsure, targets: targetsOf(prover, design) };
}

/** What a junction adds on either side: a root its whole error, an `if` the cost of taking the wrong branch. */
export function junctionSpread(
  graph: SignalGraph,
  junction: Junction,
  magnitudeOf: (observed: SignalId) => number,
): number {
  if (junction.root) return rootError(junction.root.name, magnitudeOf(junction.branches[0]));
  let jump = 0;
  for (const { comparison, slope, rest } of junction.jumps)
    jump = Math.max(jump, slope * magnitudeOf(graph.signals[comparison].operands[0]) + rest);
  return jump;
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
    const junction = model.junctions.get(id);
    if (!junction) continue;
    for (const branch of follows(junction.branches)) raise(branch, factors[id] * (junction.root?.slope ?? 1));
    for (const { comparison, slope } of junction.jumps)
      raise(graph.signals[comparison].operands[0], factors[id] * slope);
  }
  // A stream's format decides the errors of its taps, and a state's that of its store.
  graph.signals.forEach(({ op, operands }, id) => {
    if (op === "tap" || op === "store") factors[operands[operands.length - 1]] += factors[id];
  });
  return factors;
}
