import type { Target } from "../../estimators/device.js";
import { capacityOf } from "../../numbers/format.js";
import { Rational } from "../../numbers/rational.js";
import { GENERATORS, withUsualSettings } from "../../random/catalogue.js";
import type { Generator, GeneratorKind } from "../../random/generator.js";
import type { ParticleEngine } from "../../random/particles/particle-engine.js";
import type { Draw } from "./filter.js";
import type { FormulaInput } from "./formula-compiler.js";
import type { Supply } from "./wiring.js";

export const GENERATOR_NAMES = { normal: "box-muller", uniform: "lfsr113" } as const;
/** A uniform draw is the middle of one of this many bits' worth of equal parts, so it is never 0 or 1. */
const UNIFORM_BITS = 24;

interface Randomness extends Pick<ParticleEngine, "draws" | "offset"> {
  readonly inputs: readonly FormulaInput[];
  /** For each circuit, by the draws' names. */
  readonly supplies: readonly ReadonlyMap<string, Supply>[];
}

function generatorFor(distribution: Draw["distribution"], target: Target): Generator {
  const kind = GENERATORS.find(({ name }) => name === GENERATOR_NAMES[distribution]) as GeneratorKind;
  return kind.build(withUsualSettings(kind), target);
}

function valuesOf(distribution: Draw["distribution"], { format }: Generator) {
  const words = capacityOf(format);
  if (distribution === "normal") {
    const { fraction } = format;
    const [low, high] = [words.min, words.max].map((word) => Rational.fixed(word, fraction));
    return { range: { low, high, fraction }, supply: { words, fraction } };
  }
  const fraction = UNIFORM_BITS + 1;
  const low = Rational.fixed(1n, fraction);
  const adapt: Supply["adapt"] = (builder, word) => ({
    net: builder.concat(builder.shift(word, UNIFORM_BITS - format.width), builder.constant(1n), 1),
    fraction,
  });
  const range = { low, high: Rational.ONE.subtract(low), fraction };
  return { range, supply: { words, fraction: format.fraction, adapt } };
}

/** Gives every draw of a circuit a value of its own. Circuits never run together, so they share the generators. */
export function assignDraws(circuits: readonly (readonly Draw[])[], target: Target): Randomness {
  const uniform = generatorFor("uniform", target);
  const sources: Generator[] = [];
  const inputs: FormulaInput[] = [];
  const supplies = circuits.map(() => new Map<string, Supply>());
  for (const distribution of ["normal", "uniform"] as const) {
    const used = circuits.map((draws) => draws.filter((draw) => draw.distribution === distribution));
    const most = Math.max(...used.map(({ length }) => length));
    if (most === 0) continue;
    const generator = distribution === "uniform" ? uniform : generatorFor(distribution, target);
    const { range, supply } = valuesOf(distribution, generator);
    for (const [circuit, draws] of used.entries()) {
      for (const [at, { name, span }] of draws.entries()) {
        const [source, value] = [sources.length + Math.floor(at / generator.values), at % generator.values];
        supplies[circuit].set(name, { ...supply, feed: { from: "draw", source, value } });
        inputs.push({ name, span, ...range, isRandom: true });
      }
    }
    sources.push(...Array.from({ length: Math.ceil(most / generator.values) }, () => generator));
  }
  return { offset: uniform, draws: sources, inputs, supplies };
}
