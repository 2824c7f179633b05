import { Interval } from "../numbers/interval.js";
import { infeasible, type PipewrightError } from "../spec/diagnostic.js";
import { type Divergence, type Equation, type Response, respond } from "./impulse.js";
import { filterSignals, storesOf } from "./loops.js";
import type { SignalGraph, SignalId } from "./signals.js";

/** Bounds on the sums of the positive and of the negative parts of an impulse response. */
export interface Gain {
  readonly positive: number;
  readonly negative: number;
}

/** What a signal can add up to, where each item of `input` lies in the range and the stream may not have begun. */
function throughGain({ positive, negative }: Gain, input: Interval): Interval {
  const reach = input.hull(Interval.ZERO);
  return reach.scale(positive).subtract(reach.scale(negative));
}

/** Covers the rounding in a sum of up to 2^30 doubles of one sign. */
const SUMMING_ERROR = 1 + 2 ** -22;

/** Taps further back than this count as separate inputs: following their delay would cost more than it gains. */
const FURTHEST_TAP = 4096;

const NO_GAIN: Gain = { positive: 0, negative: 0 };

/**
 * All that is linear in a kernel's states, as one time-invariant system. Its worst-case gains bound ranges and
 * errors over a whole stream, with cancellation between taps, states and sections counted.
 */
export class Filter {
  /** The signals that depend linearly on a state. */
  readonly filtered: ReadonlySet<SignalId>;
  /** Signals whose values enter from outside. One tap stands for all the past taps of its stream. */
  readonly entries: SignalId[] = [];
  /** Signals inside that add something of their own: a constant, or a rounding error. */
  readonly adders: SignalId[] = [];
  private readonly stores: ReadonlyMap<SignalId, SignalId>;
  private readonly equations: Equation[] = [];
  /** Each signal's equation, and the equation at which each entry and adder comes in. */
  private readonly positions = new Map<SignalId, number>();
  private readonly inlets = new Map<SignalId, number>();
  private readonly responses: readonly Response[];
  private readonly reached: readonly ReadonlySet<number>[];
  /** For each equation, whether no negative coefficient follows it, so that a counter needs no sign bit. */
  private readonly keepsSign: readonly boolean[];
  /** For each equation, a bound on the gain to it from any other. */
  private readonly worstGains: readonly number[];

  constructor(private readonly graph: SignalGraph) {
    const { filtered, region } = filterSignals(graph);
    this.filtered = filtered;
    this.stores = storesOf(graph);
    this.writeEquations(region);
    this.reached = reachability(this.equations);
    const adds = this.equations.map((equation) => equation.every(({ coefficient }) => coefficient.lo >= 0));
    this.keepsSign = this.reached.map((fed) => [...fed].every((k) => adds[k]));
    // A stray term can enter any equation, so the gains from all of them are needed.
    this.responses = this.equations.map((_, position) => {
      const response = respond(this.equations, position, graph.length ?? Infinity);
      if ("growth" in response) throw this.unbounded(response);
      return response;
    });
    const worst = this.responses.findIndex(({ residual }) => !(residual < 0.49));
    if (worst >= 0) {
      const endless = respond(this.equations, worst, Infinity);
      throw this.unbounded("growth" in endless ? endless : { growth: 1 });
    }
    // True gain <= computed gain + residual × worst true gain; so the worst true gain is below twice the computed.
    this.worstGains = this.equations.map(
      (_, to) => 2 * Math.max(...this.responses.map(({ positive, negative }) => positive[to] + negative[to])),
    );
  }

  /** The gain from an entry or an adder. From an adder to itself, it leaves out the item's own term. */
  gain(from: SignalId, to: SignalId): Gain {
    const { op, operands } = this.graph.signals[to];
    // A register holds whatever is stored in it.
    const held = op === "state" ? this.stores.get(to) : op === "past" ? this.stores.get(operands[0]) : to;
    const [inlet, position] = [this.inlets.get(from) ?? -1, this.positions.get(held ?? to) ?? -1];
    if (!this.reached[inlet]?.has(position)) return NO_GAIN;
    const { positive, negative, residual } = this.responses[inlet];
    const doubt = residual * this.worstGains[position];
    return {
      positive: (positive[position] + doubt) * SUMMING_ERROR - (from === to ? 1 : 0),
      negative: this.keepsSign[inlet] ? 0 : (negative[position] + doubt) * SUMMING_ERROR,
    };
  }

