import { Rational } from "../numbers/rational.js";
import { type Algebra, isLeaf } from "./algebra.js";
import { type NodeId, operandsOf } from "./kernel.js";
import {
  expand,
  expander,
  groupBy,
  keyOf,
  type Monomial,
  nodeOfMonomial,
  nodeOfPolynomial,
  type Polynomial,
} from "./polynomial.js";

/**
 * Where a value can be computed outside a datapath: `FIXED` where it reads only parameters, or a loop's number from 1
 * where it also reads that loop's index and no other. Nothing where it must stay inside.
 */
export type HomeOf = (id: NodeId) => number | undefined;
export const FIXED = 0;

/** Rough costs in multipliers, only to choose between equal formulas. */
const COSTS = { scaling: 0.3, function: 3, fixedWord: 0.02, varyingWord: 0.15 };
export const ADDER_COSTS = { fixed: 0.06, float: 0.8 };
const MOST_FACTORS = 64;

/** The largest parts of the roots that can be computed outside, constants apart. */
export function hoistedParts(algebra: Algebra, roots: readonly NodeId[], homeOf: HomeOf): NodeId[] {
  const isOutside = (id: NodeId) => homeOf(id) !== undefined;
  return algebra.cone(roots, isOutside).filter((id) => isOutside(id) && algebra.leavesOf(id).length > 0);
}

/** Rewrites a formula, exactly, so that as little as possible is left inside the datapath. */
export class Hoisting {
  private readonly done = new Map<NodeId, NodeId>();
  private readonly expansions: readonly ((root: NodeId) => Polynomial)[];

  constructor(
    private readonly algebra: Algebra,
    private readonly homeOf: HomeOf,
    private readonly adderCost: number,
  ) {
    // Opening the hoisted parts too finds the one product in r*a + (1 - 2*r)*b + r*c.
    this.expansions = [expander(algebra, (id) => homeOf(id) !== undefined), expander(algebra)];
  }

  rewrite(root: NodeId): NodeId {
    const { algebra, homeOf } = this;
    if (homeOf(root) !== undefined || isLeaf(algebra.node(root))) return root;
    const known = this.done.get(root);
    if (known !== undefined) return known;
    const candidates = [this.asWritten(root)];
    if (this.isArithmetic(root)) {
      for (const expanded of this.expansions) {
        const terms = expanded(root);
        algebra.span = algebra.spanOf(root);
        if (terms.every(({ monomial }) => monomial.every(([atom]) => atom !== root)))
          candidates.push(this.collect(terms));
      }
    }
    const best = candidates.reduce((a, b) => (this.costOf(b) < this.costOf(a) - 1e-9 ? b : a));
    this.done.set(root, algebra.namedLike(root, best));
    return best;
  }

  private isArithmetic(id: NodeId): boolean {
    return ["add", "subtract", "negate", "multiply", "divide"].includes(this.algebra.node(id).op);
  }

  /** Keeps the sums, and gathers the factors of each product by where they can be computed. */
  private asWritten(root: NodeId): NodeId {
    const { algebra, homeOf } = this;
    const powers = new Map<NodeId, number>();
    const pending: [NodeId, number][] = [[root, 1]];
    for (const [id, power] of pending) {
      const node = algebra.node(id);
      const opens = homeOf(id) === undefined && pending.length < MOST_FACTORS;
      if (opens && node.op === "multiply") pending.push([node.left, power], [node.right, power]);
      else if (opens && node.op === "divide") pending.push([node.left, power], [node.right, -power]);
      else powers.set(id, power + (powers.get(id) ?? 0));
    }
    if (powers.has(root)) return algebra.remade(root, (operand) => this.rewrite(operand));
    const factors = [...powers].map(([id, power]) => [this.rewrite(id), power] as const);
    const homes = groupBy(factors, ([id]) => `${homeOf(id)}`).sort(
      ([[a]], [[b]]) => (homeOf(a) ?? Number.MAX_VALUE) - (homeOf(b) ?? Number.MAX_VALUE),
    );
    algebra.span = algebra.spanOf(root);
    return algebra.product(homes.map((monomial) => nodeOfMonomial(algebra, monomial)));
  }

