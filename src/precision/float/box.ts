import { exponentOf, powerOfTwo, productUp, sumUp } from "../../numbers/doubles.js";
import { slopeRange } from "../../numbers/function-ranges.js";
import type { NamedFunction } from "../../numbers/functions.js";
import { Interval } from "../../numbers/interval.js";
import { largestFinite, leastNormal } from "../../operators/float/format.js";
import type { Enclosure } from "../enclosure.js";
import { BoxErrors, type ErrorPaths, rootError } from "../errors.js";
import { rangeFromOperands } from "../implementation.js";
import type { SignalId, SignalOutput } from "../signals.js";
import type { FloatGraph, Role } from "./lower.js";
import { compounded, inheritedRelative, relativeTo } from "./relative.js";
import { type Facts, isFaithful, keepingSign, type Setting, wordError } from "./setting.js";

/** A value on its way through an operator. Its `error` is only what that operator has added so far. */
type Stage = Facts;

/** The errors of a float kernel in one box. Each rounding is as large as the binade of what it rounds allows. */
export class FloatBox extends BoxErrors {
  /** By signal. */
  readonly computed: Interval[] = [];
  readonly owns: Interval[] = [];
  readonly relatives: number[] = [];
  readonly grids: number[] = [];
  /** The first signal that may overflow or meet a pole. Nothing is known of those after it. */
  readonly unbounded: SignalId | undefined;

  /** `earlier` holds what comes from earlier items; where it has no entry, that is taken as exact. */
  constructor(
    private readonly floats: FloatGraph,
    paths: ErrorPaths,
    enclosure: Enclosure,
    private readonly setting: Setting,
    private readonly earlier: ReadonlyMap<SignalId, Facts>,
  ) {
    super(floats, paths, enclosure);
    const first = floats.signals.findIndex((_, id) => !this.take(id));
    this.unbounded = first < 0 ? undefined : first;
  }

  override bound(output: SignalOutput): number {
    if (this.unbounded !== undefined) return Infinity;
    return output.relative ? Math.min(super.bound(output), this.relatives[output.signal]) : super.bound(output);
  }

  /** Whether the signal is bounded. */
  private take(id: SignalId): boolean {
    const { errors, relatives, computed } = this;
    const { ranges } = this.enclosure;
    const signal = this.floats.signals[id];
    this.advance(id, (inherited) => {
      const forward = rangeFromOperands(
        signal,
        signal.operands.map((operand) => ({ range: computed[operand] })),
      );
      const relative = Math.min(
        relativeTo(inherited, ranges[id]),
        inheritedRelative(signal, { ranges, errors, relatives }),
      );
      const unrounded = forward.intersect(ranges[id].add(inherited));
      const result = this.operate(id, {
        computed: unrounded,
        error: Interval.ZERO,
        relative,
        grid: this.exactGrid(id),
      });
      [computed[id], this.owns[id], relatives[id], this.grids[id]] = [
        result.computed,
        result.error,
        result.relative,
        result.grid,
      ];
      return result.error;
    });
    if (relatives[id] < Infinity)
      errors[id] = Interval.within(productUp(relatives[id], ranges[id].magnitude)).intersect(errors[id]);
    // A short mantissa gives an exponential's argument an error that no slope can bound.
    if (this.floats.isSampled) errors[id] = computed[id].subtract(ranges[id]).intersect(errors[id]);
    return computed[id].isFinite && errors[id].isFinite;
  }

  /** Of the exact operation on the computed operands. */
  private exactGrid(id: SignalId): number {
    const { op, operands } = this.floats.signals[id];
    const grids = operands.map((operand) => this.grids[operand]);
    if (op === "negative" || op === "present") return 0;
    if (op === "call" || op === "stream") return Infinity;
    if (op === "product") return grids.includes(-Infinity) ? -Infinity : grids[0] + grids[1];
    return Math.max(...(op === "select" ? grids.slice(1) : grids));
  }

  private operate(id: SignalId, value: Stage): Stage {
    const [signal, role] = [this.floats.signals[id], this.floats.roles[id]];
    const { fractions, constants } = this.setting;
    switch (role.kind) {
      case "stream":
      case "floatStream":
      case "pack":
      case "unbuilt":
      case "present":
        return value;
      case "constant":
        return constants.get(id) ?? value;
      case "total":
      case "past":
        return this.earlier.get(id) ?? value;
      case "tap": {
        const fraction = fractions[signal.operands[0]];
        const isExact = signal.op === "tap" && signal.input.fraction !== undefined;
        return this.toFloat(toWord({ ...value, grid: isExact ? fraction : Infinity }, fraction));
      }
      case "unpack":
        return signal.op === "tap" && signal.input.isFloat ? this.alreadyFloat(value) : this.toFloat(value);
      case "output":
        return toWord(value, fractions[id]);
      case "accumulate": {
        const error = wordError(this.grids[signal.operands[1]], fractions[id]);
        return this.toFloat({ ...disturbed(value, error), grid: Math.min(value.grid, fractions[id]) });
      }
      case "function":
        return isFaithful(role.name) ? this.toFloat(value, 2) : this.toFloat(this.viaFixedPoint(id, role.name, value));
      case "step":
        return this.afterStep(role.step, value, this.setting.mayOverflow.has(id));
    }
  }

