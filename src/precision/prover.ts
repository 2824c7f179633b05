import type { Interval } from "../numbers/interval.js";
import { seededRandom } from "../numbers/random.js";
import type { Operand, Operator } from "../operators/operator.js";
import { type Box, Enclosure } from "./enclosure.js";
import { BoxErrors, type ErrorPaths, errorPathsOf } from "./errors.js";
import { type Choice, implement, rangeFromOperands, resultOf, type Style } from "./implementation.js";
import { analyseRanges } from "./ranges.js";
import type { SignalGraph, SignalId } from "./signals.js";
import { pointIn, subdivide, wholeBox } from "./subdivision.js";

/** An operator and a format for every signal, with what is proved of them. Arrays are by signal. */
export interface Design {
  readonly style: Style;
  readonly choices: readonly Choice[];
  readonly operators: readonly Operator[];
  /** The words that each signal can take, error included. */
  readonly results: readonly Operand[];
  /** Holds each value before its operator's own error. */
  readonly unrounded: readonly Interval[];
  /** Holds the computed value less the exact one, for every input in range. */
  readonly errors: readonly Interval[];
  /** The same, box by box. */
  readonly boxes: readonly BoxErrors[];
}

/** Where errors have grown past this, a design is given up. */
const DIVERGED = 2 ** 300;
/** In signals enclosed: for one refinement, and for all boxes kept. */
const REFINING_EFFORT = 24_000;
const COVER_SIZE = 12_000;

/** Proves ranges and error bounds for choices of word lengths. It keeps, and refines, a cover of the inputs by boxes. */
export class Prover {
  /** Of the exact values. */
  readonly ranges: readonly Interval[];
  readonly paths: ErrorPaths;
  private readonly all: SignalId[];
  private readonly boxEffort: number;
  private cover: Enclosure[];

  constructor(readonly graph: SignalGraph) {
    this.ranges = analyseRanges(graph);
    this.paths = errorPathsOf(graph);
    this.all = graph.signals.map((_, id) => id);
    this.boxEffort = [...this.paths.cones.values()].reduce((sum, cone) => sum + cone.length / 8, this.all.length);
    this.cover = [this.enclose(wholeBox(graph, this.all))];
  }

  /** Signal by signal, since an operator's error depends on its operands' ranges, and those on the errors before. */
  prove(choices: readonly Choice[], style: Style): Design | undefined {
    const boxes = this.cover.map((enclosure) => new BoxErrors(this.graph, this.paths, enclosure));
    const operators: Operator[] = [];
    const results: Operand[] = [];
    const unrounded: Interval[] = [];
    for (const [id, signal] of this.graph.signals.entries()) {
      const operands = signal.operands.map((operand) => results[operand]);
      const operator = implement(signal, choices[id], operands, style);
      const values = boxes.map((box) => box.advance(id, operator.error).add(box.enclosure.ranges[id]));
      unrounded.push(hullOf(values).intersect(rangeFromOperands(signal, operands)));
      operators.push(operator);
      results.push(resultOf(signal, operator, unrounded[id], operands));
      if (!(results[id].range.magnitude < DIVERGED)) return undefined;
    }
    return { style, choices, operators, results, unrounded, boxes, errors: this.errorsOver(boxes) };
  }

  /**
   * Tightens a design's bounds by splitting the boxes where they are worst, until they are near what a single point
   * gives, or below `enough` of their limits. Later proofs use the finer cover too.
   */
  refine(design: Design, enough = 0): Design {
    const { graph } = this;
    const examine = (box: Box): BoxErrors => {
      const errors = new BoxErrors(graph, this.paths, this.enclose(box));
      for (const id of this.all) errors.advance(id, design.operators[id].error);
      return errors;
    };
    const random = seededRandom(design.boxes.length);
    let { boxes } = design;
    // With limits, the worst output is what counts; without, each bound is wanted for itself.
    const limited = graph.outputs.filter(({ limit }) => Number.isFinite(limit));
    const groups = [
      limited,
      ...graph.outputs.filter(({ limit }) => limit === Infinity).map((output) => [{ ...output, limit: 1 }]),
    ];
    for (const outputs of groups.filter((group) => group.length > 0)) {
      const score = ({ errors }: BoxErrors): number =>
        Math.max(...outputs.map(({ signal, limit }) => errors[signal].magnitude / limit));
      let reached = 0;
      const room = Math.max(0, COVER_SIZE / this.boxEffort - boxes.length);
      boxes = subdivide(boxes, {
        graph,
        examine,
        score,
        examinations: Math.floor(
          Math.min(REFINING_EFFORT / this.boxEffort / groups.filter(({ length }) => length > 0).length, 8 * room),
        ),
        settled: ({ box }, worst) => {
          if (worst <= Math.max(1.03 * reached, outputs === limited ? enough : 0)) return true;
          reached = Math.max(reached, score(examine(pointIn(graph, box, () => Math.round(random())))));
          return worst <= 1.03 * reached;
        },
      });
    }
    this.cover = boxes.map(({ enclosure }) => enclosure);
    return { ...design, boxes, errors: this.errorsOver(boxes).map((error, id) => error.intersect(design.errors[id])) };
  }

  /** The largest of the outputs' bounds, each as a share of its limit. */
  load(design: Design): number {
    return this.graph.outputs.reduce(
      (most, { signal, limit }) => Math.max(most, design.errors[signal].magnitude / limit),
      0,
    );
  }

  meetsLimits(design: Design): boolean {
    return this.graph.outputs.every(({ signal, limit }) => design.errors[signal].magnitude <= limit);
  }

  private enclose(box: Box): Enclosure {
    return new Enclosure(this.graph, box, this.all, this.ranges);
  }

  private errorsOver(boxes: readonly BoxErrors[]): Interval[] {
    return this.all.map((id) => hullOf(boxes.map(({ errors }) => errors[id])));
  }
}

const hullOf = (intervals: readonly Interval[]): Interval => intervals.reduce((a, b) => a.hull(b));
