import { functionRange, slopeRange } from "../numbers/function-ranges.js";
import type { ElementaryFunction } from "../numbers/functions.js";
import { Interval } from "../numbers/interval.js";
import { Affine } from "./affine.js";
import type { Signal, SignalGraph, SignalId } from "./signals.js";

/** A range for each tap and `present` flag, by signal. */
export type Box = ReadonlyMap<SignalId, Interval>;

const MINUS_ONE = Interval.point(-1);
const HALF = Interval.point(0.5);
const ZERO = Affine.of(Interval.ZERO);
export const EITHER = new Interval(0, 1);

/** A quantity as `slope` times another, plus something in `rest`. */
export interface Projection {
  readonly slope: number;
  readonly rest: Interval;
}

/** The exact value of each signal for all inputs in a box, by affine arithmetic intersected with intervals. */
export class Enclosure {
  /** By signal; set for those in `cone`. */
  readonly ranges: Interval[] = [];
  private readonly forms: Affine[] = [];

  /** `known` are ranges already proved for all inputs. */
  constructor(
    private readonly graph: SignalGraph,
    readonly box: Box,
    cone: readonly SignalId[],
    known: readonly (Interval | undefined)[] = [],
  ) {
    for (const id of cone) {
      const [interval, form] = this.enclose(graph.signals[id], id);
      const range = interval.intersect(form.range).intersect(known[id] ?? Interval.ALL);
      this.ranges[id] = range;
      // A form far wider than the range has lost more than its correlations can win back.
      this.forms[id] = (form.range.isFinite && form.range.span <= 4 * range.span ? form : Affine.of(range)).withSymbol(
        id,
      );
    }
  }

  /** Holds a - b. */
  difference(a: SignalId, b: SignalId): Interval {
    return this.ranges[a].subtract(this.ranges[b]).intersect(this.forms[a].addScaled(this.forms[b], MINUS_ONE).range);
  }

  /** a - b along `onto`: what an `if` gains by switching branch where its comparison is nearly tied. */
  projectDifference(a: SignalId, b: SignalId, onto: SignalId): Projection {
    return this.project(this.forms[a].addScaled(this.forms[b], MINUS_ONE), onto);
  }

  private project(form: Affine, onto: SignalId): Projection {
    const slope = form.slopeAlong(this.forms[onto]);
    return { slope, rest: form.addScaled(this.forms[onto], Interval.point(-slope)).range };
  }

  private enclose(signal: Signal, id: SignalId): [Interval, Affine] {
    const { ranges, forms } = this;
    const [a, b] = signal.operands;
    const plain = (range: Interval): [Interval, Affine] => [range, Affine.of(range)];
    switch (signal.op) {
      case "stream":
        return plain(Interval.enclosing(signal.input.low, signal.input.high));
      case "tap":
      case "present":
        return plain(this.box.get(id) ?? Interval.ALL);
      case "sum": {
        let [range, form] = plain(signal.constant.enclosure);
        signal.operands.forEach((operand, k) => {
          const { enclosure } = signal.coefficients[k];
          range = range.add(ranges[operand].multiply(enclosure));
          form = form.addScaled(forms[operand], enclosure);
        });
        return [range, form];
      }
      case "product":
        return [a === b ? ranges[a].square() : ranges[a].multiply(ranges[b]), forms[a].multiply(forms[b])];
      case "call":
        return [functionRange(signal.function, ranges[a]), tangent(signal.function, forms[a], ranges[a])];
      case "state":
      case "past":
        return plain(Interval.ALL);
      case "store":
        return [ranges[a], forms[a]];
      case "abs":
        return [ranges[a].abs(), absolute(forms[a], ranges[a])];
      case "min":
      case "max": {
        const distance = absolute(forms[a].addScaled(forms[b], MINUS_ONE), this.difference(a, b));
        const mean = ZERO.addScaled(forms[a], HALF).addScaled(forms[b], HALF);
        return [ranges[a][signal.op](ranges[b]), mean.addScaled(distance, signal.op === "max" ? HALF : HALF.negate())];
      }
      case "negative":
        return plain(ranges[a].hi < 0 ? Interval.ONE : ranges[a].lo >= 0 ? Interval.ZERO : EITHER);
      case "select":
        return this.select(signal.operands);
    }
  }

  private select([condition, whenTrue, whenFalse]: readonly SignalId[]): [Interval, Affine] {
    const { ranges, forms } = this;
    if (ranges[condition].lo > 0) return [ranges[whenTrue], forms[whenTrue]];
    if (ranges[condition].hi < 1) return [ranges[whenFalse], forms[whenFalse]];
    const test = this.graph.signals[condition];
    const given = (branch: SignalId, side: Interval): Interval => {
      if (test.op !== "negative") return ranges[branch];
      const { slope, rest } = this.project(forms[branch], test.operands[0]);
      return ranges[branch].intersect(ranges[test.operands[0]].intersect(side).scale(slope).add(rest));
    };
    const range = given(whenTrue, new Interval(-Infinity, 0)).hull(given(whenFalse, new Interval(0, Infinity)));
    return [range, forms[whenFalse].add(this.difference(whenTrue, whenFalse).hull(Interval.ZERO))];
  }
}

/** The chord of |x| over its range. What is left is piecewise linear, so its extremes are at the ends or at zero. */
function absolute(form: Affine, range: Interval): Affine {
  if (range.lo >= 0) return form;
  if (range.hi <= 0) return ZERO.addScaled(form, MINUS_ONE);
  if (!range.isFinite) return Affine.of(range.abs());
  const slope = (range.hi + range.lo) / range.span;
  const leftAt = (x: number): Interval => Interval.point(Math.abs(x)).subtract(Interval.point(x).scale(slope));
  return Affine.of(leftAt(range.lo).hull(leftAt(range.hi)).hull(Interval.ZERO)).addScaled(form, Interval.point(slope));
}

/** The line through the middle of the range with the middle slope; by the mean value theorem, little is left. */
function tangent(name: ElementaryFunction, form: Affine, range: Interval): Affine {
  const slopes = slopeRange(name, range);
  if (!slopes.isFinite || !range.isFinite) return Affine.of(Interval.ALL);
  const [middle, slope] = [Interval.point(range.middle), Interval.point(slopes.middle)];
  const left = slopes.subtract(slope).multiply(range.subtract(middle));
  return Affine.of(functionRange(name, middle).subtract(slope.multiply(middle)).add(left)).addScaled(form, slope);
}
