import { Interval } from "../numbers/interval.js";
import { seededRandom } from "../numbers/random.js";
import type { Operand, Operator } from "../operators/operator.js";
import { marginOf } from "./domains.js";
import { type Box, Enclosure } from "./enclosure.js";
import { BoxErrors, type ErrorPaths, errorPathsOf } from "./errors.js";
import { type Filter, filterOf } from "./filter.js";
import { type Choice, implement, rangeFromOperands, resultOf, type Style } from "./implementation.js";
import { analyseRanges } from "./ranges.js";
import { sharpenGains } from "./sharpen.js";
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
  /** For each output, its error as its limit measures it: absolute or relative. */
  readonly bounds: readonly number[];
  /** What each filtered signal inherits. */
  readonly filterErrors: ReadonlyMap<SignalId, Interval>;
}

/** Where errors have grown past this, a design is given up. */
const DIVERGED = 2 ** 300;
const MOST_INDUCTIONS = 30;
/** In signals enclosed: for one refinement, and for all boxes kept. */
const REFINING_EFFORT = 16_000;
const SHARPENING_EFFORT = 12_000;
const COVER_SIZE = 12_000;

/** Proves ranges and error bounds for choices of word lengths. It keeps, and refines, a cover of the inputs by boxes. */
export class Prover {
  /** Of the exact values. */
  readonly ranges: readonly Interval[];
  readonly paths: ErrorPaths;
  readonly filter: Filter | undefined;
  private readonly all: SignalId[];
  private readonly boxEffort: number;
  private cover: Enclosure[];

  constructor(readonly graph: SignalGraph) {
    this.filter = filterOf(graph);
    this.ranges = analyseRanges(graph, this.filter);
    this.paths = errorPathsOf(graph, this.ranges, this.filter);
    this.all = graph.signals.map((_, id) => id);
    this.boxEffort = [...this.paths.cones.values()].reduce((sum, cone) => sum + cone.length / 8, this.all.length);
    this.cover = [this.enclose(wholeBox(graph, this.all))];
  }

  /**
   * With feedback, errors depend on ranges and ranges on errors, so bounds for the filter are assumed and widened
   * until they imply themselves. They then hold at every item, by induction.
   */
  prove(choices: readonly Choice[], style: Style): Design | undefined {
    const { filter } = this;
    let assumed = new Map([...(filter?.filtered ?? [])].map((id) => [id, Interval.ZERO]));
    for (let round = 0; round < MOST_INDUCTIONS; round++) {
      const design = this.proveGiven(choices, style, assumed);
      if (!design || !filter) return design;
      const implied = [...assumed].map(([id, error]) => {
        const response = filter.response(
          id,
          (entry) => design.errors[entry],
          (adder) => design.operators[adder].error,
        );
        return { id, error: error.hull(response), holds: error.has(response.lo) && error.has(response.hi) };
      });
      if (implied.every(({ holds }) => holds)) return design;
      assumed = new Map(implied.map(({ id, error }) => [id, error.scale(1 + 2 ** Math.min(-2, round - 11))]));
    }
    return undefined;
  }

  /** Signal by signal, since an operator's error depends on its operands' ranges, and those on the errors before. */
  private proveGiven(
    choices: readonly Choice[],
    style: Style,
    filterErrors: Design["filterErrors"],
  ): Design | undefined {
    const boxes = this.cover.map((enclosure) => new BoxErrors(this.graph, this.paths, enclosure, filterErrors));
    const operators: Operator[] = [];
    const results: Operand[] = [];
    const unrounded: Interval[] = [];
    for (const [id, signal] of this.graph.signals.entries()) {
      const operands = signal.operands.map((operand) => results[operand]);
      if (signal.op === "call" && !this.paths.junctions.has(id) && marginOf(signal, operands[0].range) <= 0)
        return undefined;
      const operator = implement(signal, choices[id], operands, style);
      const values = boxes.map((box) => box.advance(id, operator.error).add(box.enclosure.ranges[id]));
      unrounded.push(hullOf(values).intersect(rangeFromOperands(signal, operands)));
      operators.push(operator);
      results.push(resultOf(signal, operator, unrounded[id], operands));
      if (!(results[id].range.magnitude < DIVERGED)) return undefined;
    }
    return { style, choices, operators, results, unrounded, boxes, filterErrors, ...this.boundsOver(boxes) };
  }

