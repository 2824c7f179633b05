import { exponentOf, powerOfTwo } from "../../numbers/doubles.js";
import { EXPONENT_BITS, MANTISSA_BITS } from "../../numbers/float-widths.js";
import { bitLength, magnitude } from "../../numbers/integers.js";
import { Rational } from "../../numbers/rational.js";

/**
 * A binary format in the IEEE 754 layout: sign, biased exponent, fraction. It departs from the standard in having no
 * subnormals: a word with a zero exponent is a zero, and a result that rounds to less than the least normal number
 * becomes a zero of its sign. Every NaN result is the one quiet NaN.
 */
export interface FloatFormat {
  /** Bits of precision, the hidden one included: 24 in a single and 53 in a double. */
  readonly mantissa: number;
  readonly exponent: number;
}

export function requireFormat({ mantissa, exponent }: FloatFormat): void {
  for (const [part, bits, { least, most }] of [
    ["a mantissa", mantissa, MANTISSA_BITS],
    ["an exponent", exponent, EXPONENT_BITS],
  ] as const) {
    if (!Number.isInteger(bits) || bits < least || bits > most)
      throw new RangeError(`${part} has ${least} to ${most} bits, not ${bits}`);
  }
}

export const floatWidth = ({ mantissa, exponent }: FloatFormat): number => mantissa + exponent;

/** Also the exponent of the largest numbers. That of the least is 1 - bias. */
export const biasOf = ({ exponent }: FloatFormat): number => 2 ** (exponent - 1) - 1;

/** Zero where the format reaches below doubles. */
export const leastNormal = (format: FloatFormat): number => powerOfTwo(1 - biasOf(format));

/** Infinite where the format reaches above doubles. */
export const largestFinite = (format: FloatFormat): number =>
  (2 - powerOfTwo(1 - format.mantissa)) * powerOfTwo(biasOf(format));

export const onesOf = (bits: number): bigint => (1n << BigInt(bits)) - 1n;

function wordOf(format: FloatFormat, negative: boolean, biased: bigint, fraction: bigint): bigint {
  return (((BigInt(negative) << BigInt(format.exponent)) | biased) << BigInt(format.mantissa - 1)) | fraction;
}

export const nanWord = (format: FloatFormat): bigint =>
  wordOf(format, false, onesOf(format.exponent), 1n << BigInt(format.mantissa - 2));

export function fieldsOf(format: FloatFormat, word: bigint): { negative: boolean; biased: bigint; fraction: bigint } {
  const high = word >> BigInt(format.mantissa - 1);
  return {
    negative: high >> BigInt(format.exponent) !== 0n,
    biased: high & onesOf(format.exponent),
    fraction: word & onesOf(format.mantissa - 1),
  };
}

/** The word nearest to an exact number, ties to even, or to a double with its signed zeros, infinities and NaN. */
export function encodeFloat(format: FloatFormat, value: Rational | number): bigint {
  const top = onesOf(format.exponent);
  if (typeof value === "number") {
    if (Number.isNaN(value)) return nanWord(format);
    if (value === 0 || !Number.isFinite(value))
      return wordOf(format, value < 0 || Object.is(value, -0), value === 0 ? 0n : top, 0n);
    const exponent = exponentOf(value);
    const fraction = (Math.abs(value) * powerOfTwo(-exponent) - 1) * powerOfTwo(format.mantissa - 1);
    const isExact = Number.isInteger(fraction) && fraction >= 0 && Math.abs(exponent) < biasOf(format);
    return isExact
      ? wordOf(format, value < 0, BigInt(exponent + biasOf(format)), BigInt(fraction))
      : encodeFloat(format, Rational.fromNumber(value));
  }
  if (value.sign === 0) return 0n;
  const size = value.abs();
  let exponent = bitLength(magnitude(value.numerator)) - bitLength(value.denominator);
  if (size.floor(-exponent) === 0n) exponent--;
  const halves = size.floor(format.mantissa - exponent);
  const isTieToEven = halves % 4n === 1n && halves === size.ceil(format.mantissa - exponent);
  const significand = (halves + (isTieToEven ? 0n : 1n)) >> 1n;
  const biased = BigInt(exponent + biasOf(format)) + (significand >> BigInt(format.mantissa));
  if (biased <= 0n || biased >= top) return wordOf(format, value.sign < 0, biased <= 0n ? 0n : top, 0n);
  return wordOf(format, value.sign < 0, biased, significand & onesOf(format.mantissa - 1));
}

/** Exact up to 11 exponent bits. Beyond that, a number too large or too small for a double is rounded to one. */
export function decodeFloat(format: FloatFormat, word: bigint): number {
  const { negative, biased, fraction } = fieldsOf(format, word);
  const sign = negative ? -1 : 1;
  if (biased === 0n) return sign * 0;
  if (biased === onesOf(format.exponent)) return fraction === 0n ? sign * Infinity : Number.NaN;
  return sign * (1 + Number(fraction) * powerOfTwo(1 - format.mantissa)) * powerOfTwo(Number(biased) - biasOf(format));
}

export const nearestFloat = (format: FloatFormat, value: Rational | number): number =>
  decodeFloat(format, encodeFloat(format, value));
