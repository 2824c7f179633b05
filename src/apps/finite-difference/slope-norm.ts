import { evaluateInDoubles } from "../../kernel/doubles.js";
import type { NodeId } from "../../kernel/kernel.js";
import { isSmooth } from "../../kernel/slopes.js";
import type { Instance } from "./instance.js";
import { isLinear, magnitudesLessOne, type Norm, reachOf } from "./norms.js";
import { parameterSets } from "./parameter-sets.js";
import { POINT, POINTS, STEP, STEPS } from "./scheme.js";
import { EDGE_PLACE, type Quantity, type Row, SIDES, type Side, SlopeRows } from "./slope-rows.js";

/*
 * The measure is the largest of the inner values and of `scale` times the slopes, each divided by its allowance. That is
 * 1 in the middle and rises as a parabola towards each edge, so that diffusion carries off what an edge adds.
 * Any shape gives a true bound. Samples only choose one that gives a small bound.
 */

interface Shape {
  readonly scale: number;
  /** The allowance rises over this many points, by `height`, which is at most 1. */
  readonly depth: number;
  readonly height: number;
}

/** A row, and for each term its quantity's allowance as a multiple of the row's. */
interface Weighed {
  readonly row: Row;
  readonly ratios: readonly number[];
  /** Where it serves only the points this near to one edge. */
  readonly layer?: { readonly side: Side; readonly depth: number };
}

const powersOfTwo = (least: number, count: number) => Array.from({ length: count }, (_, k) => least * 2 ** k);
const SCALES = powersOfTwo(1, 17);
const HEIGHTS = powersOfTwo(1 / 64, 6);
/** What the outermost slope is allowed beyond the next: as shares of the parabola's rise, and outright. */
const [LIFT_SHARES, LIFTS] = [[0, 0.2, 0.3, 0.4, 0.5, 0.7, 0.9], [1]];
/** The rows inside serve every point that is this far from the edges. */
const INSET = 2;
/** Covers the rounding of a ratio. */
const OUTWARD = 1 + 2 ** -48;

const allowanceAt = ({ depth, height }: Shape, place: number) =>
  1 + height * (Math.max(0, depth + 1 - place) / depth) ** 2;
/** Bounds the parabola's slope, as a share of its value. */
const riseOf = ({ depth, height }: Shape) => (2 * height) / (depth * (1 + height));
const sizeOf = ({ scale }: Shape, { isSlope }: Quantity) => (isSlope ? 1 / scale : 1);

/** A neighbour's allowance is linear in the parabola's slope, so the flat part and each steepest one cover all points. */
function weighInside(shape: Shape, rows: readonly Row[]): Weighed[] {
  const bend = shape.height / shape.depth ** 2;
  const parts = SIDES.map((side) => ({
    rise: (side === "low" ? -1 : 1) * riseOf(shape),
    layer: { side, depth: shape.depth + 1 },
  }));
  return rows.flatMap((row) =>
    [{ rise: 0, layer: undefined }, ...parts].map(({ rise, layer }) => ({
      row,
      layer,
      ratios: row.terms.map((term) => {
        const offset = term.place - row.place;
        return ((1 + rise * offset + bend * offset ** 2) * sizeOf(shape, term)) / sizeOf(shape, row);
      }),
    })),
  );
}

function weighEdge(shape: Shape, rows: readonly Row[], lift: number): Weighed[] {
  const allowed = (each: Quantity) =>
    sizeOf(shape, each) *
    (each.place === EDGE_PLACE ? (1 + lift) * allowanceAt(shape, EDGE_PLACE + 1) : allowanceAt(shape, each.place));
  return rows.map((row) => ({ row, ratios: row.terms.map((term) => allowed(term) / allowed(row)) }));
}

/**
 * For edges that read the column with weights of both signs. It needs linear rules, and an update of three points.
 * It holds for any count of steps, and is shaped to suit `steps`.
 */
