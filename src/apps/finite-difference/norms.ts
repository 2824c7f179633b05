import type { Algebra } from "../../kernel/algebra.js";
import type { NodeId } from "../../kernel/kernel.js";
import { cancelled, groupBy } from "../../kernel/polynomial.js";
import { isSmooth, slopeOf, worstPiece } from "../../kernel/slopes.js";
import type { Instance } from "./instance.js";
import { COLUMN, POINT } from "./scheme.js";

/** An input of the least-squares gain: 1 - cos θ, for the wave of θ radians a point. No parameter has this name. */
export const WAVE = "wave number";

/** A measure of a column of errors, and how much one step can enlarge it. */
export interface Norm {
  readonly name: "maximum" | "least-squares" | "sum" | "slopes";
  /** The most that a column of errors of size 1 can measure. No single error is larger than the measure. */
  readonly spread: number;
  /** A formula whose largest value bounds the gain of a step, less 1. */
  readonly excess: NodeId;
  /** `j` in that formula keeps this far from the edges. */
  readonly inset: number;
  /** What the slopes between points are multiplied by, where they are measured too. */
  readonly slopeScale?: number;
}

/** The weights are the slopes of a rule, by the offset of each tap. */
export function weightsOf({ algebra }: Instance, piece: NodeId): Map<number, NodeId> {
  return new Map(
    algebra.leavesNamed(piece, COLUMN).map((tap) => [offsetOf(algebra, tap), slopeOf(algebra, piece, tap)]),
  );
}

function offsetOf(algebra: Algebra, tap: NodeId): number {
  const leaf = algebra.leaf(tap);
  return leaf.op === "input" ? leaf.offset : 0;
}

export const reachOf = (instance: Instance, rule: NodeId): number =>
  Math.max(0, ...instance.tapsOf(rule).map((tap) => Math.abs(offsetOf(instance.algebra, tap))));

export const isLinear = (instance: Instance, piece: NodeId): boolean =>
  [...weightsOf(instance, piece).values()].every((weight) => !instance.algebra.dependsOn(weight, COLUMN));

const sumLessOne = (algebra: Algebra, weights: readonly NodeId[]) =>
  cancelled(algebra, algebra.subtract(algebra.sum(weights), algebra.number(1)));

/** Σ|w| - 1, written so that it is exactly the cancelled sum wherever the weights are shown not to be negative. */
export function magnitudesLessOne(algebra: Algebra, weights: readonly NodeId[]): NodeId {
  const negativeParts = weights.map((weight) => algebra.max(algebra.negate(weight), algebra.number(0)));
  return algebra.add(sumLessOne(algebra, weights), algebra.multiply(algebra.number(2), algebra.sum(negativeParts)));
}

function worstOfRules(instance: Instance, rules: readonly NodeId[], measure: (weights: NodeId[]) => NodeId): NodeId {
  const { algebra } = instance;
  const ofPiece = (piece: NodeId) => measure([...weightsOf(instance, piece).values()]);
  return rules
    .map((rule) => worstPiece(algebra, rule, instance.tapsOf(rule), ofPiece))
    .reduce((a, b) => algebra.max(a, b));
}

const allRules = ({ rules }: Instance) => rules.map(({ node }) => node);

/** The largest error. It suits every scheme whose weights are not negative, or only slightly. */
export function maximumNorm(instance: Instance): Norm {
  const excess = worstOfRules(instance, allRules(instance), (weights) => magnitudesLessOne(instance.algebra, weights));
  return { name: "maximum", spread: 1, excess, inset: 1 };
}

/** Σw - 1: the growth that the equation itself has, as opposed to an instability. */
export const trueGrowth = (instance: Instance): NodeId =>
  worstOfRules(instance, allRules(instance), (weights) => sumLessOne(instance.algebra, weights));

/** Above zero only where some weight is negative. */
export function mostNegativeWeight(instance: Instance, rules = allRules(instance)): NodeId {
  const { algebra } = instance;
  return worstOfRules(instance, rules, (weights) =>
    weights.reduce((most, weight) => algebra.max(most, algebra.negate(weight)), algebra.number(0)),
  );
}

