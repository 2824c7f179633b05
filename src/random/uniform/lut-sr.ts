import { bind } from "../../emit/module-text.js";
import { bitsFor, logic } from "../../emit/store-area.js";
import type { Target } from "../../estimators/device.js";
import { familyOf } from "../../estimators/families.js";
import { addResources } from "../../estimators/resources.js";
import { invalid } from "../../spec/diagnostic.js";
import { uniformFormat } from "../circuit-source.js";
import type { Generator, GeneratorKind, Settings } from "../generator.js";
import { denseWord, requireSeedWord, withLiveFields } from "../seeds.js";
import { withModule } from "../source-module.js";
import { coreArea, emitCore } from "./lut-core.js";
import { loadedState, networkStream } from "./lut-network.js";
import { expandTuple, TUPLES, type Tuple } from "./lut-sr-tuples.js";

/** The primes of 2^n - 1 are all at hand for these, and `npm run bench -- lut-sr` repeats the proofs. */
export const PROVED_STATE_BITS: readonly number[] = [1024, 2048, 11213, 19937];

const SEED_BITS = 64;
const LIVE_FIELDS = [{ from: 0, bits: SEED_BITS }];

/** What rtl/pipewright_lut_loader.v shifts in. */
export function loaderBits(seedWord: bigint, count: number): number[] {
  const bits = Array.from({ length: SEED_BITS }, (_, at) => Number((seedWord >> BigInt(at)) & 1n));
  for (let at = 0; bits.length < count; at++) {
    const products = (bits[at + 23] & bits[at + 51]) ^ (bits[at + 7] & bits[at + 44] & bits[at + 60]);
    bits.push(1 ^ bits[at] ^ bits[at + 13] ^ bits[at + 38] ^ products);
  }
  return bits;
}

function chooseTuple({ state, width, taps }: Settings, { device }: Target): Tuple {
  // One input of each LUT selects the mode.
  const wanted = taps ?? Math.min(5, familyOf(device).fabric.lutInputs - 1);
  const ratio = (given: Settings[string], bits: number) => (given ? Math.abs(Math.log(Number(given) / bits)) : 0);
  const distance = ({ stateBits, outputBits }: Tuple) => ratio(state, stateBits) + ratio(width, outputBits);
  const nearest = TUPLES.filter((tuple) => tuple.taps === wanted).sort((a, b) => distance(a) - distance(b));
  if (distance(nearest[0]) === 0) return nearest[0];
  const asked = [state && `${state} bits of state`, width && `${width} bits a clock`].filter(Boolean).join(" and ");
  const offers = nearest
    .slice(0, 3)
    .map(({ stateBits, outputBits }) => `\`state: ${stateBits}, width: ${outputBits}\``);
  throw invalid(`no published LUT-SR generator has ${asked}`, {
    help: `the nearest are ${offers.join(", ")}, each with 3 to 6 taps`,
  });
}

function buildTuple(tuple: Tuple, { device }: Target): Generator {
  const { stateBits, outputBits, taps, selector } = tuple;
  const network = expandTuple(tuple);
  const name = `lut_sr_${stateBits}_${outputBits}_${taps}`;
  const isProved = PROVED_STATE_BITS.includes(stateBits);
  const countBits = bitsFor(stateBits) + 1;
  const loaderArea = logic(familyOf(device).fabric.lutInputs >= 6 ? 6 : 6 + countBits, SEED_BITS + countBits + 1);
  const source = withModule(
    {
      format: uniformFormat(outputBits),
      values: 1,
      rate: 1,
      startClocks: stateBits + 1,
      estimate: addResources(coreArea(network, true, device), loaderArea),
      seedBits: SEED_BITS,
      seedWord: (seed, lane) => withLiveFields(denseWord(seed, lane, name, SEED_BITS), LIVE_FIELDS),
      stream(seedWord) {
        requireSeedWord("lut-sr", seedWord, SEED_BITS, LIVE_FIELDS);
        return networkStream(network, loadedState(network, loaderBits(seedWord, stateBits)));
      },
    },
    {
      name,
      comment: [`LUT-SR (Thomas and Luk, 2010). After a reset it takes ${stateBits} clocks to load its state.`],
      liveFields: LIVE_FIELDS,
      body(module, folder) {
        const chain = { clk: "clk", enable: "enable", mode: "mode", s_in: "s_in" };
        return [
          "wire enable, mode, s_in, unused_s_out;",
          ...module.instance(
            "lut_loader",
            "loader",
            bind({ STATE_BITS: stateBits, SEED: "SEED" }),
            bind({ ...chain, rst: "rst", out_valid: "out_valid", out_ready: "out_ready" }),
          ),
          ...module.instance(
            emitCore(folder, `${module.name}_core`, network),
            "core",
            [],
            bind({ ...chain, s_out: "unused_s_out", out_data: "out_data" }),
          ),
        ];
      },
    },
  );
  return {
    ...source,
    settings: { state: stateBits, width: outputBits, taps },
    streams: 1,
    periodLog2: { value: stateBits, basis: isProved ? "proved" : "quoted" },
    isLinear: true,
    notes: [
      `The tuple is (${stateBits}, ${outputBits}, ${taps}, 32, 0x${selector.toString(16)}) of Thomas and Luk (2010).`,
      ...(isProved ? [] : ["Its polynomial is proved irreducible; that it is primitive is quoted from the paper."]),
      `The module ${name}_core is the bare generator, with mode, s_in and s_out to load or read back any state.`,
      "For several streams use lanes: slices of one wide value are not independent generators.",
    ],
  };
}

export const lutSr: GeneratorKind = {
  name: "lut-sr",
  distribution: "uniform",
  settings: {
    state: { type: "integer", least: 1024, most: 19937 },
    width: { type: "integer", least: 32, most: 624 },
    taps: { type: "integer", least: 3, most: 6 },
  },
  build: (settings, target) => buildTuple(chooseTuple(settings, target), target),
  candidates({ bitsPerClock = 0, periodLog2 = 0, isNonLinear }) {
    const tuple = TUPLES.find(({ stateBits, outputBits }) => outputBits >= bitsPerClock && stateBits >= periodLog2);
    return tuple && !isNonLinear ? [{ state: tuple.stateBits, width: tuple.outputBits }] : [];
  },
};
