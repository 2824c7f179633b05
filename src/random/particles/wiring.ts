import type { PipelinedCircuit } from "../../circuit/pipeliner.js";
import { type Field, fieldOf, resized, totalBits } from "../../emit/fields.js";
import type { DesignFolder } from "../../emit/folder.js";
import type { ModuleBuilder } from "../../emit/module-builder.js";
import { bind, paragraphs, unusedSignals } from "../../emit/module-text.js";
import { PIECE_BITS } from "../../emit/sums/shape.js";
import { arithmeticOf } from "./arithmetic.js";
import type { Draw, FedCircuit, Feed, ParticleEngine } from "./particle-engine.js";
import { depthsOf, sumBits } from "./timing.js";
import { bitsOf, likelihoodFormat, OFFSET_BITS, sentWords, totalFormat, weightFormat } from "./words.js";

/* Joins an engine's circuits and sources to the wires of pipewright_particle_core. */

export const whole = ({ wire, at, width }: Field): string => `${wire}[${at}+:${width}]`;

/** Between two's complement and an unsigned word in the same order, either way. */
export const flipped = (field: Field): string =>
  field.signed ? `${whole(field)} ^ ${field.width}'h${(1n << BigInt(field.width - 1)).toString(16)}` : whole(field);

export const seedParameters = ({ draws, offset }: ParticleEngine): [name: string, draw: Draw][] => [
  ...draws.map((draw, at): [string, Draw] => [`SEED_${at}`, draw]),
  ["SEED_OFFSET", offset],
];

export function connectSources(folder: DesignFolder, core: ModuleBuilder, engine: ParticleEngine): string[] {
  const names = engine.draws.map((_, at) => `draw${at}`);
  const instances = seedParameters(engine).map(([seed, { source }], at) => {
    const [name, out_ready] = at < names.length ? [names[at], "take"] : ["comb_draw", "in_valid && in_ready"];
    const ports = { clk: "clk", rst: "rst", out_valid: `${name}_valid`, out_ready, out_data: `${name}_data` };
    return [
      `wire ${name}_valid;`,
      `wire [${source.values * source.format.width - 1}:0] ${name}_data;`,
      ...core.instance(source.emit(folder), `${core.name}_${name}`, bind({ SEED: seed }), bind(ports)),
      ...unusedSignals(`unused_${name}`, [`${name}_data`]),
    ];
  });
  return paragraphs(...instances, [
    `assign draws_valid = ${names.map((name) => `${name}_valid`).join(" && ") || "1'b1"};`,
    "assign offset_valid = comb_draw_valid;",
    `assign offset_drawn = comb_draw_data[${engine.offset.source.format.width - 1}-:${OFFSET_BITS}];`,
  ]);
}

