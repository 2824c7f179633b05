import { pointAt } from "./doubles.js";
import type { BoxProblem, Innermost, Limits, Loop, Outer } from "./doubles-problem.js";

/* The 4-point Lobatto rule and its 7-point Kronrod extension (Gander and Gautschi, 2000), on [0, 1]. */
const [NEAR, FAR] = [Math.sqrt(1 / 5) / 2, Math.sqrt(2 / 3) / 2];
const SHARES = [0, 0.5 - FAR, 0.5 - NEAR, 0.5, 0.5 + NEAR, 0.5 + FAR, 1];
const KRONROD = [77, 432, 625, 672, 625, 432, 77].map((weight) => weight / 2940);
const LOBATTO = [1, 0, 5, 0, 5, 0, 1].map((weight) => weight / 12);
const MIDDLE = 3;

const MOST_PANELS = 4000;
/** Of a panel's own magnitude: what rounding alone may put between the two rules. */
const ROUNDING = 2 ** -46;

export interface Refinement {
  /** Where each axis is first cut, as shares from 0 to 1. */
  readonly cuts: readonly (readonly number[])[];
  /** For each integral. */
  readonly tolerances: readonly number[];
  /** Refining stops here, and what is under way is finished. */
  readonly mostPoints: number;
}

interface Refined {
  readonly integrals: number[];
  /** The estimated error that the limits on work left above the tolerances, as a multiple of them. */
  readonly excess: number;
  readonly points: number;
}

/** A value for each integral, and then the excess. */
type Terms = number[];

interface Panel {
  readonly limits: Limits;
  readonly terms: readonly Terms[];
  readonly sums: Terms;
  /** As a multiple of the tolerance. */
  readonly error: number;
}

/** Along each axis, halves the panel of most error. The rules include their ends, so a jump near one is seen. */
export function refineBox({ limits, integrand }: BoxProblem, { cuts, tolerances, mostPoints }: Refinement): Refined {
  const count = tolerances.length;
  const zeros: Terms = Array.from({ length: count + 1 }, () => 0);
  let points = 0;

  const integrate = (loop: Loop, axis: number, allowed: number): Terms => {
    const width = Math.abs(limits[axis][1] - limits[axis][0]);
    if (width === 0) return zeros;
    const termsAt = (x: number): Terms => {
      if (axis < limits.length - 1) {
        const inner = (loop as Outer)(x);
        return inner ? integrate(inner, axis + 1, allowed / (2 * width)) : zeros;
      }
      const terms = zeros.slice();
      (loop as Innermost)(x, terms);
      points++;
      return terms;
    };
    const edges = cuts[axis].map((share) => pointAt(limits[axis], share));
    const atEdges = edges.map(termsAt);
    const panels = edges
      .slice(1)
      .map((high, k) => panelOf([edges[k], high], atEdges[k], atEdges[k + 1], termsAt, tolerances));
    for (;;) {
      let [worst, error] = [0, 0];
      for (let k = 0; k < panels.length; k++) {
        error += panels[k].error;
        if (panels[k].error > panels[worst].error) worst = k;
      }
      if (!(error > allowed) || points >= mostPoints || panels.length >= MOST_PANELS) {
        const sums = zeros.slice();
        for (const panel of panels) for (let k = 0; k <= count; k++) sums[k] += panel.sums[k];
        sums[count] = Math.abs(sums[count]) + Math.max(0, error - allowed);
        return sums;
      }
      const { limits: ends, terms } = panels[worst];
      const middle = pointAt(ends, SHARES[MIDDLE]);
      panels[worst] = panelOf([ends[0], middle], terms[0], terms[MIDDLE], termsAt, tolerances);
      panels.push(panelOf([middle, ends[1]], terms[MIDDLE], terms[2 * MIDDLE], termsAt, tolerances));
    }
  };
  const sums = integrate(integrand, 0, 1);
  return { integrals: sums.slice(0, count), excess: sums[count], points };
}

function panelOf(
  limits: Limits,
  first: Terms,
  last: Terms,
  termsAt: (x: number) => Terms,
  tolerances: readonly number[],
): Panel {
  const [low, width] = [limits[0], limits[1] - limits[0]];
  const terms = [first];
  for (let point = 1; point < SHARES.length - 1; point++) terms.push(termsAt(low + SHARES[point] * width));
  terms.push(last);
  const sums = first.slice();
  let error = 0;
  for (let k = 0; k < sums.length; k++) {
    let fine = 0;
    let coarse = 0;
    for (let point = 0; point < SHARES.length; point++) {
      fine += KRONROD[point] * terms[point][k];
      coarse += LOBATTO[point] * terms[point][k];
    }
    sums[k] = fine * width;
    const gap = Math.abs(fine - coarse) - ROUNDING * Math.abs(fine);
    if (k < tolerances.length) error = Math.max(error, (gap * Math.abs(width)) / tolerances[k]);
  }
  return { limits, terms, sums, error };
}
