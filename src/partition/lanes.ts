import { cyclesPerItem, type LaneProblem, reshare, slowestLanes, type Term } from "./lane-problem.js";
import { branchAndBound, type PricedProblem } from "./lane-search.js";
import { addScaled, cheapestLanes, dot, findPrices, noAmounts, roomLeft, timesFitting } from "./relaxation.js";

interface LaneSolution {
  readonly lanes: readonly number[];
  readonly cyclesPerItem: number;
  /** False if the search stopped at its limit. */
  readonly optimal: boolean;
}

const SHARING_ROUNDS = 8;
const BISECTIONS = 14;

/** Solves the continuous relaxation, in place. */
function relax(problem: LaneProblem): PricedProblem {
  const { variables, terms, room } = problem;
  const spare = roomLeft(variables, room);
  for (const variable of variables) {
    variable.maxLanes = Math.min(variable.maxLanes, 1 + timesFitting(variable.cost, spare));
  }
  let prices = findPrices(variables, room);
  for (let round = 0; round < SHARING_ROUNDS && reshare(problem, prices); round++) {
    prices = findPrices(variables, room, prices);
  }
  return { variables, terms, room, prices };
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
  let open: readonly Term[] = terms;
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
  const { variables, terms } = problem;
  const uniform = uniformLanes(problem);
  if (variables.length === 1) return { lanes: uniform, cyclesPerItem: cyclesPerItem(terms, uniform), optimal: true };
  const priced = relax(problem);
  const rounded = fill(priced, roundToFit(priced));
  const start = cyclesPerItem(terms, rounded) < cyclesPerItem(terms, uniform) ? rounded : uniform;
  const found = branchAndBound(priced, start, nodeLimit);
  const lanes = trim(terms, fill(priced, trim(terms, found.lanes)));
  return { lanes, cyclesPerItem: cyclesPerItem(terms, lanes), optimal: found.optimal };
}
