import type { Target } from "../../estimators/device.js";
import type { Source } from "../source.js";
import { type Recurrence, recurrenceSource } from "./small-words.js";

/** The trinomial x^degree + x^tap + 1, taken `step` bits at a time. */
type Component = readonly [degree: number, tap: number, step: number];

/** L'Ecuyer's combined Tausworthe generators (1996, 1999). The seed word holds a word for each component. */
function combined(name: string, bits: number, components: readonly Component[]): Recurrence {
  return {
    name,
    bits,
    seedBits: bits * components.length,
    liveFields: components.map(([degree], at) => ({ from: (at + 1) * bits - degree, bits: degree })),
    periodLog2: components.reduce((sum, [degree]) => sum + Math.log2(2 ** degree - 1), 0),
    isLinear: true,
    build(words) {
      const stepped = components.map(([degree, tap, step], at) => {
        words.describe(`component${at}`, `Tausworthe component of degree ${degree}`);
        const state = words.state(bits);
        const fresh = words.shift(words.xorShift(state, tap), step - degree);
        const kept = words.shift(words.shift(state, degree - bits), bits - degree + step);
        const freshBits = bits - degree + step;
        const next = kept.map((limb, place) => {
          const low = Math.max(0, Math.min(32, freshBits - 32 * place));
          return words.builder.concat(words.builder.shift(limb, -low), fresh[place], low);
        });
        words.feed(state, next);
        return next;
      });
      words.describe("combined", "the components together");
      return words.xor(...stepped);
    },
  };
}

export const TAUS88 = combined("taus88", 32, [
  [31, 13, 12],
  [29, 2, 4],
  [28, 3, 17],
]);

export const LFSR113 = combined("lfsr113", 32, [
  [31, 6, 18],
  [29, 2, 2],
  [28, 13, 7],
  [25, 3, 13],
]);

/** Synthesis finds the 62 bits of its words that are no state, and drops their logic. */
export const LFSR258: Recurrence = {
  ...combined("lfsr258", 64, [
    [63, 1, 10],
    [55, 24, 5],
    [52, 3, 29],
    [47, 5, 23],
    [41, 3, 8],
  ]),
  extraLuts: [-90, -40],
};

/** `count` independent words of 32 bits a beat, each from a Taus88 of its own. */
export const uniformWords = (count: number, target: Target): Source => recurrenceSource(TAUS88, target, count);
