import { type Field, fieldOf, resized, totalBits } from "../../emit/fields.js";
import type { DesignFolder, Module } from "../../emit/folder.js";
import { ModuleBuilder } from "../../emit/module-builder.js";
import { paragraphs, unusedSignals } from "../../emit/module-text.js";
import { seedLiteral } from "../source-module.js";
import { arithmeticOf } from "./arithmetic.js";
import { flipped, instancesIn, resultOf } from "./instances.js";
import type { FedCircuit, Feed, ParticleEngine } from "./particle-engine.js";
import { drawSeed } from "./seeds.js";
import { depthsOf } from "./timing.js";
import { bitsOf, likelihoodFormat, rowBits, sentWords, totalFormat, weightFormat } from "./words.js";

interface LanePort {
  readonly name: string;
  readonly direction: "input" | "output";
  readonly width: number;
  /** The engine's wire that has a part for each lane. Without it, all lanes read the wire of the port's name. */
  readonly bus?: string;
}

export function lanePorts(engine: ParticleEngine): LanePort[] {
  const [state, likelihood] = [totalBits(engine.state), likelihoodFormat(engine).width];
  const input = (name: string, width: number, bus?: string): LanePort => ({ name, direction: "input", width, bus });
  const output = (name: string, width: number, bus: string): LanePort => ({ name, direction: "output", width, bus });
  return [
    ...["clk", "rst", "take"].map((name) => input(name, 1)),
    input("row", rowBits(engine)),
    input("step", bitsOf(engine.mostSteps - 1)),
    input("largest", likelihood),
    output("draws_valid", 1, "draws_valid"),
    input("parent", state, "parents"),
    output("first_made", state + 1, "first_made"),
    output("next_made", state + 1, "next_made"),
    input("child", state, "children"),
    output("likelihood", likelihood, "likelihoods"),
    input("particle", state + likelihood, "particles"),
    input("weightless", 1, "weightless"),
    output("candidate", state, "candidates"),
    output("share", totalFormat(engine).width, "lane_shares"),
    output("terms", totalBits(arithmeticOf(engine).products.circuit.outputs), "lane_terms"),
  ];
}

function fieldFor(engine: ParticleEngine, feed: Feed, particle: string): Field {
  switch (feed.from) {
    case "state":
      return fieldOf(particle, engine.state, feed.index);
    case "observation":
      return fieldOf("row", sentWords(engine), feed.index);
    case "present":
      return fieldOf("row", sentWords(engine), engine.observations.length + feed.index);
    case "step":
      return { wire: "step", at: 0, width: bitsOf(engine.mostSteps - 1), signed: false };
    case "draw": {
      const { format } = engine.draws[feed.source];
      return { wire: `draw${feed.source}_data`, at: feed.value * format.width, ...format };
    }
    case "relative":
      return resultOf("gap", arithmeticOf(engine).gap);
  }
}

/** The sources and circuits that work on one particle. Its parameters are PARTICLES, and SEED_0 and so on for its draws. */
export function emitLane(folder: DesignFolder, title: string, engine: ParticleEngine): Module {
  const { state, draws, initial, next, logLikelihood, weight, outputs } = engine;
  const [{ gap, products, scaled }, depths] = [arithmeticOf(engine), depthsOf(engine)];
  const lane = new ModuleBuilder(folder, folder.claimName(`${title}_lane`));
  const { circuit, source, delayed } = instancesIn(folder, lane);

  function fed(role: string, { pipeline, feeds }: FedCircuit, particle = ""): string[] {
    const { inputs } = pipeline.circuit;
    const words = inputs.map(({ format }, at) => resized(fieldFor(engine, feeds[at], particle), format.width));
    return circuit(role, pipeline, words);
  }

  function generator(role: string, rule: FedCircuit): string[] {
    const widths = [...state.map(({ format }) => format.width), 1];
    const words = widths.map((width, at) => resized(resultOf(role, rule.pipeline, at), width));
    return [...fed(role, rule, "parent"), `assign ${role}_made = {${words.reverse().join(", ")}};`];
  }

  const values = engine.meanPorts.map((_, at) => flipped(resultOf("values", outputs.pipeline, at)));
  const [stateBits, weightBits] = [totalBits(state), weightFormat(engine).width];
  const body = paragraphs(
    [
      `parameter PARTICLES = ${engine.particles};`,
      ...draws.map(
        ({ seedBits }, at) =>
          `parameter [${seedBits - 1}:0] SEED_${at} = ${seedLiteral(drawSeed(engine, 0, at), seedBits)};`,
      ),
    ],
    ...draws.map((draw, at) => source(`draw${at}`, draw, `SEED_${at}`, "take")),
    [`assign draws_valid = ${draws.map((_, at) => `draw${at}_valid`).join(" && ") || "1'b1"};`],
    ["// Generation.", ...generator("first", initial), ...generator("next", next)],
    [
      "// Weighting.",
      ...fed("likelihood", logLikelihood, "child"),
      `assign likelihood = ${flipped(resultOf("likelihood", logLikelihood.pipeline))};`,
      ...circuit("gap", gap, [`particle[${stateBits}+:${likelihoodFormat(engine).width}]`, "largest"]),
      ...fed("weight", weight),
      ...delayed("own_weight", "weight_out", weightBits, depths.masking, "weightless"),
      ...delayed("weighed_state", `particle[0+:${stateBits}]`, stateBits, depths.weighing),
    ],
    [
      "// Resampling.",
      ...circuit("scaled", scaled, ["own_weight", `PARTICLES[${bitsOf(engine.particles) - 1}:0]`]),
      ...delayed("shared_state", "weighed_state", stateBits, depths.sharing),
      "assign share = scaled_out;",
      "assign candidate = shared_state;",
    ],
    [
      "// Grouping.",
      ...fed("values", outputs, "weighed_state"),
      ...delayed("late_weight", "own_weight", weightBits, outputs.pipeline.latency),
      ...circuit("products", products, ["late_weight", ...values]),
      "assign terms = products_out;",
    ],
    unusedSignals("unused_words", "rst row step take parent child first_out next_out gap_out".split(" ")),
  );
  return lane.finish("rtl", {
    comment: [`One lane of ${title}: the sources and circuits that work on a particle.`],
    ports: lanePorts(engine).map(({ name, direction, width }) => [`${direction} wire [${width - 1}:0] ${name}`]),
    body,
  });
}
