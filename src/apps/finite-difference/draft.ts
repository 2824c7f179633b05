import { KernelBuilder } from "../../kernel/builder.js";
import type { Constants } from "../../kernel/constants.js";
import type { Formulas, ProblemParameter } from "../../kernel/formulas.js";
import { type NodeId, operandsOf, withOperands } from "../../kernel/kernel.js";
import { Lowering, type Scope } from "../../kernel/lower.js";
import { Rational } from "../../numbers/rational.js";
import { definitionOrder } from "../../spec/definitions.js";
import { type Expression, parseExpression } from "../../spec/expression.js";
import type { Field } from "../../spec/field.js";
import type { Problems } from "../../spec/problems.js";
import type { Text } from "../../spec/source.js";
import { checkName } from "../../spec/tokens.js";
import { COLUMN, POINT, POINTS, STEP, STEPS } from "./scheme.js";

const BUILT_IN = new Map([
  [COLUMN, "the previous column"],
  [POINT, "the index of the point"],
  [STEP, "the number of steps already taken"],
  [POINTS, "the grid's number of points"],
  [STEPS, "the grid's number of steps"],
]);

/** Where a rule applies, which fixes some of `i` and `j`. */
export type Site = "initial" | "update" | "low" | "high" | "output";

/** Unlike the column, an index does not read as zero beyond the ends unless it is guarded. */
class ColumnBuilder extends KernelBuilder {
  override shifted(root: NodeId, offset: number): NodeId {
    const moved = super.shifted(root, offset);
    const isIndex = root === this.input(POINT) || root === this.input(STEP);
    return isIndex ? this.select(this.present(offset), moved, this.constant(Rational.ZERO)) : moved;
  }
}

/** A scheme's expressions as streams along the column: `i` and `j` have offsets, and `present` marks the ends. */
export class Draft {
  private readonly builder = new ColumnBuilder();
  private readonly lowering: Lowering;
  private readonly lets = new Map<string, NodeId>();
  private readonly used = new Set<string>();

  constructor(
    private readonly letFields: readonly Field<unknown>[],
    private readonly parameters: readonly ProblemParameter[],
    constants: Constants,
    private readonly problems: Problems,
  ) {
    this.checkNames(constants);
    this.lowering = new Lowering(this.builder, this.scope(constants.scopeIn(this.builder)), problems);
    const expressions = new Map<string, Expression | undefined>();
    for (const { key, text } of letFields)
      if (!BUILT_IN.has(key)) expressions.set(key, text && parseExpression(text, problems));
    for (const name of definitionOrder(expressions, problems)) {
      const expression = expressions.get(name);
      const node = expression && this.lowering.lower(expression);
      if (node !== undefined) this.lets.set(name, node);
    }
  }

  /** Gives nothing where the text is absent or has an error. */
  lower(text: Text | undefined): NodeId | undefined {
    const expression = text && parseExpression(text, this.problems);
    return expression && this.lowering.lower(expression);
  }

  column(): NodeId {
    return this.builder.input(COLUMN);
  }

  finish(roots: readonly NodeId[]): Pruned {
    const defined = [...this.parameters, ...this.letFields.map(({ key, keySpan }) => ({ name: key, span: keySpan }))];
    for (const { name, span } of defined)
      if (!this.used.has(name)) this.problems.warning(span, `\`${name}\` is never used`);
    return prune(this.builder, roots, this.lets);
  }

  private scope(outer: Scope): Scope {
    const numbers = new Set([POINTS, STEPS, ...this.parameters.map(({ name }) => name)]);
    const letNames = new Set(this.letFields.map(({ key }) => key));
    return {
      names: () => [...letNames, ...numbers, COLUMN, POINT, STEP, ...outer.names()],
      lookUp: (name) => {
        this.used.add(name);
        if (numbers.has(name)) return { node: this.builder.make({ op: "parameter", name }), isStream: false };
        if (BUILT_IN.has(name)) return { node: this.builder.input(name), isStream: true };
        if (!letNames.has(name)) return outer.lookUp(name);
        const node = this.lets.get(name);
        return node === undefined ? "broken" : { node, isStream: true };
      },
    };
  }

