import type { WordLengths } from "./landscape.js";

/** What one alternative to a choice would add to the cost and to each load, if it were the only change. */
export interface Option {
  readonly cost: number;
  /** Pairs of a load's index and its change. */
  readonly loads: readonly (readonly [number, number])[];
}

/** For each signal, the word lengths within a few bits of the chosen ones. */
function optionsAround(landscape: WordLengths): Option[][] {
  const [cost, loads] = [landscape.cost, Array.from(landscape.loads)];
  return landscape.choices.map((_, id) =>
    landscape.resized(id, [-2, -1, 1, 2]).map((choice) => {
      landscape.apply(id, choice);
      const changes = loads
        .map((load, k) => [k, landscape.loads[k] - load] as const)
        .filter(([, change]) => change !== 0);
      const option = { cost: landscape.cost - cost, loads: changes };
      landscape.undo();
      return option;
    }),
  );
}

/**
 * A lower bound on the linear programme that takes from each group a mix of its options (or of no change), keeps each
 * load's change within its slack, and minimises the change in cost. It climbs the dual, one price at a time: any
 * prices give a valid bound, and a simplex tableau for a thousand signals would take minutes.
 */
export function relaxedBound(groups: readonly (readonly Option[])[], slacks: readonly number[]): number {
  const prices = slacks.map(() => 0);
  const charge = ({ cost, loads }: Option): number =>
    loads.reduce((sum, [k, change]) => sum + prices[k] * change, cost);
  const dual = (among: readonly (readonly Option[])[]): number =>
    among.reduce((sum, options) => sum + Math.min(0, ...options.map(charge)), 0) -
    slacks.reduce((sum, slack, k) => sum + prices[k] * slack, 0);
  const touching = slacks.map(() => new Set<readonly Option[]>());
  for (const options of groups) for (const { loads } of options) for (const [k] of loads) touching[k].add(options);
  const highestPrice = -1e3 * dual(groups);

  /** The dual is concave along any line, so thirds can be cut off. */
  const climb = (among: readonly (readonly Option[])[], move: (to: number) => void, highest: number): void => {
    const valueAt = (to: number): number => {
      move(to);
      return dual(among);
    };
    // Prices span many powers of two, so the search is over their logarithm.
    let [low, high] = [-32, 0];
    for (let step = 0; step < 24; step++) {
      const third = (high - low) / 3;
      if (valueAt(highest * 2 ** (low + third)) < valueAt(highest * 2 ** (high - third))) low += third;
      else high -= third;
    }
    move(highest * 2 ** low);
  };
  climb(groups, (price) => prices.fill(price), highestPrice);
  let best = dual(groups);
  for (let sweep = 0; sweep < (slacks.length > 16 ? 0 : groups.length > 500 ? 1 : 3); sweep++) {
    touching.forEach((among, k) => {
      climb([...among], (price) => prices.fill(price, k, k + 1), highestPrice);
    });
    best = Math.max(best, dual(groups));
  }
  return best;
}

/** The share of the chosen design's cost below which the relaxation allows no nearby word lengths. */
export function lowerBoundShare(landscape: WordLengths): number {
  if (landscape.cost <= 0) return 1;
  const slacks = Array.from(landscape.loads, (load) => Math.max(0, 1 - load));
  return Math.max(0, 1 + relaxedBound(optionsAround(landscape), slacks) / landscape.cost);
}
