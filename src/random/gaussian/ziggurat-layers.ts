import { normalTail } from "../../numbers/distributions.js";

/** The right half of exp(-x²/2), cut into layers of equal area. Layer 0 is the lowest, and holds the tail. */
export interface Layers {
  readonly count: number;
  /** Where the tail starts. */
  readonly r: number;
  /** Of each layer. */
  readonly area: number;
  /** Each layer's width, and a last 0. */
  readonly edges: readonly number[];
  /** The top length of the trapezoid that has the area under the curve in each layer. Layer 0 keeps its rectangle. */
  readonly tops: readonly number[];
}

export const density = (x: number): number => Math.exp((-x * x) / 2);
const areaBeyond = (x: number): number => Math.sqrt(2 * Math.PI) * normalTail(x);
const baseArea = (r: number): number => r * density(r) + areaBeyond(r);

/** Nothing where the layers pass the top of the curve, as they do when r is too small. */
function edgesFrom(r: number, count: number): number[] | undefined {
  const area = baseArea(r);
  const edges = [area / density(r), r];
  for (let layer = 1; layer < count; layer++) {
    const height = density(edges[layer]) + area / edges[layer];
    if (height > 1) return undefined;
    edges.push(layer === count - 1 ? 0 : Math.sqrt(-2 * Math.log(height)));
  }
  return edges;
}

export function layersOf(count: number): Layers {
  let [low, r] = [1, 8];
  let edges: number[] = [];
  for (let halving = 0; halving < 60; halving++) {
    const middle = (low + r) / 2;
    const tried = edgesFrom(middle, count);
    if (tried) [r, edges] = [middle, tried];
    else low = middle;
  }
  const tops = edges.slice(0, count).map((outer, layer) => {
    if (layer === 0) return r;
    const inner = edges[layer + 1];
    const height = density(inner) - density(outer);
    const underCurve = areaBeyond(inner) - areaBeyond(outer) + inner * density(inner) - outer * density(outer);
    return (2 * underCurve) / height - outer;
  });
  return { count, r, area: baseArea(r), edges, tops };
}

/** The chances of what becomes of a draw. One that is neither in a wedge nor in the tail is kept at once. */
export interface Chances {
  readonly wedge: number;
  readonly rejected: number;
  readonly tail: number;
}

export function chancesOf({ count, r, edges, tops }: Layers): Chances {
  let [wedge, kept] = [0, 0];
  for (let layer = 1; layer < count; layer++) {
    const [span, run] = [edges[layer] - edges[layer + 1], edges[layer] - tops[layer]];
    wedge += span / edges[layer] / count;
    kept += (span <= run ? (span * span) / (2 * run) : span - run / 2) / edges[layer] / count;
  }
  return { wedge, rejected: wedge - kept, tail: (1 - r / edges[0]) / count };
}
