import type { CircuitBuilder } from "../../circuit/builder.js";
import type { Net } from "../../circuit/circuit.js";
import { addResources, NO_RESOURCES, type Resources } from "../../estimators/resources.js";
import { powerOfTwo, sumDown } from "../../numbers/doubles.js";
import { functionRange, slopeRange } from "../../numbers/function-ranges.js";
import { greatest, type IntegerRange, least, widthOf } from "../../numbers/integers.js";
import { Interval } from "../../numbers/interval.js";
import { Rational } from "../../numbers/rational.js";
import { convert } from "../convert.js";
import type { Curve } from "./curve.js";
import { adderCost, gateCost } from "./forecasts.js";
import { periodic, powersOfTwo } from "./modular.js";
import { fractionFor, type Problem, type Reduction, type Value, valuesOf } from "./problem.js";
import { byOctave } from "./scaling.js";

/** Trades a problem for an easier one, by changing the operand. */
interface Preparation {
  readonly problem: Problem;
  readonly name?: string;
  readonly cost: Resources;
  readonly operand: (builder: CircuitBuilder, x: Net) => Net;
  readonly mirror?: (builder: CircuitBuilder, x: Net) => Value["mirror"];
}

/** Every way to solve a problem that may be the cheapest. */
export function reductionsOf(problem: Problem): Reduction[] {
  return after(truncation(problem), (short) => {
    const folded = folding(short);
    const solve = (half: Problem) => after(saturation(half), methodsFor);
    return [
      ...(folded && short.f === "sqrt" ? [] : solve(short)),
      ...(folded ? after(folded, solve) : []),
      ...(short.f === "sin" || short.f === "cos" ? periodic(short) : []),
    ];
  });
}

function after(step: Preparation, solve: (problem: Problem) => Reduction[]): Reduction[] {
  return solve(step.problem).map((inner) => ({
    ...inner,
    name: step.name ? `${step.name}, ${inner.name}` : inner.name,
    cost: addResources(step.cost, inner.cost),
    build: (builder, x, core) => ({
      ...inner.build(builder, builder.narrow(step.operand(builder, x), step.problem.words), core),
      ...(step.mirror && { mirror: step.mirror(builder, x) }),
    }),
  }));
}

const unchanged = (problem: Problem): Preparation => ({ problem, cost: NO_RESOURCES, operand: (_, x) => x });

/** Drops the operand's bits that hardly move the result. */
function truncation(problem: Problem): Preparation {
  const { f, words, fraction, tolerance } = problem;
  const share = tolerance / 32;
  // A root of degree n moves by less than twice the nth root of the change in its argument.
  const rootFraction = f === "sqrt" || f === "cbrt" ? (f === "sqrt" ? 2 : 3) * fractionFor(share / 2) : Infinity;
  const slope = slopeRange(f, valuesOf(problem)).magnitude;
  const kept = Math.min(
    rootFraction,
    fractionFor(share / 2 / Math.max(slope, tolerance / valuesOf(problem).magnitude)),
  );
  if (kept >= fraction) return unchanged(problem);
  const by = BigInt(fraction - kept);
  const short = { ...problem, words: { min: words.min >> by, max: words.max >> by }, fraction: kept };
  const change = slopeRange(f, valuesOf(short).hull(valuesOf(problem))).magnitude * powerOfTwo(-kept);
  if (kept < rootFraction && !(change <= share)) return unchanged(problem);
  return {
    problem: { ...short, tolerance: sumDown(tolerance, -share) },
    cost: NO_RESOURCES,
    operand: (builder, x) => builder.shift(x, kept - fraction),
  };
}

/** Does away with negative operands, by symmetry or, for sqrt, by reading them as zero. */
function folding(problem: Problem): Preparation | undefined {
  const { f, words, options } = problem;
  if (words.min >= 0n || f === "exp" || f === "log") return undefined;
  const width = widthOf(words);
  const negative = (builder: CircuitBuilder, x: Net): Net => builder.less(x, builder.constant(0n));
  if (f === "sqrt") {
    return {
      problem: { ...problem, words: { min: 0n, max: greatest(0n, words.max) } },
      cost: gateCost(width, options.technology),
      operand: (builder, x) => builder.mux(negative(builder, x), builder.constant(0n), x),
    };
  }
  const resultBits = f === "cos" ? 0 : resultWidth(problem);
  return {
    problem: { ...problem, words: { min: greatest(0n, -words.max), max: greatest(-words.min, words.max) } },
    name: "symmetry",
    cost: addResources(adderCost(width, options.technology), gateCost(resultBits, options.technology)),
    operand(builder, x) {
      const sign = builder.shift(x, -widthOf(builder.range(x)));
      return builder.add(builder.xor(x, sign), builder.low(sign, 1));
    },
    mirror: (builder, x) =>
      f === "cos" ? undefined : { when: negative(builder, x), total: f === "normcdf" ? 1n : 0n },
  };
}

function resultWidth(problem: Problem): number {
  const { magnitude } = functionRange(problem.f, valuesOf(problem));
  return Math.max(1, Math.ceil(Math.log2(magnitude)) + problem.resultFraction);
}

