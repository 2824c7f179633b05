import { wrapBatches } from "../../emit/axi-cores.js";
import type { Wrapper } from "../../emit/axi-wrapper.js";
import {
  BATCH_CONTROLS,
  type BatchTop,
  declarePorts,
  declareWires,
  describeWords,
  sameNames,
  type Wires,
} from "../../emit/batch-top.js";
import { totalBits } from "../../emit/fields.js";
import type { DesignFolder, Module } from "../../emit/folder.js";
import { ModuleBuilder } from "../../emit/module-builder.js";
import { bind, paragraphs, unusedSignals } from "../../emit/module-text.js";
import { MEMORIES } from "../../emit/store-area.js";
import { commentText } from "../../emit/verilog/identifiers.js";
import { seedLiteral } from "../source-module.js";
import { memoryOf, ringMemoryOf } from "./area.js";
import { flipped } from "./instances.js";
import { emitLane } from "./lane.js";
import type { ParticleEngine } from "./particle-engine.js";
import { depthsOf, queueAddressBits, ringAddressBits } from "./timing.js";
import { connectGrouping, connectLanes, connectResampling, seedParameters } from "./wiring.js";
import {
  bitsOf,
  likelihoodFormat,
  meanWords,
  OFFSET_BITS,
  receivedWords,
  rowBits,
  saturatedWord,
  sentWords,
  shareBits,
  totalFormat,
  valueBits,
} from "./words.js";

/** Its ports are `sentWords` and then `receivedWords`. A port's `name` is its word's `port`. */
export interface FilterTop extends BatchTop {
  readonly engine: ParticleEngine;
}

const CORE_WIRES: Wires = {
  ...{ row: "ROW_BITS", step: "STEP_BITS", draws_valid: "LANES", take: "1" },
  ...{ offset_valid: "1", offset_drawn: "OFFSET_BITS", offset: "OFFSET_BITS", origins: "3*(SHARE_BITS+2)" },
  ...{ candidates: "LANES*STATE_BITS", tails: "LANES*SHARE_BITS", shares: "2*SHARE_BITS+1" },
  ...{ parents: "LANES*STATE_BITS", first_made: "LANES*(STATE_BITS+1)", next_made: "LANES*(STATE_BITS+1)" },
  ...{ children: "LANES*STATE_BITS", likelihoods: "LANES*LIKELIHOOD_BITS", largest: "LIKELIHOOD_BITS" },
  ...{ particles: "LANES*(STATE_BITS+LIKELIHOOD_BITS)", weightless: "LANES" },
  ...{ clear: "1", term_valid: "1", total: "TOTAL_BITS", sums: "OUTPUTS*(TOTAL_BITS+VALUE_BITS)" },
  ...{ means: "OUTPUTS*(VALUE_BITS+EXTRA_BITS)", saturated: "COUNT_BITS" },
};

function constantsOf(engine: ParticleEngine) {
  const { toWeight, toShare, toTerms, settling, priming, picking } = depthsOf(engine);
  return {
    LANES: engine.lanes,
    STATE_BITS: totalBits(engine.state),
    LIKELIHOOD_BITS: likelihoodFormat(engine).width,
    TOTAL_BITS: totalFormat(engine).width,
    SHARE_BITS: shareBits(engine),
    OUTPUTS: engine.meanPorts.length,
    VALUE_BITS: valueBits(engine),
    EXTRA_BITS: engine.meanExtraBits,
    COUNT_BITS: saturatedWord(engine).format.width,
    ROW_BITS: rowBits(engine),
    PRESENT_BITS: Math.max(1, engine.observations.length),
    STEP_BITS: bitsOf(engine.mostSteps - 1),
    OFFSET_BITS,
    PICK_CLOCKS: picking,
    INITIAL_CLOCKS: engine.initial.pipeline.latency,
    NEXT_CLOCKS: engine.next.pipeline.latency,
    LIKELIHOOD_CLOCKS: engine.logLikelihood.pipeline.latency,
    WEIGHT_CLOCKS: toWeight,
    SHARE_CLOCKS: toShare,
    TERM_CLOCKS: toTerms,
    SETTLING_CLOCKS: settling,
    PRIMING_CLOCKS: priming,
    QUEUE_BITS: queueAddressBits(engine),
    RING_BITS: ringAddressBits(engine),
    RING_MEMORY: MEMORIES.indexOf(ringMemoryOf(engine)),
    MEMORY: MEMORIES.indexOf(memoryOf(engine)),
  };
}

