import type { SumFeed } from "../../emit/sums/sum-engine.js";
import { IdentifierScope } from "../../emit/verilog/identifiers.js";
import { Algebra } from "../../kernel/algebra.js";
import { scalarParameters } from "../../kernel/formulas.js";
import { FIXED, Hoisting, hoistedParts } from "../../kernel/hoisting.js";
import type { NodeId } from "../../kernel/kernel.js";
import { Interval } from "../../numbers/interval.js";
import { type Domain, inputWithin, operandRange, rangeOf } from "../../precision/extremes.js";
import { withGuardsHeld } from "./guards.js";
import { DATE, type Integral, NEXT, type Variable } from "./integral.js";

/** A `parameter` node of a recursion: what the shift of a sum leaves of the rule's factor, from 1/2 to 1. */
export const RULE_GAIN = "rule gain";
/** The `parameter` node of a list's item at the date before. */
export const earlierName = (list: string): string => `${list} before`;
export const PORTS = { values: "terminal", dates: "dates", alarm: "out_of_range" };

/** Without a stated range, the values of a recursion may grow to this multiple of the terminal ones, or to half that of those seen. */
const GROWTH_ROOM = 4;

/** One input of the integrand's circuit. */
export interface Operand {
  readonly node: NodeId;
  readonly name: string;
  readonly feed: SumFeed;
  readonly range: Interval;
}

/** An integral over the unit box, so that one circuit serves every density and all limits. */
export class UnitForm {
  readonly algebra = new Algebra();
  /** Each axis's coordinate, from 0 to 1. */
  readonly axes: readonly NodeId[];
  /** For each output. In a recursion it has the width of the date's interval in it. */
  readonly terms: readonly NodeId[];
  readonly values: readonly NodeId[];
  /** What a box's mean term is multiplied by. */
  readonly volume: NodeId;
  /** `terminal` reads the coordinate of axis 1. */
  readonly recursion?: { readonly dates: NodeId; readonly terminal: NodeId; readonly range: Interval };
  private readonly cuts = new Map<number, { roots: NodeId[]; operands: Operand[] }>();

  /** `reached` holds the values that a recursion was seen to take. */
  constructor(
    readonly integral: Integral,
    reached = Interval.ZERO,
  ) {
    const { algebra } = this;
    const ids = algebra.load(integral.formulas);
    const { recursion, outputs } = integral;
    const variables = integral.variables.map((each) => ({ ...each, low: ids[each.low], high: ids[each.high] }));
    this.axes = Array.from({ length: recursion ? 2 : variables.length }, (_, axis) => algebra.input(`axis ${axis}`));
    this.values = outputs.map(({ value }) => ids[value]);
    const integrands = outputs.map(({ integrand }) => ids[integrand]);
    if (!recursion) {
      const widths = variables.map(({ low, high }) => algebra.subtract(high, low));
      const points = variables.map(({ name, low }, axis) => [name, this.along(low, widths[axis], axis)] as const);
      this.terms = integrands.map((integrand) => this.held(this.withInputs(integrand, new Map(points))));
      this.volume = algebra.product(widths);
      return;
    }
    const [variable] = variables;
    const width = this.widthOf(variable);
    const isFirst = algebra.less(algebra.input(DATE), algebra.number(2));
    const from = algebra.select(isFirst, ids[recursion.start], this.dateBefore(variable.low));
    const points = new Map([
      [recursion.from, this.along(from, this.dateBefore(width), 0)],
      [variable.name, this.along(variable.low, width, 1)],
    ]);
    const term = algebra.product([this.withInputs(integrands[0], points), width, algebra.parameter(RULE_GAIN)]);
    this.volume = algebra.number(1);
    const dates = ids[recursion.dates];
    const terminal = this.withInputs(this.withInputs(ids[recursion.terminal], points), new Map([[DATE, dates]]));
    const last = rangeOf(algebra, terminal, this.domain);
    const size = Math.max(last.magnitude, reached.magnitude / 2) || 1;
    const range = recursion.range?.hull(last) ?? Interval.within(GROWTH_ROOM * size);
    this.recursion = { dates, terminal, range };
    this.terms = [this.held(term)];
  }

