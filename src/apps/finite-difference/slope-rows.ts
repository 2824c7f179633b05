import type { NodeId } from "../../kernel/kernel.js";
import { cancelled } from "../../kernel/polynomial.js";
import type { Instance } from "./instance.js";
import { weightsOf } from "./norms.js";
import { POINT, POINTS } from "./scheme.js";

/*
 * A three-point linear scheme, rewritten to step both a column's values e[k] and its slopes d[k] = e[k + 1] - e[k].
 * Then an extrapolated edge, whose weights on values have both signs, has positive weights on slopes.
 */

export const SIDES = ["low", "high"] as const;
export type Side = (typeof SIDES)[number];

/** A value at a whole `place`, or the slope between two. The place counts from the edge, or inside from the row's point. */
export interface Quantity {
  readonly isSlope: boolean;
  readonly place: number;
}

/** A quantity after a step, as a sum of those before it. */
export interface Row extends Quantity {
  readonly terms: readonly (Quantity & { readonly coefficient: NodeId })[];
}

/** A sum of values: pairs of a place and its coefficient. A place may come more than once. */
type Combination = readonly (readonly [place: number, coefficient: NodeId])[];

/** Of the outermost slope, which stands in for the edge's value. */
export const EDGE_PLACE = 0.5;

export class SlopeRows {
  constructor(private readonly instance: Instance) {}

  /** For the value at `j`, and the slope from there to the next point. */
  inside(): Row[] {
    const { algebra } = this.instance;
    const point = algebra.input(POINT);
    const [here, above] = [0, 1].map((place) => this.updateAt(algebra.add(point, algebra.number(place)), place, 1));
    const terms = this.bySlopes(this.slopeBetween(here, above, 1), 0);
    return [this.valueRow(0, here), { isSlope: true, place: 0.5, terms }];
  }

  /**
   * The three rows that read the edge. The outermost slope is (e[span] - e[0]) / span. A span of 2 suits an edge that
   * extrapolates from the previous column: over one interval, its slope swings from step to step.
   */
  atEdge(side: Side, span: 1 | 2): Row[] {
    const { algebra, rules } = this.instance;
    const inwards = side === "low" ? 1 : -1;
    const rule = rules.find(({ name, node }) => name === side && this.instance.tapsOf(node).length > 0);
    // An edge that is given counts as one that keeps its value, with its changes added as a source.
    const edge: Combination = rule ? this.combinationOf(rule.node, 0, inwards) : [[0, algebra.number(1)]];
    const [first, second] = [1, 2].map((place) => {
      const fromTop = algebra.subtract(algebra.parameter(POINTS), algebra.number(place + 1));
      return this.updateAt(side === "low" ? algebra.number(place) : fromTop, place, inwards);
    });
    // e[0] is e[span] less `span` times the outermost slope.
    const inner = (sum: Combination): Combination => sum.map(([place, weight]) => [place || span, weight]);
    const outermost = (sum: Combination) => ({
      isSlope: true,
      place: EDGE_PLACE,
      coefficient: this.totalOf(this.scaled(sum, -span), (place) => place === 0),
    });
    const slopeRow = (place: number, sum: Combination): Row => ({
      isSlope: true,
      place,
      terms: [outermost(sum), ...this.bySlopes(inner(sum), 1)],
    });
    const value = this.valueRow(1, inner(first));
    return [
      { ...value, terms: [outermost(first), ...value.terms] },
      slopeRow(EDGE_PLACE, this.slopeBetween(edge, span === 1 ? first : second, span)),
      slopeRow(1.5, this.slopeBetween(first, second, 1)),
    ];
  }

  private combinationOf(rule: NodeId, place: number, direction: number): Combination {
    return [...weightsOf(this.instance, rule)].map(([offset, weight]) => [place + direction * offset, weight]);
  }

  private updateAt(point: NodeId, place: number, direction: number): Combination {
    const { algebra, rules } = this.instance;
    const index = algebra.input(POINT);
    const moved = algebra.substitute(rules[0].node, (id) => (id === index ? point : undefined));
    return this.combinationOf(moved, place, direction);
  }

  private scaled(sum: Combination, factor: number): Combination {
    const { algebra } = this.instance;
    return sum.map(([place, weight]) => [place, algebra.multiply(algebra.number(factor), weight)]);
  }

  private slopeBetween(from: Combination, to: Combination, span: number): Combination {
    return [...this.scaled(to, 1 / span), ...this.scaled(from, -1 / span)];
  }

  private totalOf(sum: Combination, counts: (place: number) => boolean): NodeId {
    const { algebra } = this.instance;
    return cancelled(algebra, algebra.sum(sum.filter(([place]) => counts(place)).map(([, weight]) => weight)));
  }

  private valueRow(place: number, sum: Combination): Row {
    const terms = [...new Set(sum.map(([each]) => each))].map((at) => ({
      isSlope: false,
      place: at,
      coefficient: this.totalOf(sum, (each) => each === at),
    }));
    return { isSlope: false, place, terms };
  }

  /** Summation by parts: the value at `pivot`, and the slopes that lead from it to the others. */
  private bySlopes(sum: Combination, pivot: number): Row["terms"] {
    const places = [pivot, ...sum.map(([place]) => place)];
    const terms = [{ isSlope: false, place: pivot, coefficient: this.totalOf(sum, () => true) }];
    for (let place = Math.min(...places) + 0.5; place < Math.max(...places); place++) {
      const coefficient =
        place > pivot
          ? this.totalOf(sum, (each) => each > place)
          : this.totalOf(this.scaled(sum, -1), (each) => each < place);
      terms.push({ isSlope: true, place, coefficient });
    }
    return terms;
  }
}