  /**
   * Tightens a design's bounds by splitting the boxes where they are worst, until they are near what a single point
   * gives, or below `enough` of their limits. Later proofs use the finer cover too.
   */
  refine(design: Design, enough = 0): Design {
    return this.covered(
      design,
      this.split(design.boxes, (enclosure) => this.errorsIn(design, enclosure), enough),
    );
  }

  /** Refines the cover where gains are overstated, as they are through functions and quotients of wide range. */
  sharpen(design: Design): Design {
    if (!this.graph.signals.some(({ op }) => op === "call")) return design;
    const examine = (box: Box): BoxErrors => this.errorsIn(design, this.enclose(box));
    return this.covered(
      design,
      sharpenGains(this.graph, this.paths, design.boxes, examine, Math.floor(SHARPENING_EFFORT / this.boxEffort)),
    );
  }

  private errorsIn(design: Design, enclosure: Enclosure): BoxErrors {
    const errors = new BoxErrors(this.graph, this.paths, enclosure, design.filterErrors);
    for (const id of this.all) errors.advance(id, design.operators[id].error);
    return errors;
  }

  private covered(design: Design, boxes: readonly BoxErrors[]): Design {
    this.cover = boxes.map(({ enclosure }) => enclosure);
    const { errors, bounds } = this.boundsOver(boxes);
    return {
      ...design,
      boxes,
      errors: errors.map((error, id) => error.intersect(design.errors[id])),
      bounds: bounds.map((bound, k) => Math.min(bound, design.bounds[k])),
    };
  }

  /** The splitting itself, for any way of finding the errors in a box. It leaves the cover as it is. */
  split<B extends BoxErrors>(given: readonly B[], errorsIn: (enclosure: Enclosure) => B, enough = 0): readonly B[] {
    const { graph } = this;
    const examine = (box: Box): B => errorsIn(this.enclose(box));
    const random = seededRandom(given.length);
    let boxes = given;
    // With limits, the worst output is what counts; without, each bound is wanted for itself.
    const limited = graph.outputs.filter(({ limit }) => Number.isFinite(limit));
    const groups = [
      limited,
      ...graph.outputs.filter(({ limit }) => limit === Infinity).map((output) => [{ ...output, limit: 1 }]),
    ];
    for (const outputs of groups.filter((group) => group.length > 0)) {
      const score = (box: BoxErrors): number => Math.max(...outputs.map((output) => box.bound(output) / output.limit));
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
    return boxes;
  }

  /** The largest of the outputs' bounds, each as a share of its limit. */
  load(design: Design): number {
    return this.graph.outputs.reduce((most, { limit }, k) => Math.max(most, design.bounds[k] / limit), 0);
  }

  meetsLimits(design: Design): boolean {
    return this.graph.outputs.every(({ limit }, k) => design.bounds[k] <= limit && design.bounds[k] < Infinity);
  }

  private enclose(box: Box): Enclosure {
    return new Enclosure(this.graph, box, this.all, this.ranges);
  }

  private boundsOver(boxes: readonly BoxErrors[]): Pick<Design, "errors" | "bounds"> {
    return {
      errors: this.all.map((id) => hullOf(boxes.map(({ errors }) => errors[id]))),
      bounds: this.graph.outputs.map((output) => boxes.reduce((most, box) => Math.max(most, box.bound(output)), 0)),
    };
  }
}

const hullOf = (intervals: readonly Interval[]): Interval => intervals.reduce((a, b) => a.hull(b));