export function slopeNorm(instance: Instance, steps = instance.grid.steps): Norm | undefined {
  const { algebra, rules, grid } = instance;
  const [reach, ...edgeReaches] = rules.map(({ node }) => reachOf(instance, node));
  const widest = Math.floor(grid.points / 2) - 1 - INSET;
  const isPlain = rules.every(({ node }) => isSmooth(algebra, node, instance.tapsOf(node)) && isLinear(instance, node));
  if (!isPlain || reach > 1 || edgeReaches.every((each) => each === 0) || widest < Math.max(2, ...edgeReaches))
    return undefined;

  const rows = new SlopeRows(instance);
  const inside = rows.inside();
  const edges = SIDES.map((side) => ([1, 2] as const).map((span) => rows.atEdge(side, span)));
  const growthsOf = sampledGrowths(instance, steps, [...inside, ...edges.flat(2)]);
  const depths = powersOfTwo(1, Math.floor(Math.log2(widest))).map((divisor) => Math.floor(widest / divisor));
  const layers = [
    ...depths.map((depth) => ({ depth, height: 1 })),
    ...HEIGHTS.map((height) => ({ depth: widest, height })),
  ];
  const candidates = SCALES.flatMap((scale) =>
    layers.map((layer) => {
      const shape = { scale, ...layer };
      const lifts = [...LIFT_SHARES.map((share) => share * riseOf(shape)), ...LIFTS];
      const atEdges = edges.flatMap((choices) =>
        leastBy(
          choices.flatMap((choice) => lifts.map((lift) => weighEdge(shape, choice, lift))),
          (weighed) => costOf(growthsOf(weighed)),
        ),
      );
      return { scale, weighed: [...weighInside(shape, inside), ...atEdges] };
    }),
  );
  const { scale, weighed } = leastBy(candidates, (each) => Math.log(each.scale) + costOf(growthsOf(each.weighed)));
  const excess = weighed.map((each) => excessOf(instance, each)).reduce((a, b) => algebra.max(a, b));
  // Errors of size 1 measure 2 scale. In a column that measures 1, an inner value is at most 2, and an edge's is
  // further by two of the outermost slope, which is at most 4 / scale.
  return { name: "slopes", spread: 2 * scale * (2 + 8 / scale), excess, inset: INSET, slopeScale: scale };
}

function excessOf({ algebra }: Instance, { row, ratios, layer }: Weighed): NodeId {
  const terms = row.terms.map(({ isSlope, coefficient }, at) => ({
    isAlike: isSlope === row.isSlope,
    node: algebra.multiply(algebra.number(OUTWARD * ratios[at]), coefficient),
  }));
  const alike = terms.flatMap(({ isAlike, node }) => (isAlike ? node : []));
  const others = terms.flatMap(({ isAlike, node }) => (isAlike ? [] : algebra.abs(node)));
  const excess = algebra.sum([magnitudesLessOne(algebra, alike), ...others]);
  if (!layer) return excess;
  const point = algebra.input(POINT);
  const fromTop = algebra.subtract(algebra.subtract(algebra.parameter(POINTS), algebra.number(1)), point);
  const isWithin = algebra.less(layer.side === "low" ? point : fromTop, algebra.number(layer.depth + 0.5));
  return algebra.select(isWithin, excess, algebra.number(-1));
}

function leastBy<Item>(items: readonly Item[], cost: (item: Item) => number): Item {
  const costs = items.map(cost);
  return items[Math.max(0, costs.indexOf(Math.min(...costs)))];
}

/** Growth widens a word at both ends. The logarithm mutes problems that no shape can help, and the stated one counts most. */
function costOf(growths: readonly number[]): number {
  const [stated, ...others] = growths.map((growth) => 8 * Math.log1p(growth / 4));
  return stated / 2 + others.reduce((sum, cost) => sum + cost / others.length, 0);
}

/** In doubles, at a few points and steps: for each sampled problem, the stated one first. */
function sampledGrowths(
  instance: Instance,
  steps: number,
  rows: readonly Row[],
): (weighed: readonly Weighed[]) => number[] {
  const { points } = instance.grid;
  const problems = parameterSets(instance.parameters, 1);
  const sitesOf = ({ terms }: Row) => {
    const roots = terms.map(({ coefficient }) => coefficient);
    const { nodes, idOf } = instance.algebra.extract(roots);
    const evaluate = evaluateInDoubles(nodes, roots.map(idOf));
    const along = (index: string, values: number[]) =>
      roots.some((root) => instance.algebra.dependsOn(root, index)) ? values : values.slice(0, 1);
    const places = along(POINT, [points >> 1, INSET, points >> 2, points - 1 - (points >> 2), points - 1 - INSET]);
    return problems.map((problem) =>
      along(STEP, [0, steps >> 1, steps - 1]).flatMap((step) =>
        places.map((point) => {
          const values = new Map([...problem, [STEP, step], [POINT, point], [POINTS, points], [STEPS, steps]]);
          const sizes = evaluate((leaf) => ("name" in leaf && values.get(leaf.name)) || 0).map(Math.abs);
          return {
            sizes,
            distance: places.length > 1 ? { low: point, high: points - 1 - point } : { low: 0, high: 0 },
          };
        }),
      ),
    );
  };
  const sites = new Map(rows.map((row) => [row, sitesOf(row)]));
  return (weighed) =>
    problems.map((_, problem) => {
      let gain = 1;
      for (const { row, ratios, layer } of weighed) {
        for (const { sizes, distance } of sites.get(row)?.[problem] ?? []) {
          if (layer && distance[layer.side] > layer.depth) continue;
          const total = sizes.reduce((sum, size, at) => sum + size * ratios[at], 0);
          gain = Math.max(gain, total);
        }
      }
      return steps * (gain - 1);
    });
}
