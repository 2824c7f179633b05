import { cyclesPerItem, type LaneProblem, slowestLanes } from "./lane-problem.js";
import { type Amounts, addScaled, cheapestLanes, dot, roomLeft, timesFitting } from "./relaxation.js";

/** A lane problem with the resource prices of its continuous relaxation. */
export interface PricedProblem extends LaneProblem {
  readonly prices: Amounts;
}

/** A gain smaller than this share is rounding noise. */
export const NOISE = 1e-12;

/** Sums from each index to the end, and a last zero. */
function suffixSums(values: readonly number[]): number[] {
  const sums = [...values, 0];
  for (let at = values.length - 1; at >= 0; at--) sums[at] += sums[at + 1];
  return sums;
}

/** Depth-first search for lanes faster than `start`, dearest variable first, outwards from the relaxation's choice. */
export function branchAndBound(
  { variables, terms, room, prices }: PricedProblem,
  start: readonly number[],
  nodeLimit: number,
): { lanes: number[]; optimal: boolean } {
  const order = variables
    .map((variable, index) => {
      const price = dot(prices, variable.cost);
      const { weight, cost, maxLanes } = variable;
      const sharedTerms: number[] = [];
      return { index, weight, cost, maxLanes, price, ideal: cheapestLanes(variable, price), sharedTerms };
    })
    .sort((a, b) => b.price - a.price);
  const depthOf: number[] = [];
  for (const [depth, { index }] of order.entries()) depthOf[index] = depth;
  for (const [at, term] of terms.entries()) {
    if (term.variables.length > 1) order[Math.max(...term.variables.map((v) => depthOf[v]))].sharedTerms.push(at);
  }
  const laterPriced = suffixSums(order.map(({ weight, price, ideal }) => weight / ideal + price * ideal));
  const laterRoots = suffixSums(order.map(({ weight, price }) => Math.sqrt(weight * price)));
  // At each depth, the room left if the variables not yet chosen take one lane.
  const spare = order.map(() => roomLeft(variables, room));
  const lanes = [...start];
  let best = [...start];
  let toBeat = cyclesPerItem(terms, start) * (1 - NOISE);
  let nodes = 0;

  /** Once a term's variables are all chosen, what it takes beyond their shares. */
  const waiting = (at: number): number =>
    terms[at].variables.reduce(
      (cycles, variable, k) => cycles - terms[at].shares[k] / lanes[variable],
      terms[at].runs / slowestLanes(terms[at], lanes),
    );

  const search = (depth: number, cyclesSoFar: number, funds: number): void => {
    const { index, weight, cost, maxLanes, price, ideal, sharedTerms } = order[depth];
    const most = Math.min(maxLanes, 1 + timesFitting(cost, spare[depth]));
    if (depth === order.length - 1) {
      lanes[index] = most;
      const cycles = sharedTerms.reduce((sum, at) => sum + waiting(at), cyclesSoFar + weight / most);
      if (cycles < toBeat) [best, toBeat] = [[...lanes], cycles * (1 - NOISE)];
      return;
    }
    /** False once the bound rules out this count and, being convex, all further from the ideal. */
    const attempt = (count: number): boolean => {
      if (count < 1 || count > most || ++nodes > nodeLimit) return false;
      const fundsLeft = funds - price * count;
      const laterBound = laterPriced[depth + 1] - fundsLeft;
      let cycles = cyclesSoFar + weight / count;
      if (cycles + laterBound >= toBeat) return false;
      lanes[index] = count;
      for (const at of sharedTerms) cycles += waiting(at);
      // Cauchy–Schwarz on the priced room, which is tighter when the funds left are far from the ideal.
      const rescaledBound = fundsLeft > 0 ? laterRoots[depth + 1] ** 2 / fundsLeft : 0;
      if (cycles + Math.max(laterBound, rescaledBound) < toBeat) {
        for (let kind = 0; kind < cost.length; kind++) spare[depth + 1][kind] = spare[depth][kind];
        addScaled(spare[depth + 1], cost, 1 - count);
        search(depth + 1, cycles, fundsLeft);
      }
      return true;
    };
    const centre = Math.min(ideal, most);
    // A free variable loses nothing by taking the most.
    let [down, up] = [attempt(centre) && cost.some((amount) => amount > 0), true];
    for (let distance = 1; down || up; distance++) {
      up &&= attempt(centre + distance);
      down &&= attempt(centre - distance);
    }
  };
  search(0, 0, dot(prices, room));
  return { lanes: best, optimal: nodes <= nodeLimit };
}
