import type { Net } from "../../circuit/circuit.js";
import type { PipelinedCircuit } from "../../circuit/pipeliner.js";
import { bind } from "../../emit/module-text.js";
import { estimate } from "../../estimators/area.js";
import type { Target } from "../../estimators/device.js";
import { addResources, NO_RESOURCES } from "../../estimators/resources.js";
import { choiceArea, delayLineArea } from "../../estimators/shells.js";
import { bitLength } from "../../numbers/integers.js";
import { circuitStreams, uniformFormat } from "../circuit-source.js";
import { bitsOf, denseWord, requireSeedWord, withLiveFields } from "../seeds.js";
import type { Source } from "../source.js";
import { circuitControls, ENABLE, pipelineAtFullRate, withModule } from "../source-module.js";
import { limbPorts, type Word, WordBuilder } from "./small-words.js";

export const LCG_MULTIPLIER = 6364136223846793005n;

/** The seed word is the state and, above it, the increment, which must be odd for the full period. */
export const LCG_SEED_BITS = 128;
const ODD_INCREMENT = [{ from: 64, bits: 1 }];

/** The unsigned widths of the pieces of state and of constant that one multiplier takes. */
type Tile = readonly [number, number];

/** Its products fit doubles. */
const MODEL_TILE: Tile = [32, 16];

/** ±net × 2^at */
interface Term {
  readonly net: Net;
  readonly at: number;
  readonly isNegative?: boolean;
}

function productTerms(words: WordBuilder, state: Word, factor: bigint, [wide, narrow]: Tile): Term[] {
  const { builder } = words;
  const terms: Term[] = [];
  for (let from = 0; from < 64; from += wide) {
    for (let at = from; at < 64; at += narrow) {
      const piece = builder.constant(bitsOf(factor, at - from, Math.min(narrow, 64 - at)));
      terms.push({ net: builder.multiply(words.slice(state, from, Math.min(wide, 64 - at)), piece, true), at });
    }
  }
  return terms;
}

/** A copy of the state for each digit of the factor's non-adjacent form. */
function shiftedTerms(words: WordBuilder, state: Word, factor: bigint): Term[] {
  const terms: Term[] = [];
  for (let [rest, at] = [factor, 0]; at < 64; rest >>= 1n, at++) {
    if (rest % 2n === 0n) continue;
    const isNegative = rest % 4n === 3n;
    terms.push(...words.shift(state, at).map((net, limb) => ({ net, at: 32 * limb, isNegative })));
    if (isNegative) rest++;
  }
  return terms;
}

/** state × factor + increment modulo 2^64; without a tile, in adders alone. */
function affine(words: WordBuilder, state: Word, factor: bigint, increment: Word, tile?: Tile): Word {
  const { builder } = words;
  const terms: Term[] = [
    ...(tile ? productTerms(words, state, factor, tile) : shiftedTerms(words, state, factor)),
    ...increment.map((net, limb) => ({ net, at: 32 * limb })),
  ].sort((a, b) => a.at - b.at);
  const sum = (nets: readonly Net[]): Net => {
    if (nets.length < 2) return nets[0] ?? builder.constant(0n);
    return builder.add(sum(nets.slice(0, nets.length >> 1)), sum(nets.slice(nets.length >> 1)));
  };
  const column = (from: number) => {
    const limbs = (some: Term[]) =>
      some.map(({ net, at }) => builder.slice(net, from - at, 32)).filter((net) => builder.range(net).max > 0n);
    const [added, taken] = [terms.filter((term) => !term.isNegative), terms.filter((term) => term.isNegative)];
    return builder.subtract(sum(limbs(added)), sum(limbs(taken)));
  };
  const low = column(0);
  return [low, builder.add(column(32), builder.shift(low, -32))].map((net) => builder.low(net, 32));
}

/** A step of as many places as there are lanes, with the fewest lanes that cover its own latency. */
function jumpAhead(target: Target, tile?: Tile): { lanes: number; jump: PipelinedCircuit } {
  for (let lanes = 2; ; lanes++) {
    const words = new WordBuilder();
    words.describe("jump", `${lanes} steps of the congruence`);
    const factor = BigInt.asUintN(64, LCG_MULTIPLIER ** BigInt(lanes));
    const next = affine(words, words.input("state", 64), factor, words.input("increment", 64, "port"), tile);
    const jump = pipelineAtFullRate(words.finish(next), target);
    if (jump.latency < lanes) return { lanes, jump };
  }
}

function modelStreams() {
  const words = new WordBuilder();
  const [state, increment] = [words.state(64), words.state(64)];
  words.feed(state, affine(words, state, LCG_MULTIPLIER, increment, MODEL_TILE));
  words.feed(increment, increment);
  return circuitStreams(words.finish(state));
}

/**
 * PCG's 64-bit linear congruence at a state a clock, which interleaved lanes give through one pipelined multiplier.
 * A beat is a state, as two limbs. It uses adders alone where the budget has too few DSP blocks.
 */
export function lcgRoot(target: Target): Source & { readonly lanes: number } {
  const { device, budget } = target;
  const [wide, narrow] = device.dspWidths;
  const inDsp = budget.dsp > 0 ? jumpAhead(target, [Math.min(32, wide - 1), narrow - 1]) : undefined;
  const { lanes, jump } = inDsp && estimate(inDsp.jump, device).dsp <= budget.dsp ? inDsp : jumpAhead(target);
  const [padding, countBits, streams] = [lanes - 1 - jump.latency, bitLength(BigInt(lanes)), modelStreams()];
  const source = withModule(
    {
      format: uniformFormat(32),
      values: 2,
      rate: 1,
      startClocks: 1,
      estimate: addResources(estimate(jump, device), delayLineArea(64, padding, device), choiceArea(64, 2, device), {
        ...NO_RESOURCES,
        lut: 2 + countBits,
        ff: 65 + countBits,
      }),
      seedBits: LCG_SEED_BITS,
      seedWord: (seed, lane) => withLiveFields(denseWord(seed, lane, "lcg", LCG_SEED_BITS), ODD_INCREMENT),
      stream(seedWord) {
        requireSeedWord("the linear congruence", seedWord, LCG_SEED_BITS, ODD_INCREMENT);
        return streams(seedWord);
      },
    },
    {
      name: "lcg_root",
      comment: [`A 64-bit linear congruence in ${lanes} interleaved lanes. SEED is {odd increment, first state}.`],
      liveFields: ODD_INCREMENT,
      body(module, folder) {
        const core = folder.addCircuit(`${module.name}_jump`, jump);
        const start = { MULTIPLIER: `64'd${LCG_MULTIPLIER}`, FIRST: "SEED[63:0]", INCREMENT: "SEED[127:64]" };
        const ring = { valid: "out_valid", state: "out_data", jump_increment: "jump_increment", jumped: "jumped" };
        return [
          ENABLE,
          "wire [63:0] jump_increment, jumped;",
          ...module.instance(
            "lcg_lanes",
            "lanes",
            bind({ LANES: lanes, PADDING: padding, ...start }),
            bind({ clk: "clk", rst: "rst", enable: "enable", ...ring }),
          ),
          ...module.instance(
            core,
            "jump",
            [],
            [
              ...circuitControls(jump),
              ...limbPorts(core, "state", "out_data", 64),
              ...limbPorts(core, "increment", "jump_increment", 64),
              ...limbPorts(core, "word", "jumped", 64),
            ],
          ),
        ];
      },
    },
  );
  return { ...source, lanes };
}
