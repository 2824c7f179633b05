import type { Net } from "../../circuit/circuit.js";
import { bind } from "../../emit/module-text.js";
import type { Target } from "../../estimators/device.js";
import { familyOf } from "../../estimators/families.js";
import { addResources, NO_RESOURCES } from "../../estimators/resources.js";
import { circuitSource, uniformFormat } from "../circuit-source.js";
import { bitsOf, denseWord, requireSeedWord } from "../seeds.js";
import type { Source, Stream } from "../source.js";
import { innerSource, withModule } from "../source-module.js";
import { jointSeeds } from "../transformed.js";
import { blockStream } from "../values.js";
import { type Recurrence, WordBuilder } from "./small-words.js";

const waysOf = (m: number): number => (m === 0 ? 1 : (waysOf(m - 1) * (33 - m)) / m);

/** C(32, m) for m from 0 to 32. */
const WAYS = Array.from({ length: 33 }, (_, m) => waysOf(m));

const sumOf = (terms: readonly number[]) => terms.reduce((sum, term) => sum + term, 0);

/** A beat takes a clock to load its count, and one for each position drawn, repeats included. */
export const MEAN_CLOCKS =
  1 + sumOf(WAYS.map((ways, m) => (ways / 2 ** 32) * sumOf(Array.from({ length: m }, (_, seen) => 32 / (32 - seen)))));

/** How many cumulative sums of C(32, i) do not exceed the word, by binary search. */
export function binomialCount(words: WordBuilder, word: Net): Net {
  const { builder } = words;
  words.describe("count", "binomial count of flips");
  let count = builder.constant(0n);
  for (let step = 16; step >= 1; step /= 2) {
    const limits = Array.from({ length: 16 / step }, (_, at) => BigInt(sumOf(WAYS.slice(0, (2 * at + 1) * step)) - 1));
    count = builder.concat(count, builder.less(builder.table(count, limits), word), 1);
  }
  return builder.add(count, builder.equal(word, builder.constant(2n ** 32n - 1n)));
}

function drawn(
  name: string,
  from: Recurrence,
  width: number,
  target: Target,
  of: (words: WordBuilder, word: Net) => Net,
): Source {
  const [words, format] = [new WordBuilder(), { width, signed: false, fraction: 0 }];
  words.builder.output("drawn", of(words, from.build(words)[0]), format);
  return circuitSource(words.builder.finish(), target, { name, format, liveFields: from.liveFields });
}

const BLOCK_WORDS = 1024;

function flipStream(first: number, countStream: Stream, positionStream: Stream): Stream {
  const [block, positions] = [new Uint32Array(BLOCK_WORDS), new Uint32Array(BLOCK_WORDS)];
  let [word, used] = [first | 0, BLOCK_WORDS];
  return blockStream(() => {
    countStream.fill(block);
    for (let at = 0; at < BLOCK_WORDS; at++) {
      let flipped = 0;
      for (let left = block[at]; left > 0; used++) {
        if (used === BLOCK_WORDS) {
          positionStream.fill(positions);
          used = 0;
        }
        left -= (~flipped >>> positions[used]) & 1;
        flipped |= 1 << positions[used];
      }
      word ^= flipped;
      block[at] = word;
    }
    return block;
  });
}

/** Chaotic iterations over many clocks. The seed word is the counter's state, the chooser's, and the first word. */
export function ciprngMcSource(counter: Recurrence, chooser: Recurrence, target: Target): Source {
  const parts = [
    drawn("ciprng_counts", counter, 6, target, binomialCount),
    drawn("ciprng_positions", chooser, 5, target, ({ builder }, word) => builder.low(word, 5)),
  ];
  const seeds = jointSeeds(parts, "ciprng-mc");
  const seedBits = seeds.seedBits + 32;
  const flipLuts = familyOf(target.device).fabric.lutInputs >= 6 ? 95 : 125;
  return withModule(
    {
      format: uniformFormat(32),
      values: 1,
      rate: 1 / MEAN_CLOCKS,
      startClocks: Math.max(...parts.map(({ startClocks }) => startClocks)) + 1000,
      estimate: addResources(...parts.map(({ estimate }) => estimate), { ...NO_RESOURCES, lut: flipLuts, ff: 71 }),
      seedBits,
      seedWord: (seed, lane) =>
        seeds.seedWord(seed, lane) | (denseWord(seed, lane, "ciprng-mc", 32) << BigInt(seeds.seedBits)),
      stream(seedWord) {
        requireSeedWord("ciprng-mc", seedWord, seedBits, []);
        const [counts, positions] = seeds.streams(seedWord);
        return flipStream(Number(bitsOf(seedWord, seeds.seedBits, 32)), counts, positions);
      },
    },
    {
      name: "ciprng_mc",
      comment: [`Each value flips bits of the last: ${counter.name} draws how many, and ${chooser.name} which.`],
      body(module, folder) {
        const names = ["count", "position"];
        const handshakes = [...names, "out"].flatMap((name) =>
          ["valid", "ready", "data"].map((end) => `${name}_${end}`),
        );
        return [
          ...parts.flatMap((part, at) => innerSource(module, folder, names[at], part, seeds.places[at])),
          ...module.instance(
            "ciprng_flips",
            "flips",
            bind({ FIRST: `SEED[${seeds.seedBits}+:32]` }),
            ["clk", "rst", ...handshakes].map((name) => [name, name]),
          ),
        ];
      },
    },
  );
}
