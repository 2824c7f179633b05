import type { CircuitBuilder } from "../../circuit/builder.js";
import type { Net } from "../../circuit/circuit.js";
import type { FloatFormat } from "./format.js";
import { shiftOut } from "./gates.js";
import { exactProduct, type Multipliers } from "./multiply.js";
import { commonFormat, type FloatNets, significandOf, trueExponent } from "./nets.js";
import { normaliseOnce, type Unrounded } from "./rounding.js";

// Arithmetic for values that are zero or positive, and whose results the caller knows to be zero or normal.
// It needs no subtraction, no full normaliser, no rounding adder and no checks of range.

/** Rounds towards zero. */
export function truncateFloat(
  builder: CircuitBuilder,
  format: FloatFormat,
  { exponent, significand, width, zero }: Pick<Unrounded, "exponent" | "significand" | "width" | "zero">,
): FloatNets {
  const no = builder.constant(0n);
  return {
    format,
    sign: no,
    exponent: builder.low(exponent, format.exponent),
    fraction: builder.slice(significand, width - format.mantissa, format.mantissa - 1),
    zero: zero ?? no,
    infinite: no,
    nan: no,
  };
}

export function truncatedProduct(
  builder: CircuitBuilder,
  a: FloatNets,
  b: FloatNets,
  multipliers: Multipliers,
): FloatNets {
  const format = commonFormat(a, b);
  const width = format.mantissa;
  const product = exactProduct(builder, significandOf(builder, a), significandOf(builder, b), multipliers);
  const { significand, high } = normaliseOnce(builder, builder.shift(product, 1 - width), width + 1);
  const exponent = builder.add(a.exponent, trueExponent(builder, b), high);
  return truncateFloat(builder, format, { exponent, significand, width, zero: builder.or(a.zero, b.zero) });
}

export function truncatedSum(builder: CircuitBuilder, a: FloatNets, b: FloatNets): FloatNets {
  const format = commonFormat(a, b);
  const width = format.mantissa;
  const swap = builder.mux(builder.or(a.zero, b.zero), a.zero, builder.less(a.exponent, b.exponent));
  const ordered = (first: Net, second: Net): Net[] => [
    builder.mux(swap, second, first),
    builder.mux(swap, first, second),
  ];
  const [largeExponent, smallExponent] = ordered(a.exponent, b.exponent);
  const [large, small] = ordered(significandOf(builder, a), significandOf(builder, b));
  const aligned = shiftOut(builder, small, builder.subtract(largeExponent, smallExponent), builder.or(a.zero, b.zero));
  const { significand, high } = normaliseOnce(builder, builder.add(large, aligned.word), width + 1);
  const exponent = builder.add(largeExponent, high);
  return truncateFloat(builder, format, { exponent, significand, width, zero: builder.and(a.zero, b.zero) });
}
