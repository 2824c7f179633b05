import { Interval } from "../../numbers/interval.js";
import { Rational } from "../../numbers/rational.js";
import { Enclosure } from "../enclosure.js";
import { Prover } from "../prover.js";
import type { SignalId } from "../signals.js";
import { wholeBox } from "../subdivision.js";
import { FloatBox, toWord } from "./box.js";
import type { FloatGraph, Role } from "./lower.js";
import type { Facts, Setting } from "./setting.js";

/** What holds of a float kernel, for every input in range. */
export interface FloatProof {
  readonly setting: Setting;
  readonly boxes: readonly FloatBox[];
  /** For each output, its error as its limit measures it. All are infinite where any signal is unbounded. */
  readonly bounds: readonly number[];
}

type Earlier = Extract<Role, { kind: "total" | "past" }>;

const isEarlier = (role: Role): role is Earlier => role.kind === "total" || role.kind === "past";

/** Over all boxes, none of them unbounded. */
export function factsOf(boxes: readonly FloatBox[], id: SignalId): Facts {
  return boxes
    .map((box) => ({
      computed: box.computed[id],
      error: box.errors[id],
      relative: box.relatives[id],
      grid: box.grids[id],
    }))
    .reduce((a, b) => ({
      computed: a.computed.hull(b.computed),
      error: a.error.hull(b.error),
      relative: Math.max(a.relative, b.relative),
      grid: Math.max(a.grid, b.grid),
    }));
}

/**
 * Runs the fixed-point `Prover`'s enclosures and subdivision with the errors of floats. A total or a past value is
 * bounded from its source. No source depends on itself, so each pass settles one more link of the longest chain.
 */
export class FloatProver {
  readonly graph: FloatGraph;
  readonly prover: Prover;
  private readonly passes: number;

  constructor(lowered: FloatGraph) {
    this.passes = longestChain(lowered);
    [this.graph, this.prover] = [lowered, new Prover(lowered)];
    for (let pass = 0; pass < this.passes; pass++) {
      this.graph = withEarlierRanges(this.graph, this.prover.ranges);
      this.prover = new Prover(this.graph);
    }
  }

  /**
   * Always from one box, so that a setting has the same proof whatever was tried before it. Stops where the bounds are
   * below `enough` of their limits.
   */
  prove(setting: Setting, enough = 0): FloatProof {
    const { graph, prover } = this;
    const all = [...graph.signals.keys()];
    let cover = [new Enclosure(graph, wholeBox(graph, all), all, prover.ranges)];
    if (graph.isSampled) {
      const rough = this.proveOn(setting, cover);
      if (rough.bounds.every((bound, k) => bound < graph.outputs[k].limit)) return rough;
    }
    // With feedback, the first round finds boxes that bound the sources well, and the second those for the outputs.
    for (let round = 0; round < (this.passes > 0 ? 2 : 1); round++) {
      const examine = this.examiner(setting, cover);
      cover = prover.split(cover.map(examine), examine, enough).map(({ enclosure }) => enclosure);
    }
    return this.proveOn(setting, cover);
  }

  proveOn(setting: Setting, cover: readonly Enclosure[]): FloatProof {
    const boxes = cover.map(this.examiner(setting, cover));
    const bounds = this.graph.outputs.map((output) =>
      boxes.reduce((most, box) => Math.max(most, box.bound(output)), 0),
    );
    return { setting, boxes, bounds };
  }

  private examiner(setting: Setting, cover: readonly Enclosure[]): (enclosure: Enclosure) => FloatBox {
    const { graph } = this;
    const given = (earlier: ReadonlyMap<SignalId, Facts>) => (enclosure: Enclosure) =>
      new FloatBox(graph, this.prover.paths, enclosure, setting, earlier);
    let examine = given(new Map());
    for (let pass = 0; pass < this.passes; pass++) {
      const boxes = cover.map(examine);
      // The proof on this cover will fail in the same boxes.
      if (boxes.some(({ unbounded }) => unbounded !== undefined)) break;
      const facts = graph.roles.flatMap((role, id) =>
        isEarlier(role)
          ? [[id, this.fromSource(role, factsOf(boxes, role.source), setting.fractions[id])] as const]
          : [],
      );
      examine = given(new Map(facts));
    }
    return examine;
  }

  private fromSource(role: Earlier, source: Facts, fraction: number): Facts {
    const each = role.kind === "total" ? toWord(source, fraction) : source;
    const { lo, hi } = this.prover.ranges[role.source];
    const cancels = role.kind === "total" && lo < 0 && hi > 0;
    return {
      computed: overEarlierItems(this.graph, role, each.computed),
      error: overEarlierItems(this.graph, role, each.error),
      relative: cancels ? Infinity : each.relative,
      grid: each.grid,
    };
  }
}

function overEarlierItems({ length = 1 }: FloatGraph, role: Earlier, each: Interval): Interval {
  return each.scale(role.kind === "total" ? length - 1 : 1).hull(Interval.ZERO);
}

function withEarlierRanges(graph: FloatGraph, ranges: readonly Interval[]): FloatGraph {
  const signals = graph.signals.map((signal, id) => {
    const role = graph.roles[id];
    if (signal.op !== "tap" || !isEarlier(role)) return signal;
    const { lo, hi } = overEarlierItems(graph, role, ranges[role.source]);
    return { ...signal, input: { ...signal.input, low: Rational.fromNumber(lo), high: Rational.fromNumber(hi) } };
  });
  return { ...graph, signals };
}

/** The most totals and past values that any signal depends on, one through another. */
function longestChain({ signals, roles }: FloatGraph): number {
  const depths = signals.map(() => 0);
  for (let changed = true; changed; ) {
    changed = false;
    signals.forEach(({ operands }, id) => {
      const role = roles[id];
      const depth = isEarlier(role)
        ? depths[role.source] + 1
        : Math.max(0, ...operands.map((operand) => depths[operand]));
      changed ||= depth > depths[id];
      depths[id] = depth;
    });
  }
  return depths.reduce((a, b) => Math.max(a, b), 0);
}
