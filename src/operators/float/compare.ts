import type { CircuitBuilder } from "../../circuit/builder.js";
import type { Net } from "../../circuit/circuit.js";
import { floatWidth } from "./format.js";
import { anyOf, not, unless } from "./gates.js";
import { commonFormat, type FloatNets, floatSelect } from "./nets.js";

/** An unsigned word that grows with the magnitude. Between two zeros, or two infinities, its order means nothing. */
export function magnitudeKey(builder: CircuitBuilder, a: FloatNets): Net {
  const kind = builder.concat(a.infinite, not(builder, a.zero), 1);
  const size = builder.concat(a.exponent, a.fraction, a.format.mantissa - 1);
  return builder.concat(kind, size, floatWidth(a.format) - 1);
}

/** a < b, with -0 below +0. Either answer where they are the same, or one is NaN. */
function precedes(builder: CircuitBuilder, a: FloatNets, b: FloatNets): Net {
  commonFormat(a, b);
  const smaller = builder.less(magnitudeKey(builder, a), magnitudeKey(builder, b));
  return builder.mux(builder.xor(a.sign, b.sign), a.sign, builder.xor(smaller, a.sign));
}

/** The two zeros are equal, and NaN equals nothing. */
export function floatEqual(builder: CircuitBuilder, a: FloatNets, b: FloatNets): Net {
  commonFormat(a, b);
  const sameKey = builder.equal(magnitudeKey(builder, a), magnitudeKey(builder, b));
  const sameSize = builder.or(sameKey, builder.and(a.infinite, b.infinite));
  const same = unless(builder, sameSize, builder.xor(a.sign, b.sign), a.nan, b.nan);
  return builder.or(same, builder.and(a.zero, b.zero));
}

/** 0 where either is NaN. */
export function floatLess(builder: CircuitBuilder, a: FloatNets, b: FloatNets): Net {
  return unless(builder, precedes(builder, a, b), floatEqual(builder, a, b), a.nan, b.nan);
}

/** As `minimum` and `maximum` of IEEE 754-2019: -0 is below +0, and NaN passes on. */
export function floatExtreme(builder: CircuitBuilder, which: "min" | "max", a: FloatNets, b: FloatNets): FloatNets {
  const better = which === "min" ? precedes(builder, a, b) : precedes(builder, b, a);
  return floatSelect(builder, anyOf(builder, a.nan, unless(builder, better, b.nan)), a, b);
}
