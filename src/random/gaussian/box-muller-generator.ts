import { CircuitBuilder } from "../../circuit/builder.js";
import type { Circuit } from "../../circuit/circuit.js";
import type { Target } from "../../estimators/device.js";
import { capacityOf } from "../../numbers/format.js";
import { widthOf } from "../../numbers/integers.js";
import { uniformFormat } from "../circuit-source.js";
import type { Generator, Settings } from "../generator.js";
import type { Stream } from "../source.js";
import { transformed } from "../transformed.js";
import { TAUS88, uniformWords } from "../uniform/tausworthe.js";
import { blockStream } from "../values.js";
import type { PairTransform } from "./box-muller-transform.js";

const BLOCK_BEATS = 1024;
const BEYOND_PERIOD = "values beyond about 11 sigma are rarer than one in a period, so most seeds never give one";

export const meetsPeriod = (periodLog2: number): boolean => periodLog2 <= Math.round(TAUS88.periodLog2);

/** On uniform words, the first the highest. The radius takes the top bits of them all, and the angle the bottom. */
export function pairCircuit(pair: PairTransform): Circuit {
  const { radiusBits, angleBits, format } = pair;
  const builder = new CircuitBuilder();
  const words = Array.from({ length: Math.ceil((radiusBits + angleBits) / 32) }, (_, k) =>
    builder.input(`uniform${k}`, capacityOf(uniformFormat(32)), uniformFormat(32)),
  );
  const radius = words.reduce((high, word, k) => {
    const bits = Math.min(32, radiusBits - 32 * k);
    return bits > 0 ? builder.concat(high, builder.shift(word, bits - 32), bits) : high;
  }, builder.constant(0n));
  const samples = pair.build(builder, radius, builder.low(words[words.length - 1], angleBits));
  for (const [k, net] of samples.entries()) builder.output(`x${k}`, net, format);
  return builder.finish();
}

/** Two values a clock. Where the budget has too few multiplier or RAM blocks, logic takes their place. */
export function pairGenerator(
  name: string,
  design: (target: Target) => PairTransform,
  settings: Settings,
  target: Target,
): Generator {
  const generator = onUniforms(name, design(target), settings, target);
  const { budget } = target;
  const scarce = (["dsp", "bram"] as const).find((kind) => budget[kind] > 0 && generator.estimate[kind] > budget[kind]);
  return scarce ? pairGenerator(name, design, settings, { ...target, budget: { ...budget, [scarce]: 0 } }) : generator;
}

function onUniforms(name: string, pair: PairTransform, settings: Settings, target: Target): Generator {
  const { format, reach, accuracy, notes } = pair;
  const circuit = pairCircuit(pair);
  const uniforms = uniformWords(circuit.inputs.length, target);
  const source = transformed([uniforms], circuit, target, { name, format });
  return {
    ...source,
    settings,
    streams: 1,
    periodLog2: { value: TAUS88.periodLog2, basis: "quoted" },
    isLinear: false,
    tailReach: { value: reach, basis: "proved" },
    accuracy: { value: accuracy, basis: "proved" },
    tableBits: circuit.cells.reduce(
      (sum, cell) => sum + (cell.op === "table" ? cell.values.length * widthOf(cell) : 0),
      0,
    ),
    notes: pair.radiusBits > TAUS88.periodLog2 ? [...notes, BEYOND_PERIOD] : notes,
    tailStream(seedWord, from) {
      const furthest = reach - 2 * accuracy;
      if (!(from >= 0 && from < furthest))
        throw new RangeError(`a tail starts from 0 up to ${furthest}, not at ${from}`);
      // Only a radius above `from` less the error can give such a value, and its uniform starts with this many zeros.
      const zeros = Math.max(0, Math.floor(Math.max(0, from - accuracy) ** 2 / (2 * Math.LN2) - 1e-9));
      const forced = source.streamFrom([withLeadingZeros(uniforms.stream(seedWord), uniforms.values, zeros)]);
      const [block, spare] = [new Uint32Array(2 * BLOCK_BEATS), 32 - format.width];
      const least = from * 2 ** format.fraction;
      return blockStream(() => {
        forced.fill(block);
        return block.filter((bits) => Math.abs((bits << spare) >> spare) > least);
      });
    },
  };
}

function withLeadingZeros(stream: Stream, words: number, zeros: number): Stream {
  const masks = Array.from({ length: words }, (_, k) => 2 ** Math.max(0, Math.min(32, 32 * (k + 1) - zeros)) - 1);
  const block = new Uint32Array(words * BLOCK_BEATS);
  return blockStream(() => {
    stream.fill(block);
    return block.map((word, at) => word & masks[at % words]);
  });
}
