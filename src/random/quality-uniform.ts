import { chiSquareTest } from "../numbers/statistics.js";
import type { Generator } from "./generator.js";
import { type Examination, newDither, type Part, Words, worstPart } from "./quality-samples.js";

const HISTOGRAM_BITS = 6;

/** A test of equal counts for each field of `size` bits. `tally` counts the outcomes of one field. */
function fieldParts(width: number, size: number, tally: (from: number, bits: number) => Uint32Array): Part[] {
  return Array.from({ length: Math.ceil(width / size) }, (_, index) => {
    const from = index * size;
    const bits = Math.min(size, width - from);
    const counts = tally(from, bits);
    const each = counts.reduce((sum, count) => sum + count, 0) / counts.length;
    return {
      name: `bits ${from} to ${from + bits - 1}`,
      ...chiSquareTest(counts, new Float64Array(counts.length).fill(each)),
    };
  });
}

function countFields(lanes: readonly Words[], from: number, bits: number): Uint32Array {
  const counts = new Uint32Array(2 ** bits);
  for (const words of lanes) for (let at = words.length - 1; at >= 0; at--) counts[words.field(at, from, bits)]++;
  return counts;
}

/** Successive words of one stream, in pairs that do not overlap. */
function countPairs(lanes: readonly Words[], streams: number, from: number, bits: number): Uint32Array {
  const counts = new Uint32Array(4 ** bits);
  for (const words of lanes) {
    for (let turn = words.length - 2 * streams; turn >= 0; turn -= 2 * streams) {
      for (let at = turn; at < turn + streams; at++) {
        counts[(words.field(at, from, bits) << bits) | words.field(at + streams, from, bits)]++;
      }
    }
  }
  return counts;
}

export function examineUniform(generator: Generator, seedWords: readonly bigint[], perLane: number): Examination {
  const { format, streams } = generator;
  const { width } = format;
  const lanes = seedWords.map((seedWord) => Words.drawn(generator, generator.stream(seedWord), perLane));
  const samples = perLane * lanes.length;
  const bytes = fieldParts(width, 8, (from, bits) => countFields(lanes, from, bits));
  const pairs = fieldParts(width, 4, (from, bits) => countPairs(lanes, streams, from, bits));
  const [binBits, scoreBits] = [Math.min(width, HISTOGRAM_BITS), Math.min(width, 32)];
  const [bins, cells] = [2 ** binBits, 2 ** scoreBits];
  const dither = newDither();
  return {
    findings: [
      worstPart("chi-square", "chi-square of each byte", samples, bytes),
      worstPart("pairs", "chi-square of successive pairs", samples, pairs),
    ],
    histogram: Array.from(countFields(lanes, width - binBits, binBits), (count, bin) => ({
      from: bin / bins,
      to: (bin + 1) / bins,
      count,
      expected: samples / bins,
    })),
    scores: lanes.map((words) =>
      new Float64Array(perLane).map((_, at) => (words.field(at, width - scoreBits, scoreBits) + dither()) / cells),
    ),
  };
}
