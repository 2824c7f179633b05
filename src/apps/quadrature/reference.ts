import { gainsAt, recurse, type UnitGrid } from "./doubles.js";
import {
  type BoxProblem,
  type DoublesProblem,
  type DoublesSample,
  problemsOf,
  type RecursionProblem,
} from "./doubles-problem.js";
import type { DoublesProgram } from "./doubles-program.js";
import { narrowPeaks } from "./peaks.js";
import { refineBox } from "./reference-box.js";

export interface Reference {
  readonly values: number[];
  /** How far each value may be off: an estimate from refinements that differ, and no bound. */
  readonly doubts: number[];
  /** Before `value`. */
  readonly integrals: number[];
  /** The least and the greatest of zero and a recursion's values at the dates before the last. */
  readonly reached?: readonly [number, number];
}

/** The doubt that is aimed at, as a share of `rms`. */
const DOUBT_SHARE = 1 / 50;
/** Evaluations of the integrand for one sample: some seconds' work. */
const MOST_POINTS = 60e6;

/** Along each axis, in boxes of one to four dimensions. */
const FIRST_PANELS = [64, 10, 3, 2];
const GOLDEN_SHARE = (3 - Math.sqrt(5)) / 2;
const MOST_ATTEMPTS = 4;
const TIGHTENING = 8;

/** The 6-point Gauss-Legendre rule on [-1, 1], which is even. */
const GAUSS = [
  { point: 0.2386191860831969, weight: 0.467913934572691 },
  { point: 0.6612093864662645, weight: 0.3607615730481386 },
  { point: 0.932469514203152, weight: 0.1713244923791704 },
].flatMap(({ point, weight }) => [-point, point].map((each) => ({ point: each, weight })));
const [FIRST_GAUSS_PANELS, MOST_GAUSS_PANELS] = [8, 2 ** 14];

/** The true outputs. A doubt above `DOUBT_SHARE` of `rms` means that they did not settle within the limit on work. */
export function referenceOf(program: DoublesProgram, mostPoints = MOST_POINTS): (sample: DoublesSample) => Reference {
  const problemOf = problemsOf(program);
  const aims = program.outputs.map(({ rms }) => rms * DOUBT_SHARE);
  return (sample) => {
    const problem = problemOf(sample);
    return "dates" in problem ? settleRecursion(problem, aims[0], mostPoints) : settleBox(problem, aims, mostPoints);
  };
}

/** Two adaptive refinements, whose panels share no edge but the limits and a narrow peak. */
function settleBox(problem: DoublesProblem & BoxProblem, aims: readonly number[], mostPoints: number): Reference {
  const panels = FIRST_PANELS[problem.limits.length - 1];
  const edges = Array.from({ length: panels + 1 }, (_, k) => k / panels);
  let { integrals, points } = refineBox(problem, {
    cuts: problem.limits.map(() => edges),
    tolerances: aims,
    mostPoints: 0,
  });
  const peaks = narrowPeaks(problem, aims.length);
  const [even, shifted] = [edges, [0, ...edges.slice(1).map((share) => share - GOLDEN_SHARE / panels), 1]].map((cuts) =>
    peaks.map((atPeaks) => [...cuts, ...atPeaks].sort((a, b) => a - b)),
  );
  let best: { reference: Reference; shortfall: number } | undefined;
  for (let attempt = 0; ; attempt++) {
    const gains = gainsAt(problem, integrals);
    const tolerances = aims.map((aim, k) => aim / (gains[k] || 1) / TIGHTENING ** attempt);
    const [first, second] = [even, shifted].map((cuts) =>
      refineBox(problem, { cuts, tolerances, mostPoints: (mostPoints - points) / 2 }),
    );
    points += first.points + second.points;
    integrals = second.integrals;
    const [values, others, slopes] = [
      problem.outputsOf(integrals),
      problem.outputsOf(first.integrals),
      gainsAt(problem, integrals),
    ];
    const doubts = values.map((value, k) => Math.abs(value - others[k]) + second.excess * tolerances[k] * slopes[k]);
    const shortfall = Math.max(...doubts.map((doubt, k) => doubt / aims[k]));
    if (!best || shortfall < best.shortfall) best = { reference: { values, doubts, integrals }, shortfall };
    if (shortfall <= 1 || attempt + 1 === MOST_ATTEMPTS || points >= mostPoints / 2) return best.reference;
  }
}

/** Grids that double until three in a row agree, since across a kink two may do so by chance. */
function settleRecursion(problem: DoublesProblem & RecursionProblem, aim: number, mostPoints: number): Reference {
  const found: number[] = [];
  for (let panels = FIRST_GAUSS_PANELS; ; panels *= 2) {
    let [least, most] = [0, 0];
    const see = (values: Float64Array) => {
      for (const value of values) [least, most] = [Math.min(least, value), Math.max(most, value)];
    };
    const integrals = [recurse(problem, gaussGrid(panels), see)];
    const values = problem.outputsOf(integrals);
    if (found.unshift(values[0]) < 3) continue;
    const doubt = Math.max(Math.abs(found[0] - found[1]), Math.abs(found[0] - found[2]));
    const nextPoints = (problem.dates - 1) * (2 * panels * GAUSS.length) ** 2;
    if (doubt <= aim || nextPoints > mostPoints || panels >= MOST_GAUSS_PANELS)
      return { values, doubts: [doubt], integrals, reached: [least, most] };
  }
}

function gaussGrid(panels: number): UnitGrid {
  const nodes = Array.from({ length: panels }, (_, panel) => GAUSS.map((node) => ({ ...node, panel }))).flat();
  return {
    points: Float64Array.from(nodes, ({ panel, point }) => (panel + (1 + point) / 2) / panels),
    weights: Float64Array.from(nodes, ({ weight }) => weight / (2 * panels)),
  };
}
