import type { Circuit } from "../../circuit/circuit.js";
import type { PipelinedCircuit } from "../../circuit/pipeliner.js";
import { compileSeededModel } from "../../circuit/seeded-model.js";
import type { DesignFolder } from "../../emit/folder.js";
import type { ModuleBuilder } from "../../emit/module-builder.js";
import { bind, indent } from "../../emit/module-text.js";
import { estimate } from "../../estimators/area.js";
import type { Target } from "../../estimators/device.js";
import { addResources, scaleResources } from "../../estimators/resources.js";
import { clearableLineArea, delayLineArea } from "../../estimators/shells.js";
import { uniformFormat } from "../circuit-source.js";
import type { Generator, GeneratorKind } from "../generator.js";
import { bitsOf, denseWord, joinWords, requireSeedWord, withLiveFields } from "../seeds.js";
import type { Source, Stream } from "../source.js";
import {
  circuitControls,
  ENABLE,
  handshakeArea,
  innerSource,
  pipelineAtFullRate,
  seedGuard,
  validDelay,
  withModule,
} from "../source-module.js";
import { blockStream } from "../values.js";
import { permute } from "./pcg.js";
import { LCG_MULTIPLIER, LCG_SEED_BITS, lcgRoot } from "./pcg-root.js";
import { limbPorts, WordBuilder } from "./small-words.js";
import { XORSHIFT128 } from "./xorshift.js";
import { xorshift128Jump } from "./xorshift-jump.js";

/*
 * ThundeRiNG (Tan and others, 2021). The seed word is the root's, and then for each stream its offset of 64 bits and
 * its decorrelator's state of 128.
 */

const LEAF_SEED_BITS = 192;
const MOST_STREAMS = 4096;
const SPACING_LOG2 = 64;
/** So that one shift-register LUT a bit aligns any stream. */
const USUAL_MOST_LINKS = 32;
const USUAL_LEAST_PER_LINK = 16;
const BLOCK_BEATS = 256;

const leafSeedAt = (stream: number) => LCG_SEED_BITS + LEAF_SEED_BITS * stream;

/** Made at first use: it takes 64 squarings of a matrix. */
let spaced: ((state: bigint) => bigint) | undefined;

/** Stream i has the offset a(4i + 2), and a decorrelator 2^64 steps on from that of the one before. */
export function thunderingSeedWord(rootWord: bigint, decorrelator: bigint, streams: number): bigint {
  spaced ??= xorshift128Jump(SPACING_LOG2);
  const leaves: bigint[] = [];
  for (let [stream, state] = [0, decorrelator]; stream < streams; stream++, state = spaced(state)) {
    leaves.push(BigInt.asUintN(64, LCG_MULTIPLIER * BigInt(4 * stream + 2)) | (state << 64n));
  }
  return rootWord | (joinWords(leaves, LEAF_SEED_BITS) << BigInt(LCG_SEED_BITS));
}

function leafCircuit(): Circuit {
  const words = new WordBuilder();
  words.describe("leaf", "the root's state with this stream's offset");
  const permuted = permute(words, words.add(words.input("root", 64), words.input("offset", 64, "port")));
  return words.finish(words.xor(permuted, XORSHIFT128.build(words)));
}

function modelStream(leaf: Circuit, root: Stream, seedWord: bigint, streams: number): Stream {
  const start = compileSeededModel(leaf);
  const leaves = Array.from({ length: streams }, (_, stream) => {
    const own = bitsOf(seedWord, leafSeedAt(stream), LEAF_SEED_BITS);
    return { run: start(own >> 64n), low: Number(bitsOf(own, 0, 32)), high: Number(bitsOf(own, 32, 32)) };
  });
  const [states, inputs, values, block] = [2, 4, 1, streams].map((each) => new Uint32Array(each * BLOCK_BEATS));
  return blockStream(() => {
    root.fill(states);
    leaves.forEach(({ run, low, high }, stream) => {
      for (let beat = 0; beat < BLOCK_BEATS; beat++) {
        inputs[4 * beat] = states[2 * beat];
        inputs[4 * beat + 1] = states[2 * beat + 1];
        inputs[4 * beat + 2] = low;
        inputs[4 * beat + 3] = high;
      }
      run(inputs, values, BLOCK_BEATS);
      for (let beat = 0; beat < BLOCK_BEATS; beat++) block[beat * streams + stream] = values[beat];
    });
    return block;
  });
}

interface Chain {
  readonly root: Source;
  readonly leaf: PipelinedCircuit;
  readonly streams: number;
  readonly streamsPerLink: number;
  readonly links: number;
}

