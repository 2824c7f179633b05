import { Interval } from "../numbers/interval.js";
import { describeOperation } from "./assemble.js";
import type { Datapath, SignalReport } from "./datapath.js";
import { type ErrorModel, influence, junctionSpread, linearise } from "./error-model.js";
import type { Hardware } from "./hardware.js";
import type { Design } from "./prover.js";
import type { SignalGraph, SignalId } from "./signals.js";

/** Each signal's part of an output's bound, adding up to 1. The taps of an input count with its stream. */
export function errorShares(
  graph: SignalGraph,
  design: Pick<Design, "errors"> & { readonly operators: readonly { readonly error: Interval }[] },
  model: ErrorModel,
  output: SignalId,
): number[] {
  const worse = (a: SignalId, b: SignalId): SignalId =>
    design.errors[b].magnitude > design.errors[a].magnitude ? b : a;
  const factors = influence(graph, model, new Map([[output, 1]]), (branches) => [branches.reduce(worse)]);
  const parts = graph.signals.map(() => 0);
  graph.signals.forEach((signal, id) => {
    if (factors[id] === 0) return;
    const junction = model.junctions.get(id);
    const jump = Interval.within(junction ? junctionSpread(graph, junction, () => 0) : Number(model.unsure.has(id)));
    parts[signal.op === "tap" ? signal.operands[0] : id] +=
      factors[id] * design.operators[id].error.add(jump).magnitude;
  });
  const total = parts.reduce((sum, part) => sum + part, 0);
  return parts.map((part) => (total > 0 ? part / total : 0));
}

function signalReports({ prover, design, assembly }: Hardware): SignalReport[] {
  const { graph, ranges } = prover;
  const model = linearise(prover, design);
  const shares = graph.outputs.map(({ name, signal }) => ({ name, of: errorShares(graph, design, model, signal) }));
  return graph.signals.flatMap((signal, id): SignalReport[] => {
    if (signal.op === "tap" || signal.op === "present" || signal.op === "past") return [];
    const isExact = signal.op === "stream" ? signal.input.fraction !== undefined : design.operators[id].error.isZero;
    return [
      {
        name: signal.name,
        operation: describeOperation(
          signal,
          signal.operands.map((operand) => design.results[operand]),
        ),
        format: assembly.formats[id],
        rounding: isExact
          ? "exact"
          : signal.operands.length === 0 ||
              signal.op === "call" ||
              (design.choices[id].nearest && !(signal.op === "store" && signal.inLoop))
            ? "nearest"
            : "truncate",
        range: [ranges[id].lo, ranges[id].hi],
        errorShare: Object.fromEntries(shares.filter(({ of }) => of[id] > 0).map(({ name, of }) => [name, of[id]])),
      },
    ];
  });
}

export function describeDatapath(hardware: Hardware): Datapath {
  const { prover, design, assembly, pipeline, estimate } = hardware;
  const { formats, words, taps } = assembly;
  return {
    pipeline,
    estimate,
    taps,
    inputs: prover.graph.signals.flatMap(({ op, name }, id) =>
      op === "stream" ? [{ name, format: formats[id], words: words[id] }] : [],
    ),
    outputs: prover.graph.outputs.map(({ name, signal, limit, relative }, k) => ({
      name,
      format: formats[signal],
      words: words[signal],
      errorBound: Math.abs(design.errors[signal].magnitude),
      ...(relative
        ? { relativeBound: design.bounds[k], relativeLimit: limit }
        : Number.isFinite(limit) && { errorLimit: limit }),
    })),
    signals: signalReports(hardware),
  };
}
