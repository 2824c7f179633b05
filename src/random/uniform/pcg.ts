import type { Target } from "../../estimators/device.js";
import { uniformFormat } from "../circuit-source.js";
import type { Source } from "../source.js";
import { transformed } from "../transformed.js";
import { lcgRoot } from "./pcg-root.js";
import { type Word, WordBuilder } from "./small-words.js";

/** O'Neill's (2014) permutation XSH-RR, from 64 bits to 32. */
export function permute(words: WordBuilder, state: Word): Word {
  const { builder } = words;
  words.describe("permuted", "xorshift, then a rotation by the top five bits");
  let word = words.slice(words.xorShift(state, -18), 27, 32);
  for (let bit = 0; bit < 5; bit++) {
    word = builder.mux(words.slice(state, 59 + bit, 1), words.slice([word, word], 2 ** bit, 32), word);
  }
  return [word];
}

export function pcg32(target: Target): Source {
  const words = new WordBuilder();
  const circuit = words.finish(permute(words, words.input("state", 64)));
  return transformed([lcgRoot(target)], circuit, target, { name: "pcg32", format: uniformFormat(32) });
}
