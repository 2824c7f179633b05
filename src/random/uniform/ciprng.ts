import type { Target } from "../../estimators/device.js";
import { circuitSource, uniformFormat } from "../circuit-source.js";
import type { GeneratorKind } from "../generator.js";
import type { Source } from "../source.js";
import { ciprngMcSource, MEAN_CLOCKS } from "./ciprng-flips.js";
import { meetsNeeds } from "./small.js";
import { liveFieldsOf, type Recurrence, WordBuilder, withExtraLuts } from "./small-words.js";
import { LFSR113, LFSR258, TAUS88 } from "./tausworthe.js";
import { XORSHIFT32, XORSHIFT64, XORSHIFT128, XORSHIFT128_PLUS } from "./xorshift.js";

/* The chaotic iterations of Bakiri, Couchot and Guyeux (2018), in the combinations that they report to pass TestU01. */

/** By the paper's codes. */
const COMPONENTS: Readonly<Record<string, Recurrence>> = {
  1: TAUS88,
  2: LFSR113,
  3: XORSHIFT128,
  4: XORSHIFT32,
  A: XORSHIFT64,
  B: XORSHIFT128_PLUS,
  C: LFSR258,
};

const componentsOf = (combination: string) => combination.split("-").map((code) => COMPONENTS[code]);

/** Two generators of 64 bits and a selector. The seed word is their states in order, and then the first word. */
function ciprngXorSource(parts: readonly Recurrence[], target: Target): Source {
  const words = new WordBuilder();
  const { builder } = words;
  const [u, y, [selector]] = parts.map((part) => part.build(words));
  words.describe("iterated", "the word that the chosen halves flip");
  const chosen = [u[0], u[1], y[0]].map((half, at) => [
    builder.mux(builder.bit(selector, at), half, builder.constant(0n)),
  ]);
  const state = words.state(32);
  const next = words.xor(...chosen, state);
  words.feed(state, next);
  const options = { name: "ciprng_xor", format: uniformFormat(32), liveFields: liveFieldsOf(parts) };
  return withExtraLuts(circuitSource(words.finish(words.xor(next, [y[1]])), target, options), parts, target);
}

interface Variant {
  readonly name: string;
  /** The usual one first. */
  readonly combinations: readonly string[];
  readonly bitsPerClock: number;
  /** The component that reaches every output. Its period stands for the whole's, of which there is no proof. */
  readonly leader: number;
  readonly notes: readonly string[];
  sourceOf(parts: readonly Recurrence[], target: Target): Source;
}

function kindOf({ name, combinations, bitsPerClock, leader, notes, sourceOf }: Variant): GeneratorKind {
  const periodOf = (combination: string) => componentsOf(combination)[leader].periodLog2;
  const stateBits = (combination: string) => componentsOf(combination).reduce((sum, { seedBits }) => sum + seedBits, 0);
  return {
    name,
    distribution: "uniform",
    settings: { combination: { type: "choice", choices: combinations, usual: combinations[0] } },
    build(settings, target) {
      const combination = String(settings.combination ?? combinations[0]);
      const parts = componentsOf(combination);
      return {
        ...sourceOf(parts, target),
        settings: { combination },
        streams: 1,
        periodLog2: { value: periodOf(combination), basis: "estimated" },
        isLinear: false,
        notes: [`Its components are ${parts.map((part) => part.name).join(", ")}.`, ...notes],
      };
    },
    candidates: (needs) =>
      combinations
        .filter((combination) => meetsNeeds(needs, bitsPerClock, periodOf(combination)))
        .sort((a, b) => stateBits(a) - stateBits(b))
        .slice(0, 2)
        .map((combination) => ({ combination })),
  };
}

export const ciprngXor = kindOf({
  name: "ciprng-xor",
  combinations: ["A-B-2", "A-B-3", "B-B-1", "B-B-2", "B-B-3", "B-C-2", "B-A-2"],
  bitsPerClock: 32,
  leader: 1,
  notes: [],
  sourceOf: ciprngXorSource,
});

export const ciprngMc = kindOf({
  name: "ciprng-mc",
  combinations: ["1-2", "1-3", "2-1", "2-3", "3-1", "4-1", "1-1", "2-2", "3-3"],
  bitsPerClock: 32 / MEAN_CLOCKS,
  leader: 0,
  notes: [`A value takes ${MEAN_CLOCKS.toFixed(1)} clocks on average, with no fixed worst case.`],
  sourceOf: ([counter, chooser], target) => ciprngMcSource(counter, chooser, target),
});