  /** Holds a filtered signal at every item, given what the entries bring and what the adders add. */
  response(to: SignalId, entering: (entry: SignalId) => Interval, added: (adder: SignalId) => Interval): Interval {
    const addAll = (sources: readonly SignalId[], input: (id: SignalId) => Interval, start: Interval): Interval =>
      sources.reduce((sum, from) => {
        const gain = this.gain(from, to);
        return gain === NO_GAIN ? sum : sum.add(throughGain(gain, input(from)));
      }, start);
    return addAll(this.adders, added, addAll(this.entries, entering, Interval.ZERO));
  }

  /** Holds the exact value of a filtered signal, given the ranges of the signals before it. */
  range(to: SignalId, ranges: readonly Interval[]): Interval {
    const constantOf = (id: SignalId): Interval => {
      const signal = this.graph.signals[id];
      return signal.op === "sum" ? signal.constant.enclosure : Interval.ZERO;
    };
    return this.response(to, (entry) => ranges[entry], constantOf).add(constantOf(to));
  }

  private writeEquations(region: readonly SignalId[]): void {
    const { graph, equations, positions, inlets } = this;
    const copy = (from: number | undefined, delay: number): Equation => [
      { from: from ?? 0, delay, coefficient: Interval.ONE },
    ];
    const streamInlets = new Map<SignalId, number>();
    const enter = (id: SignalId): number => {
      this.entries.push(id);
      inlets.set(id, equations.length);
      return equations.push([]) - 1;
    };
    for (const id of region) {
      const signal = graph.signals[id];
      const [first] = signal.operands;
      if (signal.op === "state") continue;
      if (signal.op === "tap" && signal.offset <= 0 && signal.offset >= -FURTHEST_TAP) {
        if (!streamInlets.has(first)) streamInlets.set(first, enter(id));
        equations.push(copy(streamInlets.get(first), -signal.offset));
      } else if (signal.op === "sum" || signal.op === "store") {
        this.adders.push(id);
        inlets.set(id, equations.length);
        equations.push(
          signal.op === "store"
            ? copy(positions.get(first), 0)
            : signal.coefficients.map(({ enclosure }, k) => ({
                from: positions.get(signal.operands[k]) ?? 0,
                delay: 0,
                coefficient: enclosure,
              })),
        );
      } else if (signal.op === "past") equations.push([]);
      else enter(id);
      positions.set(id, equations.length - 1);
    }
    for (const [id, position] of positions) {
      const signal = graph.signals[id];
      if (signal.op === "past")
        equations[position] = copy(positions.get(this.stores.get(signal.operands[0]) ?? id), signal.delay);
    }
  }

  private unbounded({ growth }: Divergence): PipewrightError {
    const { signals, length } = this.graph;
    // The loop at fault diverges by itself, with all that it only feeds cut away.
    const divergesAlone = (store: SignalId): boolean => {
      const position = this.positions.get(store) ?? 0;
      const alone = this.equations.map((equation, k) => (this.reached[k].has(position) ? equation : []));
      return "growth" in respond(alone, position, length ?? Infinity);
    };
    const stores = [...this.stores.values()];
    const store = (stores.length > 1 ? stores.find(divergesAlone) : undefined) ?? stores[0];
    const { name, span } = signals[signals[store].operands[1]];
    const loop = `the loop through \`${name}\``;
    if (growth > 1 + 1e-5) {
      return infeasible(`${loop} is unstable: its values grow without bound`, {
        span,
        label: `a disturbance grows by about ${Number((100 * (growth - 1)).toPrecision(2))}% with each item`,
        help: "change the coefficients, so that every pole lies inside the unit circle",
      });
    }
    return infeasible(
      `${loop} never forgets, or too slowly to be bounded: it has a pole on or very near the unit circle`,
      {
        span,
        label: "as in a running sum, its values and errors can grow with the length of the stream",
        help:
          length === undefined
            ? "state the most items that a stream has, as in `length: 10000`; or make the loop leak, so that it is stable"
            : `state a \`length\` below ${length}, or make the loop leak more`,
      },
    );
  }
}

/** For each equation, itself and those that it feeds. */
function reachability(equations: readonly Equation[]): Set<number>[] {
  const readers = equations.map((): number[] => []);
  equations.forEach((equation, k) => {
    for (const { from } of equation) readers[from].push(k);
  });
  return equations.map((_, start) => {
    const found = new Set([start]);
    for (const k of found) for (const reader of readers[k]) found.add(reader);
    return found;
  });
}

export function filterOf(graph: SignalGraph): Filter | undefined {
  return graph.signals.some(({ op }) => op === "state") ? new Filter(graph) : undefined;
}