const parameterNames = (engine: ParticleEngine) => ["PARTICLES", ...seedParameters(engine).map(({ name }) => name)];

const parameterLines = (engine: ParticleEngine): string[] => [
  `parameter PARTICLES = ${engine.particles}; // from ${engine.lanes + 1} up to this default, which the words are wide enough for`,
  ...seedParameters(engine).map(
    ({ name, bits, word }) => `parameter [${bits - 1}:0] ${name} = ${seedLiteral(word, bits)};`,
  ),
];

/** The shells and the lanes. It holds no name of the user's, so none can clash with its own. */
function emitEngine(folder: DesignFolder, title: string, engine: ParticleEngine): Module {
  const core = new ModuleBuilder(folder, folder.claimName(`${title}_engine`));
  const constants = constantsOf(engine);
  const meanBits = valueBits(engine) + engine.meanExtraBits;
  const means = meanWords(engine).map(({ format }, at) => flipped({ wire: "means", at: at * meanBits, ...format }));
  const body = paragraphs(
    [...parameterLines(engine), ...Object.entries(constants).map(([name, value]) => `localparam ${name} = ${value};`)],
    [
      "input wire clk, rst, in_valid, out_ready;",
      "output wire in_ready, out_valid;",
      "input wire [ROW_BITS-1:0] in_beat;",
      `output wire [${totalBits(receivedWords(engine)) - 1}:0] out_beat;`,
    ],
    declareWires(CORE_WIRES),
    core.instance(
      "particle_core",
      "filter",
      bind(
        { LAST_STEP: `${constants.STEP_BITS}'d${engine.mostSteps - 1}` },
        sameNames(["PARTICLES", ...Object.keys(constants)]),
      ),
      sameNames([...BATCH_CONTROLS, "in_beat", ...Object.keys(CORE_WIRES)]),
    ),
    connectLanes(core, emitLane(folder, title, engine), engine),
    connectResampling(folder, core, engine),
    connectGrouping(folder, core, engine),
    [
      `assign out_beat = {total, saturated, ${means.reverse().join(", ")}};`,
      ...unusedSignals("unused_means", ["means"]),
    ],
  );
  return core.finish("rtl", {
    comment: [`The engine of ${title}: Pipewright's particle shells, joined to the filter's lanes.`],
    ports: [[[...BATCH_CONTROLS, "in_beat", "out_beat"].join(", ")]],
    body,
  });
}

export function emitFilterTop(folder: DesignFolder, title: string, engine: ParticleEngine): FilterTop {
  const name = folder.claimName(title);
  const top = new ModuleBuilder(folder, name, [...BATCH_CONTROLS, ...parameterNames(engine), `${name}_filter`]);
  const sides = [describeWords(top, "in", sentWords(engine)), describeWords(top, "out", receivedWords(engine))];
  const [in_beat, out_beat] = sides.map((side) => {
    const ports = side.map(({ port }) => port);
    return `{${ports.reverse().join(", ") || "1'b0"}}`;
  });
  const filter = top.instance(
    emitEngine(folder, name, engine),
    `${name}_filter`,
    sameNames(parameterNames(engine)),
    bind({ in_beat, out_beat }, sameNames(BATCH_CONTROLS)),
  );
  const ports = sides.flat();
  const module = top.finish("rtl", {
    comment: [
      `Particle filter ${commentText(title)}, generated by Pipewright.`,
      "A beat in is a time step's observations, and a beat out its estimates. A reset starts the track afresh.",
      "A beat moves on a clock with both valid and ready. The estimates do not depend on when beats move.",
      "A format such as s2.14 is signed, with 2 integer bits (sign included) and 14 fraction bits.",
    ],
    ports: declarePorts(ports),
    body: paragraphs(parameterLines(engine), filter),
  });
  return { ...module, ports, engine };
}

/** ITEMS is the time steps, each way. A START starts the track afresh. */
export const wrapFilter = (folder: DesignFolder, top: FilterTop): Wrapper => wrapBatches(folder, top, "1");
