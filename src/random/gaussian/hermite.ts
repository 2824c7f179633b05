import type { Circuit } from "../../circuit/circuit.js";
import { compileModel } from "../../circuit/simulator.js";
import { normalTail } from "../../numbers/distributions.js";
import { bitLength } from "../../numbers/integers.js";
import { decodeFloat, floatWidth } from "../../operators/float/format.js";
import { technologyOf } from "../../precision/hardware.js";
import type { GeneratorKind } from "../generator.js";
import type { Stream } from "../source.js";
import { transformed } from "../transformed.js";
import { TAUS88, uniformWords } from "../uniform/tausworthe.js";
import { blockStream } from "../values.js";
import { BINARY32, hermiteCircuit } from "./hermite-circuit.js";
import { DISTANCES, hermiteSegments, quantileAt, type Segment, UNIFORM_BITS } from "./hermite-segments.js";

const FORMAT = { width: floatWidth(BINARY32), signed: false, fraction: 0 };
const REACH = quantileAt(DISTANCES - 1);
const PERIOD_LOG2 = TAUS88.periodLog2;
/** What the spacing of binary32 numbers beyond 4 allows at best. */
const FINEST_ACCURACY = 2 ** -22;
const PROBES_PER_SEGMENT = 128;
const BLOCK_WORDS = 1024;

/** The worst errors at both ends of every segment and at even steps between. A short segment has every code tried. */
function sampledErrors(circuit: Circuit, segments: readonly Segment[]) {
  const model = compileModel(circuit);
  const errors = { absolute: 0, relative: 0, probes: 0 };
  for (const [index, { start }] of segments.entries()) {
    const span = (segments[index + 1]?.start ?? DISTANCES) - 1 - start;
    const steps = Math.max(1, Math.min(span, PROBES_PER_SEGMENT));
    for (let step = 0; step <= steps; step++, errors.probes++) {
      const distance = Math.max(1, start + Math.round((span * step) / steps));
      const exact = quantileAt(distance);
      const error = Math.abs(decodeFloat(BINARY32, model([BigInt(DISTANCES + distance)])[0]) - exact);
      errors.absolute = Math.max(errors.absolute, error);
      errors.relative = Math.max(errors.relative, error / exact);
    }
  }
  return errors;
}

/** Probes fall a little short of the worst error, so what they find gains a quarter and is rounded up. */
const placesHeld = (error: number): number => Math.floor(-Math.log2(1.25 * error));

/** Uniform over the codes whose quantiles lie beyond ±`from`, which are those next to zero, modulo 2^32. */
function tailCodes(uniform: Stream, from: number): Stream {
  if (!(from > 0 && from <= REACH)) throw new RangeError(`a tail starts between 0 and ${REACH} sigma, not at ${from}`);
  const last = Math.min(DISTANCES - 1, Math.max(1, Math.floor(normalTail(from) * 2 ** UNIFORM_BITS)));
  const spareBits = UNIFORM_BITS - bitLength(BigInt(2 * last));
  const words = new Uint32Array(BLOCK_WORDS);
  return blockStream(() => {
    uniform.fill(words);
    return words
      .map((word) => word >>> spareBits)
      .filter((rank) => rank <= 2 * last)
      .map((rank) => rank - last);
  });
}

/** Inversion of the normal distribution by quintic Hermite interpolation, after Echeverría and López-Vallejo (2007). */
export const hermiteInversion: GeneratorKind = {
  name: "hermite-inversion",
  distribution: "gaussian",
  settings: {},

  build(_settings, target) {
    const segments = hermiteSegments();
    const circuit = hermiteCircuit(segments, { technology: technologyOf(target), dsp: target.budget.dsp > 0 });
    const uniform = uniformWords(1, target);
    const source = transformed([uniform], circuit, target, {
      name: "hermite_inversion",
      format: FORMAT,
      float: BINARY32,
    });
    const { absolute, relative, probes } = sampledErrors(circuit, segments);
    return {
      ...source,
      settings: {},
      streams: 1,
      periodLog2: { value: PERIOD_LOG2, basis: "quoted" },
      isLinear: false,
      tailReach: { value: Math.fround(REACH), basis: "sampled" },
      accuracy: { value: 2 ** -placesHeld(absolute), basis: "sampled" },
      tableBits: tableBitsOf(circuit),
      notes: [
        `${segments.length} segments; relative error within 2^-${placesHeld(relative)} (sampled at ${probes} inputs).`,
        "The output is binary32. Its sign is one bit of a linear generator, Taus88.",
      ],
      tailStream: (seedWord, from) => source.streamFrom([tailCodes(uniform.stream(seedWord), from)]),
    };
  },

  candidates: ({ tailReach = 0, accuracy = Infinity, periodLog2 = 0 }) =>
    tailReach <= REACH && accuracy >= FINEST_ACCURACY && periodLog2 <= PERIOD_LOG2 ? [{}] : [],
};

const tableBitsOf = ({ cells }: Circuit): number =>
  cells.reduce((bits, cell) => bits + (cell.op === "table" ? cell.values.length * bitLength(cell.max) : 0), 0);
