import type { NodeId } from "../../kernel/kernel.js";
import { Interval } from "../../numbers/interval.js";
import { Rational } from "../../numbers/rational.js";
import { largestOf } from "../../precision/extremes.js";
import type { Condition, Side } from "../../precision/host/task.js";
import { unlessRefused } from "../../spec/diagnostic.js";
import type { Instance } from "./instance.js";
import { columnNorms, maximumNorm, mostNegativeWeight, type Norm, trueGrowth, WAVE } from "./norms.js";
import { sampledProblems } from "./parameter-sets.js";
import { COLUMN, POINT, POINTS, type Rule, STEP, STEPS } from "./scheme.js";
import { slopeNorm } from "./slope-norm.js";

/* A growth here is steps × (gain - 1). Over all steps, an error grows by a factor of at most e^growth. */

const NEGLIGIBLE = 0.02;
/** What a problem may have beyond the stated one, where the host checks it. */
const ALLOWANCE = 0.125;
/** Worth a few bits, to spare the host its check. */
const WORTH_PROVING = Math.log(8);
/** Worth more, to spare a problem in range its refusal. */
const AFFORDABLE = 3 * WORTH_PROVING;
/** Beyond the equation's own growth, this much is an instability. */
const UNSTABLE = Math.log(64);
const MOST_GROWTH = 30;
/** Covers the rounding of the few doubles that combine the bounds. */
export const SAFETY = 1 + 2 ** -30;
const MORE_STEPS = [2, 16, 128];
const WAVES = new Interval(0, 2);

export interface Stability {
  readonly norm: Norm;
  /** Bounds the gain of one step, and its power and the sum of its powers over all steps. The power is at least 1. */
  readonly gain: number;
  readonly power: number;
  readonly sum: number;
  /** Absent where the bounds are proved for all parameters in range. */
  readonly condition?: Condition;
  /** The sampled problems that fail it. */
  readonly refused?: number;
}

/** The most that the last column is wrong by, where the first column and each step add an error of at most 1. */
export function amplificationOf({ norm, gain, power, sum }: Stability): number {
  // Under `slopes`, a given edge loses its last error as it takes a new one.
  const fromEdges = norm.name === "maximum" ? 0 : norm.name === "slopes" ? norm.spread : 2 * gain;
  return SAFETY * (power * norm.spread + sum * (norm.spread + fromEdges));
}

/** Bounds the gain of a step for columns in this range. Gives nothing where the stated problem is unstable. */
export function proveStability(instance: Instance, column: Interval): Stability | undefined {
  const growthOf = (excess: NodeId, norm: Norm) => {
    const { steps } = instance.grid;
    const domain = instance.domain(column, pointsOf(instance, norm), WAVES);
    const enough = (proved: number, met: number) =>
      steps * proved <= Math.max(0, steps * met) + NEGLIGIBLE || steps * met > MOST_GROWTH;
    return steps * largestOf(instance.algebra, excess, domain, enough);
  };
  const maximum = maximumNorm(instance);
  const own = trueGrowth(instance);
  const statedOwn = Math.max(0, growthOf(instance.stated(own), maximum));
  const under = (norm: Norm): Stability | undefined => {
    const stated = Math.max(0, growthOf(instance.stated(norm.excess), norm));
    if (!(stated <= Math.min(MOST_GROWTH, statedOwn + UNSTABLE))) return undefined;
    const everywhere = growthOf(instance.fixed(norm.excess), norm);
    if (everywhere <= stated + WORTH_PROVING) return bounded(instance, norm, everywhere);
    const anyOwn = norm === maximum ? growthOf(instance.fixed(own), norm) : 0;
    const isAffordable = (growth: number) => growth <= stated + AFFORDABLE;
    const sampled = sampledProblems(instance).map((values) => {
      const growthWith = (factor: number) => {
        const steps = Rational.fromNumber(factor * instance.grid.steps);
        const excess = instance.algebra.withValues(norm.excess, new Map([...values, [STEPS, steps]]));
        return factor * growthOf(instance.fixed(excess), norm);
      };
      const growth = growthWith(1);
      // An instability goes with more steps, and is worth no bits.
      return { growth, isLasting: growth > stated && isAffordable(growth) && growthWith(2) > growth / 4 };
    });
    const lasting = sampled.flatMap(({ growth, isLasting }) => (isLasting ? growth : []));
    const allowed = Math.max(stated, isAffordable(anyOwn) ? anyOwn : 0, ...lasting) + ALLOWANCE;
    if (everywhere <= allowed) return bounded(instance, norm, everywhere);
    return {
      ...bounded(instance, norm, allowed),
      condition: stabilityCondition(instance, norm, column, allowed),
      refused: sampled.filter(({ growth }) => growth > allowed).length,
    };
  };
  const first = under(maximum);
  if (first && first.power <= 2) return first;
  // A weight that is moved past an edge may have no value there.
  const norms = [...columnNorms(instance), unlessRefused(() => slopeNorm(instance))];
  const others = norms.map((norm) => norm && unlessRefused(() => under(norm)));
  return [first, ...others]
    .filter((each) => each !== undefined)
    .sort((a, b) => (a.refused ?? 0) - (b.refused ?? 0) || amplificationOf(a) - amplificationOf(b))
    .at(0);
}

