import { indicesOf } from "../../kernel/grid.js";
import { type Kernel, type KernelInput, type NodeId, streamsOf } from "../../kernel/kernel.js";
import { formatHolding } from "../../numbers/format.js";
import { bitLength, greatest, type IntegerRange, least } from "../../numbers/integers.js";
import { Rational } from "../../numbers/rational.js";
import type { BinaryWord } from "../../operators/bitstream/words.js";
import { invalid, type Span } from "../../spec/diagnostic.js";
import type { DatapathInput, Tap } from "../datapath.js";
import { comparedGroups } from "./comparisons.js";

export const MOST_LEVEL_BITS = 16;

/** How words map to [0, 1]: a word stands for (word − offset) / 2^bits. */
interface Frame {
  readonly fraction: number;
  readonly offset: number;
  readonly bits: number;
}

/** One word that streams are made from. */
export interface StreamTap extends Frame {
  readonly tap: Tap;
  /** The least and the greatest word − offset. */
  readonly levels: readonly [number, number];
  /** The same away from the ends of a stream, where no tap is zero for want of an item. */
  readonly inside: readonly [number, number];
  /** The most levels by which the rounding of real inputs moves it. */
  readonly rounding: number;
  /** The levels from one exact value to the next. */
  readonly step: number;
  readonly isParameter?: boolean;
  /** Where it is worked out from other taps, and so has no port; with the place of that comparison. */
  readonly word?: BinaryWord;
  readonly span?: Span;
}

export interface Framing {
  readonly inputs: readonly DatapathInput[];
  readonly taps: readonly StreamTap[];
  readonly tapOfNode: ReadonlyMap<NodeId, number>;
}

/** Level 2^bits is a stream of ones, so two levels need no source. */
export const levelBitsOf = (top: bigint): number => (top <= 1n ? 0 : bitLength(top - 1n));

const wordsAt = ({ low, high, fraction }: KernelInput, at: number): IntegerRange =>
  fraction === undefined
    ? { min: low.round(at), max: high.round(at) }
    : { min: low.ceil(fraction) << BigInt(at - fraction), max: high.floor(fraction) << BigInt(at - fraction) };

function frameOf(group: readonly KernelInput[], holdsZero: boolean, realBits: number, spareBits: number): Frame {
  const ends = group.flatMap(({ low, high }) => [low.toNumber(), high.toNumber()]).concat(holdsZero ? [0] : []);
  const width = Math.max(...ends) - Math.min(...ends) || Math.abs(ends[0]) || 1;
  const fraction = Math.max(...group.map((input) => input.fraction ?? realBits - Math.ceil(Math.log2(width))));
  const words = group.flatMap((input) =>
    input.fraction === undefined
      ? [input.low.floor(fraction), input.high.ceil(fraction)]
      : Object.values(wordsAt(input, fraction)),
  );
  const [min, max] = [least(...words), greatest(...words)];
  // Products and quotients are simplest from zero, which is worth one more bit.
  const from = min > 0n && (holdsZero || 2n * min <= max) ? 0n : min;
  const to = holdsZero ? greatest(max, 0n) : max;
  const bits = to - from > 1n ? levelBitsOf(to - from) + spareBits : 0;
  if (bits > MOST_LEVEL_BITS + 2 || greatest(to, -from) > 2n ** 40n) {
    throw invalid(`\`${group[0].name}\` has too many bits for a bit stream`, {
      span: group[0].span,
      help: `give it a range and a \`fraction\` of at most ${MOST_LEVEL_BITS} bits, remove \`fraction\` so that it is rounded, or use \`arithmetic: fixed\``,
    });
  }
  // A signed range such as [-127, 127] is centred on zero, where a product is one XNOR.
  const half = 2 ** (bits - 1);
  const isCentred = bits > 0 && from < 0n && to > 0n && Number(greatest(to, -from)) <= half;
  return { fraction, bits, offset: isCentred ? -half : Number(from) };
}

/** Gives each input its words, with about `realBits` bits across the range of a real one, and `spareBits` above. */
export function frameInputs(kernel: Kernel, realBits: number, spareBits: number): Framing {
  const streams = streamsOf(kernel);
  const groupOf = comparedGroups(kernel);
  const shifted = new Set(kernel.nodes.flatMap((node) => (node.op === "input" && node.offset !== 0 ? node.name : [])));
  const framed = streams.map((input) => {
    const group = streams.filter(({ name }) => groupOf(input.name).has(name));
    const frame = frameOf(
      group,
      group.some(({ name }) => shifted.has(name)),
      realBits,
      spareBits,
    );
    return { input, frame, words: wordsAt(input, frame.fraction) };
  });
  const withZero = ({ min, max }: IntegerRange) => ({ min: least(min, 0n), max: greatest(max, 0n) });
  const portOf = (stream: string, offset: number) => {
    const steps = indicesOf(offset, streams[0].rank).map((index) =>
      index === 0 ? "0" : `${index < 0 ? "past" : "ahead"}${Math.abs(index)}`,
    );
    return offset === 0 ? stream : `${stream} ${steps.join(" ")}`;
  };
  const taps: StreamTap[] = [];
  const tapOfNode = new Map<NodeId, number>();
  kernel.nodes.forEach((node, id) => {
    if (node.op !== "input" && node.op !== "parameter" && node.op !== "present") return;
    tapOfNode.set(id, taps.length);
    const offset = node.op === "parameter" ? 0 : node.offset;
    const found = node.op !== "present" && framed.find(({ input }) => input.name === node.name);
    if (!found) {
      const tap = { port: portOf("is present", offset), offset };
      taps.push({ tap, fraction: 0, offset: 0, bits: 0, levels: [0, 1], inside: [1, 1], rounding: 0, step: 1 });
      return;
    }
    const { input, frame } = found;
    const { min, max } = offset === 0 ? found.words : withZero(found.words);
    taps.push({
      ...frame,
      tap: { port: portOf(input.name, offset), input: input.name, offset },
      levels: [Number(min) - frame.offset, Number(max) - frame.offset],
      inside: [Number(found.words.min) - frame.offset, Number(found.words.max) - frame.offset],
      rounding: input.fraction === undefined ? 1 / 2 : 0,
      isParameter: node.op === "parameter",
      step: 2 ** (frame.fraction - (input.fraction ?? frame.fraction)),
    });
  });
  const inputs = framed.map(({ input, frame, words }) => ({
    name: input.name,
    format: formatHolding(withZero(words), frame.fraction),
    words,
  }));
  return { inputs, taps, tapOfNode };
}

export const valueOfLevel = ({ offset, fraction }: Frame, level: number): Rational =>
  Rational.fixed(BigInt(offset + level), fraction);
