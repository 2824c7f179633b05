import { invalid } from "../spec/diagnostic.js";

const GOLDEN = 0x9e3779b97f4a7c15n;

/** The finaliser of SplitMix64 (Steele, Lea and Flood 2014), a bijection. */
function mix(word: bigint): bigint {
  let z = BigInt.asUintN(64, word);
  z = BigInt.asUintN(64, (z ^ (z >> 30n)) * 0xbf58476d1ce4e5b9n);
  z = BigInt.asUintN(64, (z ^ (z >> 27n)) * 0x94d049bb133111ebn);
  return z ^ (z >> 31n);
}

/** `count` dense 32-bit words. They are unrelated to those of any other seed, lane or purpose. */
export function seedWords(seed: bigint, lane: number, purpose: string, count: number): Uint32Array {
  let key = 0n;
  for (const letter of `${seed} ${lane} ${purpose}`) key = mix(key + GOLDEN + BigInt(letter.codePointAt(0) ?? 0));
  return Uint32Array.from({ length: count }, (_, at) => Number(mix(key + BigInt(at + 1) * GOLDEN) >> 32n));
}

/** Words of `bits` bits each as one, the first lowest. */
export function joinWords(words: ArrayLike<number | bigint>, bits = 32): bigint {
  return Array.from(words).reduceRight<bigint>((whole, word) => (whole << BigInt(bits)) | BigInt(word), 0n);
}

export const bitsOf = (word: bigint, from: number, bits: number): bigint => BigInt.asUintN(bits, word >> BigInt(from));

/** The same as one word of `bits` bits. */
export const denseWord = (seed: bigint, lane: number, purpose: string, bits: number): bigint =>
  BigInt.asUintN(bits, joinWords(seedWords(seed, lane, purpose, Math.ceil(bits / 32))));

/** Bits of a seed word that must not all be zero. */
export interface SeedField {
  readonly from: number;
  readonly bits: number;
}

export const movedFields = (fields: readonly SeedField[], by: number): SeedField[] =>
  fields.map(({ from, bits }) => ({ from: from + by, bits }));

/** The word, with a bit set in any field that had none. */
export const withLiveFields = (word: bigint, fields: readonly SeedField[]): bigint =>
  fields.reduce((live, { from, bits }) => (bitsOf(live, from, bits) === 0n ? live | (1n << BigInt(from)) : live), word);

export function requireSeedWord(name: string, word: bigint, seedBits: number, fields: readonly SeedField[]): void {
  if (word !== BigInt.asUintN(seedBits, word))
    throw invalid(`the state of ${name} is an unsigned word of ${seedBits} bits`);
  const dead = fields.find(({ from, bits }) => bitsOf(word, from, bits) === 0n);
  if (!dead) return;
  const which = dead.bits === 1 ? `bit ${dead.from} is` : `bits ${dead.from} to ${dead.from + dead.bits - 1} are all`;
  throw invalid(`${name} cannot start from a state in which ${which} zero`, { help: "give it another seed" });
}