/** Beyond the ends of this interval, f stays within `share` of its limits. */
function livePart({ f }: Problem, share: number): Interval {
  if (f === "atan") return Interval.within(powerOfTwo(fractionFor(share)));
  if (f !== "exp" && f !== "normcdf") return Interval.ALL;
  const logarithm = Math.min(0, Math.log(share));
  let edge = Math.ceil(f === "exp" ? logarithm : 1 - Math.sqrt(-2 * logarithm));
  while (functionRange(f, Interval.point(edge)).hi > share) edge -= 0.5;
  return new Interval(edge, f === "exp" ? Infinity : -edge);
}

/** Where f is flat, any operand there will do: only the high bits are clamped. */
function saturation(problem: Problem): Preparation {
  const { f, words, fraction, tolerance } = problem;
  const share = tolerance / 8;
  const live = livePart(problem, share);
  if (live === Interval.ALL) return unchanged(problem);
  const freeBits = Math.max(0, fraction + (f === "atan" ? fractionFor(share) : -1));
  const by = BigInt(freeBits);
  const high = { min: words.min >> by, max: words.max >> by };
  const floor = Rational.fromNumber(live.lo).floor(fraction - freeBits) - 1n;
  const ceiling = live.isFinite
    ? Rational.fromNumber(live.hi).ceil(fraction - freeBits)
    : greatest(floor, high.max) + 1n;
  if (floor <= high.min && high.max <= ceiling) return unchanged(problem);
  const clamp = (word: bigint): bigint => greatest(floor, least(ceiling, word));
  const kept: IntegerRange = { min: clamp(high.min), max: clamp(high.max) };
  const min = floor <= high.min && high.min < ceiling ? words.min : kept.min << by;
  const max = floor < high.max && high.max <= ceiling ? words.max : ((kept.max + 1n) << by) - 1n;
  const ends = Number(high.min < floor) + Number(high.max > ceiling);
  return {
    problem: { ...problem, words: { min, max }, tolerance: sumDown(tolerance, -share) },
    name: "saturation",
    cost: adderCost(ends * (widthOf(kept) + widthOf(high) / 2), problem.options.technology),
    operand: (builder, x) =>
      builder.concat(convert(builder, builder.shift(x, -freeBits), 0, kept), builder.low(x, freeBits), freeBits),
  };
}

function methodsFor(problem: Problem): Reduction[] {
  const uniform = direct(problem, "uniform");
  const { f, words } = problem;
  switch (f) {
    case "sqrt":
    case "cbrt":
    case "log":
    case "reciprocal":
      return words.min < 0n ? [uniform] : [uniform, direct(problem, "logarithmic"), ...byOctave(problem, f)];
    case "atan":
      return words.min < 0n ? [uniform] : [uniform, direct(problem, "logarithmic")];
    case "exp":
      return [uniform, ...powersOfTwo(problem)];
    case "tan":
      return [uniform, ...towardsEnds(problem)];
    case "sin":
    case "cos":
    case "normcdf":
      return [uniform];
  }
}

function direct({ f, words, fraction, tolerance }: Problem, spacing: Reduction["spacing"]): Reduction {
  return {
    name: `${spacing} segments`,
    curves: [{ f, origin: Rational.ZERO, step: Rational.fixed(1n, fraction), words }],
    spacing,
    tolerance,
    scales: false,
    cost: NO_RESOURCES,
    build: (_, x, core) => core(x),
  };
}

/** Logarithmic segments in the distance from the lower end, the upper end, or whichever is nearer. */
function towardsEnds({ f, words: { min, max }, fraction, tolerance, options }: Problem): Reduction[] {
  if (max - min < 2n) return [];
  const width = widthOf({ min: 0n, max: max - min });
  const from = (end: bigint, direction: bigint, farthest: bigint): Curve => ({
    f,
    origin: Rational.fixed(end, fraction),
    step: Rational.fixed(direction, fraction),
    words: { min: 0n, max: farthest },
  });
  const above = (builder: CircuitBuilder, x: Net): Net => builder.subtract(x, builder.constant(min));
  const below = (builder: CircuitBuilder, x: Net): Net => builder.subtract(builder.constant(max), x);
  const common = { spacing: "logarithmic", tolerance, scales: false } as const;
  const oneEnd = { ...common, name: "logarithmic segments to an end", cost: adderCost(width, options.technology) };
  const split = (min + max + 1n) >> 1n;
  return [
    { ...oneEnd, curves: [from(min, 1n, max - min)], build: (builder, x, core) => core(above(builder, x)) },
    { ...oneEnd, curves: [from(max, -1n, max - min)], build: (builder, x, core) => core(below(builder, x)) },
    {
      ...common,
      name: "logarithmic segments to both ends",
      curves: [from(max, -1n, max - split), from(min, 1n, split - 1n - min)],
      cost: adderCost(3 * width, options.technology),
      build(builder, x, core) {
        const lower = builder.less(x, builder.constant(split));
        const distance = builder.mux(lower, above(builder, x), below(builder, x));
        return core(builder.narrow(distance, { min: 0n, max: max - split }), lower);
      },
    },
  ];
}
