import type { CircuitBuilder } from "../../circuit/builder.js";
import type { Net } from "../../circuit/circuit.js";
import type { Target } from "../../estimators/device.js";
import type { Format } from "../../numbers/format.js";
import { Rational } from "../../numbers/rational.js";
import { Coefficient } from "../../operators/coefficient.js";
import type { FunctionOptions } from "../../operators/elementary/problem.js";
import { productTerms } from "../../operators/multipliers.js";
import type { Operand, Operator } from "../../operators/operator.js";
import { roundedSum } from "../../operators/rounded-sum.js";
import { technologyOf } from "../../precision/hardware.js";

/** Two normal values from two uniform words: a radius that falls as the first grows, times a sine and a cosine. */
export interface PairTransform {
  readonly radiusBits: number;
  readonly angleBits: number;
  readonly format: Format;
  /** The largest radius. */
  readonly reach: number;
  /** Proved: the most that a value differs from the exact transform of the two words. */
  readonly accuracy: number;
  readonly notes: readonly string[];
  /** The sine's value and then the cosine's. */
  build(builder: CircuitBuilder, radius: Net, angle: Net): Net[];
}

/** Kept of each partial product, beyond the result's bits. */
const GUARD_BITS = 8;

export function optionsFor(target: Target): FunctionOptions {
  return { technology: technologyOf(target), dsp: target.budget.dsp > 0, bram: target.budget.bram > 0 };
}

export function roundedProduct(a: Operand, b: Operand, fraction: number, options: FunctionOptions): Operator {
  const { technology, dsp } = options;
  const innerFraction = fraction + GUARD_BITS;
  const terms = productTerms(a, b, { dsp, plain: false, innerFraction }, technology);
  return roundedSum(terms, new Coefficient(Rational.ZERO), { fraction, innerFraction, nearest: true }, technology);
}
