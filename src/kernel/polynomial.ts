import { magnitude } from "../numbers/integers.js";
import { Rational } from "../numbers/rational.js";
import type { Algebra } from "./algebra.js";
import type { NodeId } from "./kernel.js";

/** Atoms in rising order, each with a power that is not zero, and may be negative. */
export type Monomial = readonly (readonly [atom: NodeId, power: number])[];

export interface Term {
  readonly coefficient: Rational;
  readonly monomial: Monomial;
}

/** No two terms have the same monomial, and none is zero. */
export type Polynomial = readonly Term[];

/** A sum or product that would have more terms stays whole. */
const MOST_TERMS = 256;
const MOST_POWER = 16;
const COEFFICIENT_BOUND = 1n << 4096n;

export const keyOf = (monomial: Monomial): string => monomial.join(" ");

export function groupBy<Item>(items: readonly Item[], key: (item: Item) => string): Item[][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) groups.set(key(item), [...(groups.get(key(item)) ?? []), item]);
  return [...groups.values()];
}

function collected(terms: readonly Term[]): Polynomial {
  return groupBy(terms, ({ monomial }) => keyOf(monomial))
    .map((like) => like.reduce((a, b) => ({ monomial: a.monomial, coefficient: a.coefficient.add(b.coefficient) })))
    .filter(({ coefficient }) => coefficient.sign !== 0);
}

function timesTerm(a: Term, b: Term): Term {
  const powers = new Map(a.monomial);
  for (const [atom, power] of b.monomial) powers.set(atom, power + (powers.get(atom) ?? 0));
  return {
    coefficient: a.coefficient.multiply(b.coefficient),
    monomial: [...powers].filter(([, power]) => power !== 0).sort(([x], [y]) => x - y),
  };
}

const negated = (terms: Polynomial): Polynomial =>
  terms.map((term) => ({ ...term, coefficient: term.coefficient.negate() }));

const ofAtom = (atom: NodeId): Polynomial => [{ coefficient: Rational.ONE, monomial: [[atom, 1]] }];

function times(a: Polynomial, b: Polynomial): Polynomial | undefined {
  if (a.length * b.length > 4 * MOST_TERMS) return undefined;
  return collected(a.flatMap((left) => b.map((right) => timesTerm(left, right))));
}

/**
 * Multiplies out sums, products and quotients, so that terms cancel exactly. Any other node is an atom, and so is one
 * that `staysWhole`. The result is equal to the root wherever the root has a value.
 */
export const expand = (algebra: Algebra, root: NodeId, staysWhole?: (id: NodeId) => boolean): Polynomial =>
  expander(algebra, staysWhole)(root);

/** The same for many roots, with each node opened once. */
export function expander(
  algebra: Algebra,
  staysWhole: (id: NodeId) => boolean = () => false,
): (root: NodeId) => Polynomial {
  const found = new Map<NodeId, Polynomial>();
  const of = (id: NodeId) => found.get(id) ?? ofAtom(id);
  const reciprocal = (id: NodeId): Polynomial => {
    if (of(id).length !== 1) return [{ coefficient: Rational.ONE, monomial: [[id, -1]] }];
    const [{ coefficient, monomial }] = of(id);
    return [{ coefficient: Rational.ONE.divide(coefficient), monomial: monomial.map(([atom, n]) => [atom, -n]) }];
  };
  const open = (id: NodeId): Polynomial | undefined => {
    const node = algebra.node(id);
    if (node.op === "constant") return collected([{ coefficient: node.value, monomial: [] }]);
    if (staysWhole(id)) return undefined;
    if (node.op === "negate") return negated(of(node.operand));
    if (node.op === "add") return collected([...of(node.left), ...of(node.right)]);
    if (node.op === "subtract") return collected([...of(node.left), ...negated(of(node.right))]);
    if (node.op === "multiply") return times(of(node.left), of(node.right));
    return node.op === "divide" ? times(of(node.left), reciprocal(node.right)) : undefined;
  };
  const isSmall = (terms: Polynomial) => terms.length <= MOST_TERMS && terms.every(isSmallTerm);
  return (root) => {
    for (const id of algebra.cone([root], (each) => found.has(each) || staysWhole(each))) {
      if (found.has(id)) continue;
      const terms = open(id);
      found.set(id, terms && isSmall(terms) ? terms : ofAtom(id));
    }
    return of(root);
  };
}

const isSmallTerm = ({ coefficient: { numerator, denominator }, monomial }: Term): boolean =>
  denominator < COEFFICIENT_BOUND &&
  magnitude(numerator) < COEFFICIENT_BOUND &&
  monomial.every(([, power]) => Math.abs(power) <= MOST_POWER);

export function nodeOfMonomial(algebra: Algebra, monomial: Monomial): NodeId {
  const side = (sign: number) =>
    algebra.product(monomial.flatMap(([atom, n]) => (sign * n > 0 ? algebra.power(atom, sign * n) : [])));
  return algebra.divide(side(1), side(-1));
}

export function nodeOfPolynomial(algebra: Algebra, terms: Polynomial): NodeId {
  return algebra.sum(
    terms.map(({ coefficient, monomial }) =>
      algebra.multiply(algebra.constant(coefficient), nodeOfMonomial(algebra, monomial)),
    ),
  );
}

/** The root with all that cancels taken out. */
export const cancelled = (algebra: Algebra, root: NodeId): NodeId => nodeOfPolynomial(algebra, expand(algebra, root));
