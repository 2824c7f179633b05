import { domainMargin } from "../numbers/function-ranges.js";
import type { ElementaryFunction } from "../numbers/functions.js";
import type { Interval } from "../numbers/interval.js";
import { infeasible, type PipewrightError, type Span } from "../spec/diagnostic.js";
import type { Signal, SignalGraph, SignalId } from "./signals.js";

/** A signal that must keep away from the poles of a function, or inside its domain. */
export interface Guard {
  readonly signal: SignalId;
  readonly function: ElementaryFunction;
  readonly span?: Span;
  /** The output whose relative error divides by the signal. */
  readonly output?: string;
}

const GUARDED: readonly ElementaryFunction[] = ["reciprocal", "log", "sqrt", "tan"];

export function guardsOf({ signals, outputs }: SignalGraph): Guard[] {
  return [
    ...signals.flatMap((signal): Guard[] =>
      signal.op === "call" && GUARDED.includes(signal.function)
        ? [{ signal: signal.operands[0], function: signal.function, span: signal.span }]
        : [],
    ),
    ...outputs.flatMap(({ signal, relative, name, span }): Guard[] =>
      relative ? [{ signal, function: "reciprocal", span, output: name }] : [],
    ),
  ];
}

/**
 * Whether a range is safe. A root's argument may touch zero, where no subdivision can prove the last hair, so a bound
 * within a billionth of its size passes: there the hardware and the proof both take the root of zero.
 */
export function isSafe(name: ElementaryFunction, range: Interval): boolean {
  return name === "sqrt" ? range.lo >= -1e-9 * range.magnitude && range.lo > -Infinity : domainMargin(name, range) > 0;
}

/** A root whose slope is unbounded, or as good as unbounded, over its argument's range. */
export function isSteep(signal: Signal, ranges: readonly Interval[]): boolean {
  if (signal.op !== "call" || (signal.function !== "sqrt" && signal.function !== "cbrt")) return false;
  const range = ranges[signal.operands[0]];
  return range.leastMagnitude <= range.magnitude * 2 ** -24;
}

/** How far a call's computed argument may stray from its exact range before the slope is no longer bounded. */
export function marginOf(signal: Signal, range: Interval): number {
  return signal.op !== "call"
    ? Infinity
    : domainMargin(signal.function === "cbrt" ? "reciprocal" : signal.function, range);
}

/** `seen` are values that the signal does take. */
export function unsafe(guard: Guard, proved: Interval, seen: Interval): PipewrightError {
  const can = seen.isFinite && !isSafe(guard.function, seen);
  const refusal = (subject: string, fault: string, help: string): PipewrightError =>
    infeasible(can ? `${subject} can be ${fault}` : `${subject} cannot be proved never to be ${fault}`, {
      span: guard.span,
      label: `lies in ${proved}`,
      help,
    });
  const narrow = "narrow the ranges of the inputs";
  if (guard.output !== undefined) {
    return refusal(`\`${guard.output}\`, whose limit is relative,`, "zero", `${narrow}, or give an absolute \`error\``);
  }
  switch (guard.function) {
    case "reciprocal":
      return refusal(
        "the divisor",
        "zero",
        `${narrow}, or keep it away from zero, as in \`max(d, 0.001)\`; an \`if\` round the division does not`,
      );
    case "log":
      return refusal(
        "the argument of `log`",
        "zero or negative",
        `${narrow}, or keep it positive, as in \`log(max(a, 0.001))\``,
      );
    case "sqrt":
      return refusal("the argument of `sqrt`", "negative", `${narrow}, or write \`sqrt(max(a, 0))\``);
    default:
      return refusal(
        `the argument of \`${guard.function}\``,
        "an odd multiple of pi/2",
        `${narrow}, so that it stays between two poles`,
      );
  }
}
