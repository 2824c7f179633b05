import type { Recurrence, Word, WordBuilder } from "./small-words.js";

/** The whole state of each is one field, and the period is 2^n - 1. */
const stateOf = (seedBits: number) => ({
  seedBits,
  liveFields: [{ from: 0, bits: seedBits }],
  periodLog2: Math.log2(2 ** seedBits - 1),
});

/** Marsaglia (2003). */
function singleWord(bits: number, shifts: readonly number[]): Recurrence {
  return {
    name: `xorshift${bits}`,
    bits,
    ...stateOf(bits),
    isLinear: true,
    build(words) {
      words.describe("xorshift", `xorshift${bits}`);
      const state = words.state(bits);
      const next = shifts.reduce((word, by) => words.xorShift(word, by), state);
      words.feed(state, next);
      return next;
    },
  };
}

export const XORSHIFT32 = singleWord(32, [13, -17, 5]);

/** A bit is the sum of up to eight, which synthesis makes in one level of four LUTs where two levels would take two. */
export const XORSHIFT64: Recurrence = { ...singleWord(64, [13, -7, 17]), extraLuts: [48, 4] };

/** On Marsaglia's x, y, z and w, the lowest first. */
export function stepXorshift128(words: WordBuilder, [x, y, z, w]: Word): Word {
  return [y, z, w, ...words.xor(words.xorShift(words.xorShift([x], 11), -8), words.xorShift([w], -19))];
}

export const XORSHIFT128: Recurrence = {
  name: "xorshift128",
  bits: 32,
  ...stateOf(128),
  isLinear: true,
  build(words) {
    words.describe("xorshift", "xorshift128");
    const state = words.state(128);
    const next = stepXorshift128(words, state);
    words.feed(state, next);
    return next.slice(3);
  },
};

/** Vigna (2017), with the shifts 23, 18 and 5. */
export const XORSHIFT128_PLUS: Recurrence = {
  name: "xorshift128+",
  bits: 64,
  ...stateOf(128),
  isLinear: true,
  build(words) {
    words.describe("xorshift", "xorshift128+");
    const [older, newer] = [words.state(64), words.state(64)];
    words.feed(older, newer);
    words.feed(newer, words.xor(words.xorShift(words.xorShift(older, 23), -18), words.xorShift(newer, -5)));
    return words.add(older, newer);
  },
};
