import { Rational } from "../numbers/rational.js";
import { Coefficient } from "../operators/coefficient.js";
import { Enclosure } from "./enclosure.js";
import { conditionsUnder, pruned, type Signal, type SignalGraph, type SignalId } from "./signals.js";
import { wholeBox } from "./subdivision.js";

/** Replaces each min, max, abs and `if` that goes the same way for all inputs by the value that it picks. */
export function settleChoices(graph: SignalGraph): SignalGraph {
  const all = graph.signals.map((_, id) => id);
  const enclosure = new Enclosure(graph, wholeBox(graph, all), all);
  const { ranges } = enclosure;
  const picked = (signal: Signal): [SignalId, Rational] | undefined => {
    const [a, b, c] = signal.operands;
    if (signal.op === "abs")
      return ranges[a].lo >= 0 ? [a, Rational.ONE] : ranges[a].hi <= 0 ? [a, Rational.ONE.negate()] : undefined;
    if (signal.op === "select") return ranges[a].span === 0 ? [ranges[a].lo > 0 ? b : c, Rational.ONE] : undefined;
    if (signal.op !== "min" && signal.op !== "max") return undefined;
    const { lo, hi } = enclosure.difference(a, b);
    return lo < 0 && hi > 0 ? undefined : [hi <= 0 === (signal.op === "min") ? a : b, Rational.ONE];
  };
  // Conditions stay as they are: a sum could be rounded, and then be neither 0 nor 1.
  const tests = graph.signals.flatMap(({ op, operands }) => (op === "select" ? [operands[0]] : []));
  const conditions = new Set(conditionsUnder(graph, tests));
  const signals = graph.signals.map((signal, id): Signal => {
    const pick = conditions.has(id) ? undefined : picked(signal);
    if (!pick) return signal;
    return {
      ...signal,
      op: "sum",
      operands: [pick[0]],
      coefficients: [new Coefficient(pick[1])],
      constant: new Coefficient(Rational.ZERO),
    };
  });
  return pruned({ ...graph, signals });
}
