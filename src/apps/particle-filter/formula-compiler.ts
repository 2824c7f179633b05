import type { Target } from "../../estimators/device.js";
import { mapResources, type Resources } from "../../estimators/resources.js";
import type { Algebra } from "../../kernel/algebra.js";
import type { KernelInput, NodeId } from "../../kernel/kernel.js";
import { exponentOf } from "../../numbers/doubles.js";
import type { Interval } from "../../numbers/interval.js";
import { Rational } from "../../numbers/rational.js";
import { compileKernel } from "../../precision/compile.js";
import type { Datapath } from "../../precision/datapath.js";
import { rangeOf } from "../../precision/extremes.js";
import type { Span } from "../../spec/diagnostic.js";
import type { Fixed, Wiring } from "./wiring.js";

export interface Wanted {
  readonly name: string;
  readonly node: NodeId;
  readonly span?: Span;
  readonly error: Rational;
  /** Where left out, the compiler chooses. */
  readonly fraction?: number;
}

export interface Compiled {
  /** Proved, for each value that was wanted, along the branches that the hardware takes. */
  readonly bounds: readonly number[];
  build(wiring: Wiring): Fixed[];
}

/** A comparison of computed values. It is proved right wherever its sides differ by more than `margin`. */
export interface Decision {
  readonly span?: Span;
  readonly margin: number;
}

const DECISION_BITS = 20;
const DECISION_GUARD_BITS = 2;

/** Under one step, so that a result which lies on the grid comes out exactly. */
export const withinStep = (fraction: number): Rational => Rational.fixed(3n, fraction + 2);

/**
 * Compiles formulas over named inputs. No bound holds across a jump whose place is rounded, so a comparison of computed
 * values is decided by a kernel of its own, and is an exact input to the rest.
 */
export class FormulaCompiler {
  readonly datapaths: Datapath[] = [];
  readonly decisions: Decision[] = [];

  /** `spare` is the part of the budget that nothing has taken yet. */
  constructor(
    private readonly algebra: Algebra,
    private readonly inputs: ReadonlyMap<string, FormulaInput>,
    private readonly target: Target,
    private spare: Resources,
  ) {}

  rangeOf(node: NodeId): Interval {
    return rangeOf(this.algebra, node, (leaf) => this.inputOf(leaf));
  }

  compile(written: readonly Wanted[], rounding: "auto" | "nearest"): Compiled {
    const { algebra } = this;
    const wanted = written.map((each) => ({ ...each, node: algebra.substitute(each.node, (id) => this.onGrid(id)) }));
    const decided = new Map<NodeId, KernelInput>();
    const undecided = (roots: readonly NodeId[]) =>
      algebra
        .cone(roots, (id) => decided.has(id))
        .filter((id) => algebra.node(id).op === "less" && !decided.has(id) && !this.isExact(id));
    const rounds: { names: string[]; differences: Compiled }[] = [];
    for (;;) {
      const ready = undecided(wanted.map(({ node }) => node)).filter((id) => undecided([id]).length === 1);
      if (ready.length === 0) break;
      const differences = ready.map((id, at) => this.differenceOf(id, `comparison ${this.decisions.length + at + 1}`));
      const compiled = this.kernel(differences, decided, "nearest");
      rounds.push({ names: differences.map(({ name }) => name), differences: compiled });
      for (const [at, { name, span }] of differences.entries()) {
        decided.set(ready[at], { name, low: Rational.ZERO, high: Rational.ONE, fraction: 0, span });
        this.decisions.push({ span, margin: compiled.bounds[at] });
      }
    }
    const values = this.kernel(wanted, decided, rounding);
    const build = (wiring: Wiring) => {
      const { builder } = wiring;
      for (const { names, differences } of rounds) {
        for (const [at, { net }] of differences.build(wiring).entries())
          wiring.define(names[at], { net: builder.less(net, builder.constant(0n)), fraction: 0 });
      }
      return values.build(wiring);
    };
    return { bounds: values.bounds, build };
  }

  private inputOf(leaf: NodeId): FormulaInput {
    return this.inputs.get(this.algebra.leaf(leaf).name) as FormulaInput;
  }

  /** Of an exact input. */
  private fractionOf(id: NodeId): number | undefined {
    return this.algebra.node(id).op === "input" ? this.inputOf(id).fraction : undefined;
  }