function chainText(
  module: ModuleBuilder,
  folder: DesignFolder,
  { root, leaf, streams, streamsPerLink, links }: Chain,
): string[] {
  const core = folder.addCircuit(`${module.name}_leaf`, leaf);
  const delay = (name: string, width: string | number, depth: string | number, from: string, to: string) =>
    module.instance(
      "delay",
      name,
      bind({ WIDTH: width, DEPTH: depth }),
      bind({ clk: "clk", rst: "1'b0", enable: "enable", in_word: from, out_word: to }),
    );
  const stream = [
    `localparam [${LEAF_SEED_BITS - 1}:0] LEAF_SEED = LINK_SEED[${LEAF_SEED_BITS}*s+:${LEAF_SEED_BITS}];`,
    "wire [63:0] offset = LEAF_SEED[63:0];",
    "wire [31:0] value;",
    ...seedGuard(64, 128, "dead_seed", "LEAF_SEED"),
    ...module.instance(core, "leaf", bind({ SEED: "LEAF_SEED[64+:128]" }), [
      ...circuitControls(leaf, "valid"),
      ...limbPorts(core, "root", "state", 64),
      ...limbPorts(core, "offset", "offset", 64),
      ...limbPorts(core, "word", "value", 32),
    ]),
    "assign values[32*s+:32] = value;",
  ];
  const link = [
    "localparam AT = k * PER_LINK, COUNT = STREAMS - AT < PER_LINK ? STREAMS - AT : PER_LINK;",
    `localparam [${LEAF_SEED_BITS}*COUNT-1:0] LINK_SEED = SEED[${LCG_SEED_BITS}+${LEAF_SEED_BITS}*AT+:${LEAF_SEED_BITS}*COUNT];`,
    "wire [32*COUNT-1:0] values;",
    "// A simulator copies all of out_data for each part that changes, so a link's values go on as one word.",
    "reg [32*COUNT-1:0] together;",
    "always @* together = values;",
    ...delay("alignment", "32 * COUNT", "LINKS - 1 - k", "together", "out_data[32*AT+:32*COUNT]"),
    "wire [63:0] state;",
    "wire valid;",
    "if (k == 0) begin : first",
    "  assign {valid, state} = {root_valid, root_data};",
    "end else begin : later",
    ...indent([
      ...delay("hop", 64, 1, "link[k-1].state", "state"),
      ...validDelay(module, "hop_valid", 1, "link[k-1].valid", "valid"),
    ]),
    "end",
    "for (s = 0; s < COUNT; s = s + 1) begin : stream",
    ...indent(stream),
    "end",
  ];
  return [
    `localparam STREAMS = ${streams}, PER_LINK = ${streamsPerLink}, LINKS = ${links};`,
    ENABLE,
    ...innerSource(module, folder, "root", root, 0),
    "assign root_ready = enable;",
    "genvar k, s;",
    "generate",
    ...indent(["for (k = 0; k < LINKS; k = k + 1) begin : link", ...indent(link), "end"]),
    "endgenerate",
    ...validDelay(module, "filling", leaf.latency, "link[LINKS-1].valid", "out_valid"),
  ];
}

function build(streams: number, streamsPerLink: number, target: Target): Generator {
  const { device } = target;
  const [root, leaf] = [lcgRoot(target), pipelineAtFullRate(leafCircuit(), target)];
  const [links, seedBits] = [Math.ceil(streams / streamsPerLink), leafSeedAt(streams)];
  const decorrelators = Array.from({ length: streams }, (_, stream) => ({ from: leafSeedAt(stream) + 64, bits: 128 }));
  const source = withModule(
    {
      format: uniformFormat(32),
      values: streams,
      rate: 1,
      startClocks: root.startClocks + links - 1 + leaf.latency,
      estimate: addResources(
        root.estimate,
        scaleResources(estimate(leaf, device), streams),
        clearableLineArea(65, links - 1),
        ...Array.from({ length: links }, (_, depth) => delayLineArea(32 * streamsPerLink, depth, device)),
        handshakeArea(leaf.latency),
      ),
      seedBits,
      seedWord(seed, lane) {
        const decorrelator = withLiveFields(denseWord(seed, lane, "decorrelator", 128), XORSHIFT128.liveFields);
        return thunderingSeedWord(root.seedWord(denseWord(seed, lane, "thundering", 64), lane), decorrelator, streams);
      },
      stream(seedWord) {
        requireSeedWord("thundering", seedWord, seedBits, decorrelators);
        return modelStream(leaf.circuit, root.stream(bitsOf(seedWord, 0, LCG_SEED_BITS)), seedWord, streams);
      },
    },
    {
      name: "thundering",
      comment: [
        "The root's state passes down a chain of links, a clock to each. Streams near the root wait for the last ones.",
        "From its low bits, SEED is the root's state and increment, then each stream's offset and decorrelator.",
      ],
      body: (module, folder) => chainText(module, folder, { root, leaf, streams, streamsPerLink, links }),
    },
  );
  return {
    ...source,
    settings: { streams, streamsPerLink },
    streams,
    // The root's period is a power of two, so the decorrelator's odd one divides the stream's.
    periodLog2: { value: XORSHIFT128.periodLog2, basis: "proved" },
    isLinear: false,
    notes: [
      `One root of ${root.lanes} interleaved lanes serves every stream, through ${links} ${links > 1 ? "links" : "link"}.`,
      `The streams' decorrelators are 2^${SPACING_LOG2} steps apart.`,
    ],
  };
}

export const thundering: GeneratorKind = {
  name: "thundering",
  distribution: "uniform",
  settings: {
    streams: { type: "integer", least: 1, most: MOST_STREAMS, usual: 1 },
    streamsPerLink: { type: "integer", least: 1, most: MOST_STREAMS },
  },
  build(settings, target) {
    const streams = Number(settings.streams ?? 1);
    const usual = Math.max(USUAL_LEAST_PER_LINK, Math.ceil(streams / USUAL_MOST_LINKS));
    return build(streams, Math.min(streams, Number(settings.streamsPerLink ?? usual)), target);
  },
  candidates({ streams = 1, bitsPerClock = 32, periodLog2 = 0 }) {
    // Several of its streams make a wider one, on the same root. Lanes share them evenly.
    const all = streams * Math.ceil(bitsPerClock / 32);
    return periodLog2 <= XORSHIFT128.periodLog2 ? [{ streams: Math.ceil(all / Math.ceil(all / MOST_STREAMS)) }] : [];
  },
};