  private checkNames(constants: Constants): void {
    const definitions = [
      ...this.parameters.map(({ name, span }) => ({ name, span, role: "a parameter" })),
      ...this.letFields.map(({ key, keySpan }) => ({ name: key, span: keySpan, role: "a `let`" })),
    ];
    for (const [name, meaning] of BUILT_IN) {
      const span = definitions.find((each) => each.name === name)?.span ?? constants.spanOf(name);
      if (span) this.problems.error(span, `\`${name}\` is built in: it is ${meaning}`, { help: "choose another name" });
    }
    const parameterSpans = new Map(this.parameters.map(({ name, span }) => [name, span]));
    for (const { name, span, role } of definitions) {
      checkName(name, span, this.problems);
      const constant = constants.spanOf(name);
      const taken = constant ?? parameterSpans.get(name);
      if (!taken || taken === span) continue;
      this.problems.error(span, `\`${name}\` is both ${constant ? "a constant" : "a parameter"} and ${role}`, {
        help: `rename it here or on line ${taken.line}`,
      });
    }
  }
}

export interface Pruned {
  readonly formulas: Formulas;
  readonly roots: readonly NodeId[];
}

/** Only what `roots` need, numbered afresh. */
export function prune(builder: KernelBuilder, roots: readonly NodeId[], names: ReadonlyMap<string, NodeId>): Pruned {
  const { nodes, spans, lets, outputs } = builder.finish({
    name: "",
    inputs: [],
    lets: names,
    outputs: roots.map((node) => ({ name: "", node })),
    wordlength: "optimise",
    rounding: "auto",
    formats: new Map(),
  });
  return { formulas: { nodes, spans, lets }, roots: outputs.map(({ node }) => node) };
}

/** A node's copy, or the draft's node that leaves it without a value, as `1 / j` does at the first point. */
export type Sited = NodeId | { readonly undefinedAt: NodeId };

/** Copies every node of a draft as it is at `site`, on grids of `leastPoints` or more. */
export function copyToSite(draft: Formulas, site: Site, leastPoints: number, builder: KernelBuilder): Sited[] {
  const whole = (value: number) => builder.constant(Rational.fromNumber(value));
  const [points, steps] = [POINTS, STEPS].map((name) => builder.make({ op: "parameter", name }));
  const step = site === "initial" ? whole(0) : site === "output" ? steps : builder.input(STEP);
  const pointAt = (offset: number) => {
    if (site === "low") return whole(offset);
    return site === "high" ? builder.add(points, whole(offset - 1)) : builder.add(builder.input(POINT), whole(offset));
  };
  const isPresent = (offset: number) => {
    const distance = Math.abs(offset);
    if (site === "low" || site === "high") {
      if (offset < 0 === (site === "low")) return whole(0);
      return distance < leastPoints ? whole(1) : builder.less(whole(distance), points);
    }
    if (site === "update" && distance === 1) return whole(1);
    return offset < 0 ? builder.less(whole(distance - 1), pointAt(0)) : builder.less(pointAt(offset), points);
  };
  const copies: Sited[] = [];
  const copy = (id: NodeId): Sited => {
    const node = draft.nodes[id];
    if (node.op === "present") return isPresent(node.offset);
    if (node.op === "input" && node.name !== COLUMN) return node.name === POINT ? pointAt(node.offset) : step;
    const operands = operandsOf(node).map((operand) => copies[operand]);
    const known = node.op === "select" && typeof operands[0] === "number" && builder.constantValue(operands[0]);
    if (known) return operands[known.sign === 0 ? 2 : 1];
    const broken = operands.find((operand) => typeof operand !== "number");
    if (broken) return broken;
    const moved = withOperands(node, (operand) => copies[operand] as NodeId);
    if (moved.op === "divide" && builder.constantValue(moved.right)?.sign === 0) return { undefinedAt: id };
    const made = builder.make(moved);
    const leavesDomain = moved.op === "call" && builder.constantBounds(moved.operand) && !builder.constantBounds(made);
    return leavesDomain ? { undefinedAt: id } : made;
  };
  for (const id of draft.nodes.keys()) {
    builder.span = draft.spans[id];
    copies.push(copy(id));
  }
  return copies;
}
