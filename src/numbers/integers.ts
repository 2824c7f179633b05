/** The integers from `min` to `max`, both included. */
export interface IntegerRange {
  readonly min: bigint;
  readonly max: bigint;
}

export const magnitude = (value: bigint): bigint => (value < 0n ? -value : value);
export const least = (...values: bigint[]): bigint => values.reduce((a, b) => (b < a ? b : a));
export const greatest = (...values: bigint[]): bigint => values.reduce((a, b) => (b > a ? b : a));

/** Bits in a non-negative integer; none in zero. */
export function bitLength(value: bigint): number {
  if (value < 0x100000000n) return 32 - Math.clz32(Number(value));
  const hex = value.toString(16);
  return 4 * hex.length - (Math.clz32(Number.parseInt(hex[0], 16)) - 28);
}

/** Rounds down, for a positive divisor. */
export function floorDivide(dividend: bigint, divisor: bigint): bigint {
  const quotient = dividend / divisor;
  return dividend < 0n && quotient * divisor !== dividend ? quotient - 1n : quotient;
}

/** The least word that holds the range: two's complement where it has negative values, unsigned otherwise. */
export function widthOf({ min, max }: IntegerRange): number {
  if (min >= 0n) return Math.max(1, bitLength(max));
  return 1 + Math.max(bitLength(~min), bitLength(max < 0n ? 0n : max));
}

const EXACT_DOUBLE = 2n ** 53n;

export function gcd(first: bigint, second: bigint): bigint {
  let [a, b] = [magnitude(first), magnitude(second)];
  while (b !== 0n && (a > EXACT_DOUBLE || b > EXACT_DOUBLE)) [a, b] = [b, a % b];
  if (b === 0n) return a;
  // Doubles finish it without making a BigInt at every turn.
  let [x, y] = [Number(a), Number(b)];
  while (y !== 0) {
    const rest = x % y;
    x = y;
    y = rest;
  }
  return BigInt(x);
}
