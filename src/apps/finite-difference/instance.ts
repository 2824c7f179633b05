import { Algebra } from "../../kernel/algebra.js";
import type { ProblemParameter } from "../../kernel/formulas.js";
import type { NodeId } from "../../kernel/kernel.js";
import { Interval } from "../../numbers/interval.js";
import { Rational } from "../../numbers/rational.js";
import { type Domain, inputWithin } from "../../precision/extremes.js";
import {
  COLUMN,
  type GridSize,
  POINT,
  POINTS,
  type Rule,
  type Scheme,
  type SchemeOutput,
  STEP,
  STEPS,
} from "./scheme.js";

export type RuleName = "update" | "low" | "high";

/** A scheme on one grid, in a graph that can be rewritten. Its nodes stay symbolic until `fixed` is applied. */
export class Instance {
  readonly algebra = new Algebra();
  readonly parameters: readonly ProblemParameter[];
  readonly settings: ReadonlyMap<string, Rational>;
  readonly initial: Rule;
  /** The update comes first. */
  readonly rules: readonly (Rule & { readonly name: RuleName })[];
  readonly outputs: readonly SchemeOutput[];

  /** The parameters named in `specialisedTo` keep their stated values. */
  constructor(
    scheme: Scheme,
    readonly grid: GridSize,
    readonly specialisedTo: readonly string[] = [],
  ) {
    const ids = this.algebra.load(scheme.formulas);
    this.parameters = scheme.parameters.map((each) =>
      specialisedTo.includes(each.name) ? { ...each, low: each.value, high: each.value } : each,
    );
    this.settings = new Map([
      [POINTS, Rational.fromNumber(grid.points)],
      [STEPS, Rational.fromNumber(grid.steps)],
    ]);
    this.initial = { ...scheme.initial, node: ids[scheme.initial.node] };
    this.rules = (["update", "low", "high"] as const).flatMap((name) => {
      const rule = scheme[name];
      return rule ? { name, node: ids[rule.node], span: rule.span } : [];
    });
    this.outputs = scheme.outputs.map((output) => ({ ...output, value: ids[output.value], at: ids[output.at] }));
  }

  /** With the grid's size and the specialised parameters as constants. */
  fixed(node: NodeId): NodeId {
    return this.withStated(node, (name) => this.specialisedTo.includes(name));
  }

  /** For the one problem that the spec states. */
  stated(node: NodeId): NodeId {
    return this.withStated(node, () => true);
  }

  tapsOf(node: NodeId): NodeId[] {
    return this.algebra.leavesNamed(node, COLUMN);
  }

  /** The same formula where every point of the column has this value. */
  atUniform(node: NodeId, value: NodeId): NodeId {
    const taps = this.tapsOf(node);
    return this.algebra.substitute(node, (id) => (taps.includes(id) ? value : undefined));
  }

  get interior(): Interval {
    return new Interval(1, this.grid.points - 2);
  }

  get allPoints(): Interval {
    return new Interval(0, this.grid.points - 1);
  }

  /** Every parameter, every step, these points and this range of the column. Any other input lies in `others`. */
  domain(column: Interval, points = this.interior, others = Interval.ZERO): Domain {
    return (id) => {
      const leaf = this.algebra.leaf(id);
      const parameter = leaf.op === "parameter" && this.parameters.find(({ name }) => name === leaf.name);
      if (parameter) return { ...parameter, value: undefined };
      if (leaf.name === POINT) return inputWithin(POINT, points, 0);
      if (leaf.name === STEP) return inputWithin(STEP, new Interval(0, this.grid.steps - 1), 0);
      if (leaf.name !== COLUMN || leaf.op !== "input") return inputWithin(leaf.name, others);
      return inputWithin(leaf.offset === 0 ? COLUMN : `${COLUMN}[${leaf.offset}]`, column);
    };
  }

  /** For formulas that read no column, with the step or the point taking every real value between its ends. */
  continuousIn(index: string, points = this.interior): Domain {
    const domain = this.domain(Interval.ZERO, points);
    return (id) => (this.algebra.leaf(id).name === index ? { ...domain(id), fraction: undefined } : domain(id));
  }

  private withStated(node: NodeId, isStated: (name: string) => boolean): NodeId {
    const values = this.parameters
      .filter(({ name }) => isStated(name))
      .map(({ name, value }) => [name, value] as const);
    return this.algebra.withValues(node, new Map([...this.settings, ...values]));
  }
}
