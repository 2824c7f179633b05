import { CircuitBuilder } from "../../circuit/builder.js";
import type { Circuit } from "../../circuit/circuit.js";
import { bind } from "../../emit/module-text.js";
import { logic } from "../../emit/store-area.js";
import type { Target } from "../../estimators/device.js";
import { addResources } from "../../estimators/resources.js";
import { capacityOf } from "../../numbers/format.js";
import { uniformFormat } from "../circuit-source.js";
import type { Generator, GeneratorKind, Settings } from "../generator.js";
import { denseWord, requireSeedWord, withLiveFields } from "../seeds.js";
import type { Source, Stream } from "../source.js";
import { ENABLE, handshakeArea, validDelay, withModule } from "../source-module.js";
import { jointSeeds, transformed } from "../transformed.js";
import { blockStream } from "../values.js";
import { coreArea, emitCore } from "./lut-core.js";
import { fullPeriodLog2, type Network, networkStream } from "./lut-network.js";
import { PRINTED_MATRICES } from "./lut-opt-matrices.js";
import { dimensionGaps, SEARCH_SIZES, searchMatrix } from "./lut-opt-search.js";

/** Every state bit is a flip-flop, so a reset sets the whole state to SEED, and the load chain stays idle. */
export function matrixSource(network: Network, { device }: Target): Source {
  const size = network.taps.length;
  const [name, liveFields] = [`lut_opt_${size}`, [{ from: 0, bits: size }]];
  return withModule(
    {
      format: uniformFormat(size),
      values: 1,
      rate: 1,
      startClocks: 1,
      estimate: addResources(coreArea(network, false, device), handshakeArea(1), logic(1, 0)),
      seedBits: size,
      seedWord: (seed, lane) => withLiveFields(denseWord(seed, lane, name, size), liveFields),
      stream(seedWord) {
        requireSeedWord("lut-opt", seedWord, size, liveFields);
        const state = network.taps.map((_, gate) => [Number((seedWord >> BigInt(gate)) & 1n)]);
        return networkStream(network, state);
      },
    },
    {
      name,
      comment: ["LUT-OPT (Thomas and Luk, 2007): each bit is the XOR of a few bits of the value before."],
      liveFields,
      body: (module, folder) => [
        ENABLE,
        "wire unused_s_out;",
        ...validDelay(module, "filling", 1, "1'b1", "out_valid"),
        ...module.instance(
          emitCore(folder, `${module.name}_core`, network),
          "core",
          bind({ SEED: "SEED" }),
          bind(
            { clk: "clk", rst: "rst", enable: "enable", mode: "1'b0", s_in: "1'b0" },
            bind({ s_out: "unused_s_out", out_data: "out_data" }),
          ),
        ),
      ],
    },
  );
}

/** Where the search from 0 ends at 4 taps, which saves seconds. The period is still proved at each build. */
const FIRST_SELECTORS: Readonly<Record<number, number>> = {
  80: 1523,
  96: 58,
  144: 1171,
  160: 322,
  192: 3259,
  224: 333,
  256: 4640,
  512: 3813,
};

function chooseMatrix({ width = 128, taps, search }: Settings): { network: Network; settings: Settings } {
  const tapsOf = (network: Network) => Math.max(...network.taps.map((row) => row.length));
  const printed = PRINTED_MATRICES.find((each) => each.taps.length === width && (!taps || taps === tapsOf(each)));
  if (printed && search === undefined) return { network: printed, settings: { width, taps: tapsOf(printed) } };
  const from = search ?? ((taps ?? 4) === 4 ? FIRST_SELECTORS[Number(width)] : undefined) ?? 0;
  const { network, selector } = searchMatrix(Number(width), Number(taps ?? 4), Number(from));
  return { network, settings: { width, taps: taps ?? 4, search: selector } };
}

export const lutOpt: GeneratorKind = {
  name: "lut-opt",
  distribution: "uniform",
  settings: {
    width: { type: "integer", least: 6, most: Math.max(...SEARCH_SIZES), usual: 128 },
    taps: { type: "integer", least: 3, most: 6 },
    search: { type: "integer", least: 0, most: 2 ** 32 - 1 },
  },
  build(given, target): Generator {
    const { network, settings } = chooseMatrix(given);
    const leading = network.outputs.slice(-32).reverse();
    const gaps = dimensionGaps(network, leading);
    const size = network.taps.length;
    return {
      ...matrixSource(network, target),
      settings,
      streams: 1,
      periodLog2: { value: fullPeriodLog2(size), basis: "proved" },
      isLinear: true,
      notes: [
        settings.search === undefined
          ? "The matrix is from Thomas and Luk (2007)."
          : `The matrix was found by search; \`search: ${settings.search}\` finds it at once.`,
        `Dimension gaps of the top ${leading.length} bits: largest ${gaps.largest}, sum ${gaps.sum} (proved; 0 is best).`,
        "Each value is the whole state, so each bit is the XOR of a few bits of the value before.",
        `The module lut_opt_${size}_core is the bare generator, with mode, s_in and s_out to load or read back any state.`,
      ],
    };
  },
  candidates({ bitsPerClock = 0, periodLog2 = 0, isNonLinear }) {
    // A state of 32 bits repeats within a minute.
    const sizes = [64, 80, 96, ...SEARCH_SIZES.filter((size) => size >= 128)];
    const width = sizes.find((size) => size >= Math.max(bitsPerClock, periodLog2));
    return width && !isNonLinear ? [{ width }] : [];
  },
};

