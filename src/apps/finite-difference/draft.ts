import { KernelBuilder } from "../../kernel/builder.js";
import type { Constants } from "../../kernel/constants.js";
import { type BuiltIn, FormulaReader, inputNode } from "../../kernel/formula-reader.js";
import type { Formulas, ProblemParameter } from "../../kernel/formulas.js";
import { type NodeId, operandsOf, withOperands } from "../../kernel/kernel.js";
import { Rational } from "../../numbers/rational.js";
import type { Field } from "../../spec/field.js";
import type { Problems } from "../../spec/problems.js";
import { COLUMN, POINT, POINTS, STEP, STEPS } from "./scheme.js";

const BUILT_INS = new Map<string, BuiltIn>([
  [COLUMN, { meaning: "the previous column", node: inputNode(COLUMN) }],
  [POINT, { meaning: "the index of the point", node: inputNode(POINT) }],
  [STEP, { meaning: "the number of steps already taken", node: inputNode(STEP) }],
  [POINTS, { meaning: "the grid's number of points", node: { op: "parameter", name: POINTS } }],
  [STEPS, { meaning: "the grid's number of steps", node: { op: "parameter", name: STEPS } }],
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
export class Draft extends FormulaReader {
  constructor(
    lets: readonly Field<unknown>[],
    parameters: readonly ProblemParameter[],
    constants: Constants,
    problems: Problems,
  ) {
    super(new ColumnBuilder(), { builtIns: BUILT_INS, parameters, lets }, constants, problems);
  }

  column(): NodeId {
    return this.builder.input(COLUMN);
  }
}

/** A node's copy, or the draft's node that leaves it without a value, as `1 / j` does at the first point. */
type Sited = NodeId | { readonly undefinedAt: NodeId };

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
