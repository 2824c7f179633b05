import { exponentOf } from "../numbers/doubles.js";
import { signedIntegerBits } from "../operators/operator.js";
import { type Target, targetsOf } from "./error-model.js";
import { type Choice, isRounded, type Style, type Toolkit } from "./implementation.js";
import { FINEST_FRACTION } from "./landscape.js";
import type { Design, Prover } from "./prover.js";
import { type SignalGraph, type SignalId, usersOf } from "./signals.js";

/** The parts of a choice that are not word lengths. */
export type Manner = Pick<Choice, "nearest" | "dsps">;

/** Differences that only comparators read. They are no signals to a designer, so a common width does not bind them. */
function comparands(graph: SignalGraph): Map<SignalId, number> {
  const users = usersOf(graph);
  const found = new Map<SignalId, number>();
  for (const signal of graph.signals) {
    if (signal.op !== "negative") continue;
    const [id] = signal.operands;
    const { op, named } = graph.signals[id];
    const isInner = op === "sum" && !named && users[id].every((user) => graph.signals[user].op === "negative");
    if (isInner) found.set(id, signal.gap > 0 ? 1 - exponentOf(signal.gap) : -FINEST_FRACTION);
  }
  return found;
}

const choiceOf = (fraction: number, manner: Manner): Choice => ({ fraction, innerFraction: fraction, ...manner });

/** The same fraction bits for every signal and constant. */
export function uniformDesign(prover: Prover, fraction: number, style: Style, manner: Manner): Design | undefined {
  const inner = comparands(prover.graph);
  const choices = prover.graph.signals.map((_, id) => choiceOf(Math.max(fraction, inner.get(id) ?? fraction), manner));
  return prover.prove(choices, style);
}

export const uniformStyle = (toolkit: Toolkit, fraction: number): Style => ({
  ...toolkit,
  operators: "plain",
  coefficientFraction: () => fraction,
});

/** A design with its one parameter, and whether it meets the limits. */
export interface Sized {
  readonly size: number;
  readonly design: Design;
  readonly meets: boolean;
}

/** Grows `size` from a guess until the limits are met, or until more bits no longer help. */
export function wideEnough(
  prover: Prover,
  guess: number,
  designAt: (size: number) => Design | undefined,
): Sized | undefined {
  let last: Sized | undefined;
  for (let size = guess, step = 8; size <= FINEST_FRACTION; size += step) {
    const proved = designAt(size);
    step *= 2;
    if (!proved) continue;
    const design = prover.meetsLimits(proved) ? proved : prover.refine(proved, 0.25);
    last = { size, design, meets: prover.meetsLimits(design) };
    if (last.meets) break;
    step = Math.min(step, 64);
  }
  return last;
}

/** The least size from `smallest` up that meets the limits, given one that does. */
export function leastSize(
  prover: Prover,
  enough: Sized,
  smallest: number,
  designAt: (size: number) => Design | undefined,
): Sized {
  let [failing, best] = [smallest - 1, enough];
  while (best.size - failing > 1) {
    // Each bit halves the error, so the load says where to look.
    const spare = Math.min(-exponentOf(prover.load(best.design)) - 1, Math.floor((best.size - failing) / 2));
    const size = best.size - Math.max(1, spare);
    const proved = designAt(size);
    const design = proved && (prover.meetsLimits(proved) ? proved : prover.refine(proved, 1));
    if (design && prover.meetsLimits(design)) best = { size, design, meets: true };
    else failing = size;
  }
  return best;
}

/** Fraction bits that are usually ample. */
export function ampleFraction(prover: Prover): number {
  const { graph, ranges } = prover;
  const absolute = ({ signal, limit }: Target, k: number): number =>
    limit * (graph.outputs[k]?.relative ? ranges[signal].leastMagnitude : 1);
  const finest = Math.min(...targetsOf(prover).map(absolute));
  const largest = ranges.reduce((most, range) => Math.max(most, range.magnitude), 1);
  return Math.min(FINEST_FRACTION, exponentOf(largest) - exponentOf(finest) + 16);
}

/** Every signal and constant in `width` bits, sign included, with as many fraction bits as its range leaves. */
export function fixedWidthDesign(
  prover: Prover,
  width: number,
  toolkit: Toolkit,
  manner: (id: SignalId) => Manner,
): Design | undefined {
  const { graph, ranges } = prover;
  const style: Style = {
    ...toolkit,
    operators: "exact",
    coefficientFraction: (coefficient) => {
      const fraction = width - signedIntegerBits(coefficient.enclosure);
      return coefficient.rounded(fraction).word < 1n << BigInt(width - 1) ? fraction : fraction - 1;
    },
  };
  const inner = comparands(graph);
  const fractions = ranges.map((range) => Math.min(FINEST_FRACTION, width - signedIntegerBits(range)));
  for (const [id, least] of inner) {
    fractions[id] = Math.max(least, fractions[id], ...graph.signals[id].operands.map((operand) => fractions[operand]));
  }
  // Errors can push a range past a power of two, which costs a fraction bit, which adds error.
  for (let round = 0; round < 64; round++) {
    const design = prover.prove(
      fractions.map((fraction, id) => choiceOf(fraction, manner(id))),
      style,
    );
    if (!design) return undefined;
    let fits = true;
    graph.signals.forEach((signal, id) => {
      const { range, fraction } = design.results[id];
      const excess = signedIntegerBits(range) + fraction - width;
      if (excess <= 0 || !isRounded(signal) || signal.pinned || inner.has(id)) return;
      fractions[id] = fraction - excess;
      fits = false;
    });
    if (fits) return design;
  }
  return undefined;
}
