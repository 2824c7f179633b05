import type { CircuitBuilder } from "../circuit/builder.js";
import type { Net } from "../circuit/circuit.js";
import type { Resources } from "../estimators/resources.js";
import { exponentOf, powerOfTwo } from "../numbers/doubles.js";
import type { IntegerRange } from "../numbers/integers.js";
import { Interval } from "../numbers/interval.js";

/** A fixed-point word as an operator sees it. */
export interface Operand {
  /** Holds the value that the hardware computes. Both ends are multiples of 2^-fraction. */
  readonly range: Interval;
  readonly fraction: number;
}

/**
 * An operator's contract, made without building it so that a search can weigh many: for operands in range,
 * the word that `build` gives, times 2^-fraction, differs from the exact operation on them by `error`.
 */
export interface Operator {
  readonly fraction: number;
  /** The fraction bits kept inside the operator; at least `fraction`. */
  readonly innerFraction: number;
  readonly error: Interval;
  /** Where the operator promises more of its result than its error implies, as that `exp` is never negative. */
  readonly range?: Interval;
  /** A quick forecast of the estimate, without the registers that hold the result. */
  readonly cost: Resources;
  readonly build: (builder: CircuitBuilder, operands: readonly Net[]) => Net;
}

/** What operators need to know of the device and the clock. */
export interface Technology {
  readonly dspWidths: readonly [number, number];
  /** Whether the blocks of `dspWidths` are shared multipliers made of logic, only as wide as their products. */
  readonly multipliersInLogic?: boolean;
  readonly addersPerStage: number;
  /** 6 where absent. */
  readonly lutInputs?: number;
  /** What a bit of a Booth row takes, with its place in the adder; 1 where absent. */
  readonly boothBitLuts?: number;
  /** The widest plain multiplier that LUTs can finish in one clock. */
  readonly lutMultiplierWidth: number;
}

/** The words with `fraction` fraction bits that lie in `range`. */
export function operandWithin(range: Interval, fraction: number): Operand {
  const scale = powerOfTwo(fraction);
  const lo = Math.ceil(range.lo * scale) / scale;
  const hi = Math.floor(range.hi * scale) / scale;
  return { range: new Interval(Math.min(lo, hi) + 0, Math.max(lo, hi) + 0), fraction };
}

export function wordsOf({ range, fraction }: Operand): IntegerRange {
  return { min: BigInt(range.lo * powerOfTwo(fraction)), max: BigInt(range.hi * powerOfTwo(fraction)) };
}

/** The bits above the binary point that hold `range` in two's complement, sign included. */
export function signedIntegerBits({ lo, hi }: Interval): number {
  const low = lo < 0 ? exponentOf(lo) + (-lo === powerOfTwo(exponentOf(lo)) ? 0 : 1) : -1100;
  return 1 + Math.max(low, hi > 0 ? exponentOf(hi) + 1 : -1100);
}

/** The same, without a sign bit where none is needed. */
export function integerBits(range: Interval): number {
  return signedIntegerBits(range) - (range.lo < 0 ? 0 : 1);
}

export function operandWidth({ range, fraction }: Operand): number {
  return Math.max(1, integerBits(range) + fraction);
}
