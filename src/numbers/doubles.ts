const bits = new DataView(new ArrayBuffer(8));

const POWERS = new Float64Array(2098);
POWERS[0] = Number.MIN_VALUE;
for (let k = 1; k < POWERS.length; k++) POWERS[k] = 2 * POWERS[k - 1];

/** Exactly 2^exponent, which `**` does not promise. */
export function powerOfTwo(exponent: number): number {
  return exponent < -1074 ? 0 : exponent > 1023 ? Infinity : POWERS[exponent + 1074];
}

/** Exactly floor(log2 |value|), for a normal double; -1023 for anything smaller. */
export function exponentOf(value: number): number {
  bits.setFloat64(0, value);
  return ((bits.getUint16(0) >> 4) & 0x7ff) - 1023;
}

/** A double above `value`, by one or two last places. */
export function above(value: number): number {
  return value === -Infinity ? -Number.MAX_VALUE : value + (Math.abs(value) * Number.EPSILON + Number.MIN_VALUE);
}

// Exact results stay exact: a range that starts at 0 must not gain a sign bit, nor an exact signal an error.

/** A double not below a + b. */
export function sumUp(a: number, b: number): number {
  const sum = a + b;
  if (Number.isNaN(sum)) return Infinity;
  const part = sum - a;
  return a - (sum - part) + (b - part) <= 0 ? sum : above(sum);
}

const SPLITTER = 2 ** 27 + 1;

/** A double not below a × b. Zero times infinity is zero, since infinity stands for a large finite number. */
export function productUp(a: number, b: number): number {
  if (a === 0 || b === 0) return 0;
  const product = a * b;
  // Dekker's remainder is exact only away from underflow. On overflow it is NaN, which also rounds up.
  if (Math.abs(product) < 1e-280) return product === 0 && a < 0 !== b < 0 ? 0 : above(product);
  const aScaled = SPLITTER * a;
  const bScaled = SPLITTER * b;
  const aHigh = aScaled - (aScaled - a);
  const bHigh = bScaled - (bScaled - b);
  const remainder = aHigh * bHigh - product + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
  return remainder <= 0 ? product : above(product);
}

export const sumDown = (a: number, b: number): number => 0 - sumUp(-a, -b);
export const productDown = (a: number, b: number): number => 0 - productUp(-a, b);
