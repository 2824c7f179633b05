import { bitLength } from "../../numbers/integers.js";
import { buildCounter } from "../../operators/sequences/counter.js";
import { buildLfsr, LFSR_BITS } from "../../operators/sequences/lfsr.js";
import { buildP2lsg, p2lsgWiring } from "../../operators/sequences/p2lsg.js";
import { buildSobol, SOBOL_DIMENSIONS } from "../../operators/sequences/sobol.js";
import { invalid } from "../../spec/diagnostic.js";
import type { Generator, GeneratorKind, Setting, Settings } from "../generator.js";
import type { Source } from "../source.js";
import { sequenceSource } from "./sequence-source.js";

const MOST_WIDTH = 32;
const MOST_BEAT_VALUES = 1024;
const PARALLEL: Setting = { type: "integer", least: 1, most: 256, usual: 1 };
const BASE = { type: "integer", least: 2, most: 2 ** MOST_WIDTH } as const;
const BASE_KEYS = ["base", "secondBase", "thirdBase"];

const fixedKind = { distribution: "uniform", candidates: () => [] } as const;

const generatorOf = (
  source: Source,
  settings: Settings,
  streams: number,
  period: number,
  notes: string[],
): Generator => ({
  ...{ ...source, settings, streams, notes },
  periodLog2: { value: Math.log2(period), basis: "proved" },
  isLinear: true,
});

/** A setting that must be a power of two, and no more than the count of words. */
function powerOfTwo(settings: Settings, key: string): number {
  const [value, most] = [Number(settings[key]), 2 ** Number(settings.width)];
  const below = Math.min(most, 2 ** Math.floor(Math.log2(value)));
  if (value === below) return value;
  throw invalid(`\`${key}\` must be a power of two, at most 2^\`width\`, not ${value}`, {
    help: `write \`${key}: ${below}\``,
  });
}

const sobol: GeneratorKind = {
  ...fixedKind,
  name: "sobol",
  settings: {
    dimensions: { type: "integer", least: 1, most: SOBOL_DIMENSIONS, usual: 1 },
    width: { type: "integer", least: 1, most: MOST_WIDTH, usual: MOST_WIDTH },
    parallel: PARALLEL,
    order: { type: "choice", choices: ["gray", "natural"], usual: "gray" },
  },
  build(settings, target) {
    const [dimensions, bits] = [Number(settings.dimensions), Number(settings.width)];
    const [lanes, order] = [
      powerOfTwo(settings, "parallel"),
      settings.order === "natural" ? "natural" : "gray",
    ] as const;
    if (dimensions * lanes > MOST_BEAT_VALUES) {
      throw invalid(`a beat would have ${dimensions * lanes} values, and ${MOST_BEAT_VALUES} are allowed`, {
        help: "lower `parallel` or `dimensions`",
      });
    }
    const source = sequenceSource("sobol", bits, target, (builder) =>
      buildSobol(builder, { dimensions, bits, lanes, order }).flat(),
    );
    return generatorOf(source, settings, dimensions, 2 ** bits, [
      `a point's coordinates come in turn, each times 2^${bits}; the first point is the origin`,
    ]);
  },
};

const p2lsg: GeneratorKind = {
  ...fixedKind,
  name: "p2lsg",
  settings: {
    base: { ...BASE, usual: 2 },
    secondBase: BASE,
    thirdBase: BASE,
    width: { type: "integer", least: 1, most: MOST_WIDTH, usual: 8 },
    parallel: PARALLEL,
  },
  build(settings, target) {
    const bases = BASE_KEYS.filter((key) => settings[key] !== undefined).map((key) => powerOfTwo(settings, key));
    const [bits, lanes] = [Number(settings.width), powerOfTwo(settings, "parallel")];
    const source = sequenceSource("p2lsg", bits, target, (builder) =>
      buildP2lsg(builder, { bases, bits, lanes }).flat(),
    );
    const placesRead = bases.map((base) => p2lsgWiring(base, bits).filter((place) => place !== undefined));
    const losses = placesRead.flatMap(({ length }, at) =>
      length < bits
        ? `base ${bases[at]} gives only ${2 ** length} distinct values: its digits do not fill the width`
        : [],
    );
    const period = Math.min(...placesRead.map((places) => 2 ** (Math.max(...places) + 1)));
    return generatorOf(source, settings, bases.length, period, losses);
  },
};

const counter: GeneratorKind = {
  ...fixedKind,
  name: "counter",
  settings: { period: { type: "integer", least: 2, most: 2 ** MOST_WIDTH, usual: 256 } },
  build(settings, target) {
    const period = BigInt(Number(settings.period));
    const source = sequenceSource("counter", bitLength(period - 1n), target, (builder) => [
      buildCounter(builder, { period }),
    ]);
    return { ...generatorOf(source, settings, 1, Number(period), []), isLinear: false };
  },
};

const lfsr: GeneratorKind = {
  ...fixedKind,
  name: "lfsr",
  settings: {
    width: { type: "integer", ...LFSR_BITS, usual: 16 },
    start: { type: "integer", least: 0, most: 2 ** LFSR_BITS.most - 1, usual: 1 },
    zeroState: { type: "choice", choices: ["false", "true"], usual: "false" },
  },
  build(settings, target) {
    const [bits, start, withZero] = [Number(settings.width), Number(settings.start), settings.zeroState === "true"];
    const least = withZero ? 0 : 1;
    if (start < least || start >= 2 ** bits) {
      throw invalid(`an LFSR of ${bits} bits never has the state ${start}`, {
        help: `give a \`start\` from ${least} to ${2 ** bits - 1}`,
      });
    }
    const source = sequenceSource("lfsr", bits, target, (builder) => [
      buildLfsr(builder, { bits, withZero, start: BigInt(start) }),
    ]);
    const notes = ["each value is the whole state, so it is the one before, shifted up by a bit"];
    return { ...generatorOf(source, settings, 1, 2 ** bits - least, notes), isLinear: !withZero };
  },
};

/** Fixed sequences, which are no random streams: they take no seed, and copies of one would be identical. */
export const SEQUENCES: readonly GeneratorKind[] = [sobol, p2lsg, counter, lfsr];
