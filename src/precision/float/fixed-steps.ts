import type { CircuitBuilder } from "../../circuit/builder.js";
import type { Net } from "../../circuit/circuit.js";
import { powerOfTwo } from "../../numbers/doubles.js";
import type { ElementaryFunction } from "../../numbers/functions.js";
import { widthOf } from "../../numbers/integers.js";
import { Rational } from "../../numbers/rational.js";
import { Coefficient } from "../../operators/coefficient.js";
import { lookUp } from "../../operators/elementary/coefficient-table.js";
import type { FunctionOptions } from "../../operators/elementary/problem.js";
import { wideAdd } from "../../operators/float/gates.js";
import { type Multipliers, operandOn } from "../../operators/float/multiply.js";
import { productTerms } from "../../operators/multipliers.js";
import type { Operand } from "../../operators/operator.js";
import { roundedSum } from "../../operators/rounded-sum.js";
import { functionOperator } from "../functions/operator.js";

/** A fixed-point value inside a float function. */
export interface Fixed {
  readonly net: Net;
  readonly fraction: number;
}

const NO_CONSTANT = new Coefficient(Rational.ZERO);

/** a × b at `fraction` bits, with the most truncation that keeps it within a last place. */
export function faithfulProduct(
  builder: CircuitBuilder,
  a: Fixed,
  b: Fixed,
  fraction: number,
  { technology, dsp }: Multipliers,
): Net {
  const [left, right] = [a, b].map((value) => operandOn(builder, value.net, value.fraction));
  for (let innerFraction = fraction + 1; ; innerFraction++) {
    const terms = productTerms(left, right, { dsp, plain: false, innerFraction }, technology);
    const sum = roundedSum(terms, NO_CONSTANT, { fraction, innerFraction, nearest: true }, technology);
    if (sum.error.magnitude <= powerOfTwo(-fraction))
      return builder.shift(sum.build(builder, [a.net, b.net]), fraction - sum.fraction);
  }
}

/** One LUT for each bit of a table. */
const DIGIT_BITS = 6;

/**
 * A word times a constant at `fraction` bits, to within 0.9 of a last place: a sum of tables, one for each
 * digit of the word (Chapman, 1994). The rest of the last place is left for the error of the constant itself.
 */
export function faithfulMultiple(builder: CircuitBuilder, a: Fixed, factor: Rational, fraction: number): Net {
  const range = builder.range(a.net);
  const width = widthOf(range);
  const digits = Math.ceil(width / DIGIT_BITS);
  // Each table errs by half an inner place, and the last rounding by half an outer one.
  const guardBits = digits === 1 ? 0 : Math.ceil(Math.log2(digits / 0.8));
  const terms = Array.from({ length: digits }, (_, digit) => {
    const from = digit * DIGIT_BITS;
    const bits = Math.min(DIGIT_BITS, width - from);
    const isSigned = range.min < 0n && digit === digits - 1;
    const half = digit === 0 ? (1n << BigInt(guardBits)) >> 1n : 0n;
    const values = Array.from({ length: 2 ** bits }, (_, index) => {
      const value = isSigned ? BigInt.asIntN(bits, BigInt(index)) : BigInt(index);
      return (
        Rational.fixed(value, a.fraction - from)
          .multiply(factor)
          .round(fraction + guardBits) + half
      );
    });
    return lookUp(builder, builder.slice(a.net, from, bits), [values], "lut")[0];
  });
  const sumOf = (part: readonly Net[]): Net =>
    part.length === 1
      ? part[0]
      : wideAdd(builder, sumOf(part.slice(0, part.length >> 1)), sumOf(part.slice(part.length >> 1)));
  return builder.shift(sumOf(terms), -guardBits);
}

/** f at `fraction` bits, to within less than a last place. */
export function faithfulFunction(
  builder: CircuitBuilder,
  f: ElementaryFunction,
  x: Net,
  operand: Operand,
  fraction: number,
  options: FunctionOptions,
): Net {
  return functionOperator(f, operand, { fraction, innerFraction: fraction, nearest: true }, options).build(builder, [
    x,
  ]);
}