export function connectCircuits(folder: DesignFolder, core: ModuleBuilder, engine: ParticleEngine): string[] {
  const { state, observations, draws, initial, next, logLikelihood, weight, outputs } = engine;
  const { gap, products, shares, origins } = arithmeticOf(engine);
  const result = (role: string, { circuit }: PipelinedCircuit, at = 0) => fieldOf(`${role}_out`, circuit.outputs, at);

  /** Its outputs lie end to end in the wire `ROLE_out`, which it declares. */
  function circuit(role: string, pipeline: PipelinedCircuit, words: readonly string[]): string[] {
    const module = folder.addCircuit(`${core.name}_${role}`, pipeline);
    const ports = bind(
      { clk: "clk", enable: "1'b1" },
      pipeline.circuit.inputs.map(({ name }, at) => [module.portOf(name), words[at]]),
      pipeline.circuit.outputs.map(({ name }, at) => [module.portOf(name), whole(result(role, pipeline, at))]),
    );
    return [
      `wire [${totalBits(pipeline.circuit.outputs) - 1}:0] ${role}_out;`,
      ...core.instance(module, module.name, [], ports),
    ];
  }

  function source(feed: Feed, particle: string): Field {
    switch (feed.from) {
      case "state":
        return fieldOf(particle, state, feed.index);
      case "observation":
        return fieldOf("row", sentWords(engine), feed.index);
      case "present":
        return fieldOf("row", sentWords(engine), observations.length + feed.index);
      case "step":
        return { wire: "step", at: 0, width: bitsOf(engine.mostSteps - 1), signed: false };
      case "draw": {
        const { format } = draws[feed.source].source;
        return { wire: `draw${feed.source}_data`, at: feed.value * format.width, ...format };
      }
      case "relative":
        return result("gap", gap);
    }
  }

  function fed(role: string, { pipeline, feeds }: FedCircuit, particle = ""): string[] {
    const words = pipeline.circuit.inputs.map(({ format }, at) => resized(source(feeds[at], particle), format.width));
    return circuit(role, pipeline, words);
  }

  function generator(role: string, rule: FedCircuit): string[] {
    const widths = [...state.map(({ format }) => format.width), 1];
    const words = widths.map((width, at) => resized(result(role, rule.pipeline, at), width));
    return [...fed(role, rule, "parent"), `assign ${role}_made = {${words.reverse().join(", ")}};`];
  }

  function delayed(out_word: string, in_word: string, width: number, depth: number): string[] {
    const ports = bind({ clk: "clk", rst: "1'b0", enable: "1'b1", in_word, out_word });
    const line = core.instance("delay", `${out_word}_line`, bind({ WIDTH: width, DEPTH: depth }), ports);
    return [`wire [${width - 1}:0] ${out_word};`, ...line];
  }

  /** Of an output of `products`. A sum is no wider than it needs, and zeros fill the rest of its place. */
  function accumulator(at: number, wire: string, from: number, place: number): string[] {
    const term = result("products", products, at);
    const width = term.width + totalFormat(engine).width - weightFormat(engine).width;
    const ports = bind({
      ...{ clk: "clk", valid: "term_valid", first: "clear", shift: "4'd0", term: resized(term, width) },
      ...{ origin: `${width}'d0`, sum: `${wire}[${from}+:${width}]` },
    });
    return [
      ...core.instance("sum_accumulator", `accumulator${at}`, bind({ WIDTH: width, PIECE_BITS }), ports),
      ...(width < place ? [`assign ${wire}[${from + width}+:${place - width}] = 0;`] : []),
    ];
  }

  const values = engine.meanPorts.map((_, at) => flipped(result("values", outputs.pipeline, at)));
  const stateBits = totalBits(state);
  return paragraphs(
    ["// Generation.", ...generator("first", initial), ...generator("next", next)],
    [
      "// Weighting.",
      ...fed("likelihood", logLikelihood, "child"),
      `assign child_likelihood = ${flipped(result("likelihood", logLikelihood.pipeline))};`,
      ...circuit("gap", gap, [`particle[${stateBits}+:${likelihoodFormat(engine).width}]`, "largest"]),
      ...fed("weight", weight),
      ...delayed("weighed_state", `particle[0+:${stateBits}]`, stateBits, depthsOf(engine).weighing),
    ],
    [
      "// Resampling.",
      ...circuit("shares", shares, ["weight_out", `PARTICLES[${bitsOf(engine.particles) - 1}:0]`, "total"]),
      ...delayed("shared_state", "weighed_state", stateBits, shares.latency),
      "assign candidate = {shares_out, shared_state};",
      ...circuit("origins", origins, ["offset", "total"]),
      "assign origins = origins_out;",
    ],
    [
      "// Grouping.",
      ...fed("values", outputs, "weighed_state"),
      ...delayed("late_weight", "weight_out", weightFormat(engine).width, outputs.pipeline.latency),
      ...circuit("products", products, ["late_weight", ...values]),
      ...values.flatMap((_, at) => accumulator(at, "sums", at * sumBits(engine), sumBits(engine))),
      ...accumulator(values.length, "total", 0, 0),
    ],
    unusedSignals("unused_words", ["row", "step", "take", "parent", "child", "first_out", "next_out", "gap_out"]),
  );
}
