import { CircuitBuilder } from "../../circuit/builder.js";
import type { Circuit } from "../../circuit/circuit.js";
import { bind } from "../../emit/module-text.js";
import { bitsFor, logic, storeArea } from "../../emit/store-area.js";
import { estimate } from "../../estimators/area.js";
import type { Device, Target } from "../../estimators/device.js";
import { familyOf } from "../../estimators/families.js";
import { addResources, type Resources, scaleResources } from "../../estimators/resources.js";
import { capacityOf } from "../../numbers/format.js";
import { uniformFormat } from "../circuit-source.js";
import type { Generator, GeneratorKind } from "../generator.js";
import { bitsOf, denseWord, requireSeedWord, withLiveFields } from "../seeds.js";
import type { Stream } from "../source.js";
import {
  circuitControls,
  ENABLE,
  handshakeArea,
  pipelineAtFullRate,
  validDelay,
  withModule,
} from "../source-module.js";

interface Twister {
  readonly name: string;
  readonly words: number;
  readonly middle: number;
  /** Those that the oldest word does not give to the twist. */
  readonly lowBits: number;
  readonly twist: number;
  /** Tempering shifts right by 11, left by 7 and by 15 under these masks, and right by `lastShift`. */
  readonly masks: readonly [number, number];
  readonly lastShift: number;
}

const WORD = uniformFormat(32);
const SEED_BITS = 64;
const SEEDING_MULTIPLIER = 1812433253;
const SEEDING_CLOCKS_A_WORD = 34;

const stateBitsOf = ({ words, lowBits }: Twister) => 32 * words - lowBits;

/** No seed gives a state of zeros: a word after a zero is its addend, and no two addends are equal. */
export function twisterStream({ words, middle, lowBits, twist, masks, lastShift }: Twister, seedWord: bigint): Stream {
  const state = new Int32Array(words);
  const high = Number(bitsOf(seedWord, 32, 32));
  state[0] = Number(bitsOf(seedWord, 0, 32));
  for (let at = 1; at < words; at++) {
    state[at] = Math.imul(SEEDING_MULTIPLIER, state[at - 1] ^ (state[at - 1] >>> 30)) + (at ^ high);
  }
  const [lowMask, twistBits, mask7, mask15] = Int32Array.of(2 ** lowBits - 1, twist, ...masks);
  let position = 0;
  return {
    fill(limbs) {
      let oldest = position;
      for (let limb = 0; limb < limbs.length; limb++) {
        const second = oldest + 1 === words ? 0 : oldest + 1;
        const joined = (state[oldest] & ~lowMask) | (state[second] & lowMask);
        let word = state[oldest + middle - (oldest + middle < words ? 0 : words)];
        word ^= (joined >>> 1) ^ (-(joined & 1) & twistBits);
        state[oldest] = word;
        word ^= word >>> 11;
        word ^= (word << 7) & mask7;
        word ^= (word << 15) & mask15;
        limbs[limb] = word ^ (word >>> lastShift);
        oldest = second;
      }
      position = oldest;
    },
  };
}

function tempering({ masks, lastShift }: Twister): Circuit {
  const builder = new CircuitBuilder();
  builder.origin = { name: "tempering", description: "tempering" };
  let word = builder.input("word", capacityOf(WORD), WORD);
  for (const [by, mask] of [[-11], [7, masks[0]], [15, masks[1]], [-lastShift]]) {
    const moved = builder.low(builder.shift(word, by), 32);
    word = builder.xor(word, mask ? builder.and(moved, builder.constant(BigInt(mask))) : moved);
  }
  builder.output("tempered", word, WORD);
  return builder.finish();
}

/** The shell's slowest loop, so that a clock which it cannot meet is refused. */
function seedingLoop(): Circuit {
  const builder = new CircuitBuilder();
  builder.origin = { name: "seeding", description: "32 bit sum" };
  const product = builder.register(capacityOf(WORD));
  builder.feed(product, builder.low(builder.add(product, builder.input("word", capacityOf(WORD), WORD)), 32));
  builder.output("product", product, WORD);
  return builder.finish();
}

