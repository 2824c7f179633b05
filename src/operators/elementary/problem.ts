import type { CircuitBuilder } from "../../circuit/builder.js";
import type { Net } from "../../circuit/circuit.js";
import type { Resources } from "../../estimators/resources.js";
import { exponentOf, powerOfTwo } from "../../numbers/doubles.js";
import type { ElementaryFunction } from "../../numbers/functions.js";
import type { IntegerRange } from "../../numbers/integers.js";
import { Interval } from "../../numbers/interval.js";
import type { Technology } from "../operator.js";
import type { Curve } from "./curve.js";

export interface FunctionOptions {
  readonly technology: Technology;
  /** Whether multipliers may take DSP blocks. */
  readonly dsp: boolean;
  /** Whether tables may take block RAM; they may unless this is false. */
  readonly bram?: boolean;
}

/** To compute f of each of `words`, to within `tolerance`, before the result is rounded to nearest. */
export interface Problem {
  readonly f: ElementaryFunction;
  readonly words: IntegerRange;
  readonly fraction: number;
  readonly tolerance: number;
  readonly resultFraction: number;
  readonly options: FunctionOptions;
  /** Passes over plans whose coefficients are forecast to take more. */
  readonly mostTableBits?: number;
}

export function valuesOf({ words, fraction }: Pick<Problem, "words" | "fraction">): Interval {
  return Interval.ofInteger(words.min).hull(Interval.ofInteger(words.max)).scale(powerOfTwo(-fraction));
}

/** The fewest fraction bits whose last place is no more than `error`. */
export const fractionFor = (error: number): number => -exponentOf(error);

/** A result that is not yet rounded. */
export interface Value {
  readonly net: Net;
  readonly fraction: number;
  /** Where the bit `when` is 1, the result is `total` less the value. */
  readonly mirror?: { readonly when: Net; readonly total: bigint };
}

/** Evaluates the curve numbered `bank` at `word`. */
export type Core = (word: Net, bank?: Net) => Value;

/** A circuit that solves a problem, given a core that evaluates `curves` to within `tolerance`. */
export interface Reduction {
  readonly name: string;
  readonly curves: readonly Curve[];
  readonly spacing: "uniform" | "logarithmic";
  readonly tolerance: number;
  /** Whether the core's value is scaled afterwards. If not, it can bring the half of a last place that rounds it. */
  readonly scales: boolean;
  /** Without the core. */
  readonly cost: Resources;
  readonly build: (builder: CircuitBuilder, x: Net, core: Core) => Value;
}
