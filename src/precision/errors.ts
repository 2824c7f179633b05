import { above, productUp, sumUp } from "../numbers/doubles.js";
import { functionRange, slopeRange } from "../numbers/function-ranges.js";
import { Interval } from "../numbers/interval.js";
import { isSteep, marginOf } from "./domains.js";
import type { Box, Enclosure } from "./enclosure.js";
import type { Filter } from "./filter.js";
import { projectionOf, type Switch, switchesOf } from "./jumps.js";
import { coneOf, type Signal, type SignalGraph, type SignalId, type SignalOutput } from "./signals.js";

const SIGNS = Interval.within(1);
const MINUS_ONE = Interval.point(-1);

const picks = ({ op }: Signal): boolean => op === "min" || op === "max" || op === "select" || op === "negative";

/** However near zero, a root changes by no more than this, where its argument changes by `error`. */
export function rootError(name: "sqrt" | "cbrt", error: number): number {
  // A cube root gains up to 2^(2/3) by crossing zero.
  return productUp(functionRange(name, Interval.point(error)).hi, name === "sqrt" ? 1 : 1.5875);
}

/** How errors reach a junction: from one of `branches`, and from an `if` that may take the wrong branch. */
export interface Junction {
  readonly branches: readonly SignalId[];
  /** Where the junction is a root of its one branch. */
  readonly root?: { readonly name: "sqrt" | "cbrt"; readonly slope: number };
  /** A wrong branch costs at most `slope` times the error of the compared value, plus `rest`. */
  readonly jumps: readonly { readonly comparison: SignalId; readonly slope: number; readonly rest: number }[];
}

/** What the analysis of errors needs to know of a graph, whatever the box. */
export interface ErrorPaths {
  /** The signals whose errors matter in themselves, each with the signals whose errors add up in it. */
  readonly cones: ReadonlyMap<SignalId, readonly SignalId[]>;
  /** Signals whose error is no sum over their operands: choices take that of the worse branch, steep roots a root. */
  readonly junctions: ReadonlySet<SignalId>;
  /** By `select` signal. */
  readonly switches: ReadonlyMap<SignalId, readonly Switch[]>;
}

export function errorPathsOf(graph: SignalGraph, ranges: readonly Interval[], filter?: Filter): ErrorPaths {
  const { signals } = graph;
  const where = (holds: (signal: Signal) => boolean): SignalId[] =>
    signals.flatMap((signal, id) => (holds(signal) ? [id] : []));
  const junctions = new Set(where((signal) => picks(signal) || isSteep(signal, ranges)));
  const nearPoles = where((signal) => marginOf(signal, ranges[signal.operands[0]]) < Infinity);
  const observed = [
    ...graph.outputs.map(({ signal }) => signal),
    ...[...junctions, ...nearPoles].flatMap((id) => signals[id].operands),
    ...(filter?.entries ?? []),
  ];
  const stops = (signal: Signal, id: SignalId): boolean =>
    junctions.has(id) || signal.op === "tap" || !!filter?.filtered.has(id);
  return {
    cones: new Map([...new Set(observed)].sort((a, b) => a - b).map((id) => [id, coneOf(graph, [id], stops)])),
    junctions,
    switches: new Map(where(({ op }) => op === "select").map((id) => [id, switchesOf(graph, id)])),
  };
}

/**
 * Bounds, for all inputs in one box, on each computed value less its exact value.
 *
 * The error of an operation is its operands' errors times slopes, plus its own. The slopes are secants, not tangents:
 * ab changes by exactly (b + eb/2) ea + (a + ea/2) eb, so second-order terms are counted. Errors are carried forward
 * as intervals. Observed signals also sum the slopes along all paths from each source, so that paths can cancel.
 */
export class BoxErrors {
  readonly errors: Interval[] = [];
  readonly junctions = new Map<SignalId, Junction>();
  /** The error that starts at each signal; at a junction, all of its error. */
  private readonly sources: Interval[] = [];
  private readonly slopes: Interval[][] = [];

  constructor(
    private readonly graph: SignalGraph,
    private readonly paths: ErrorPaths,
    readonly enclosure: Enclosure,
    /** The errors that filtered signals inherit, which come from the whole stream and not from this box. */
    private readonly filterErrors: ReadonlyMap<SignalId, Interval> = new Map(),
  ) {}

  get box(): Box {
    return this.enclosure.box;
  }

  /** Takes the next signal, and gives the error that it inherits. What its operator adds may depend on that. */
  advance(id: SignalId, added: Interval | ((inherited: Interval) => Interval)): Interval {
    const signal = this.graph.signals[id];
    this.sources[id] = Interval.ZERO;
    const whole =
      this.filterErrors.get(id) ?? (this.paths.junctions.has(id) ? this.junctionError(signal, id) : undefined);
    this.slopes[id] = whole ? [] : this.slopesOf(signal);
    let inherited = whole ?? Interval.ZERO;
    this.slopes[id].forEach((slope, k) => {
      inherited = inherited.add(slope.multiply(this.errors[signal.operands[k]]));
    });
    const cone = this.paths.cones.get(id);
    if (cone && cone.length > 2) {
      const gains = this.gains(cone);
      inherited = inherited.intersect(
        cone.reduce((sum, source, k) => sum.add(gains[k].multiply(this.sources[source])), Interval.ZERO),
      );
    }
    const own = added instanceof Interval ? added : added(inherited);
    this.errors[id] = inherited.add(own);
    this.sources[id] = whole ? this.errors[id] : own;
    return inherited;
  }

