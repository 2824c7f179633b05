import { evaluateAt } from "../kernel/evaluate.js";
import { type Kernel, streamsOf } from "../kernel/kernel.js";
import { Interval } from "../numbers/interval.js";
import { Rational } from "../numbers/rational.js";
import type { Box } from "./enclosure.js";
import { filterOf } from "./filter.js";
import { lowerKernel } from "./lower.js";
import { analyseRanges, ENDS, reach, searchEnd } from "./ranges.js";
import type { SignalGraph } from "./signals.js";

type Containment =
  | { readonly verdict: "inside" }
  /** `witness` gives inputs at which the output is exactly `value`. */
  | { readonly verdict: "leaves"; readonly value: number; readonly witness: string }
  | { readonly verdict: "unknown"; readonly range: readonly [number, number] };

const EFFORT = 100_000;

/** Whether an output's exact value stays between `low` and `high`, give or take `tolerance`. */
export function checkContainment(
  kernel: Kernel,
  outputName: string,
  low: Rational,
  high: Rational,
  tolerance: number,
): Containment {
  const graph = lowerKernel(kernel, "fused");
  const position = kernel.outputs.findIndex(({ name }) => name === outputName);
  const { signal } = graph.outputs[position];
  const known = analyseRanges(graph, filterOf(graph));
  const wanted = Interval.enclosing(low, high);
  const proved = { lo: 0, hi: 0 };
  for (const end of ENDS) {
    const edge = reach(wanted, end);
    const settled = (bound: number, sampled: number): boolean =>
      bound <= edge + tolerance || sampled > edge + tolerance;
    const search = searchEnd(graph, known, { signal, end, settled, effort: EFFORT });
    proved[end] = search.proved;
    // One item says nothing of where a state can get to.
    const found =
      !kernel.states?.length &&
      search.proved > edge + tolerance &&
      search.furthest &&
      witnessAt(kernel, graph, search.furthest);
    if (!found) continue;
    const value = found.outputs[position];
    if (value.compare(low) < 0 || value.compare(high) > 0)
      return { verdict: "leaves", value: value.toNumber(), witness: found.text };
  }
  if (proved.lo <= tolerance - wanted.lo && proved.hi <= tolerance + wanted.hi) return { verdict: "inside" };
  return { verdict: "unknown", range: [-proved.lo, proved.hi] };
}

/** Evaluates exactly, in the middle of a stream, at the nearest allowed inputs to a point. */
function witnessAt(kernel: Kernel, graph: SignalGraph, point: Box): { outputs: Rational[]; text: string } {
  const values = new Map<string, Rational>();
  const parts: string[] = [];
  for (const [id, { lo }] of point) {
    const signal = graph.signals[id];
    if (signal.op !== "tap") continue;
    const value = allowed(signal.input, Rational.fromNumber(lo));
    values.set(`${signal.offset} ${signal.input.name}`, value);
    parts.push(`${signal.name} = ${Number(value.toNumber().toPrecision(6))}`);
  }
  const fallback = (name: string): Rational => {
    const [input] = streamsOf(kernel).filter((candidate) => candidate.name === name);
    return allowed(input, input.low);
  };
  const outputs = evaluateAt(kernel, {
    input: (name, offset) => values.get(`${offset} ${name}`) ?? fallback(name),
    present: () => true,
    parameter: (name) => values.get(`0 ${name}`),
  });
  return { outputs, text: parts.join(", ") || "any input" };
}

function allowed({ low, high, fraction }: Kernel["inputs"][number], value: Rational): Rational {
  const [first, last] =
    fraction === undefined
      ? [low, high]
      : [Rational.fixed(low.ceil(fraction), fraction), Rational.fixed(high.floor(fraction), fraction)];
  return value.compare(first) < 0 ? first : value.compare(last) > 0 ? last : value;
}