/** The norms that weigh the whole column. They need one smooth stencil, and edges that are given. */
export function columnNorms(instance: Instance): Norm[] {
  const { algebra, rules, grid } = instance;
  if (rules.slice(1).some(({ node }) => instance.tapsOf(node).length > 0)) return [];
  const stencil = withoutObstacles(instance, rules[0].node);
  if (!isSmooth(algebra, stencil, instance.tapsOf(stencil))) return [];
  const weights = weightsOf(instance, stencil);
  const shifted = [...weights].map(([offset, weight]) => movedBy(algebra, weight, -offset));
  const sum: Norm = { name: "sum", spread: grid.points, excess: magnitudesLessOne(algebra, shifted), inset: 0 };
  if (!isLinear(instance, stencil)) return [sum];
  const varies = [...weights.values()].some((weight) => algebra.dependsOn(weight, POINT));
  const spread = Math.sqrt(grid.points) * (1 + 2 ** -50);
  const excess = (varies ? gramExcess : symbolExcess)(algebra, weights);
  return [{ name: "least-squares", spread, excess, inset: 1 }, sum];
}

/** `max(payoff, x)` moves no further than x does, so only x counts. */
function withoutObstacles(instance: Instance, rule: NodeId): NodeId {
  const node = instance.algebra.node(rule);
  if (node.op !== "min" && node.op !== "max") return rule;
  const reading = [node.left, node.right].filter((side) => instance.tapsOf(side).length > 0);
  return reading.length === 1 ? withoutObstacles(instance, reading[0]) : rule;
}

function movedBy(algebra: Algebra, root: NodeId, points: number): NodeId {
  return algebra.substitute(root, (id) => {
    const node = algebra.node(id);
    if (node.op !== "input") return undefined;
    if (node.name === POINT) return algebra.add(id, algebra.number(points));
    return node.name === COLUMN ? algebra.input(COLUMN, node.offset + points) : undefined;
  });
}

/**
 * For weights that vary. The squared gain of a step A is an eigenvalue of A Aᵀ, and so at most a row's sum in magnitude
 * (Gershgorin). A central difference of the drift cancels there, however weak the diffusion is.
 */
function gramExcess(algebra: Algebra, weights: ReadonlyMap<number, NodeId>): NodeId {
  const products = [...weights].flatMap(([a, own]) =>
    [...weights].map(([b, other]) => ({ apart: a - b, node: algebra.multiply(own, movedBy(algebra, other, a - b)) })),
  );
  const row = groupBy(products, ({ apart }) => `${apart}`).map((each) =>
    cancelled(algebra, algebra.sum(each.map(({ node }) => node))),
  );
  return algebra.multiply(algebra.number(0.5), magnitudesLessOne(algebra, row));
}

/**
 * Von Neumann's analysis: the gain of the wave θ is |g|, where |g|² = Σ w[a] w[b] cos((a - b) θ), and |g| - 1 is at
 * most (|g|² - 1) / 2. As a polynomial in `WAVE`, the terms that cancel for long waves cancel exactly.
 */
function symbolExcess(algebra: Algebra, weights: ReadonlyMap<number, NodeId>): NodeId {
  const span = Math.max(0, ...weights.keys()) - Math.min(0, ...weights.keys());
  const cosines = [[1], [1, -1]];
  for (let m = 2; m <= span; m++) {
    const [last, before] = [cosines[m - 1], cosines[m - 2]];
    cosines.push([...last, 0].map((value, power) => 2 * (value - (last[power - 1] ?? 0)) - (before[power] ?? 0)));
  }
  const coefficientOf = (power: number) => {
    const terms = [...weights].flatMap(([a, left]) =>
      [...weights].map(([b, right]) =>
        algebra.product([algebra.number((cosines[Math.abs(a - b)][power] ?? 0) / 2), left, right]),
      ),
    );
    return cancelled(algebra, algebra.sum([...terms, algebra.number(power === 0 ? -0.5 : 0)]));
  };
  let polynomial = algebra.number(0);
  for (let power = span; power >= 0; power--)
    polynomial = algebra.add(coefficientOf(power), algebra.multiply(algebra.input(WAVE), polynomial));
  return polynomial;
}
