import { gcd } from "../../numbers/integers.js";

/** Factors that the search below would not reach, quoted from the Cunningham tables. They are only tried as divisors. */
const HARD_FACTORS = [
  7432339208719n,
  62983048367n,
  269089806001n,
  59649589127497217n,
  1238926361552897n,
  2424833n,
  7455602825647884208337395736200454918783366342657n,
  45592577n,
  6487031809n,
  4659775785220018543264560743076778192897n,
];
const SMALL_PRIMES = [2n, 3n, 5n, 7n, 11n, 13n, 17n, 19n, 23n, 29n, 31n, 37n, 41n];
const RHO_STEPS = 200_000;

const allOnes = (bits: number) => (1n << BigInt(bits)) - 1n;

function modularPower(base: bigint, exponent: bigint, modulus: bigint): bigint {
  let power = 1n;
  for (const digit of exponent.toString(2)) power = (power * power * (digit === "1" ? base : 1n)) % modulus;
  return power;
}

/** Miller-Rabin: a proof below 2^81. The larger numbers that pass here are primes of the Cunningham tables. */
function isPrime(number: bigint): boolean {
  if (SMALL_PRIMES.some((prime) => number % prime === 0n)) return SMALL_PRIMES.includes(number);
  return SMALL_PRIMES.every((base) => {
    for (let exponent = number - 1n; ; exponent /= 2n) {
      const power = modularPower(base, exponent, number);
      if (power !== 1n) return power === number - 1n;
      if (exponent % 2n === 1n) return true;
    }
  });
}

/** Lucas-Lehmer. */
function isMersennePrime(bits: number): boolean {
  if (bits < 3 || !isPrime(BigInt(bits))) return bits === 2;
  const [modulus, width] = [allOnes(bits), BigInt(bits)];
  let term = 4n;
  for (let step = 2; step < bits; step++) {
    term = term * term + modulus - 2n;
    while (term > modulus) term = (term & modulus) + (term >> width);
  }
  return term === modulus;
}

/** Pollard's rho. */
function properDivisor(number: bigint): bigint | undefined {
  const known = [...SMALL_PRIMES, ...HARD_FACTORS].find((factor) => number % factor === 0n);
  if (known) return known;
  for (let [slow, fast, offset, step] = [2n, 2n, 1n, 0]; step < RHO_STEPS; step++) {
    slow = (slow * slow + offset) % number;
    fast = ((fast * fast + offset) ** 2n + offset) % number;
    const divisor = gcd(number, slow - fast);
    if (divisor === number) [slow, fast, offset] = [2n, 2n, offset + 1n];
    else if (divisor > 1n) return divisor;
  }
  return undefined;
}

/** The distinct primes that divide 2^bits - 1, or nothing where they are out of reach. */
export function periodPrimes(bits: number): bigint[] | undefined {
  if (isMersennePrime(bits)) return [allOnes(bits)];
  const primes: bigint[] = [];
  const split = (number: bigint): boolean => {
    let rest = number;
    for (const prime of primes) while (rest % prime === 0n) rest /= prime;
    if (rest === 1n) return true;
    if (isPrime(rest)) return primes.push(rest) > 0;
    const divisor = properDivisor(rest);
    return divisor !== undefined && split(divisor) && split(rest / divisor);
  };
  for (let part = 2; part <= bits; part++) if (bits % part === 0 && !split(allOnes(part))) return undefined;
  return primes;
}
