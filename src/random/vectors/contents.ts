import { exponentOf } from "../../numbers/doubles.js";
import type { Format } from "../../numbers/format.js";
import { widthOf } from "../../numbers/integers.js";
import { Rational } from "../../numbers/rational.js";
import type { Mixing } from "../../precision/covariance/mixing.js";
import { alignmentOf, type MixerShape } from "./shape.js";

/** One product of each element's sum: `u` times a scalar that has been shifted down. The noise is the last. */
interface Product {
  readonly u: Int32Array;
  /** Under `svd`, the scalar is this times a vector of normals. Otherwise it is one normal. */
  readonly v?: Int32Array;
  readonly shift: number;
}

/** What the RAM holds, and the binary point that goes with it. */
export interface Contents {
  readonly products: readonly Product[];
  readonly mean?: readonly bigint[];
  /** 0 without a mean. */
  readonly meanBits: number;
  readonly format: Format;
}

/** A mean's width goes up in coarse steps, so that most means fit the same hardware. */
const [LEAST_MEAN_BITS, MEAN_BITS_STEP] = [48, 16];

const isZero = (words?: Int32Array) => words?.every((word) => word === 0) ?? false;

export function contentsOf(
  mixing: Mixing,
  shape: MixerShape,
  normalFraction: number,
  mean?: readonly number[],
): Contents {
  const vectors: { u: Int32Array; v?: Int32Array; fraction: number }[] =
    mixing.method === "svd"
      ? mixing.terms.map(({ u, v }) => ({ u: u.words, v: v.words, fraction: u.fraction + v.fraction }))
      : [...mixing.columns, ...(mixing.noise ? [mixing.noise] : [])].map(({ words, fraction }) => ({
          u: words,
          fraction,
        }));
  const live = vectors.filter(({ u, v }) => !isZero(u) && !isZero(v));
  const coarsest = Math.min(...live.map(({ fraction }) => fraction));
  // Any shift beyond the scalar's width rounds it to the same word.
  const products = vectors.map(({ u, v, fraction }) => ({
    ...{ u, v },
    shift: Math.max(0, Math.min(2 ** shape.shiftBits - 1, fraction - coarsest)),
  }));
  const largestMean = (mean ?? []).reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const fraction =
    live.length > 0
      ? coarsest + normalFraction - alignmentOf(shape) - shape.droppedBits
      : LEAST_MEAN_BITS - 3 - exponentOf(largestMean || 1);
  const words = mean?.map((value) => Rational.fromNumber(value).round(fraction));
  const needed = (words ?? []).reduce(
    (most, word) => Math.max(most, 1 + widthOf({ min: word, max: word })),
    LEAST_MEAN_BITS,
  );
  const meanBits = words ? MEAN_BITS_STEP * Math.ceil(needed / MEAN_BITS_STEP) : 0;
  const sumBits = widthOf(shape.sum) - shape.droppedBits;
  const width = words ? Math.max(sumBits, meanBits) + 1 : sumBits;
  return { products, mean: words, meanBits, format: { width, signed: true, fraction } };
}

interface ElementRounding {
  /** Proved: the most that the element differs from exact arithmetic on the same normals and coefficients. */
  readonly bound: number;
  /** The element's own, taking the terms to be independent. */
  readonly deviation: number;
}

/** Each rounding to odd moves a word by less than one unit. */
export function roundingOf(shape: MixerShape, contents: Contents, normalFraction: number): ElementRounding[] {
  const { products, mean, format } = contents;
  const [unit, dropped] = [2 ** -format.fraction, 2 ** -shape.droppedBits];
  const scalars = products.map(({ v, shift }) => {
    const length = v ? Math.sqrt(v.reduce((sum, word) => sum + word * word, 0)) : 1;
    const down = alignmentOf(shape) + shift;
    return { isRounded: down > 0 && length > 0, deviation: length * 2 ** (normalFraction - down) };
  });
  return Array.from({ length: shape.size }, (_, element) => {
    let [moved, variance] = [0, 0];
    for (const [at, { u }] of products.entries()) {
      if (scalars[at].isRounded) moved += Math.abs(u[element]);
      variance += (u[element] * scalars[at].deviation) ** 2;
    }
    const units = moved * dropped + Number(shape.droppedBits > 0) + (mean ? 0.5 : 0);
    return { bound: units * unit, deviation: Math.sqrt(variance) * dropped * unit };
  });
}
