import type { QualityRow } from "../emit/formats/random.js";
import { seededRandom } from "../numbers/random.js";
import { leastOfMany, type TestResult } from "../numbers/statistics.js";
import type { Generator } from "./generator.js";
import { limbsOf, type Stream } from "./source.js";

/** A row of the report, before its verdict. */
export type Finding = Omit<QualityRow, "verdict">;

export interface Part extends TestResult {
  readonly name: string;
}

/** One row for several independent tests, which shows the worst. */
export function worstPart(test: Finding["test"], title: string, samples: number, parts: readonly Part[]): Finding {
  const { name, statistic, pValue } = parts.reduce((worst, part) => (part.pValue < worst.pValue ? part : worst));
  return { test, name: `${title} (worst: ${name})`, samples, statistic, pValue: leastOfMany(pValue, parts.length) };
}

/** Words of one format, as a `Stream` writes them. */
export class Words {
  constructor(
    readonly limbs: Uint32Array,
    readonly limbsPerWord: number,
  ) {}

  static drawn({ format }: Generator, stream: Stream, count: number): Words {
    const limbs = new Uint32Array(count * limbsOf(format));
    stream.fill(limbs);
    return new Words(limbs, limbsOf(format));
  }

  get length(): number {
    return this.limbs.length / this.limbsPerWord;
  }

  /** Up to 32 bits of a word, from bit `from` up. */
  field(word: number, from: number, bits: number): number {
    const [limb, place] = [word * this.limbsPerWord + (from >>> 5), from & 31];
    const above = place + bits > 32 ? this.limbs[limb + 1] << (32 - place) : 0;
    return (((this.limbs[limb] >>> place) | above) << (32 - bits)) >>> (32 - bits);
  }
}

/** What the tests of one distribution find, and what they pass on to those that all distributions share. */
export interface Examination {
  readonly findings: Finding[];
  readonly histogram: { from: number; to: number; count: number; expected: number }[];
  /** For each lane, its values as probabilities: uniform on [0, 1] where the generator is sound. */
  readonly scores: Float64Array[];
}

const DITHER_SEED = 0x5eed;

/** Spreads each value over its cell of the output's grid, so that tests for continuous values hold on any grid. */
export const newDither = (): (() => number) => seededRandom(DITHER_SEED);
