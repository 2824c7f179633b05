import { exponentOf, powerOfTwo } from "../../numbers/doubles.js";
import { biasOf, type FloatFormat } from "./format.js";

/** A value that a format with over 11 exponent bits holds, and a normal double does not. */
export class BeyondDoubles extends RangeError {}

const DOUBLE_BIAS = 1023;
const SPLITTER = 2 ** 27 + 1;

/** Exactly a × b less the double nearest to it (Dekker, 1971), for operands near 1. */
function productResidual(a: number, b: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  return aHigh * bHigh - a * b + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
}

const isSpecial = (value: number): boolean => value === 0 || !Number.isFinite(value);

/**
 * The operators on values of a format that are held in doubles. Each scales its operands to near 1, so that nothing
 * underflows, and lets the exact residual of the double operation decide a tie, so that nothing is rounded twice.
 */
export class ScalarFloats {
  private readonly bias: number;

  constructor(private readonly format: FloatFormat) {
    this.bias = biasOf(format);
  }

  /** Any double, to the nearest value of the format. */
  round(value: number): number {
    if (isSpecial(value)) return value;
    return Math.abs(value) < 1 ? this.finish(value * powerOfTwo(128), 0, -128) : this.finish(value / 2, 0, 1);
  }

  add(a: number, b: number): number {
    if (isSpecial(a) || isSpecial(b) || a === -b) return a + b;
    if (Math.abs(a) < Math.abs(b)) return this.add(b, a);
    const scale = this.scaleOf(a);
    const [large, small] = [a * powerOfTwo(-scale), b * powerOfTwo(-scale)];
    const sum = large + small;
    return this.finish(sum, small - (sum - large), scale);
  }

  subtract(a: number, b: number): number {
    return this.add(a, -b);
  }

  multiply(a: number, b: number): number {
    if (isSpecial(a) || isSpecial(b)) return a * b;
    const [aScale, bScale] = [this.scaleOf(a), this.scaleOf(b)];
    const [left, right] = [a * powerOfTwo(-aScale), b * powerOfTwo(-bScale)];
    return this.finish(left * right, productResidual(left, right), aScale + bScale);
  }

  divide(a: number, b: number): number {
    if (isSpecial(a) || isSpecial(b)) return a / b;
    const [aScale, bScale] = [this.scaleOf(a), this.scaleOf(b)];
    const [dividend, divisor] = [a * powerOfTwo(-aScale), b * powerOfTwo(-bScale)];
    const quotient = dividend / divisor;
    const remainder = dividend - quotient * divisor - productResidual(quotient, divisor);
    return this.finish(quotient, remainder / divisor, aScale - bScale);
  }

  sqrt(a: number): number {
    if (isSpecial(a) || a < 0) return Math.sqrt(a);
    const scale = this.scaleOf(a) >> 1;
    const radicand = a * powerOfTwo(-2 * scale);
    const root = Math.sqrt(radicand);
    return this.finish(root, radicand - root * root - productResidual(root, root), scale);
  }

  private scaleOf(value: number): number {
    const exponent = exponentOf(value);
    if (exponent === -DOUBLE_BIAS) throw new BeyondDoubles(`${value} is below the normal doubles`);
    return exponent;
  }

  /** Rounds (near + residual) × 2^scale, of which only the residual's sign matters. */
  private finish(near: number, residual: number, scale: number): number {
    const sign = near < 0 ? -1 : 1;
    const place = exponentOf(near) - this.format.mantissa + 1;
    const units = sign * near * powerOfTwo(-place);
    const whole = Math.floor(units);
    const tieGoesUp = residual === 0 ? whole % 2 === 1 : sign * residual > 0;
    const up = units - whole > 0.5 || (units - whole === 0.5 && tieGoesUp);
    const size = (up ? whole + 1 : whole) * powerOfTwo(place);
    const exponent = exponentOf(size) + scale;
    if (exponent > this.bias) return sign * Infinity;
    if (exponent <= -this.bias) return sign * 0;
    if (exponent > DOUBLE_BIAS || exponent <= -DOUBLE_BIAS)
      throw new BeyondDoubles(`2^${exponent} is no normal double`);
    return sign * size * powerOfTwo(scale - exponent) * powerOfTwo(exponent);
  }
}
