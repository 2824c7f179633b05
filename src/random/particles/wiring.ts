import { type Field, fieldOf, resized, totalBits } from "../../emit/fields.js";
import type { DesignFolder, Module } from "../../emit/folder.js";
import type { ModuleBuilder } from "../../emit/module-builder.js";
import { bind, paragraphs } from "../../emit/module-text.js";
import { PIECE_BITS } from "../../emit/sums/shape.js";
import { arithmeticOf } from "./arithmetic.js";
import { instancesIn, resultOf, whole } from "./instances.js";
import { lanePorts } from "./lane.js";
import type { ParticleEngine } from "./particle-engine.js";
import { drawSeed, offsetSeed } from "./seeds.js";
import { sumBits } from "./timing.js";
import { levelsOf, OFFSET_BITS, shareBits, totalFormat, weightFormat } from "./words.js";

/* Joins an engine's lanes, and the circuits that they share, to the wires of pipewright_particle_core. */

const eachLane = ({ lanes }: ParticleEngine) => Array.from({ length: lanes }, (_, lane) => lane);
const seedName = ({ draws }: ParticleEngine, lane: number, at: number) => `SEED_${lane * draws.length + at}`;

export const seedParameters = (engine: ParticleEngine): { name: string; bits: number; word: bigint }[] => [
  ...eachLane(engine).flatMap((lane) =>
    engine.draws.map(({ seedBits: bits }, at) => {
      return { name: seedName(engine, lane, at), bits, word: drawSeed(engine, lane, at) };
    }),
  ),
  { name: "SEED_OFFSET", bits: engine.offset.seedBits, word: offsetSeed(engine) },
];

export function connectLanes(core: ModuleBuilder, lane: Module, engine: ParticleEngine): string[] {
  const ports = lanePorts(engine);
  const instances = eachLane(engine).map((at) =>
    core.instance(
      lane,
      `${lane.name}${at}`,
      bind(
        { PARTICLES: "PARTICLES" },
        engine.draws.map((_, draw) => [`SEED_${draw}`, seedName(engine, at, draw)]),
      ),
      ports.map(({ name, bus, width }) => [name, bus ? `${bus}[${at * width}+:${width}]` : name]),
    ),
  );
  const own = ports.filter(({ bus }) => bus?.startsWith("lane_"));
  return paragraphs(
    own.map(({ bus, width }) => `wire [LANES*${width}-1:0] ${bus};`),
    ...instances,
  );
}

export function connectResampling(folder: DesignFolder, core: ModuleBuilder, engine: ParticleEngine): string[] {
  const { circuit, source } = instancesIn(folder, core);
  const [{ shares, origins }, { width }, levels] = [arithmeticOf(engine), totalFormat(engine), levelsOf(engine)];
  return [
    "// Resampling.",
    ...source("comb_draw", engine.offset, "SEED_OFFSET", "in_valid && in_ready"),
    "assign offset_valid = comb_draw_valid;",
    `assign offset_drawn = comb_draw_data[${engine.offset.format.width - 1}-:${OFFSET_BITS}];`,
    ...circuit("shares", shares, [
      ...eachLane(engine).map((lane) => `lane_shares[${lane * width}+:${width}]`),
      "total",
    ]),
    `assign {shares, tails} = {shares_out[(LANES-1)*SHARE_BITS+:2*SHARE_BITS+1], ${shareBits(engine)}'d0${levels > 0 ? ", shares_out[0+:(LANES-1)*SHARE_BITS]" : ""}};`,
    ...(levels > 0 ? ["localparam LAST_OF_FIRST_RANK = (PARTICLES - 1) % LANES;"] : []),
    ...circuit("origins", origins, [levels > 0 ? `{LAST_OF_FIRST_RANK[${levels - 1}:0], offset}` : "offset", "total"]),
    "assign origins = origins_out;",
  ];
}

export function connectGrouping(folder: DesignFolder, core: ModuleBuilder, engine: ParticleEngine): string[] {
  const { products, gathering } = arithmeticOf(engine);
  const terms = products.circuit.outputs;
  const termOf = (lane: number, at: number): Field => {
    const field = fieldOf("lane_terms", terms, at);
    return { ...field, at: lane * totalBits(terms) + field.at };
  };

  /** Of an output of `products`. A sum is no wider than it needs, and zeros fill the rest of its place. */
  function accumulator(at: number, wire: string, from: number, place: number): string[] {
    const term = gathering ? resultOf("gathering", gathering, at) : termOf(0, at);
    const width = terms[at].format.width + totalFormat(engine).width - weightFormat(engine).width;
    const ports = bind({
      ...{ clk: "clk", valid: "term_valid", first: "clear", shift: "4'd0", term: resized(term, width) },
      ...{ origin: `${width}'d0`, sum: `${wire}[${from}+:${width}]` },
    });
    return [
      ...core.instance("sum_accumulator", `accumulator${at}`, bind({ WIDTH: width, PIECE_BITS }), ports),
      ...(width < place ? [`assign ${wire}[${from + width}+:${place - width}] = 0;`] : []),
    ];
  }

  const words = eachLane(engine).flatMap((lane) => terms.map((_, at) => whole(termOf(lane, at))));
  return [
    "// Grouping.",
    ...(gathering ? instancesIn(folder, core).circuit("gathering", gathering, words) : []),
    ...engine.meanPorts.flatMap((_, at) => accumulator(at, "sums", at * sumBits(engine), sumBits(engine))),
    ...accumulator(engine.meanPorts.length, "total", 0, 0),
  ];
}
