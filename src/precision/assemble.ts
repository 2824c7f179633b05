import { CircuitBuilder } from "../circuit/builder.js";
import type { Circuit, Net, Steadiness } from "../circuit/circuit.js";
import { indicesOf } from "../kernel/grid.js";
import type { KernelInput } from "../kernel/kernel.js";
import { describeFormat, type Format, formatHolding } from "../numbers/format.js";
import { greatest, type IntegerRange, least } from "../numbers/integers.js";
import { type Operand, operandWidth, wordsOf } from "../operators/operator.js";
import { type Diagnostic, PipewrightError } from "../spec/diagnostic.js";
import type { Tap } from "./datapath.js";
import type { Design } from "./prover.js";
import type { Signal, SignalGraph, SignalId } from "./signals.js";

export interface Assembly {
  readonly circuit: Circuit;
  readonly taps: Tap[];
  /** By signal. */
  readonly formats: Format[];
  readonly words: IntegerRange[];
}

export function describeOperation(signal: Signal, operands: readonly Operand[]): string {
  const widths = operands.map(operandWidth);
  switch (signal.op) {
    case "stream":
    case "tap":
    case "present":
      return "input";
    case "sum": {
      if (widths.length === 0) return "constant";
      const scales = signal.coefficients.some(({ isPowerOfTwo }) => !isPowerOfTwo);
      if (widths.length > 1)
        return `${Math.max(...widths)} bit ${scales ? "weighted sum" : "sum"} of ${widths.length} terms`;
      return `${widths[0]} bit ${scales ? "product with a constant" : signal.constant.value.sign === 0 ? "rounding" : "sum with a constant"}`;
    }
    case "product":
      return `${widths[0]} x ${widths[1]} bit product`;
    case "min":
    case "max":
    case "abs":
      return `${Math.max(...widths)} bit ${signal.op}`;
    case "call":
      return `${widths[0]} bit ${signal.function}`;
    case "state":
    case "past":
      return "register";
    case "store":
      return `${widths[0]} bit rounding`;
    case "negative":
      return `${widths[0]} bit comparison`;
    case "select":
      return `${Math.max(...widths)} bit choice`;
  }
}

/** The least format that holds a signal, widened to what the user has fixed. It may be wider than that allows. */
function formatOf(signal: Signal, words: IntegerRange, fraction: number, commonWidth: number | undefined): Format {
  const { pinned } = signal;
  const takesCommonWidth = signal.op === "stream" ? signal.input.fraction === undefined : signal.named;
  if (!pinned && (commonWidth === undefined || !takesCommonWidth)) return formatHolding(words, fraction);
  const padding = BigInt((pinned?.fraction ?? fraction) - fraction);
  const min = least(words.min << padding, pinned && !pinned.signed ? 0n : -1n);
  const needed = formatHolding({ min, max: words.max << padding }, fraction + Number(padding));
  return { ...needed, width: Math.max(needed.width, (pinned ? pinned.width : commonWidth) ?? 0) };
}

/** Exactly, since a range of doubles would give a 64-bit input a 65th bit. */
export function inputWords({ low, high, fraction: exact }: KernelInput, fraction: number): IntegerRange {
  if (exact !== undefined) return { min: low.ceil(fraction), max: high.floor(fraction) };
  // Whoever rounds the input may send a tie either way.
  return { min: -low.negate().round(fraction), max: high.round(fraction) };
}

function pinProblems({ name, pinned }: Signal, { range }: Operand, format: Format): Diagnostic[] {
  if (!pinned) return [];
  const problem = (message: string, help: string): Diagnostic[] => [
    { severity: "error", message, span: pinned.span, label: `\`${name}\` lies in ${range}, its error included`, help },
  ];
  if (pinned.signed === false && format.signed) {
    return problem(
      `\`${name}\` can be negative, but its format is unsigned`,
      `make it signed, with ${format.width} bits (${describeFormat(format)})`,
    );
  }
  if (format.width <= (pinned.width ?? Infinity)) return [];
  return problem(
    `\`${name}\` needs ${format.width} bits, but its format has ${pinned.width}`,
    `set its width to ${format.width} (${describeFormat(format)}), or take ${format.width - (pinned.width ?? 0)} from its fraction`,
  );
}

