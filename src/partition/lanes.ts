import { cyclesPerItem, type LaneProblem, mergeVariables, slowestLanes, type Term } from "./lane-problem.js";
import { branchAndBound, type PricedProblem } from "./lane-search.js";
import { addScaled, cheapestLanes, dot, findPrices, noAmounts, roomLeft, timesFitting } from "./relaxation.js";

export interface LaneSolution {
  readonly lanes: readonly number[];
  readonly cyclesPerItem: number;
  /** False if the search stopped at its limit. */
  readonly optimal: boolean;
}

const SHARING_ROUNDS = 8;
const BISECTIONS = 14;

/** Solves the continuous relaxation. A term's runs drift to its slowest variables, which tightens the bound. */
function relax(problem: LaneProblem): PricedProblem {
  const { terms, room } = problem;
  const spare = roomLeft(problem.variables, room);
  const variables = problem.variables.map(({ cost, maxLanes }) => ({
    weight: 0,
    cost,
    maxLanes: Math.min(maxLanes, 1 + timesFitting(cost, spare)),
  }));
  const rounds = terms.some((term) => term.variables.length > 1) ? SHARING_ROUNDS : 0;
  let shares = terms.map((term) => term.variables.map(() => term.runs / term.variables.length));
  let prices = noAmounts();
  for (let round = 0; ; round++) {
    for (const variable of variables) variable.weight = 0;
    for (const [at, term] of terms.entries()) {
      for (const [k, variable] of term.variables.entries()) variables[variable].weight += shares[at][k];
    }
    prices = findPrices(variables, room, prices);
    if (round === rounds) return { ...problem, variables, prices, shares };
    const slowness = variables.map(({ weight, cost, maxLanes }) =>
      Math.min(1, Math.max(dot(prices, cost) / weight, 1 / maxLanes ** 2)),
    );
    shares = terms.map((term, at) => {
      const drifted = term.variables.map((variable, k) => (shares[at][k] / term.runs) * slowness[variable] + 1e-60);
      const total = drifted.reduce((a, b) => a + b);
      return drifted.map((share) => (share / total) * term.runs);
    });
  }
}

/** Takes away the lanes that no term can use. */
function trim(terms: readonly Term[], lanes: readonly number[]): number[] {
  const trimmed = lanes.map(() => 1);
  for (const term of terms) {
    const slowest = slowestLanes(term, lanes);
    for (const variable of term.variables) trimmed[variable] = Math.max(trimmed[variable], slowest);
  }
  return trimmed;
}

/** The cheapest whole lanes at the relaxation's prices, scaled until the lanes just fit. */
function roundToFit({ variables, terms, room, prices }: PricedProblem): number[] {
  const lanePrices = variables.map(({ cost }) => dot(prices, cost));
  let fitting = variables.map(() => 1);
  let [low, high] = [-8, 8];
  for (let step = 0; step < BISECTIONS; step++) {
    const exponent = (low + high) / 2;
    const scale = 2 ** exponent;
    const lanes = variables.map((variable, at) => cheapestLanes(variable, lanePrices[at] * scale));
    if (roomLeft(variables, room, lanes).every((left) => left >= 0)) [fitting, high] = [lanes, exponent];
    else low = exponent;
  }
  return trim(terms, fitting);
}

/** Spends what room is left, always on the term that gains most for its price. */
function fill({ variables, terms, room, prices }: PricedProblem, start: readonly number[]): number[] {
  const lanes = [...start];
  const left = roomLeft(variables, room, lanes);
  const offer = (term: Term) => {
    const slowest = slowestLanes(term, lanes);
    const cost = noAmounts();
    let ceiling = Infinity;
    for (const variable of term.variables) {
      if (lanes[variable] === slowest) addScaled(cost, variables[variable].cost, 1);
      ceiling = Math.min(ceiling, lanes[variable] === slowest ? variables[variable].maxLanes : lanes[variable]);
    }
    const gain = term.runs / (slowest * (slowest + 1)) / dot(prices, cost);
    return { term, slowest, cost, gain, steps: Math.min(ceiling - slowest, timesFitting(cost, left)) };
  };
  let open = terms;
  for (;;) {
    const offers = open.map(offer).filter(({ steps }) => steps > 0);
    if (offers.length === 0) return lanes;
    const { term, slowest, cost, steps } = offers.reduce((a, b) => (b.gain > a.gain ? b : a));
    const added = Math.ceil(steps / offers.length);
    for (const variable of term.variables) if (lanes[variable] === slowest) lanes[variable] += added;
    addScaled(left, cost, -added);
    open = offers.map((each) => each.term);
  }
}

function uniformLanes({ variables, room }: LaneProblem): number[] {
  const cost = noAmounts();
  for (const variable of variables) addScaled(cost, variable.cost, 1);
  const lanes = variables.reduce((most, { maxLanes }) => Math.min(most, maxLanes), timesFitting(cost, room));
  return variables.map(() => lanes);
}

/** The fastest lanes that fit: exact unless the search passes `nodeLimit`, and never slower than uniform lanes. */
export function solveLanes(problem: LaneProblem, nodeLimit: number): LaneSolution {
  const { merged, mergedInto } = mergeVariables(problem);
  const { terms } = merged;
  let found = { lanes: uniformLanes(merged), optimal: true };
  if (merged.variables.length > 1) {
    const priced = relax(merged);
    const rounded = fill(priced, roundToFit(priced));
    const start = cyclesPerItem(terms, rounded) < cyclesPerItem(terms, found.lanes) ? rounded : found.lanes;
    const { lanes, optimal } = branchAndBound(priced, start, nodeLimit);
    found = { lanes: trim(terms, fill(priced, trim(terms, lanes))), optimal };
  }
  return {
    lanes: mergedInto.map((variable) => found.lanes[variable]),
    cyclesPerItem: cyclesPerItem(terms, found.lanes),
    optimal: found.optimal,
  };
}
