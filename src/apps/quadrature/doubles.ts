import { cellBitsOf } from "../../emit/sums/points.js";
import type { SumRule } from "../../emit/sums/sum-engine.js";
import { sobolColumn } from "../../operators/sequences/sobol.js";
import {
  type BoxProblem,
  type DoublesProblem,
  type DoublesSample,
  type Innermost,
  type Limits,
  type Loop,
  type Outer,
  problemsOf,
  type RecursionProblem,
} from "./doubles-problem.js";
import type { DoublesProgram } from "./doubles-program.js";

/** A rule on [0, 1]. Its weights sum to 1. */
export interface UnitGrid {
  readonly points: Float64Array;
  readonly weights: Float64Array;
}

/** Of an integral, for a difference quotient. */
const RELATIVE_STEP = 1e-6;

/** The outputs by the hardware's rule and grids, in double precision. Where a box's limits cross, its sign changes. */
export function ruleInDoubles(program: DoublesProgram): (sample: DoublesSample, density: number) => number[] {
  const problemOf = problemsOf(program);
  return (sample, density) => {
    const problem = problemOf(sample);
    if (program.rule === "sobol") {
      if ("dates" in problem) throw new RangeError("Sobol's rule has no recursion");
      return problem.outputsOf(sumSobol(problem, density, program.outputs.length));
    }
    const grid = evenGrid(program.rule, density);
    return problem.outputsOf(
      "dates" in problem ? [recurse(problem, grid)] : sumBox(problem, grid, program.outputs.length),
    );
  };
}

/** |d value / d integral| for each output, at its integral. */
export function outputGain(program: DoublesProgram): (sample: DoublesSample, integrals: readonly number[]) => number[] {
  const problemOf = problemsOf(program);
  return (sample, integrals) => gainsAt(problemOf(sample), integrals);
}

/** The steeper of the two sides on which the value is finite. */
export function gainsAt({ values }: DoublesProblem, integrals: readonly number[]): number[] {
  return values.map((valueAt, index) => {
    const at = integrals[index];
    const step = RELATIVE_STEP * (Math.abs(at) || 1);
    const slopes = [at - step, at + step].map((near) => Math.abs((valueAt(near) - valueAt(at)) / (near - at)));
    return Math.max(0, ...slopes.filter(Number.isFinite));
  });
}

/** Exactly the limits at 0 and 1, beyond which an integrand may have no value. */
export const pointAt = ([low, high]: Limits, share: number): number =>
  share === 1 ? high : low + share * (high - low);

function evenGrid(rule: SumRule, density: number): UnitGrid {
  const isSimpson = rule === "simpson";
  if (!(density >= 1) || density % (isSimpson ? 2 : 1) !== 0)
    throw new RangeError(`the ${rule} rule has no density ${density}`);
  const weightAt = (k: number) => (k === 0 || k === density ? 1 : isSimpson && k % 2 === 1 ? 4 : 2);
  return {
    points: Float64Array.from({ length: density + 1 }, (_, k) => k / density),
    weights: Float64Array.from({ length: density + 1 }, (_, k) => weightAt(k) / (density * (isSimpson ? 3 : 2))),
  };
}

function sumBox({ limits, integrand }: BoxProblem, { points, weights }: UnitGrid, outputs: number): number[] {
  const axes = limits.map((ends) => points.map((share) => pointAt(ends, share)));
  // Each axis sums into its own row, and reads the next.
  const rows = Array.from({ length: limits.length + 1 }, () => new Array<number>(outputs).fill(0));
  const sum = (loop: Loop, axis: number): void => {
    const [xs, sums, terms] = [axes[axis], rows[axis].fill(0), rows[axis + 1]];
    for (let k = 0; k < xs.length; k++) {
      if (axis === axes.length - 1) (loop as Innermost)(xs[k], terms);
      else {
        const inner = (loop as Outer)(xs[k]);
        if (!inner) continue;
        sum(inner, axis + 1);
      }
      for (let output = 0; output < outputs; output++) sums[output] += weights[k] * terms[output];
    }
  };
  sum(integrand, 0);
  return rows[0].map((mean) => limits.reduce((product, [low, high]) => product * (high - low), mean));
}

/** Equal weights, at the centres of the cells of the first `count` points. */
function sumSobol({ limits, integrand }: BoxProblem, count: number, outputs: number): number[] {
  const bits = cellBitsOf(count);
  const cells = limits.map((_, axis) => sobolColumn(axis, count, bits));
  const at = (axis: number, point: number) => pointAt(limits[axis], (cells[axis][point] + 0.5) / 2 ** bits);
  const [sums, terms] = [new Array<number>(outputs).fill(0), new Array<number>(outputs).fill(0)];
  const last = limits.length - 1;
  for (let point = 0; point < count; point++) {
    let loop: Loop | undefined = integrand;
    for (let axis = 0; loop && axis < last; axis++) loop = (loop as Outer)(at(axis, point));
    if (!loop) continue;
    (loop as Innermost)(at(last, point), terms);
    for (let output = 0; output < outputs; output++) sums[output] += terms[output];
  }
  return sums.map((sum) => limits.reduce((product, [low, high]) => product * (high - low), sum / count));
}

/** The integral of a recursion, with `grid` between each date's limits. `onValues` sees those of each date in between. */
export function recurse(
  problem: RecursionProblem,
  { points, weights }: UnitGrid,
  onValues?: (values: Float64Array) => void,
): number {
  const pointsAt = (date: number) => {
    if (date === 0) return Float64Array.of(problem.start);
    const { limits } = problem.at(date);
    return limits[0] < limits[1] ? points.map((share) => pointAt(limits, share)) : new Float64Array();
  };
  const terms = [0];
  let ys = pointsAt(problem.dates);
  let later = ys.map((y) => problem.terminal(y));
  for (let date = problem.dates; date >= 1; date--) {
    const { limits, integrand } = problem.at(date);
    const xs = pointsAt(date - 1);
    const values = new Float64Array(xs.length);
    for (let j = 0; j < xs.length; j++) {
      const inner = integrand(xs[j]);
      if (!inner || ys.length === 0) continue;
      let sum = 0;
      for (let k = 0; k < ys.length; k++) {
        inner(ys[k], terms, later[k]);
        sum += weights[k] * terms[0];
      }
      values[j] = sum * (limits[1] - limits[0]);
    }
    if (date > 1) onValues?.(values);
    [ys, later] = [xs, values];
  }
  return later[0];
}
