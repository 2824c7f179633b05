import type { CircuitBuilder } from "../../circuit/builder.js";
import type { Net } from "../../circuit/circuit.js";
import { NO_RESOURCES, type Resources } from "../../estimators/resources.js";
import { powerOfTwo } from "../../numbers/doubles.js";
import { bitLength, greatest, type IntegerRange, least, widthOf } from "../../numbers/integers.js";
import type { Technology } from "../operator.js";
import { normalise } from "../shifters.js";
import { argumentsOf, type Curve, type Segment } from "./curve.js";
import { normaliserCost } from "./forecasts.js";
import { type Growth, growthOf, termBound } from "./taylor.js";

const MOST_SEGMENTS = 4200;

/** A way to cut curves into segments, with a row of a table for each. */
export interface Segmentation {
  /** How many rows hold a segment, and how long the table is. */
  readonly used: number;
  readonly length: number;
  /** Of a word's place in its segment. */
  readonly offsetBits: number;
  readonly cost: Resources;
  /** Bounds the Taylor term of this order, from 1 up, at the end of any segment. */
  term(order: number): number;
  segments(): (Segment | undefined)[];
  /** `bank` numbers the curve. */
  locate(builder: CircuitBuilder, word: Net, bank: Net): { row: Net; offset: Net };
}

/** A stretch of a curve that is cut into equal segments. */
interface Region {
  readonly growth: Growth;
  readonly step: number;
}

function regionOf(curve: Curve, words: IntegerRange): Region {
  return { growth: growthOf(curve.f, argumentsOf(curve, words)), step: Math.abs(curve.step.toNumber()) };
}

/** Nothing where a series would not converge on segments of these sizes. */
function termsOver(cuts: readonly { region: Region; bits: number }[]): Segmentation["term"] | undefined {
  const distances = cuts.map(({ region, bits }) => (region.step * (powerOfTwo(bits) - 1)) / 2);
  if (cuts.some(({ region }, k) => distances[k] > region.growth.reach)) return undefined;
  const known: number[] = [];
  return (order) => {
    known[order] ??= cuts.reduce(
      (most, { region }, k) => Math.max(most, termBound(region.growth, order, distances[k])),
      0,
    );
    return known[order];
  };
}

function wordsOfAll(curves: readonly Curve[]): IntegerRange {
  return {
    min: least(...curves.map(({ words }) => words.min)),
    max: greatest(...curves.map(({ words }) => words.max)),
  };
}

function segmentAt(curve: Curve, first: bigint, bits: number): Segment | undefined {
  const { min, max } = curve.words;
  return first <= max && first + (1n << BigInt(bits)) > min ? { curve, first, bits } : undefined;
}

/** Equal segments, from the fewest to the most. The row is a slice of the word, so the table may wrap round. */
export function uniformSegmentations(curves: readonly Curve[]): Segmentation[] {
  const words = wordsOfAll(curves);
  const regions = curves.map((curve) => regionOf(curve, curve.words));
  const found: Segmentation[] = [];
  for (let bits = Math.min(widthOf(words), bitLength(words.max - words.min) + 1); bits >= 0; bits--) {
    const first = words.min >> BigInt(bits);
    const count = Number((words.max >> BigInt(bits)) - first) + 1;
    if (count * curves.length > MOST_SEGMENTS) break;
    const term = termsOver(regions.map((region) => ({ region, bits })));
    if (!term) continue;
    const indexBits = bitLength(BigInt(count - 1));
    const [size, start] = [2 ** indexBits, Number(BigInt.asUintN(indexBits, first))];
    const length = (curves.length - 1) * size + Math.min(size, start + count);
    found.push({
      used: count * curves.length,
      length,
      offsetBits: bits,
      cost: NO_RESOURCES,
      term,
      segments: () =>
        Array.from({ length }, (_, row) => {
          const place = BigInt((row + size - start) % size);
          return segmentAt(curves[Math.floor(row / size)], (first + place) << BigInt(bits), bits);
        }),
      locate: (builder, word, bank) => ({
        row: builder.concat(bank, builder.slice(word, bits, indexBits), indexBits),
        offset: builder.low(word, bits),
      }),
    });
  }
  return found;
}

/**
 * Octaves that shrink towards word 0, each cut into equal parts, for one or two curves without negative words. The
 * words below the last octave are cut as that octave is.
 */
export function logarithmicSegmentations(curves: readonly Curve[], technology: Technology): Segmentation[] {
  const words = wordsOfAll(curves);
  const width = bitLength(words.max);
  const regionsIn = (from: bigint, bits: number): Region[] =>
    curves.flatMap((curve) => {
      const [min, max] = [greatest(from, curve.words.min), least((1n << BigInt(bits)) - 1n, curve.words.max)];
      return min <= max ? [regionOf(curve, { min, max })] : [];
    });
  // Octaves are of no use nearer to word 0 than the singularity is.
  const clear = regionsIn(0n, Math.max(0, bitLength(words.min))).map(({ growth, step }) => growth.radius / step);
  const nearest = Math.max(bitLength(words.min) - 1, Math.floor(Math.log2(Math.min(...clear))), 0);
  const octaves = Array.from({ length: width }, (_, k) => (k < nearest ? [] : regionsIn(1n << BigInt(k), k + 1)));
  const bankBits = curves.length - 1;
  const found: Segmentation[] = [];
  for (let partBits = 0; Math.max(nearest, partBits) < width - 1; partBits++) {
    const lowest = Math.max(nearest, partBits);
    const inner = regionsIn(0n, lowest).map((region) => ({ region, bits: lowest - partBits }));
    const length = (width - lowest + Math.min(1, inner.length)) * 2 ** (partBits + bankBits);
    if (length > MOST_SEGMENTS) break;
    const outer = octaves.flatMap((regions, k) =>
      k < lowest ? [] : regions.map((region) => ({ region, bits: k - partBits })),
    );
    const term = termsOver([...inner, ...outer]);
    if (!term) continue;
    const [offsetBits, mostShift] = [width - 1 - partBits, width - 1 - lowest];
    found.push({
      used: length,
      length,
      offsetBits,
      cost: normaliserCost(width, mostShift, technology),
      term,
      segments: () =>
        Array.from({ length }, (_, row) => {
          const [shift, part] = [row >> (partBits + bankBits), (row >> bankBits) % 2 ** partBits];
          const bits = offsetBits - Math.min(shift, mostShift);
          const place = shift > mostShift ? part : part + 2 ** partBits;
          return segmentAt(curves[row % curves.length], BigInt(place) << BigInt(bits), bits);
        }),
      locate(builder, word, bank) {
        const { word: normal, count } = normalise(builder, word, width, mostShift);
        const below = builder.xor(builder.bit(normal, width - 1), builder.constant(1n));
        const octave = inner.length > 0 ? builder.add(count, below) : count;
        const part = builder.concat(octave, builder.slice(normal, offsetBits, partBits), partBits);
        return { row: builder.concat(part, bank, bankBits), offset: builder.low(normal, offsetBits) };
      },
    });
  }
  return found;
}