  /** One product for each set of inner terms whose coefficients are in proportion. */
  private collect(terms: Polynomial): NodeId {
    const { algebra } = this;
    const isInner = (atom: NodeId) => this.homeOf(atom) === undefined;
    const parts = this.factorOut(terms, isInner).flatMap(({ factor, rest }) => {
      const inner = nodeOfMonomial(
        algebra,
        factor.map(([atom, power]) => [this.rewrite(atom), power]),
      );
      const sorted = rest.toSorted((a, b) => (keyOf(a.monomial) < keyOf(b.monomial) ? -1 : 1));
      const isWhole = sorted[0].monomial.length === 0 && sorted[0].coefficient.isInteger && sorted.length > 1;
      return (isWhole ? [sorted.slice(0, 1), sorted.slice(1)] : [sorted]).map((weight) => ({
        inner: algebra.multiply(algebra.constant(weight[0].coefficient), inner),
        scale: weight[0].coefficient,
        weight: weight.map((term) => ({ ...term, coefficient: term.coefficient.divide(weight[0].coefficient) })),
      }));
    });
    const alike = groupBy(
      parts,
      ({ weight }) => `${weight.map((term) => `${term.coefficient} ${keyOf(term.monomial)}`)}`,
    );
    return algebra.sum(
      alike.map((group) => {
        // The least scale goes into the weight, which leaves small whole numbers inside.
        const least = group.map(({ scale }) => scale.abs()).reduce((a, b) => (b.compare(a) < 0 ? b : a));
        const inner = algebra.sum(group.map((part) => this.rescaled(part.inner, Rational.ONE.divide(least))));
        const weight = group[0].weight.map((term) => ({ ...term, coefficient: term.coefficient.multiply(least) }));
        return algebra.multiply(this.separated(weight), inner);
      }),
    );
  }

  private rescaled(id: NodeId, factor: Rational): NodeId {
    const { algebra } = this;
    const scaled = algebra.multiply(algebra.constant(factor), id);
    const isScaling = (each: NodeId) =>
      algebra.node(each).op === "negate" ||
      (algebra.node(each).op === "multiply" && operandsOf(algebra.node(each)).some((x) => algebra.constantValue(x)));
    return nodeOfPolynomial(
      algebra,
      expand(algebra, scaled, (each) => !isScaling(each)),
    );
  }

  /** A polynomial in values of several loops, as the fewest products of one loop's value and the others'. */
  private separated(terms: Polynomial): NodeId {
    const { algebra, homeOf } = this;
    const loopsOf = (monomial: Monomial) =>
      [...new Set(monomial.map(([atom]) => homeOf(atom)))].filter((home) => home !== FIXED).sort();
    const loops = loopsOf(terms.flatMap(({ monomial }) => monomial));
    if (loops.length <= 1) return nodeOfPolynomial(algebra, terms);
    const mixed = terms.filter(({ monomial }) => loopsOf(monomial).length > 1);
    const pure = groupBy(
      terms.filter((term) => !mixed.includes(term)),
      ({ monomial }) => `${loopsOf(monomial)[0] ?? loops[0]}`,
    );
    const products = loops
      .map((loop) => this.factorOut(mixed, (atom) => homeOf(atom) === loop))
      .reduce((a, b) => (b.length < a.length ? b : a))
      .map(({ factor, rest }) => algebra.multiply(nodeOfMonomial(algebra, factor), this.separated(rest)));
    return algebra.sum([...products, ...pure.map((each) => nodeOfPolynomial(algebra, each))]);
  }

  private factorOut(terms: Polynomial, isFactor: (atom: NodeId) => boolean): { factor: Monomial; rest: Polynomial }[] {
    const factorOf = (monomial: Monomial) => monomial.filter(([atom]) => isFactor(atom));
    return groupBy(terms, ({ monomial }) => keyOf(factorOf(monomial))).map((group) => ({
      factor: factorOf(group[0].monomial),
      rest: group.map((term) => ({ ...term, monomial: term.monomial.filter(([atom]) => !isFactor(atom)) })),
    }));
  }

  private costOf(root: NodeId): number {
    const { algebra, homeOf } = this;
    const isShift = (id: NodeId) => /^-?10*\/10*$/.test(binaryOf(algebra.constantValue(id)));
    const costs = algebra
      .cone([root], (id) => homeOf(id) !== undefined)
      .map((id): number => {
        const [node, home] = [algebra.node(id), homeOf(id)];
        if (algebra.leavesOf(id).length === 0 || (isLeaf(node) && home === undefined)) return 0;
        if (home !== undefined) return home === FIXED ? COSTS.fixedWord : COSTS.varyingWord;
        if (node.op === "call" || node.op === "divide") return COSTS.function;
        if (node.op !== "multiply") return node.op === "negate" ? 0 : this.adderCost;
        if (operandsOf(node).some(isShift)) return 0;
        return operandsOf(node).some((each) => algebra.leavesOf(each).length === 0) ? COSTS.scaling : 1;
      });
    return costs.reduce((a, b) => a + b);
  }
}

const binaryOf = (value: Rational | undefined) =>
  value ? `${value.numerator.toString(2)}/${value.denominator.toString(2)}` : "";
