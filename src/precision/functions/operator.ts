import { NO_RESOURCES, type Resources } from "../../estimators/resources.js";
import { exponentOf, powerOfTwo, sumUp } from "../../numbers/doubles.js";
import { domainMargin, functionRange } from "../../numbers/function-ranges.js";
import type { ElementaryFunction } from "../../numbers/functions.js";
import { Interval } from "../../numbers/interval.js";
import type { FunctionOptions, Problem } from "../../operators/elementary/problem.js";
import { type Operand, type Operator, operandWidth, operandWithin, wordsOf } from "../../operators/operator.js";
import type { Rounding } from "../../operators/rounded-sum.js";
import { infeasible } from "../../spec/diagnostic.js";
import { plansFor } from "./plan.js";
import { designUnit, type FunctionUnit } from "./unit.js";

/** Inner bits beyond the result's, where the caller asks for all of them. */
const AMPLE_GUARD_BITS = 2;
/** Of the result's span over the tolerance: more than any table and degree here can reach. */
const MOST_BITS = 200;
/** The forecast for what cannot be built, so that a search turns away from it. */
const OUT_OF_REACH: Resources = { ...NO_RESOURCES, lut: 1e7 };

const forecasts = new Map<string, Resources>();
const units = new Map<string, FunctionUnit | undefined>();

/**
 * f of a fixed-point word, within 2^-(fraction + 1) + 2^-(innerFraction + 1), and never outside the two results that
 * bracket f's range. It always rounds to nearest, which costs nothing here. The call is quick; `build` does the work.
 */
export function functionOperator(
  f: ElementaryFunction,
  operand: Operand,
  rounding: Rounding,
  options: FunctionOptions,
): Operator {
  const { fraction } = rounding;
  const innerFraction = Number.isFinite(rounding.innerFraction)
    ? Math.max(fraction, rounding.innerFraction)
    : fraction + AMPLE_GUARD_BITS;
  const tolerance = powerOfTwo(-innerFraction - 1);
  const bound = sumUp(powerOfTwo(-fraction - 1), tolerance);
  const values = functionRange(f, operand.range);
  const contract = { fraction, innerFraction, error: Interval.within(bound) };
  if (!values.isFinite) return { ...contract, cost: OUT_OF_REACH, build: () => refuseDomain(f, operand) };

  const range = resultRange(f, values, fraction);
  const constant = constantFor(values, range, fraction, bound);
  if (constant !== undefined) {
    return { ...contract, range, cost: NO_RESOURCES, build: (builder) => builder.constant(constant) };
  }
  const isTooFine = values.magnitude > tolerance * powerOfTwo(MOST_BITS);
  const problemOf = (given: Operand): Problem => ({
    f,
    words: wordsOf(given),
    fraction: given.fraction,
    // A little under, so that a faithful result is strictly within a last place.
    tolerance: tolerance * (1 - 2 ** -20),
    resultFraction: fraction,
    options,
  });
  const { dspWidths, addersPerStage, lutMultiplierWidth, lutInputs, boothBitLuts } = options.technology;
  const setting = `${f} ${fraction} ${innerFraction} ${options.dsp} ${options.bram} ${dspWidths[0]} ${dspWidths[1]} ${addersPerStage} ${lutMultiplierWidth} ${lutInputs} ${boothBitLuts}`;
  const keyOf = (given: Operand): string => `${setting} ${given.fraction} ${given.range.lo} ${given.range.hi}`;
  const typical = typicalOperand(f, operand);
  const forecast = (): Resources => plansFor(problemOf(typical))[0]?.cost ?? OUT_OF_REACH;
  return {
    ...contract,
    range,
    cost: isTooFine ? OUT_OF_REACH : remembered(forecasts, 50_000, keyOf(typical), forecast),
    build(builder, [x]) {
      const unit = isTooFine ? undefined : remembered(units, 200, keyOf(operand), () => designUnit(problemOf(operand)));
      if (!unit) return refuseAccuracy(f, operand, values, tolerance);
      const { origin } = builder;
      builder.origin = { ...origin, description: `${operandWidth(operand)} bit ${f} by ${unit.description}` };
      const result = unit.build(builder, builder.narrow(x, wordsOf(operand)));
      builder.origin = origin;
      return builder.narrow(result, wordsOf({ range, fraction }));
    },
  };
}

function remembered<T>(cache: Map<string, T>, room: number, key: string, compute: () => T): T {
  if (!cache.has(key)) {
    if (cache.size >= room) cache.clear();
    cache.set(key, compute());
  }
  return cache.get(key) as T;
}

/** A result that errs by less than a last place cannot pass a representable bound on f, so nothing needs clamping. */
function resultRange(f: ElementaryFunction, values: Interval, fraction: number): Interval {
  // With a last place of 2 or more, zero is near enough to every value of these.
  if (fraction < 0 && (f === "sin" || f === "cos" || f === "normcdf")) return Interval.ZERO;
  const scale = powerOfTwo(fraction);
  const { lo, hi } = values.scale(scale);
  return new Interval(Math.floor(lo) / scale + 0, Math.ceil(hi) / scale + 0);
}

/** A word that is near enough to every value, where there is one. */
function constantFor(values: Interval, range: Interval, fraction: number, bound: number): bigint | undefined {
  const scale = powerOfTwo(fraction);
  const value = Math.min(range.hi, Math.max(range.lo, Math.round(values.middle * scale) / scale));
  const isNear = values.subtract(Interval.point(value)).magnitude < bound;
  return (isNear || range.span === 0) && Number.isFinite(value * scale) ? BigInt(value * scale) : undefined;
}

/** The operand with its ends moved in to round numbers, so that the ranges of one search share their forecasts. */
function typicalOperand(f: ElementaryFunction, { range, fraction }: Operand): Operand {
  const gridAt = (end: number): number => {
    // How far the end can move before the function looks different. The edge of sqrt is no pole.
    const margin = domainMargin(f, Interval.point(end)) || Infinity;
    const room = Math.min(range.span, f === "exp" && end === range.hi ? 1 : margin);
    return powerOfTwo(Math.max(-fraction, exponentOf(room) - 4));
  };
  const [low, high] = [gridAt(range.lo), gridAt(range.hi)];
  // Even a slight dip below zero changes the circuit.
  const lo = range.lo < 0 && -range.lo < low ? -low : Math.ceil(range.lo / low) * low;
  return operandWithin(new Interval(lo, Math.floor(range.hi / high) * high), fraction);
}

function refuseDomain(f: ElementaryFunction, { range }: Operand): never {
  throw infeasible(`${f} has no bound for an argument in ${range}`, {
    help: "narrow the ranges of the inputs, or give the argument more fraction bits",
  });
}

function refuseAccuracy(f: ElementaryFunction, { range }: Operand, values: Interval, tolerance: number): never {
  const bits = exponentOf(values.magnitude) - exponentOf(tolerance);
  throw infeasible(`${f} on ${range} needs ${bits} accurate bits, which no table of polynomials within reach gives`, {
    help: "loosen the error limit, or narrow the range of the argument",
  });
}
