import type { Feed } from "../../emit/columns/column-engine.js";
import { IdentifierScope } from "../../emit/verilog/identifiers.js";
import type { KernelParts } from "../../kernel/builder.js";
import type { Kernel, KernelInput, KernelOutput, NodeId } from "../../kernel/kernel.js";
import { gainOf } from "../../kernel/slopes.js";
import { Interval } from "../../numbers/interval.js";
import { inputWithin, largestOf, operandRange } from "../../precision/extremes.js";
import { exactFractionOf } from "./exact-comparisons.js";
import type { Instance } from "./instance.js";
import type { Placed, Placement } from "./placement.js";
import { COLUMN, STEP } from "./scheme.js";

/** The ports of a problem's first and last columns. */
export const [INITIAL_PORT, RESULT_PORT] = ["start", COLUMN];
/** The range of a value from the step unit has this share of its size as room for that unit's error. */
const STEP_ROOM = 2 ** -12;

/** What one input of a circuit stands for. */
export interface Operand {
  readonly node: NodeId;
  readonly name: string;
  readonly feed: Feed;
  readonly range: Interval;
  /** It is exact at this many fraction bits. */
  readonly fraction?: number;
}

/** A circuit's formulas, cut off at their operands. */
export interface Cut {
  readonly name: string;
  readonly roots: readonly NodeId[];
  readonly operands: readonly Operand[];
}

/** A result of the step unit. */
interface StepValue extends Operand {
  /** The most error that `range` has room for. */
  readonly room: number;
}

/** The circuits of a scheme, before any word length is chosen. */
export class SchemeKernels {
  readonly rules: readonly Cut[];
  readonly stepUnit: Cut;
  /** In the order of the step unit's roots. */
  readonly stepValues: readonly StepValue[];
  private readonly sensitivities = new Map<StepValue, number>();
  private readonly scope = new IdentifierScope([INITIAL_PORT, RESULT_PORT, STEP, "next"]);

  constructor(
    private readonly instance: Instance,
    { rules, stepUnit }: Placement,
    private readonly column: Interval,
  ) {
    this.stepValues = stepUnit.stepValues.map((node) => {
      const value = this.hoisted(node, "step_value", (name) => ({ from: "step", name }));
      const room = STEP_ROOM * value.range.magnitude + 2 ** -100;
      return { ...value, room, range: value.range.add(Interval.within(room)) };
    });
    this.rules = rules.map((rule) => this.cut(rule.name, rule));
    this.stepUnit = this.cut("step", { ...stepUnit, stepValues: [] });
  }

  /** A kernel of a cut. `adapt` says how each operand arrives. */
  kernel(
    { name, roots, operands }: Cut,
    outputs: readonly Omit<KernelOutput, "node">[],
    adapt: (operand: Operand) => Partial<KernelInput>,
    parts: Partial<KernelParts>,
  ): Kernel {
    const { algebra } = this.instance;
    const inputs = operands.map((operand) => {
      const input: KernelInput = {
        ...inputWithin(operand.name, operand.range, operand.fraction),
        ...(operand.feed.from === "scalar" && { steady: true }),
        span: algebra.spanOf(operand.node),
        ...adapt(operand),
      };
      return [operand.node, input] as const;
    });
    const named = outputs.map((output, at) => ({ span: algebra.spanOf(roots[at]), ...output, node: roots[at] }));
    return algebra.kernel(name, new Map(inputs), named, parts);
  }

  /** The most that any rule moves when this value moves by 1. */
  sensitivityTo(value: StepValue): number {
    const known = this.sensitivities.get(value);
    if (known !== undefined) return known;
    const { algebra } = this.instance;
    const gains = this.rules
      .filter(({ operands }) => operands.includes(value))
      .map(({ roots: [root], operands }) => {
        const leaves = new Map(operands.map((operand) => [operand.node, algebra.input(`operand ${operand.name}`)]));
        const byLeaf = new Map(operands.map((operand) => [leaves.get(operand.node), operand]));
        const formula = algebra.substitute(root, (id) => {
          const leaf = leaves.get(id);
          return leaf !== undefined && algebra.isCondition(id) ? algebra.less(algebra.number(0.5), leaf) : leaf;
        });
        const gain = gainOf(algebra, formula, [leaves.get(value.node) ?? -1]);
        return largestOf(algebra, gain, (leaf) => {
          const { name, range, fraction } = byLeaf.get(leaf) ?? value;
          return inputWithin(name, range, fraction);
        });
      });
    this.sensitivities.set(value, Math.max(0, ...gains));
    return Math.max(0, ...gains);
  }

  private cut(name: string, { roots, scalars, tables, stepValues }: Placed): Cut {
    const { algebra, grid } = this.instance;
    const given = [...scalars, ...tables, ...stepValues];
    const leaves = algebra
      .cone(roots, (id) => given.includes(id))
      .flatMap((node): Operand[] => {
        const leaf = algebra.node(node);
        if (leaf.op !== "input" || given.includes(node)) return [];
        if (leaf.name === STEP)
          return [{ node, name: STEP, feed: { from: "count" }, range: new Interval(0, grid.steps - 1), fraction: 0 }];
        const { offset } = leaf;
        const tap = offset === 0 ? COLUMN : `${COLUMN} ${offset < 0 ? "below" : "above"}${Math.abs(offset)}`;
        return [{ node, name: tap, feed: { from: "column", offset }, range: this.column }];
      });
    const operands = [
      ...leaves,
      ...tables.map((node) => this.hoisted(node, "entry", (port) => ({ from: "table", port }))),
      ...scalars.map((node) => this.hoisted(node, "coefficient", (port) => ({ from: "scalar", port }))),
      ...this.stepValues.filter(({ node }) => stepValues.includes(node)),
    ];
    return { name, roots, operands };
  }

  private hoisted(node: NodeId, stem: string, feedOf: (name: string) => Feed): Operand {
    const { instance } = this;
    const { algebra } = instance;
    const name = this.scope.claim(algebra.nameOf(node, stem));
    const range = operandRange(algebra, node, instance.domain(this.column));
    return { node, name, feed: feedOf(name), range, fraction: exactFractionOf(instance, node) };
  }
}
