import type { Candidate, Candidates } from "./candidates.js";

/**
 * Sets each candidate's `seconds` to its time, or to a lower bound until its lanes are solved. It works in place, as a
 * returned number is allocated, millions of times in a plan.
 */
export type Pricing = (candidates: readonly Candidate[]) => void;

/** Covers the rounding of sums taken in different orders. */
const PRUNING_MARGIN = 1 + 1e-9;

/** From each stage to the end: a lower bound on the time, and the first candidate of the path that gives it. */
function boundsToEnd({ endingAt }: Candidates, price: Pricing): { seconds: Float64Array; via: Candidate[] } {
  const seconds = new Float64Array(endingAt.length + 1).fill(Infinity, 0, -1);
  const via = endingAt.map(([longest]) => longest);
  for (let last = endingAt.length - 1; last >= 0; last--) {
    price(endingAt[last]);
    for (const candidate of endingAt[last]) {
      const total = candidate.seconds + seconds[last + 1];
      if (total >= seconds[candidate.first]) continue;
      seconds[candidate.first] = total;
      via[candidate.first] = candidate;
    }
  }
  return { seconds, via };
}

/** A lower bound on the time of every partition, which solves no lanes. */
export const leastSeconds = (candidates: Candidates, price: Pricing) => boundsToEnd(candidates, price).seconds[0];

/**
 * The fastest partition at one size. A candidate's cost does not depend on the rest of the partition, so this is a
 * shortest path over the stages. Lanes are solved only for candidates whose bound leaves them a chance.
 */
export function fastestPath(candidates: Candidates, price: Pricing): Candidate[] {
  const { endingAt } = candidates;
  const toEnd = boundsToEnd(candidates, price);
  let achievable = 0;
  for (let stage = 0; stage < endingAt.length; stage = toEnd.via[stage].last + 1) {
    candidates.solve(toEnd.via[stage]);
    price([toEnd.via[stage]]);
    achievable += toEnd.via[stage].seconds;
  }

  const reached = new Float64Array(endingAt.length + 1).fill(Infinity, 1);
  const via: Candidate[] = [];
  for (const [last, ending] of endingAt.entries()) {
    for (;;) {
      let best = ending[0];
      let soonest = Infinity;
      for (const candidate of ending) {
        const seconds = reached[candidate.first] + candidate.seconds;
        if (seconds >= soonest) continue;
        best = candidate;
        soonest = seconds;
      }
      if (soonest + toEnd.seconds[last + 1] > achievable * PRUNING_MARGIN) break;
      if (best.design) {
        [via[last], reached[last + 1]] = [best, soonest];
        break;
      }
      candidates.solve(best);
      price([best]);
    }
  }

  const path: Candidate[] = [];
  for (let last = endingAt.length - 1; last >= 0; last = via[last].first - 1) path.unshift(via[last]);
  return path;
}
