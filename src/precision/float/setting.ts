import { exponentOf, powerOfTwo } from "../../numbers/doubles.js";
import { slopeRange } from "../../numbers/function-ranges.js";
import type { NamedFunction } from "../../numbers/functions.js";
import { Interval } from "../../numbers/interval.js";
import { Rational } from "../../numbers/rational.js";
import { Real } from "../../numbers/real.js";
import { Coefficient } from "../../operators/coefficient.js";
import { type FloatFormat, nearestFloat } from "../../operators/float/format.js";
import type { SignalId } from "../signals.js";
import type { FaithfulFunction } from "./functions.js";
import type { FloatGraph } from "./lower.js";
import { harmlessOverflows } from "./overflow.js";
import { relativeTo } from "./relative.js";

/** What is proved of a signal. */
export interface Facts {
  /** Holds the value that the hardware computes. */
  readonly computed: Interval;
  /** Holds that value less the exact one. */
  readonly error: Interval;
  /** Bounds the error over the exact value. */
  readonly relative: number;
  /** The computed value is a multiple of 2^-grid. */
  readonly grid: number;
}

/** Every choice that affects a float kernel's results. Arrays are by signal. */
export interface Setting {
  readonly format: FloatFormat;
  /** Of the fixed-point word in a port, an accumulator or its total, or the result of a function built in fixed point. */
  readonly fractions: readonly number[];
  /** Of the argument of such a function. */
  readonly argumentFractions: readonly number[];
  readonly constants: ReadonlyMap<SignalId, Facts>;
  /** The signals that may be infinite. Their facts are those of the value that a longer exponent would hold. */
  readonly mayOverflow: ReadonlySet<SignalId>;
}

export const isFaithful = (name: NamedFunction): name is FaithfulFunction =>
  name === "exp" || name === "log" || name === "sin" || name === "cos";

/** Fixed-point words inside the kernel have this many bits beyond the mantissa. */
const INNER_GUARD_BITS = 2;
/** Ports start with this many, so that they decide nothing, and are trimmed once the format is chosen. */
const PORT_GUARD_BITS = 12;
/** The most bits spent on keeping the small end of a range as accurate as the large. */
const MOST_SPREAD_BITS = 256;

const binadeOf = (size: number): number => (size === 0 ? 0 : exponentOf(size));

/** With ports far wider than they need be. */
export function ampleSetting(graph: FloatGraph, ranges: readonly Interval[], format: FloatFormat): Setting {
  const { mantissa } = format;
  const hasRelativeLimit = graph.outputs.some(({ relative }) => relative);
  const atLargest = (id: SignalId): number => mantissa - binadeOf(ranges[id].magnitude);
  const atLeast = (id: SignalId): number | undefined =>
    ranges[id].has(0)
      ? undefined
      : Math.min(mantissa - binadeOf(ranges[id].leastMagnitude), atLargest(id) + MOST_SPREAD_BITS);
  const inner = (id: SignalId): number =>
    ((hasRelativeLimit ? atLeast(id) : undefined) ?? atLargest(id)) + INNER_GUARD_BITS;

  const fractions = graph.signals.map((signal, id) => {
    const role = graph.roles[id];
    if (signal.op === "stream" && signal.input.fraction !== undefined) return signal.input.fraction;
    if (role.kind === "output" && role.pinnedFraction !== undefined) return role.pinnedFraction;
    if (role.kind === "total") return inner(role.source);
    if (role.kind === "accumulate") return inner(signal.operands[1]);
    if (role.kind === "function") return inner(id);
    // A cube root at zero needs three times the bits.
    const near = role.kind === "output" && !hasRelativeLimit ? undefined : atLeast(id);
    return (near ?? atLargest(id) + 2 * mantissa) + PORT_GUARD_BITS;
  });
  const argumentFractions = graph.signals.map((signal, id) => {
    if (signal.op !== "call") return 0;
    const slope = slopeRange(signal.function, ranges[signal.operands[0]]).magnitude;
    const bySlope = fractions[id] + binadeOf(slope) + 1;
    return signal.function === "cbrt" ? Math.min(bySlope, 3 * fractions[id] + 1) : bySlope;
  });
  const constants = new Map(
    graph.roles.flatMap((role, id) => (role.kind === "constant" ? [[id, constantFacts(format, role.value)]] : [])),
  );
  const mayOverflow = graph.isSampled ? harmlessOverflows(graph, format) : new Set<SignalId>();
  return { format, fractions, argumentFractions, constants, mayOverflow };
}

function constantFacts(format: FloatFormat, exact: Real): Facts {
  const value = nearestFloat(format, exact.value);
  if (!Number.isFinite(value))
    return { computed: Interval.ALL, error: Interval.ALL, relative: Infinity, grid: Infinity };
  const rounded = Rational.fromNumber(value);
  const error = new Real(rounded.subtract(exact.value), exact.radius).enclosure;
  return {
    computed: Interval.point(value),
    error,
    relative: relativeTo(error, exact.enclosure),
    grid: new Coefficient(rounded).exactFraction,
  };
}

/** The error of rounding a multiple of 2^-grid to the nearest word. */
export const wordError = (grid: number, fraction: number): Interval =>
  grid <= fraction ? Interval.ZERO : Interval.within(Math.max(Number.MIN_VALUE, powerOfTwo(-fraction - 1)));

/** Adds an error that cannot take a value across zero. */
export function keepingSign(value: Interval, error: Interval): Interval {
  const { lo, hi } = value.add(error);
  return new Interval(value.lo >= 0 ? Math.max(0, lo) : lo, value.hi <= 0 ? Math.min(0, hi) : hi);
}
