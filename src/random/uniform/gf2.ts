import { bitLength } from "../../numbers/integers.js";

/** Over GF(2): bit j is the coefficient of z^j. */
export type Polynomial = bigint;

export const degreeOf = (polynomial: Polynomial): number => bitLength(polynomial) - 1;

/** Counts every non-zero coefficient. */
export const weightOf = (polynomial: Polynomial): number => polynomial.toString(2).replaceAll("0", "").length;

/** The polynomial of the shortest linear recurrence that gives `bits`, each 0 or 1, by Berlekamp-Massey. */
export function minimalPolynomial(bits: ArrayLike<number>): Polynomial {
  // Each connection polynomial is kept with its product with the sequence, whose next bit is its discrepancy.
  let errors = BigInt(`0b0${Array.from(bits).reverse().join("")}`);
  let [connection, length] = [1n, 0];
  let spare = { connection: 1n, errors: (errors << 1n) | 1n, at: -1 };
  for (let at = 0; at < bits.length; at++, errors >>= 1n) {
    if (BigInt.asUintN(1, errors) === 0n) continue;
    const failed = { connection, errors, at };
    connection ^= spare.connection << BigInt(at - spare.at);
    errors ^= spare.errors;
    if (2 * length <= at) [length, spare] = [at + 1 - length, failed];
  }
  const digits = connection.toString(2).padStart(length + 1, "0");
  return BigInt(`0b${[...digits].reverse().join("")}`);
}

/** The length of that recurrence: about half of `bits.length` for random bits. The time grows as its square. */
export const linearComplexity = (bits: ArrayLike<number>): number => degreeOf(minimalPolynomial(bits));

function remainder(dividend: Polynomial, divisor: Polynomial): Polynomial {
  const degree = degreeOf(divisor);
  let rest = dividend;
  for (let top = degreeOf(rest); top >= degree; top--) {
    if (rest >> BigInt(top)) rest ^= divisor << BigInt(top - degree);
  }
  return rest;
}

function areCoprime(first: Polynomial, second: Polynomial): boolean {
  let [a, b] = [first, second];
  while (b > 1n) [a, b] = [b, remainder(a, b)];
  return b === 1n || a === 1n;
}

function wordsOf(polynomial: Polynomial, count: number): Int32Array {
  return Int32Array.from({ length: count }, (_, at) => Number(BigInt.asIntN(32, polynomial >> BigInt(32 * at))));
}

/** Moves bit j of sixteen to bit 2j, which squares them. */
function spread(half: number): number {
  let bits = (half | (half << 8)) & 0x00ff00ff;
  bits = (bits | (bits << 4)) & 0x0f0f0f0f;
  bits = (bits | (bits << 2)) & 0x33333333;
  return (bits | (bits << 1)) & 0x55555555;
}

/** Gives z^e modulo `modulus`, for any e. */
function powersOfZ(modulus: Polynomial): (exponent: bigint) => Polynomial {
  // A multiple of the modulus that fills whole words lets a square be reduced a byte at a time.
  const words = Math.ceil(degreeOf(modulus) / 32);
  const top = BigInt(32 * words);
  const stride = words + 1;
  // For each byte of a word, and each value of it: the multiple that has just that value above the top.
  const multiples = new Int32Array(4 * 256 * stride);
  const aligned = modulus << BigInt(32 * words - degreeOf(modulus));
  for (let bit = 0, multiple = aligned; bit < 32; bit++) {
    const [table, single, row] = [256 * (bit >> 3), 1 << (bit & 7), wordsOf(multiple, stride)];
    for (let lower = 0; lower < single; lower++) {
      const [from, to] = [(table + lower) * stride, (table + single + lower) * stride];
      for (let at = 0; at < stride; at++) multiples[to + at] = multiples[from + at] ^ row[at];
    }
    multiple <<= 1n;
    if ((multiple >> top) & 1n) multiple ^= aligned;
  }
  const squareTimesZTo = (power: Int32Array, shift: number) => {
    for (let at = words - 1; at >= 0; at--) {
      power[2 * at + 1] = spread(power[at] >>> 16) << shift;
      power[2 * at] = spread(power[at] & 0xffff) << shift;
    }
    for (let low = words - 1; low >= 0; low--) {
      const word = power[low + words];
      const a = (word & 255) * stride;
      const b = (256 + ((word >>> 8) & 255)) * stride;
      const c = (512 + ((word >>> 16) & 255)) * stride;
      const d = (768 + (word >>> 24)) * stride;
      for (let at = 0; at < words; at++) {
        power[low + at] ^= multiples[a + at] ^ multiples[b + at] ^ multiples[c + at] ^ multiples[d + at];
      }
    }
  };
  return (exponent) => {
    const power = wordsOf(1n, 2 * words);
    for (const digit of exponent.toString(2)) squareTimesZTo(power, Number(digit));
    const whole = power.subarray(0, words).reduceRight((high, word) => (high << 32n) | BigInt(word >>> 0), 0n);
    return remainder(whole, modulus);
  };
}

/** Rabin's test. */
export function isIrreducible(polynomial: Polynomial): boolean {
  const degree = degreeOf(polynomial);
  if (degree < 2) return degree === 1;
  if ((polynomial & 1n) === 0n || weightOf(polynomial) % 2 === 0) return false;
  const power = powersOfZ(polynomial);
  const frobenius = (times: number) => power(1n << BigInt(times)) ^ 2n;
  if (frobenius(degree) !== 0n) return false;
  for (let [prime, rest] = [2, degree]; rest > 1; prime++) {
    if (rest % prime === 0 && !areCoprime(polynomial, frobenius(degree / prime))) return false;
    while (rest % prime === 0) rest /= prime;
  }
  return true;
}

/** Whether a recurrence of degree n has the period 2^n - 1. `primes` must be all that divide that number. */
export function isPrimitive(polynomial: Polynomial, primes: readonly bigint[]): boolean {
  if ((polynomial & 1n) === 0n || !isIrreducible(polynomial)) return false;
  const period = (1n << BigInt(degreeOf(polynomial))) - 1n;
  const power = powersOfZ(polynomial);
  return primes.every((prime) => power(period / prime) !== 1n);
}
