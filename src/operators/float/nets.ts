import type { CircuitBuilder } from "../../circuit/builder.js";
import type { Net } from "../../circuit/circuit.js";
import type { Rational } from "../../numbers/rational.js";
import { biasOf, encodeFloat, type FloatFormat, floatWidth, nanWord, onesOf, requireFormat } from "./format.js";
import { anyOf, isZero, unless } from "./gates.js";

/**
 * A float between operators. Special values are flags, as in FloPoCo (de Dinechin and Pasca, 2011), so that a chain of
 * operators decodes and encodes them once. At most one flag is set, and then exponent and fraction mean nothing.
 */
export interface FloatNets {
  readonly format: FloatFormat;
  readonly sign: Net;
  /** Biased. */
  readonly exponent: Net;
  readonly fraction: Net;
  readonly zero: Net;
  readonly infinite: Net;
  readonly nan: Net;
}

export function unpackFloat(builder: CircuitBuilder, format: FloatFormat, word: Net): FloatNets {
  requireFormat(format);
  const exponent = builder.slice(word, format.mantissa - 1, format.exponent);
  const fraction = builder.low(word, format.mantissa - 1);
  const special = builder.equal(exponent, builder.constant(onesOf(format.exponent)));
  const bare = isZero(builder, fraction);
  return {
    format,
    sign: builder.bit(word, floatWidth(format) - 1),
    exponent,
    fraction,
    zero: isZero(builder, exponent),
    infinite: builder.and(special, bare),
    nan: unless(builder, special, bare),
  };
}

export function packFloat(builder: CircuitBuilder, value: FloatNets): Net {
  const { format, zero, infinite, nan } = value;
  const fractionBits = format.mantissa - 1;
  const word = (bits: bigint): Net => builder.constant(bits);
  const infinity = word(onesOf(format.exponent) << BigInt(fractionBits));
  const special = builder.mux(zero, word(0n), builder.mux(nan, word(nanWord(format)), infinity));
  const normal = builder.concat(value.exponent, value.fraction, fractionBits);
  const size = builder.mux(anyOf(builder, zero, infinite, nan), special, normal);
  return builder.concat(unless(builder, value.sign, nan), size, floatWidth(format) - 1);
}

/** A port in the IEEE layout. */
export function floatInput(builder: CircuitBuilder, name: string, format: FloatFormat): FloatNets {
  const width = floatWidth(format);
  const word = builder.input(name, { min: 0n, max: onesOf(width) }, { width, signed: false, fraction: 0 });
  return unpackFloat(builder, format, word);
}

export function floatOutput(builder: CircuitBuilder, name: string, value: FloatNets): void {
  builder.output(name, packFloat(builder, value), { width: floatWidth(value.format), signed: false, fraction: 0 });
}

export function floatConstant(builder: CircuitBuilder, format: FloatFormat, value: Rational | number): FloatNets {
  return unpackFloat(builder, format, builder.constant(encodeFloat(format, value)));
}

/** 1 where the flag is set, else 0. */
export function floatOfFlag(builder: CircuitBuilder, format: FloatFormat, flag: Net): FloatNets {
  return { ...floatConstant(builder, format, 1), zero: builder.xor(flag, builder.constant(1n)) };
}

/** For a value proved to be neither infinite nor NaN: the logic for those cases then folds away. */
export function assumeFinite(builder: CircuitBuilder, value: FloatNets): FloatNets {
  const never = { min: 0n, max: 0n };
  return { ...value, infinite: builder.narrow(value.infinite, never), nan: builder.narrow(value.nan, never) };
}

export const floatNegate = (builder: CircuitBuilder, a: FloatNets): FloatNets => ({
  ...a,
  sign: builder.xor(a.sign, builder.constant(1n)),
});

export const floatAbs = (builder: CircuitBuilder, a: FloatNets): FloatNets => ({ ...a, sign: builder.constant(0n) });

/** a where `condition` is 1, b where it is 0. */
export function floatSelect(builder: CircuitBuilder, condition: Net, a: FloatNets, b: FloatNets): FloatNets {
  const isFlagged = ({ zero, infinite, nan }: FloatNets): boolean =>
    [zero, infinite, nan].some((flag) => builder.range(flag).min === 1n);
  const pick = (part: Exclude<keyof FloatNets, "format">): Net => builder.mux(condition, a[part], b[part]);
  const field = (part: "exponent" | "fraction"): Net => (isFlagged(a) ? b[part] : isFlagged(b) ? a[part] : pick(part));
  return {
    format: commonFormat(a, b),
    sign: pick("sign"),
    exponent: field("exponent"),
    fraction: field("fraction"),
    zero: pick("zero"),
    infinite: pick("infinite"),
    nan: pick("nan"),
  };
}

export function commonFormat({ format: a }: FloatNets, { format: b }: FloatNets): FloatFormat {
  if (a.mantissa === b.mantissa && a.exponent === b.exponent) return a;
  throw new RangeError("the operands are in different float formats: convert one with `floatToFloat`");
}

/** The fraction under its hidden bit. */
export const significandOf = (builder: CircuitBuilder, { format, fraction }: FloatNets): Net =>
  builder.concat(builder.constant(1n), fraction, format.mantissa - 1);

/** Without the bias, and plus `offset`. */
export const trueExponent = (builder: CircuitBuilder, { format, exponent }: FloatNets, offset = 0): Net =>
  builder.add(exponent, builder.constant(BigInt(offset - biasOf(format))));
