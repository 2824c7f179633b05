import { productUp, sumUp } from "../numbers/doubles.js";
import { Interval } from "../numbers/interval.js";
import type { Box, Enclosure } from "./enclosure.js";
import { projectionOf, type Switch, switchesOf } from "./jumps.js";
import { coneOf, type Signal, type SignalGraph, type SignalId } from "./signals.js";

const SIGNS = Interval.within(1);
const MINUS_ONE = Interval.point(-1);

/** A signal that picks between values. Its error is that of the worse branch, not a sum over both. */
export const isJunction = ({ op }: Signal): boolean =>
  op === "min" || op === "max" || op === "select" || op === "negative";

/** How errors reach a junction: from one of `branches`, and from an `if` that may take the wrong branch. */
export interface Junction {
  readonly branches: readonly SignalId[];
  /** A wrong branch costs at most `slope` times the error of the compared value, plus `rest`. */
  readonly jumps: readonly { readonly comparison: SignalId; readonly slope: number; readonly rest: number }[];
}

/** What the analysis of errors needs to know of a graph, whatever the box. */
export interface ErrorPaths {
  /** The signals whose errors matter in themselves, each with the signals whose errors add up in it. */
  readonly cones: ReadonlyMap<SignalId, readonly SignalId[]>;
  /** By `select` signal. */
  readonly switches: ReadonlyMap<SignalId, readonly Switch[]>;
}

export function errorPathsOf(graph: SignalGraph): ErrorPaths {
  const observed = [
    ...graph.outputs.map(({ signal }) => signal),
    ...graph.signals.filter(isJunction).flatMap(({ operands }) => operands),
  ];
  const stops = (signal: Signal): boolean => isJunction(signal) || signal.op === "tap";
  return {
    cones: new Map([...new Set(observed)].map((id) => [id, coneOf(graph, [id], stops)])),
    switches: new Map(graph.signals.flatMap(({ op }, id) => (op === "select" ? [[id, switchesOf(graph, id)]] : []))),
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
  ) {}

  get box(): Box {
    return this.enclosure.box;
  }

  /** Takes the next signal, whose operator adds `own`, and gives the error that it has without that. */
  advance(id: SignalId, own: Interval): Interval {
    const signal = this.graph.signals[id];
    this.sources[id] = Interval.ZERO;
    this.slopes[id] = this.slopesOf(signal);
    let inherited = isJunction(signal) ? this.junctionError(signal, id) : Interval.ZERO;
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
    this.errors[id] = inherited.add(own);
    this.sources[id] = isJunction(signal) ? this.errors[id] : own;
    return inherited;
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
