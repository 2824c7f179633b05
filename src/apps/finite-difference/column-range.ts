import type { NodeId } from "../../kernel/kernel.js";
import { cancelled } from "../../kernel/polynomial.js";
import { gainOf, piecesOf } from "../../kernel/slopes.js";
import { Interval } from "../../numbers/interval.js";
import { largestOf, rangeOf } from "../../precision/extremes.js";
import { infeasible, unlessRefused } from "../../spec/diagnostic.js";
import type { Instance } from "./instance.js";
import { isLinear } from "./norms.js";
import { COLUMN, POINT, STEP } from "./scheme.js";
import { SAFETY, type Stability } from "./stability.js";

/* Proved ranges of the exact column, over all points, steps and parameters. */

/** A monotone scheme is followed in this many blocks of steps. */
const BLOCKS = 64;
const MOST_WIDENINGS = 12;

/** The smooth pieces of every rule, with the grid's size fixed. */
function piecesOfRules(instance: Instance) {
  return instance.rules.flatMap(({ name, node }) => {
    const rule = instance.fixed(node);
    const pieces = piecesOf(instance.algebra, rule, instance.tapsOf(rule));
    return pieces.map((piece) => ({ piece, isEdge: name !== "update", taps: instance.tapsOf(piece) }));
  });
}

export const isPiecewiseLinear = (instance: Instance): boolean =>
  piecesOfRules(instance).every(({ piece }) => isLinear(instance, piece));

const rangeWithout = (instance: Instance, node: NodeId, points = instance.interior) =>
  rangeOf(instance.algebra, node, instance.domain(Interval.ZERO, points));

export const initialRange = (instance: Instance): Interval =>
  rangeWithout(instance, instance.fixed(instance.initial.node), instance.allPoints);

/** Each piece is its weights times the column, plus its value on a column of zeros. */
export function linearRange(instance: Instance, stability: Stability): Interval {
  const { norm, gain, power, sum } = stability;
  if (norm.slopeScale) return rangeBySlopes(instance, stability, norm.slopeScale);
  const sizes = piecesOfRules(instance).map(({ piece, isEdge, taps }) => ({
    size: rangeWithout(instance, instance.atUniform(piece, instance.algebra.number(0))).magnitude,
    // In the maximum norm, a value that reads no neighbour is as good as a fresh start.
    isStart: norm.name === "maximum" ? taps.length === 0 : isEdge,
  }));
  const largest = (isStart: boolean) =>
    Math.max(0, ...sizes.filter((each) => each.isStart === isStart).map(({ size }) => size));
  const start = Math.max(initialRange(instance).magnitude, largest(true));
  const fromEdges = norm.name === "maximum" ? 0 : 2 * gain * start;
  return Interval.within(SAFETY * (power * norm.spread * start + sum * (norm.spread * largest(false) + fromEdges)));
}

/** The most that a formula of this size changes from one step, or one point, to the next. */
function changeOf(instance: Instance, node: NodeId, index: string, size: number): number {
  const { algebra, allPoints } = instance;
  const steepest = () =>
    largestOf(algebra, gainOf(algebra, node, [algebra.input(index)]), instance.continuousIn(index, allPoints));
  return Math.min(2 * size, unlessRefused(steepest) ?? Infinity);
}

/** A smooth first column measures far less than errors of its size. A given edge counts by its changes. */
function rangeBySlopes(instance: Instance, { norm, power, sum }: Stability, slopeScale: number): Interval {
  const { algebra, rules, grid } = instance;
  const initial = instance.fixed(instance.initial.node);
  const at = (node: NodeId, index: string, value: number) =>
    algebra.substitute(node, (id) => (id === algebra.input(index) ? algebra.number(value) : undefined));
  const sources = rules.map(({ name, node }) => {
    const source = instance.atUniform(instance.fixed(node), algebra.number(0));
    const size = rangeWithout(instance, source).magnitude;
    if (name === "update" || instance.tapsOf(node).length > 0) return { first: 0, later: size };
    const jump = algebra.subtract(at(source, STEP, 0), at(initial, POINT, name === "low" ? 0 : grid.points - 1));
    return { first: rangeWithout(instance, jump).magnitude, later: changeOf(instance, source, STEP, size) };
  });
  const size = initialRange(instance).magnitude;
  const start = Math.max(size / slopeScale, changeOf(instance, initial, POINT, size)) / 2;
  const largest = (key: "first" | "later") => Math.max(...sources.map((each) => each[key]));
  return Interval.within(SAFETY * norm.spread * (power * (start + largest("first")) + sum * largest("later")));
}

/** Holds if no weight is negative in the range given: the column then stays between two uniform ones. */
export function monotoneRange(instance: Instance): Interval {
  const { algebra, grid } = instance;
  const pieces = piecesOfRules(instance);
  const level = algebra.input(COLUMN);
  const driftOf = (rule: NodeId) => cancelled(algebra, algebra.subtract(instance.atUniform(rule, level), level));
  // Either set bounds a step. Terms cancel within a piece, but only a whole rule shows what a clamp does.
  const pieceDrifts = pieces.filter(({ taps }) => taps.length > 0).map(({ piece }) => driftOf(piece));
  const ruleDrifts = instance.rules.map(({ node }) => driftOf(instance.fixed(node)));
  const hasForks = pieces.length > instance.rules.length;
  const reachesPastEdge = instance.tapsOf(instance.rules[0].node).some((tap) => {
    const leaf = algebra.leaf(tap);
    return leaf.op === "input" && Math.abs(leaf.offset) > 1;
  });
  const start = pieces
    .filter(({ taps }) => taps.length === 0)
    .map(({ piece }) => rangeWithout(instance, piece))
    .concat(reachesPastEdge ? Interval.ZERO : [])
    .reduce((a, b) => a.hull(b), initialRange(instance));

  const blockSteps = Math.ceil(grid.steps / BLOCKS);
  /** `sign` turns the lower end into an upper one. */
  const follow = (sign: number, from: number): number => {
    const moveWithin = (low: number, high: number) => {
      const levels = new Interval(low, high).scale(sign);
      const rateOf = (drifts: readonly NodeId[]) =>
        Math.max(0, ...drifts.map((drift) => rangeOf(algebra, drift, instance.domain(levels)).scale(sign).hi));
      const ofPieces = rateOf(pieceDrifts);
      const ofRules = hasForks && ofPieces > 0 ? unlessRefused(() => rateOf(ruleDrifts)) : undefined;
      return Interval.point(Math.min(ofPieces, ofRules ?? Infinity))
        .scale(blockSteps)
        .add(Interval.point(low)).hi;
    };
    let end = from;
    for (let taken = 0; taken < grid.steps; taken += blockSteps) {
      let next = moveWithin(end, end);
      if (next === end) break;
      for (let widenings = 0; ; widenings++) {
        const guess = next + (next - end) / 4 + Math.abs(next) * 2 ** -45;
        if (widenings > MOST_WIDENINGS || !(Math.abs(guess) < 2 ** 100)) throw unbounded(instance);
        next = moveWithin(end, guess);
        if (next <= guess) break;
      }
      end = next;
    }
    return end;
  };
  return new Interval(0 - follow(-1, -start.lo), follow(1, start.hi));
}

const unbounded = ({ rules }: Instance) =>
  infeasible("the values of this non-linear scheme cannot be shown to stay bounded", {
    span: rules[0].span,
    help: "shorten the time, narrow the parameters or the initial values, or clamp `u` where it is read with `min` and `max`",
  });