  private sidesOf(id: NodeId): NodeId[] {
    const node = this.algebra.node(id);
    return node.op === "less" ? [node.left, node.right] : [];
  }

  /** A comparison of an exact input with a constant, which is the same with the constant moved to the input's grid. */
  private onGrid(id: NodeId): NodeId | undefined {
    const { algebra } = this;
    const sides = this.sidesOf(id);
    for (const [at, side] of sides.entries()) {
      const [fraction, bounds] = [this.fractionOf(side), algebra.constantBounds(sides[1 - at])];
      if (fraction === undefined || !bounds) continue;
      const [low, high] = [bounds.low, bounds.high].map((end) => end[at === 0 ? "ceil" : "floor"](fraction));
      if (low !== high) continue;
      algebra.span = algebra.spanOf(id);
      const threshold = algebra.constant(Rational.fixed(low, fraction));
      return at === 0 ? algebra.less(side, threshold) : algebra.less(threshold, side);
    }
    return undefined;
  }

  private isExact(id: NodeId): boolean {
    return this.onGrid(id) === id || this.sidesOf(id).every((side) => this.fractionOf(side) !== undefined);
  }

  private differenceOf(comparison: NodeId, name: string): Wanted {
    const { algebra } = this;
    const [[left, right], span] = [this.sidesOf(comparison), algebra.spanOf(comparison)];
    algebra.span = span;
    const node = algebra.subtract(left, right);
    const grids = algebra.leavesOf(node).flatMap((leaf) => {
      const { fraction, isRandom } = this.inputOf(leaf);
      return fraction === undefined || isRandom ? [] : fraction + DECISION_GUARD_BITS;
    });
    const fraction = Math.max(DECISION_BITS - 1 - exponentOf(this.rangeOf(node).magnitude || 1), ...grids);
    return { name, node, span, fraction, error: withinStep(fraction) };
  }

  private kernel(wanted: readonly Wanted[], decided: ReadonlyMap<NodeId, KernelInput>, rounding: "auto" | "nearest") {
    const { algebra, target } = this;
    const constants = wanted.map((each) => this.constantOf(each));
    const varying = wanted.filter((_, at) => !constants[at]);
    let datapath: Datapath | undefined;
    if (varying.length > 0) {
      const leaves = varying.flatMap(({ node }) => algebra.leavesOf(node));
      const inputs = new Map([...leaves.map((leaf) => [leaf, this.inputOf(leaf)] as const), ...decided]);
      const pinned = varying.flatMap(({ name, fraction }) => (fraction === undefined ? [] : { name, fraction }));
      const formats = new Map(pinned.map(({ name, fraction }) => [name, { fraction }]));
      const kernel = algebra.kernel(varying[0].name, inputs, varying, { formats, rounding });
      const made = compileKernel(kernel, { ...target, budget: this.spare }, { compare: false, allowOverBudget: true });
      // Only DSP blocks are rationed. Whether the rest fits is for the whole design to say.
      this.spare = mapResources((kind) => Math.max(0, this.spare[kind] - (kind === "dsp" ? made.estimate.dsp : 0)));
      this.datapaths.push(made);
      datapath = made;
    }
    const outputs = datapath?.outputs ?? [];
    return {
      bounds: wanted.map((each, at) => constants[at]?.bound ?? outputs[varying.indexOf(each)].errorBound),
      build(wiring: Wiring): Fixed[] {
        const placed = datapath ? wiring.place(datapath) : [];
        return constants.map((constant, at) =>
          constant
            ? { net: wiring.builder.constant(constant.word), fraction: constant.fraction }
            : placed[varying.indexOf(wanted[at])],
        );
      },
    };
  }

  private constantOf({ node, error, fraction = -exponentOf(error.toNumber()) }: Wanted) {
    const bounds = this.algebra.constantBounds(node);
    if (!bounds) return undefined;
    const word = bounds.low.round(fraction);
    const misses = [bounds.low, bounds.high].map((end) => end.subtract(Rational.fixed(word, fraction)).abs());
    return { word, fraction, bound: Math.max(...misses.map((miss) => miss.toNumber())) * (1 + 2 ** -50) };
  }
}

export interface FormulaInput extends KernelInput {
  /** A draw: its grid has no meaning, so no comparison need resolve it. */
  readonly isRandom?: true;
}
