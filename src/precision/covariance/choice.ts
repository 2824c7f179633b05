import { leastHolding } from "../../numbers/bisection.js";
import type { Approximations, Method } from "./methods.js";
import { type Mixing, multipliersOf } from "./mixing.js";
import { type Fidelity, fidelityOf } from "./quantised.js";

export interface Fit extends Fidelity {
  readonly mixing: Mixing;
}

export interface Goal {
  readonly methods: readonly Method[];
  readonly mostMultipliers: number;
  /** With it, the fewest multipliers that reach it are sought; without, the least error. */
  readonly mse?: number;
  readonly width?: number;
}

/** Up to the second, a coefficient fits the narrow side of a DSP block. The third is tried only to reach an error. */
export const [LEAST_WIDTH, BLOCK_WIDTH, MOST_WIDTH] = [3, 18, 31];
/** Narrower coefficients are taken while they add at most these shares to the error, and to any element's variance. */
const [ERROR_SLACK, VARIANCE_SLACK] = [0.01, 0.005];

export function fitOf(approximations: Approximations, method: Method, multipliers: number, width: number): Fit {
  const mixing = approximations.mixing(method, multipliers, width);
  return { mixing, ...fidelityOf(mixing, approximations.covariance) };
}

/** Given that `passing` holds and `failing` does not. */
function leastFit(
  failing: number,
  passing: number,
  found: Fit,
  fitAt: (count: number) => Fit,
  holds: (fit: Fit) => boolean,
): Fit {
  const fits = new Map([[passing, found]]);
  const least = leastHolding(failing, passing, (count) => {
    const fit = fitAt(count);
    fits.set(count, fit);
    return holds(fit);
  });
  return fits.get(least) as Fit;
}

function fewestMultipliers(
  approximations: Approximations,
  method: Method,
  most: number,
  width: number,
  mse: number,
): Fit {
  const fitAt = (count: number) => fitOf(approximations, method, count, width);
  const [least] = approximations.rangeOf(method);
  for (let [failing, count] = [least - 1, least]; ; [failing, count] = [count, Math.min(most, 2 * count)]) {
    const fit = fitAt(count);
    if (fit.mse <= mse) return leastFit(failing, count, fit, fitAt, (each) => each.mse <= mse);
    if (count >= most) return fit;
  }
}

/** The best fit, which may miss the goal's error. Gives nothing where no method can work with so few multipliers. */
export function bestFit(approximations: Approximations, goal: Goal): Fit | undefined {
  const { mse } = goal;
  const meets = (fit: Fit) => mse !== undefined && fit.mse <= mse;
  const bestAt = (width: number) => {
    let best: Fit | undefined;
    for (const method of goal.methods) {
      const [least, useful] = approximations.rangeOf(method);
      const most = Math.min(
        goal.mostMultipliers,
        useful,
        best && meets(best) ? multipliersOf(best.mixing) - 1 : Infinity,
      );
      // The exact method wins where it fits. At two multipliers a column, the paper's cannot beat the same columns at one.
      if (most < least || (best && (method === "svd" || mse === undefined))) continue;
      const fit =
        mse === undefined
          ? fitOf(approximations, method, most, width)
          : fewestMultipliers(approximations, method, most, width, mse);
      if (!best || meets(fit) || (!meets(best) && fit.mse < best.mse)) best = fit;
    }
    return best;
  };
  const first = bestAt(goal.width ?? BLOCK_WIDTH);
  if (!first || goal.width) return first;
  const wide = mse === undefined || meets(first) ? first : (bestAt(MOST_WIDTH) ?? first);
  if (mse !== undefined && !meets(wide)) return wide;
  const { method, width } = wide.mixing;
  const isAsGood = (fit: Fit) =>
    fit.mse <= (mse ?? (1 + ERROR_SLACK) * wide.mse) &&
    fit.elementVarianceKept.every((share, end) => Math.abs(share - wide.elementVarianceKept[end]) <= VARIANCE_SLACK);
  return leastFit(
    LEAST_WIDTH - 1,
    width,
    wide,
    (bits) => fitOf(approximations, method, multipliersOf(wide.mixing), bits),
    isAsGood,
  );
}
