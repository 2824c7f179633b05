import { scalarParameters } from "../../kernel/formulas.js";
import type { Interval } from "../../numbers/interval.js";
import type { Rational } from "../../numbers/rational.js";
import { quickArithmetic } from "./quick.js";
import type { HostTask } from "./task.js";
import { type Bound, Walk } from "./walk.js";
import { NoValue, PRECISIONS, Undecided, type Wide, WideArithmetic } from "./wide.js";

/** A problem's parameters by name. One that is left out has its default. */
export type ProblemValues = ReadonlyMap<string, Rational>;

const ARITHMETICS = PRECISIONS.map((fraction) => new WideArithmetic(fraction));

/** One problem's formulas, in doubles and at each higher precision. */
export class Evaluator {
  private readonly bound: Bound;
  private readonly walks: Walk<Wide>[] = [];

  constructor(
    readonly task: HostTask,
    values: ProblemValues,
  ) {
    const defaults = scalarParameters(task.parameters).map(({ name, value }) => [name, value] as const);
    this.bound = { nodes: task.nodes, values: new Map([...defaults, ...task.settings, ...values]) };
  }

  quickWalk(isOverBox: boolean): Walk<Interval> {
    return new Walk(this.bound, quickArithmetic(isOverBox));
  }

  /** Ziv's strategy (1991): asks again at a higher precision until the answer is certain. Throws `NoValue`. */
  decide<Answer>(ask: (walk: Walk<Wide>, wide: WideArithmetic) => Answer): Answer {
    for (const [level, wide] of ARITHMETICS.entries()) {
      this.walks[level] ??= new Walk(this.bound, wide);
      try {
        return ask(this.walks[level], wide);
      } catch (error) {
        if (!(error instanceof Undecided)) throw error;
      }
    }
    throw new NoValue(`${PRECISIONS.at(-1)} bits do not settle it`);
  }
}
