import type { CircuitBuilder } from "../../circuit/builder.js";
import type { Net } from "../../circuit/circuit.js";
import { productRange } from "../../circuit/ranges.js";
import { Interval } from "../../numbers/interval.js";
import { Rational } from "../../numbers/rational.js";
import { Coefficient } from "../coefficient.js";
import { productTerms, scaledTerms } from "../multipliers.js";
import type { Operand, Technology } from "../operator.js";
import { roundedSum } from "../rounded-sum.js";
import { anyOf, isNonzero } from "./gates.js";
import { commonFormat, type FloatNets, significandOf, trueExponent } from "./nets.js";
import { normaliseOnce, roundFloat } from "./rounding.js";

export interface Multipliers {
  readonly technology: Technology;
  /** Whether products go on DSP blocks, or in LUTs. */
  readonly dsp: boolean;
}

/** Correctly rounded. A constant factor takes only the adders that its digits need. */
export function floatMultiply(
  builder: CircuitBuilder,
  a: FloatNets,
  b: FloatNets,
  multipliers: Multipliers,
): FloatNets {
  const format = commonFormat(a, b);
  const { mantissa } = format;
  const product = exactProduct(builder, significandOf(builder, a), significandOf(builder, b), multipliers);
  const { significand, high } = normaliseOnce(builder, builder.shift(product, 2 - mantissa), mantissa + 2);
  const lastBit = builder.and(high, builder.bit(product, mantissa - 2));
  const [first, second] = builder.range(a.exponent).min === builder.range(a.exponent).max ? [b, a] : [a, b];
  return roundFloat(builder, format, {
    sign: builder.xor(a.sign, b.sign),
    exponent: builder.add(first.exponent, trueExponent(builder, second), high),
    significand,
    width: mantissa + 1,
    sticky: builder.or(lastBit, isNonzero(builder, builder.low(product, mantissa - 2))),
    zero: builder.or(a.zero, b.zero),
    infinite: builder.or(a.infinite, b.infinite),
    nan: anyOf(builder, a.nan, b.nan, builder.and(a.zero, b.infinite), builder.and(a.infinite, b.zero)),
  });
}

/** The word on a net, as the operand of a fixed-point operator. */
export function operandOn(builder: CircuitBuilder, net: Net, fraction: number): Operand {
  const { min, max } = builder.range(net);
  return { range: Interval.enclosing(Rational.fixed(min, fraction), Rational.fixed(max, fraction)), fraction };
}

const NO_CONSTANT = new Coefficient(Rational.ZERO);

/** Of two words, signed or not. */
export function exactProduct(builder: CircuitBuilder, a: Net, b: Net, { technology, dsp }: Multipliers): Net {
  const [left, right] = [builder.range(a), builder.range(b)];
  if (left.min === left.max && right.min !== right.max) return exactProduct(builder, b, a, { technology, dsp });
  const style = { dsp, plain: false, innerFraction: 0 };
  const terms =
    right.min === right.max
      ? scaledTerms(0, operandOn(builder, a, 0), new Coefficient(Rational.of(right.min)), style, technology)
      : productTerms(operandOn(builder, a, 0), operandOn(builder, b, 0), style, technology);
  const sum = roundedSum(terms, NO_CONSTANT, { fraction: 0, innerFraction: Infinity, nearest: false }, technology);
  const product = builder.shift(sum.build(builder, [a, b]), -sum.fraction);
  return builder.narrow(product, productRange(left, right));
}