/** Of rtl/pipewright_twister.v. */
function shellArea({ words, middle, lowBits }: Twister, device: Device): Resources {
  const [indexBits, addressBits] = [bitsFor(words), bitsFor(Math.max(middle, words - middle))];
  // A choice among three words is one LUT a bit only with six inputs.
  const wordsOfLuts = familyOf(device).fabric.lutInputs >= 6 ? 2 : 4;
  return addResources(
    scaleResources(storeArea(2 ** addressBits, 32, "block", device), 2),
    logic(wordsOfLuts * 32 + 2 * addressBits + 24, 3 * 32 - lowBits + indexBits + addressBits + 11),
  );
}

function buildTwister(twister: Twister, target: Target): Generator {
  const { name, words, middle, lowBits, twist } = twister;
  pipelineAtFullRate(seedingLoop(), target);
  const pipelined = pipelineAtFullRate(tempering(twister), target);
  const startClocks = SEEDING_CLOCKS_A_WORD * (words - 1) + 1 + pipelined.latency;
  const source = withModule(
    {
      format: WORD,
      values: 1,
      rate: 1,
      startClocks,
      estimate: addResources(
        shellArea(twister, target.device),
        estimate(pipelined, target.device),
        handshakeArea(pipelined.latency),
      ),
      seedBits: SEED_BITS,
      // One word would let lanes collide. The others set the high half, which no standard seed does.
      seedWord: (seed, lane) =>
        lane === 0 && seed === BigInt.asUintN(32, seed)
          ? seed
          : withLiveFields(denseWord(seed, lane, name, SEED_BITS), [{ from: 32, bits: 32 }]),
      stream(seedWord) {
        requireSeedWord(name, seedWord, SEED_BITS, []);
        return twisterStream(twister, seedWord);
      },
    },
    {
      name,
      comment: [`A Mersenne Twister. A SEED below 2^32 is the standard one. Seeding takes ${startClocks} clocks.`],
      body(module, folder) {
        const core = folder.addCircuit(`${module.name}_tempering`, pipelined);
        const constants = { WORDS: words, MIDDLE: middle, LOW_BITS: lowBits, TWIST: `32'h${twist.toString(16)}` };
        return [
          ENABLE,
          "wire word_valid;",
          "wire [31:0] word;",
          ...module.instance(
            "twister",
            "recurrence",
            bind({ ...constants, SEED: "SEED" }),
            bind({ clk: "clk", rst: "rst", out_valid: "word_valid", out_ready: "enable", out_data: "word" }),
          ),
          ...validDelay(module, "filling", pipelined.latency, "word_valid", "out_valid"),
          ...module.instance(
            core,
            "tempering",
            [],
            [...circuitControls(pipelined), [core.portOf("word"), "word"], [core.portOf("tempered"), "out_data"]],
          ),
        ];
      },
    },
  );
  return {
    ...source,
    settings: {},
    streams: 1,
    periodLog2: { value: stateBitsOf(twister), basis: "proved" },
    isLinear: true,
    notes: [
      "For a seed below 2^32, lane 0 is seeded as C++'s std::mersenne_twister_engine is.",
      `Seeding takes ${startClocks} clocks after each reset, and no DSP block.`,
    ],
  };
}

const kindOf = (twister: Twister): GeneratorKind => ({
  name: twister.name,
  distribution: "uniform",
  settings: {},
  build: (_, target) => buildTwister(twister, target),
  candidates: ({ bitsPerClock = 0, periodLog2 = 0, isNonLinear }) =>
    bitsPerClock <= 32 && periodLog2 <= stateBitsOf(twister) && !isNonLinear ? [{}] : [],
});

/** Matsumoto and Nishimura (1998). */
const MT19937: Twister = {
  name: "mt19937",
  words: 624,
  middle: 397,
  lowBits: 31,
  twist: 0x9908b0df,
  masks: [0x9d2c5680, 0xefc60000],
  lastShift: 18,
};

/** As Bakiri and others (2018) give it, which is not Boost's mt11213b. */
const MT11213: Twister = {
  name: "mt11213",
  words: 351,
  middle: 175,
  lowBits: 19,
  twist: 0xe4bd75f5,
  masks: [0x655e5280, 0xffd58000],
  lastShift: 17,
};

/** `npm run bench -- lut-sr` proves their periods. */
export const TWISTERS = [MT19937, MT11213];
export const [mt19937, mt11213] = TWISTERS.map(kindOf);