/** The paper's two matrices are not printed. These are the first of their sizes that the search finds, at 3 taps. */
const ADDENDS = [
  { size: 80, from: 0x406 },
  { size: 81, from: 0x1d2 },
];
const SUM_BITS = 10;
const DROPPED_BITS = 2;
const BLOCK_BEATS = 1024;

/** Byte j of the output is the top of the sum of each addend's j-th ten bits. */
function additions(addends: readonly Source[], streams: number): Circuit {
  const builder = new CircuitBuilder();
  builder.origin = { name: "sum", description: `${SUM_BITS} bit sum` };
  const [a, b] = addends.map(({ format }, at) => builder.input(`addend${at}`, capacityOf(format), format));
  for (let stream = 0; stream < streams; stream++) {
    const bytes = [0, 1, 2, 3].map((byte) => {
      const from = SUM_BITS * (4 * stream + byte);
      const sum = builder.add(builder.slice(a, from, SUM_BITS), builder.slice(b, from, SUM_BITS));
      return builder.slice(sum, DROPPED_BITS, 8);
    });
    const word = bytes.reduce((low, byte, at) => builder.concat(byte, low, 8 * at));
    builder.output(`value${stream}`, word, uniformFormat(32));
  }
  return builder.finish();
}

/** The same on limbs, three to an addend: the circuit's own model would need big integers. */
function addedStream([first, second]: readonly Stream[], streams: number): Stream {
  const [a, b] = [new Uint32Array(3 * BLOCK_BEATS), new Uint32Array(3 * BLOCK_BEATS)];
  const block = new Uint32Array(streams * BLOCK_BEATS);
  const bitsFrom = (limbs: Uint32Array, bit: number) =>
    (limbs[bit >> 5] >>> bit) | ((bit & 31) > 32 - SUM_BITS ? limbs[(bit >> 5) + 1] << -bit : 0);
  return blockStream(() => {
    first.fill(a);
    second.fill(b);
    for (let beat = 0; beat < BLOCK_BEATS; beat++) {
      for (let stream = 0; stream < streams; stream++) {
        let word = 0;
        for (let byte = 0, bit = 96 * beat + 4 * SUM_BITS * stream; byte < 4; byte++, bit += SUM_BITS) {
          word |= (((bitsFrom(a, bit) + bitsFrom(b, bit)) >> DROPPED_BITS) & 255) << (8 * byte);
        }
        block[beat * streams + stream] = word;
      }
    }
    return block;
  });
}

const SUM_PERIOD_LOG2 = ADDENDS.reduce((sum, { size }) => sum + fullPeriodLog2(size), 0);

export const lutOptSum: GeneratorKind = {
  name: "lut-opt-sum",
  distribution: "uniform",
  settings: { streams: { type: "integer", least: 1, most: 2, usual: 1 } },
  build(settings, target): Generator {
    const [name, streams] = ["lut_opt_sum", Number(settings.streams ?? 1)];
    const addends = ADDENDS.map(({ size, from }) => matrixSource(searchMatrix(size, 3, from).network, target));
    const source = transformed(addends, additions(addends, streams), target, { name, format: uniformFormat(32) });
    return {
      ...source,
      stream(seedWord) {
        requireSeedWord("lut-opt-sum", seedWord, source.seedBits, []);
        return addedStream(jointSeeds(addends, name).streams(seedWord), streams);
      },
      settings: { streams },
      streams,
      // The two periods are coprime, and where one addend's ten bits are zero the byte shows the other's.
      periodLog2: { value: SUM_PERIOD_LOG2, basis: "proved" },
      isLinear: false,
      notes: ["The paper's own two matrices are not published, so its pass of BigCrush does not carry over to these."],
    };
  },
  candidates: ({ bitsPerClock = 0, periodLog2 = 0, streams = 1 }) =>
    bitsPerClock <= 32 && periodLog2 <= SUM_PERIOD_LOG2 ? [{ streams: Math.min(streams, 2) }] : [],
};