const pointsOf = ({ grid }: Instance, { inset }: Pick<Norm, "inset"> = { inset: 1 }) =>
  new Interval(inset, grid.points - 1 - inset);

function bounded({ grid: { steps } }: Instance, norm: Norm, growth: number): Stability {
  const excess = growth / steps + 2 ** -50;
  const sum = excess > 0 ? Math.expm1(steps * excess) / excess : Math.min(steps, 1 / Math.abs(excess));
  return { norm, gain: 1 + excess, power: SAFETY * Math.exp(Math.max(0, steps * excess)), sum: SAFETY * sum };
}

function stabilityCondition(instance: Instance, norm: Norm, column: Interval, growth = ALLOWANCE): Condition {
  const { algebra } = instance;
  const margin = algebra.subtract(algebra.number(growth), algebra.multiply(algebra.parameter(STEPS), norm.excess));
  return conditionOn(
    instance,
    margin,
    column,
    "the scheme is unstable, or enlarges errors more than the proof allows",
    norm,
  );
}

/** A problem that meets any of these is stable. */
export const weakestConditions = (instance: Instance, column: Interval, growth = ALLOWANCE): Condition[] =>
  [...columnNorms(instance).filter(({ name }) => name === "least-squares"), maximumNorm(instance)].map((norm) =>
    stabilityCondition(instance, norm, column, growth),
  );

/** Whether the stated problem gives this rule a negative weight that tells over all the steps. */
export function hasNegativeWeight(instance: Instance, { node }: Rule, column: Interval): boolean {
  const negative = instance.stated(mostNegativeWeight(instance, [node]));
  return instance.grid.steps * largestOf(instance.algebra, negative, instance.domain(column)) > 1;
}

/** That a scheme with an extrapolated edge is stable. The other measures cannot show it. */
export function slopeConditions(instance: Instance, column: Interval): Condition[] {
  const isExtrapolated = instance.rules.slice(1).some((edge) => hasNegativeWeight(instance, edge, column));
  const norm = isExtrapolated && unlessRefused(() => slopeNorm(instance));
  return norm ? [stabilityCondition(instance, norm, column, AFFORDABLE)] : [];
}

/** For advice, where the stated problem is unstable. The later ones leave room for growth that no step removes. */
export function* conditionsToAdvise(instance: Instance, column: Interval): Generator<Condition> {
  yield* weakestConditions(instance, column);
  const own = largestOf(instance.algebra, instance.stated(trueGrowth(instance)), instance.domain(column));
  const growth = Math.min(MOST_GROWTH, Math.max(0, instance.grid.steps * own)) + UNSTABLE / 2;
  if (growth > MOST_GROWTH) return;
  yield* weakestConditions(instance, column, growth);
  for (const factor of MORE_STEPS) {
    const norm = unlessRefused(() => slopeNorm(instance, factor * instance.grid.steps));
    if (norm) yield stabilityCondition(instance, norm, column, growth);
  }
}

/** That no weight is negative for columns in this range: `true` where that holds for all parameters. */
export function proveMonotone(instance: Instance, column: Interval): true | { holds: boolean; condition: Condition } {
  const negative = mostNegativeWeight(instance);
  const isProved = (node: NodeId) =>
    largestOf(instance.algebra, node, instance.domain(column), (proved, met) => proved <= 0 || met > 0) <= 0;
  if (isProved(instance.fixed(negative))) return true;
  const failure = "a point has a negative weight, for which the column's range is not proved";
  const condition = conditionOn(instance, instance.algebra.negate(negative), column, failure);
  return { holds: isProved(instance.stated(negative)), condition };
}

function conditionOn(instance: Instance, margin: NodeId, column: Interval, failure: string, norm?: Norm): Condition {
  const { algebra } = instance;
  const before = (setting: string, count: number) =>
    algebra.subtract(algebra.parameter(setting), algebra.number(count));
  const edge = pointsOf(instance, norm).lo;
  const ends: Record<string, readonly NodeId[]> = {
    [POINT]: [algebra.number(edge), before(POINTS, 1 + edge)],
    [STEP]: [algebra.number(0), before(STEPS, 1)],
    [COLUMN]: [algebra.number(column.lo), algebra.number(column.hi)],
    [WAVE]: [algebra.number(WAVES.lo), algebra.number(WAVES.hi)],
  };
  const over = algebra.leavesOf(margin).flatMap((id): Side[] => {
    const leaf = algebra.leaf(id);
    if (leaf.op !== "input") return [];
    const [low, high] = ends[leaf.name];
    return [{ name: leaf.name, offset: leaf.offset, low, high, isWhole: leaf.name === POINT || leaf.name === STEP }];
  });
  return { margin, over, failure, raise: { setting: STEPS, key: "grid.steps" }, span: instance.rules[0].span };
}
