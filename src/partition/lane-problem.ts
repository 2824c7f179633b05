import { type Amounts, addScaled, type LaneVariable, noAmounts } from "./relaxation.js";

/** Passes over the data whose slowest variable sets the pace: they take runs / (least lanes) cycles an item. */
export interface Term {
  readonly runs: number;
  readonly variables: readonly number[];
}

/** Minimise the cycles of all terms, with whole lanes that fit the room. One lane of each is known to fit. */
export interface LaneProblem {
  /** Their weights share out the runs of each term, which makes the problem separable for a lower bound. */
  readonly variables: readonly LaneVariable[];
  readonly terms: readonly Term[];
  /** Pairs of variables that must be equal. */
  readonly ties: readonly (readonly [number, number])[];
  readonly room: Amounts;
}

export function slowestLanes({ variables }: Term, lanes: readonly number[]): number {
  let slowest = Infinity;
  for (const variable of variables) slowest = Math.min(slowest, lanes[variable]);
  return slowest;
}

export function cyclesPerItem(terms: readonly Term[], lanes: readonly number[]): number {
  return terms.reduce((cycles, term) => cycles + term.runs / slowestLanes(term, lanes), 0);
}

/** Numbers keys from 0, equal keys alike. */
export function numberAlike<Key>(keys: readonly Key[]): number[] {
  const numbers = new Map<Key, number>();
  return keys.map((key) => numbers.get(key) ?? numbers.set(key, numbers.size).size - 1);
}

function tiedGroups({ variables, ties }: LaneProblem): number[] {
  const parent = variables.map((_, at) => at);
  const root = (variable: number): number => {
    if (parent[variable] !== variable) parent[variable] = root(parent[variable]);
    return parent[variable];
  };
  for (const [a, b] of ties) parent[root(a)] = root(b);
  return parent.map(root);
}

/**
 * Makes one variable of those that are tied, and of those that only ever run together, since one of these gains
 * nothing by outrunning another. `mergedInto` maps old variables to new.
 */
export function mergeVariables(problem: LaneProblem): { merged: LaneProblem; mergedInto: number[] } {
  const group = tiedGroups(problem);
  const termsOf = group.map(() => new Set<number>());
  for (const [at, term] of problem.terms.entries()) {
    for (const variable of term.variables) termsOf[group[variable]].add(at);
  }
  const signatures = termsOf.map((terms) => [...terms].join());
  const mergedInto = numberAlike(group.map((root) => signatures[root]));

  const variables: LaneVariable[] = [];
  for (const [at, { weight, cost, maxLanes }] of problem.variables.entries()) {
    variables[mergedInto[at]] ??= { weight: 0, cost: noAmounts(), maxLanes };
    const variable = variables[mergedInto[at]];
    variable.weight += weight;
    variable.maxLanes = Math.min(variable.maxLanes, maxLanes);
    addScaled(variable.cost, cost, 1);
  }
  const terms = new Map<string, Term>();
  for (const term of problem.terms) {
    const members = [...new Set(term.variables.map((variable) => mergedInto[variable]))].sort((a, b) => a - b);
    const key = members.join();
    terms.set(key, { runs: term.runs + (terms.get(key)?.runs ?? 0), variables: members });
  }
  return { merged: { variables, terms: [...terms.values()], ties: [], room: problem.room }, mergedInto };
}
