import { type Amounts, addScaled, dot, type LaneVariable } from "./relaxation.js";

/** Passes over the data whose slowest variable sets the pace: they take runs / (least lanes) cycles an item. */
export interface Term {
  runs: number;
  readonly variables: number[];
  /** The part of the runs that is in each variable's weight. Any split gives a valid lower bound. */
  readonly shares: number[];
}

/** Minimise the cycles of all terms, with whole lanes that fit the room. One lane of each is known to fit. */
export interface LaneProblem {
  readonly variables: LaneVariable[];
  readonly terms: Term[];
  readonly room: Amounts;
}

/** Keeps a share from reaching zero, where it could never grow again. */
const LEAST_SHARE = 1e-60;

export function slowestLanes({ variables }: Term, lanes: readonly number[]): number {
  let slowest = Infinity;
  for (const variable of variables) slowest = Math.min(slowest, lanes[variable]);
  return slowest;
}

export function cyclesPerItem(terms: readonly Term[], lanes: readonly number[]): number {
  return terms.reduce((cycles, term) => cycles + term.runs / slowestLanes(term, lanes), 0);
}

/** Moves each term's runs towards its slowest variables, which tightens the bound. False if no term has several. */
export function reshare({ variables, terms }: LaneProblem, prices: Amounts): boolean {
  if (terms.every((term) => term.variables.length === 1)) return false;
  const slowness = variables.map(({ weight, cost, maxLanes }) =>
    Math.min(1, Math.max(dot(prices, cost) / weight, 1 / maxLanes ** 2)),
  );
  for (const variable of variables) variable.weight = 0;
  for (const { runs, variables: members, shares } of terms) {
    let total = 0;
    for (let at = 0; at < shares.length; at++) {
      shares[at] = (shares[at] / runs) * slowness[members[at]] + LEAST_SHARE;
      total += shares[at];
    }
    for (let at = 0; at < shares.length; at++) {
      shares[at] *= runs / total;
      variables[members[at]].weight += shares[at];
    }
  }
  return true;
}

/** Forces two variables to be equal by folding the later into the earlier. Returns the new index for each old one. */
export function mergeVariables({ variables, terms }: LaneProblem, a: number, b: number): (old: number) => number {
  const [kept, gone] = [Math.min(a, b), Math.max(a, b)];
  const [{ weight, cost, maxLanes }] = variables.splice(gone, 1);
  variables[kept].weight += weight;
  variables[kept].maxLanes = Math.min(variables[kept].maxLanes, maxLanes);
  addScaled(variables[kept].cost, cost, 1);
  const renumber = (old: number) => (old === gone ? kept : old > gone ? old - 1 : old);
  for (const { variables: members, shares } of terms) {
    const [keptAt, goneAt] = [members.indexOf(kept), members.indexOf(gone)];
    if (keptAt >= 0 && goneAt >= 0) {
      shares[keptAt] += shares[goneAt];
      shares.splice(goneAt, 1);
      members.splice(goneAt, 1);
    }
    for (let at = 0; at < members.length; at++) members[at] = renumber(members[at]);
  }
  return renumber;
}
