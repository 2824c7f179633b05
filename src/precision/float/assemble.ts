import { CircuitBuilder } from "../../circuit/builder.js";
import type { Circuit, Net } from "../../circuit/circuit.js";
import { hull } from "../../circuit/ranges.js";
import { type Format, formatHolding } from "../../numbers/format.js";
import type { NamedFunction } from "../../numbers/functions.js";
import type { IntegerRange } from "../../numbers/integers.js";
import { Interval } from "../../numbers/interval.js";
import { Rational } from "../../numbers/rational.js";
import type { FunctionOptions } from "../../operators/elementary/problem.js";
import { floatAccumulate, sizeAccumulator } from "../../operators/float/accumulator.js";
import { boundedFloatToFixed, fixedToFloat } from "../../operators/float/convert.js";
import { floatWidth, largestFinite, onesOf } from "../../operators/float/format.js";
import { not } from "../../operators/float/gates.js";
import {
  assumeFinite,
  type FloatNets,
  floatConstant,
  floatOfFlag,
  floatOutput,
  unpackFloat,
} from "../../operators/float/nets.js";
import { buildFloatStep } from "../../operators/float/program.js";
import { floatSqrt } from "../../operators/float/recurrences.js";
import { delayed, inputWords, portOf, steadinessOf } from "../assemble.js";
import type { DatapathInput, Tap } from "../datapath.js";
import type { SignalId } from "../signals.js";
import { faithfulFunction } from "./fixed-steps.js";
import { floatFunction } from "./functions.js";
import type { FloatGraph } from "./lower.js";
import { type FloatProof, factsOf } from "./prover.js";
import { describeRole } from "./report.js";
import { type Facts, isFaithful } from "./setting.js";

interface FloatAssembly {
  readonly circuit: Circuit;
  readonly inputs: readonly DatapathInput[];
  readonly taps: readonly Tap[];
  /** Of the streams and the outputs that are in fixed point, by signal. */
  readonly ports: ReadonlyMap<SignalId, Format>;
}

/** `optionsFor` tells each operator what it may use. */
export function assembleFloats(
  graph: FloatGraph,
  proof: FloatProof,
  optionsFor: (id: SignalId) => FunctionOptions,
): FloatAssembly {
  return new Assembler(graph, proof, optionsFor).run();
}

/** The words nearest to the values in a range, whichever way ties go. */
function nearestWords({ lo, hi }: Interval, fraction: number): IntegerRange {
  return { min: -Rational.fromNumber(-lo).round(fraction), max: Rational.fromNumber(hi).round(fraction) };
}

const FIELDS = ["sign", "exponent", "fraction", "zero"] as const;
const ZERO_WORD = { min: 0n, max: 0n };

class Assembler {
  private readonly builder = new CircuitBuilder();
  private readonly values: FloatNets[] = [];
  private readonly inputs: DatapathInput[] = [];
  private readonly taps: Tap[] = [];
  private readonly ports = new Map<SignalId, Format>();
  /** The signals that keep their logic for infinities. */
  private readonly infinite = new Set<SignalId>();
  /** For each signal whose past is read, a chain of registers for each of `FIELDS`. */
  private readonly registers = new Map<SignalId, Net[][]>();

  constructor(
    private readonly graph: FloatGraph,
    private readonly proof: FloatProof,
    private readonly optionsFor: (id: SignalId) => FunctionOptions,
  ) {}

  run(): FloatAssembly {
    const { builder, graph, values } = this;
    graph.signals.forEach(({ name, span }, id) => {
      builder.origin = { name, span, description: describeRole(graph.roles[id]) };
      const value = this.build(id);
      if (value) values[id] = this.assumeProved(id, value);
    });
    // A register starts at 0, so it holds the opposite of the zero flag.
    for (const [source, chains] of this.registers) {
      const stored = { ...values[source], zero: not(builder, values[source].zero) };
      for (const [k, field] of FIELDS.entries()) builder.feed(chains[k][0], stored[field]);
    }
    return { circuit: builder.finish(), inputs: this.inputs, taps: this.taps, ports: this.ports };
  }

  private facts(id: SignalId): Facts {
    return factsOf(this.proof.boxes, id);
  }

  /** Drops the logic for infinities and NaN, and for a zero or a sign that cannot occur. */
  private assumeProved(id: SignalId, value: FloatNets): FloatNets {
    const { builder } = this;
    const { format, mayOverflow } = this.proof.setting;
    const range = this.facts(id).computed;
    if (
      mayOverflow.has(id) &&
      (range.magnitude > largestFinite(format) ||
        this.graph.signals[id].operands.some((each) => this.infinite.has(each)))
    )
      this.infinite.add(id);
    const sign = range.lo >= 0 ? builder.constant(0n) : range.hi <= 0 ? builder.constant(1n) : value.sign;
    return {
      ...(this.infinite.has(id) ? value : assumeFinite(builder, value)),
      sign,
      zero: range.has(0) ? value.zero : builder.narrow(value.zero, ZERO_WORD),
    };
  }