  private afterStep(step: Extract<Role, { kind: "step" }>["step"], value: Stage, mayOverflow: boolean): Stage {
    const isPowerOfTwo = (id: SignalId): boolean => {
      const { span, magnitude } = this.computed[id];
      return span === 0 && magnitude === powerOfTwo(exponentOf(magnitude));
    };
    if (step.op === "multiply")
      return this.toFloat(value, isPowerOfTwo(step.left) || isPowerOfTwo(step.right) ? 0 : 1, mayOverflow);
    return step.op === "add" || step.op === "subtract" || step.op === "divide" || step.op === "sqrt"
      ? this.toFloat(value, 1, mayOverflow)
      : value;
  }

  /** The argument is rounded to a word, and the result is within a last place of its function. */
  private viaFixedPoint(id: SignalId, name: NamedFunction, value: Stage): Stage {
    const [operand] = this.floats.signals[id].operands;
    const fraction = this.setting.fractions[id];
    const shift = wordError(this.grids[operand], this.setting.argumentFractions[id]);
    const bySlope = productUp(slopeRange(name, this.computed[operand].add(shift)).magnitude, shift.hi);
    const error = Interval.within(
      sumUp(name === "cbrt" ? Math.min(bySlope, rootError(name, shift.hi)) : bySlope, powerOfTwo(-fraction)),
    );
    // Only tan has zeros that a rounded argument can step over.
    return {
      ...disturbed(value, error),
      ...(name === "tan" && { computed: value.computed.add(error) }),
      grid: fraction,
    };
  }

  /** Nothing is rounded, but the format must reach as far as the range does. */
  private alreadyFloat(value: Stage): Stage {
    const { computed, grid } = this.toFloat(value, 0);
    return { ...value, computed: computed.isFinite ? value.computed : computed, grid };
  }

  /** Rounding that errs by at most `halves` halves of a last place, and flushes to zero. */
  private toFloat(value: Stage, halves = 1, mayOverflow = false): Stage {
    const { format } = this.setting;
    const { mantissa } = format;
    const { magnitude, leastMagnitude } = value.computed;
    if (!((mayOverflow || magnitude <= largestFinite(format)) && magnitude < Infinity))
      return { ...value, computed: Interval.ALL };
    const isExact = halves === 0 || magnitude <= powerOfTwo(mantissa - value.grid);
    // A power of two is a float itself, so what lies just above one is near a float.
    const binade = powerOfTwo(exponentOf(magnitude));
    const most = halves * binade * powerOfTwo(-mantissa);
    const error = halves === 1 || magnitude === binade ? Math.min(most, Math.max(most / 2, magnitude - binade)) : most;
    const rounding = isExact ? 0 : Math.max(Number.MIN_VALUE, error);
    const threshold = Math.max(Number.MIN_VALUE, leastNormal(format));
    const flushed = Math.max(leastMagnitude, powerOfTwo(-value.grid)) < threshold ? Math.min(threshold, magnitude) : 0;
    const rounded = disturbed(value, Interval.within(Math.max(rounding, flushed)));
    const relative = flushed > 0 ? Infinity : compounded(value.relative, halves * powerOfTwo(-mantissa));
    const neighbours = outward(value.computed, (end) => mantissa - 1 - exponentOf(end));
    const computed = rounded.computed.intersect(flushed > 0 ? neighbours.hull(Interval.ZERO) : neighbours);
    const least = computed.leastMagnitude;
    return {
      computed,
      error: rounded.error,
      relative: Math.min(rounded.relative, relative),
      grid: least > 2 ** -1000 ? Math.min(value.grid, mantissa - 1 - exponentOf(least)) : value.grid,
    };
  }
}

function disturbed(value: Stage, error: Interval): Stage {
  if (error.isZero) return value;
  return {
    computed: keepingSign(value.computed, error),
    error: value.error.add(error),
    relative: compounded(value.relative, relativeTo(error, value.computed)),
    grid: value.grid,
  };
}

/** The range with each end moved out to a multiple of 2^-fractionAt(end). No rounding passes those. */
function outward({ lo, hi }: Interval, fractionAt: (end: number) => number): Interval {
  const up = (end: number): number => {
    const scale = powerOfTwo(fractionAt(end));
    const moved = Math.ceil(end * scale) / scale;
    return end === 0 ? 0 : moved >= end ? moved : Infinity;
  };
  return new Interval(0 - up(-lo), up(hi) + 0);
}

/** Rounds to the nearest fixed-point word. */
export function toWord(value: Stage, fraction: number): Stage {
  const rounded = disturbed(value, wordError(value.grid, fraction));
  const computed = rounded.computed.intersect(outward(value.computed, () => fraction));
  return { ...rounded, computed, grid: Math.min(value.grid, fraction) };
}