/** One signal's operator, cut down to the bits that its proved range needs. */
export function buildSignal(builder: CircuitBuilder, design: Design, id: SignalId, operands: readonly Net[]): Net {
  const { span } = builder.origin;
  try {
    return builder.narrow(design.operators[id].build(builder, operands), wordsOf(design.results[id]));
  } catch (failure) {
    // An operator that cannot be built does not know where it was written.
    if (!(failure instanceof PipewrightError)) throw failure;
    throw new PipewrightError(
      failure.kind,
      failure.diagnostics.map((diagnostic) => ({ span, ...diagnostic })),
    );
  }
}

/** No name of the user's has a space, so none clashes with these. */
export function portOf(stream: string, offset: number, { signals }: SignalGraph): string {
  const rank = signals.find((signal) => signal.op === "stream")?.input.rank;
  const words = indicesOf(offset, rank).map((index) =>
    index === 0 ? "0" : `${index < 0 ? "past" : "ahead"}${Math.abs(index)}`,
  );
  return offset === 0 ? stream : `${stream} ${words.join(" ")}`;
}

/** At an offset, even a steady input changes: it is zero beyond the ends of the stream. */
export function steadinessOf(signal: Signal): Steadiness | undefined {
  if (signal.op !== "tap" || signal.offset !== 0) return undefined;
  return signal.input.value !== undefined ? "parameter" : signal.input.steady && "port";
}

/** Lengthens a chain of registers to `delay`, and gives the one there. */
export function delayed(builder: CircuitBuilder, chain: Net[], delay: number): Net {
  while (chain.length < delay) {
    const last = chain[chain.length - 1];
    chain.push(builder.register(builder.range(last)));
    builder.feed(chain[chain.length - 1], last);
  }
  return chain[delay - 1];
}

/** Builds a design's operators into one circuit. `commonWidth` is a numeric `wordlength`. */
export function assemble(graph: SignalGraph, design: Design, commonWidth?: number): Assembly {
  const builder = new CircuitBuilder();
  const words: IntegerRange[] = [];
  const formats: Format[] = [];
  const nets: Net[] = [];
  const padded: Net[] = [];
  const taps: Tap[] = [];
  const registers = new Map<SignalId, Net[]>();
  graph.signals.forEach((signal, id) => {
    const { name, operands, span } = signal;
    const { fraction } = design.results[id];
    const description = describeOperation(
      signal,
      operands.map((operand) => design.results[operand]),
    );
    builder.origin = { name, span, description };
    if (signal.op === "stream") {
      words[id] = inputWords(signal.input, fraction);
      formats[id] = formatOf(signal, words[id], fraction, commonWidth);
    } else if (signal.op === "tap" || signal.op === "present") {
      const own = signal.op === "tap" ? words[operands[0]] : { min: 0n, max: 1n };
      words[id] = signal.offset === 0 ? own : { min: least(own.min, 0n), max: greatest(own.max, 0n) };
      formats[id] = signal.op === "tap" ? formats[operands[0]] : formatHolding(own, 0);
      const port = portOf(signal.op === "tap" ? signal.input.name : "is present", signal.offset, graph);
      taps.push({ port, offset: signal.offset, ...(signal.op === "tap" && { input: signal.input.name }) });
      nets[id] = builder.input(port, words[id], formats[id], steadinessOf(signal));
    } else if (signal.op === "state" || signal.op === "past") {
      const { min, max } = wordsOf(design.results[id]);
      words[id] = { min: least(min, 0n), max: greatest(max, 0n) };
      formats[id] = formatHolding(words[id], fraction);
      const chain = registers.get(operands[0]) ?? [builder.register(words[id])];
      if (signal.op === "state") registers.set(id, chain);
      else nets[id] = delayed(builder, chain, signal.delay);
    } else {
      const value = buildSignal(
        builder,
        design,
        id,
        operands.map((operand) => nets[operand]),
      );
      formats[id] = formatOf(signal, builder.range(value), fraction, commonWidth);
      const padding = formats[id].fraction - fraction;
      padded[id] = signal.named ? builder.signal(builder.shift(value, padding), name, formats[id].fraction) : value;
      words[id] = builder.range(padded[id]);
      nets[id] = padding === 0 ? padded[id] : value;
      if (signal.op !== "store") return;
      const [, state] = operands;
      const [first] = registers.get(state) ?? [];
      builder.feed(first, builder.narrow(builder.shift(value, formats[state].fraction - fraction), words[state]));
    }
  });
  const problems = graph.signals.flatMap((signal, id) => pinProblems(signal, design.results[id], formats[id]));
  if (problems.length > 0) throw new PipewrightError("infeasible", problems);
  for (const { name, signal } of graph.outputs) builder.output(name, padded[signal], formats[signal]);
  return { circuit: builder.finish(), taps, formats, words };
}
