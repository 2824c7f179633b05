import { compileSeededModel } from "../../circuit/seeded-model.js";
import type { Target } from "../../estimators/device.js";
import { uniformFormat } from "../circuit-source.js";
import type { Source } from "../source.js";
import { transformed } from "../transformed.js";
import { blockStream } from "../values.js";
import { lcgRoot } from "./pcg-root.js";
import { type Word, WordBuilder } from "./small-words.js";

const BLOCK_BEATS = 2048;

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
  const root = lcgRoot(target);
  const run = compileSeededModel(circuit)(0n);
  return {
    ...transformed([root], circuit, target, { name: "pcg32", format: uniformFormat(32) }),
    // The same circuit on whole words, which is several times as quick as the general model.
    stream(seedWord) {
      const [roots, states, block] = [
        root.stream(seedWord),
        new Uint32Array(2 * BLOCK_BEATS),
        new Uint32Array(BLOCK_BEATS),
      ];
      return blockStream(() => {
        roots.fill(states);
        run(states, block, BLOCK_BEATS);
        return block;
      });
    },
  };
}