  private build(id: SignalId): FloatNets | undefined {
    const { builder, values } = this;
    const { format, fractions } = this.proof.setting;
    const [signal, role] = [this.graph.signals[id], this.graph.roles[id]];
    const [first, second] = signal.operands;
    switch (role.kind) {
      case "unbuilt":
      case "total":
        return undefined;
      case "stream":
      case "floatStream":
      case "tap":
      case "unpack":
      case "present":
        return this.input(id);
      case "constant":
        return floatConstant(builder, format, this.facts(id).computed.lo);
      case "step": {
        const { step } = role;
        if (step.op !== "sqrt") return buildFloatStep(builder, format, step, values, this.optionsFor(id));
        // Where rounding takes the argument below zero, the proof counts on a root of zero.
        const { sign, zero } = values[first];
        const clamped = { ...values[first], zero: builder.or(zero, sign), sign: builder.constant(0n) };
        return floatSqrt(builder, clamped);
      }
      case "function":
        return isFaithful(role.name)
          ? floatFunction(role.name, format, this.optionsFor(id), this.facts(first).computed).build(
              builder,
              values[first],
            )
          : this.viaFixedPoint(id, role.name);
      case "accumulate": {
        const { computed, grid } = this.facts(second);
        const fraction = computed.isZero ? 0 : Math.min(fractions[id], grid);
        return floatAccumulate(
          builder,
          sizeAccumulator(computed, this.graph.length ?? 1, fraction),
          values[second],
          format,
        );
      }
      case "past":
        return this.past(role.source, role.delay);
      case "pack":
        floatOutput(builder, signal.name, values[first]);
        return undefined;
      case "output": {
        const word = boundedFloatToFixed(
          builder,
          values[first],
          fractions[id],
          nearestWords(this.facts(first).computed, fractions[id]),
        );
        const port = formatHolding(builder.range(word), fractions[id]);
        this.ports.set(id, port);
        builder.output(signal.name, builder.signal(word, signal.name, port.fraction), port);
        return undefined;
      }
    }
  }

  private input(id: SignalId): FloatNets | undefined {
    const { builder } = this;
    const { format, fractions } = this.proof.setting;
    const signal = this.graph.signals[id];
    const { kind } = this.graph.roles[id];
    if (kind === "floatStream") {
      const width = floatWidth(format);
      const words = { min: 0n, max: onesOf(width) };
      this.inputs.push({ name: signal.name, format: formatHolding(words, 0), words });
    } else if (signal.op === "stream") {
      const words = inputWords(signal.input, fractions[id]);
      const port = formatHolding(hull([words, ZERO_WORD]), fractions[id]);
      this.inputs.push({ name: signal.name, format: port, words });
      this.ports.set(id, port);
    } else if (signal.op === "present") {
      const [port, words] = [portOf("is present", signal.offset, this.graph), { min: 0n, max: 1n }];
      this.taps.push({ port, offset: signal.offset });
      return floatOfFlag(builder, format, builder.input(port, words, formatHolding(words, 0)));
    } else if (signal.op === "tap") {
      const { offset } = signal;
      const { name, words, format: portFormat } = this.inputs[signal.operands[0]];
      const port = portOf(name, offset, this.graph);
      this.taps.push({ port, offset, input: name });
      const word = builder.input(
        port,
        offset === 0 ? words : hull([words, ZERO_WORD]),
        portFormat,
        steadinessOf(signal),
      );
      return kind === "unpack"
        ? unpackFloat(builder, format, word)
        : fixedToFloat(builder, format, word, portFormat.fraction);
    }
    return undefined;
  }

  private viaFixedPoint(id: SignalId, name: NamedFunction): FloatNets {
    const { builder } = this;
    const { format, fractions, argumentFractions } = this.proof.setting;
    const [operand] = this.graph.signals[id].operands;
    const { computed, grid } = this.facts(operand);
    const fraction = computed.isZero ? 0 : Math.min(argumentFractions[id], grid);
    const words = nearestWords(computed, fraction);
    const range = Interval.enclosing(Rational.fixed(words.min, fraction), Rational.fixed(words.max, fraction));
    const argument = boundedFloatToFixed(builder, this.values[operand], fraction, words);
    const result = faithfulFunction(builder, name, argument, { range, fraction }, fractions[id], this.optionsFor(id));
    return fixedToFloat(builder, format, result, fractions[id]);
  }

  private past(source: SignalId, delay: number): FloatNets {
    const { builder } = this;
    const { format } = this.proof.setting;
    const widths = { sign: 1, exponent: format.exponent, fraction: format.mantissa - 1, zero: 1 };
    const chains =
      this.registers.get(source) ?? FIELDS.map((field) => [builder.register({ min: 0n, max: onesOf(widths[field]) })]);
    this.registers.set(source, chains);
    const [sign, exponent, fraction, nonzero] = chains.map((chain) => delayed(builder, chain, delay));
    return { ...floatConstant(builder, format, 0), sign, exponent, fraction, zero: not(builder, nonzero) };
  }
}