  readonly domain: Domain = (id) => {
    const { name, op } = this.algebra.leaf(id);
    const { parameters, recursion } = this.integral;
    if (op === "parameter") {
      const found = [...parameters, ...scalarParameters(parameters)].find((each) =>
        [each.name, earlierName(each.name)].includes(name),
      );
      return found ? { ...found, name, value: undefined } : inputWithin(name, new Interval(0.5, 1));
    }
    if (this.axes.includes(id)) return inputWithin(name, new Interval(0, 1));
    if (name === DATE) return inputWithin(name, new Interval(1, recursion?.mostDates ?? 1), 0);
    return inputWithin(name, this.recursion?.range ?? Interval.ZERO);
  };

  get largestVolume(): number {
    return rangeOf(this.algebra, this.volume, this.domain).magnitude;
  }

  /** The terms, with all that is the same at every point left to the host. An adder costs `adderCost` multipliers. */
  cut(adderCost: number): { readonly roots: readonly NodeId[]; readonly operands: readonly Operand[] } {
    const known = this.cuts.get(adderCost);
    if (known) return known;
    const { algebra, axes } = this;
    const varying = [...axes, ...(this.recursion ? [algebra.input(NEXT)] : [])];
    const homeOf = (id: NodeId) => (algebra.leavesOf(id).some((leaf) => varying.includes(leaf)) ? undefined : FIXED);
    const hoisting = new Hoisting(algebra, homeOf, adderCost);
    const roots = this.terms.map((term) => hoisting.rewrite(term));
    const scope = new IdentifierScope([
      ...Object.values(PORTS),
      NEXT,
      ...this.integral.outputs.map(({ name }) => name),
    ]);
    const streamed = varying.map((node, axis): Operand => {
      const range = rangeOf(algebra, node, this.domain);
      if (axis === axes.length) return { node, name: NEXT, feed: { from: "next" }, range };
      return { node, name: scope.claim(`axis${axis}`), feed: { from: "axis", axis }, range };
    });
    const scalars = hoistedParts(algebra, roots, homeOf).map((node): Operand => {
      const name = scope.claim(algebra.nameOf(node, "coefficient"));
      return { node, name, feed: { from: "scalar", port: name }, range: operandRange(algebra, node, this.domain) };
    });
    const cut = { roots, operands: [...streamed, ...scalars] };
    this.cuts.set(adderCost, cut);
    return cut;
  }

  withInputs(root: NodeId, values: ReadonlyMap<string, NodeId>): NodeId {
    return this.algebra.substitute(root, (id) => {
      const node = this.algebra.node(id);
      return node.op === "input" ? values.get(node.name) : undefined;
    });
  }

  private held(term: NodeId): NodeId {
    return withGuardsHeld(this.algebra, term, this.axes, this.domain);
  }

  private along(low: NodeId, width: NodeId, axis: number): NodeId {
    return this.algebra.add(low, this.algebra.multiply(width, this.axes[axis]));
  }

  private widthOf({ low, high }: Variable): NodeId {
    return this.algebra.max(this.algebra.subtract(high, low), this.algebra.number(0));
  }

  /** The first date stands in for the one before it, where the value is not used. */
  private dateBefore(root: NodeId): NodeId {
    const { algebra } = this;
    const [date, one] = [algebra.input(DATE), algebra.number(1)];
    const lists = this.integral.parameters.filter(({ list }) => list).map(({ name }) => name);
    return algebra.substitute(root, (id) => {
      const node = algebra.node(id);
      if (id === date) return algebra.max(algebra.subtract(date, one), one);
      return node.op === "parameter" && lists.includes(node.name)
        ? algebra.parameter(earlierName(node.name))
        : undefined;
    });
  }
}