  /** The bound on an output's error, as its limit measures it. */
  bound({ signal, relative }: SignalOutput): number {
    const { magnitude } = this.errors[signal];
    return relative && magnitude > 0 ? above(magnitude / this.enclosure.ranges[signal].leastMagnitude) : magnitude;
  }

  /** For each signal of a cone, the factor by which an error that starts there reaches the cone's last signal. */
  gains(cone: readonly SignalId[]): Interval[] {
    const gains = new Map<SignalId, Interval>([[cone[cone.length - 1], Interval.ONE]]);
    for (const id of cone.toReversed()) {
      const gain = gains.get(id) ?? Interval.ZERO;
      const { operands } = this.graph.signals[id];
      this.slopes[id].forEach((slope, k) => {
        gains.set(operands[k], gain.multiply(slope).add(gains.get(operands[k]) ?? Interval.ZERO));
      });
    }
    return cone.map((id) => gains.get(id) ?? Interval.ZERO);
  }

  private slopesOf(signal: Signal): Interval[] {
    const { ranges } = this.enclosure;
    const [a, b] = signal.operands;
    switch (signal.op) {
      case "sum":
        return signal.coefficients.map(({ enclosure }) => enclosure);
      case "product":
        return [b, a].map((other) => ranges[other].add(this.errors[other].scale(0.5)));
      case "abs": {
        const both = this.exactOrComputed(ranges[a], this.errors[a]);
        return [both.lo >= 0 ? Interval.ONE : both.hi <= 0 ? MINUS_ONE : SIGNS];
      }
      case "call":
        return [slopeRange(signal.function, this.exactOrComputed(ranges[a], this.errors[a]))];
      case "state":
      case "past":
      case "store":
      case "stream":
      case "tap":
      case "present":
      case "min":
      case "max":
      case "negative":
      case "select":
        return [];
    }
  }

  private exactOrComputed(range: Interval, error: Interval): Interval {
    return range.add(error.hull(Interval.ZERO));
  }

  private junctionError(signal: Signal, id: SignalId): Interval {
    const { errors, enclosure } = this;
    const [a, b] = signal.operands;
    if (signal.op === "negative") {
      const both = this.exactOrComputed(enclosure.ranges[a], errors[a]);
      const safe = errors[a].isZero || errors[a].magnitude < signal.gap || both.lo >= 0 || both.hi < 0;
      return safe ? Interval.ZERO : SIGNS;
    }
    if (signal.op === "call") {
      const name = signal.function === "sqrt" ? "sqrt" : "cbrt";
      const slopes = slopeRange(name, this.exactOrComputed(enclosure.ranges[a], errors[a]));
      this.junctions.set(id, { branches: [a], jumps: [], root: { name, slope: slopes.magnitude } });
      const most = Interval.within(rootError(name, errors[a].magnitude));
      return slopes.isFinite ? slopes.multiply(errors[a]).intersect(most) : most;
    }
    if (signal.op === "select") return this.selectError(signal.operands, id);
    const order = this.exactOrComputed(enclosure.difference(a, b), errors[a].subtract(errors[b]));
    const [lesser, greater] =
      order.hi <= 0 ? [[a], [b]] : order.lo >= 0 ? [[b], [a]] : [signal.operands, signal.operands];
    return this.join(id, { branches: signal.op === "min" ? lesser : greater, jumps: [] });
  }

  private selectError([condition, whenTrue, whenFalse]: readonly SignalId[], id: SignalId): Interval {
    const { graph, errors, enclosure } = this;
    if (errors[condition].isZero) {
      const { lo, hi } = enclosure.ranges[condition];
      return this.join(id, { branches: lo > 0 ? [whenTrue] : hi < 1 ? [whenFalse] : [whenTrue, whenFalse], jumps: [] });
    }
    // A comparison errs only where the compared value is within its own error of zero.
    const whole = enclosure.difference(whenTrue, whenFalse).magnitude;
    let worst = 0;
    const unsure = (this.paths.switches.get(id) ?? []).filter(({ comparison }) => !errors[comparison].isZero);
    const jumps = unsure.map((unsureSwitch) => {
      const { comparison } = unsureSwitch;
      const [compared] = graph.signals[comparison].operands;
      const linear = projectionOf(unsureSwitch, enclosure.ranges);
      const affine = enclosure.projectDifference(whenTrue, whenFalse, compared);
      const { slope, rest } = linear.rest.magnitude <= affine.rest.magnitude ? linear : affine;
      worst = Math.max(worst, sumUp(productUp(Math.abs(slope), errors[compared].magnitude), rest.magnitude));
      return { comparison, slope: Math.abs(slope), rest: Math.min(rest.magnitude, whole) };
    });
    return this.join(id, { branches: [whenTrue, whenFalse], jumps }).add(Interval.within(Math.min(worst, whole)));
  }

  private join(id: SignalId, junction: Junction): Interval {
    this.junctions.set(id, junction);
    return junction.branches.map((branch) => this.errors[branch]).reduce((a, b) => a.hull(b));
  }
}
