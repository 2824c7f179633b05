import type { CircuitBuilder } from "../../circuit/builder.js";
import type { Net } from "../../circuit/circuit.js";
import { addResources, type Resources } from "../../estimators/resources.js";
import { ballLog2, ballPi } from "../../numbers/ball-functions.js";
import { exponentOf, powerOfTwo, sumDown } from "../../numbers/doubles.js";
import { functionRange } from "../../numbers/function-ranges.js";
import { widthOf } from "../../numbers/integers.js";
import { Rational } from "../../numbers/rational.js";
import { Coefficient } from "../coefficient.js";
import { scaledTerms } from "../multipliers.js";
import { roundedSum } from "../rounded-sum.js";
import type { Curve } from "./curve.js";
import { adderCost, DSP_WORTH_LUTS, gateCost, productCost, shifterCost } from "./forecasts.js";
import { fractionFor, type Problem, type Reduction, valuesOf } from "./problem.js";
import { scaledDown } from "./scaling.js";

// Reductions that count the operand in units of pi/2 or log 2, and split the count into a whole part and a rest.

interface Count {
  readonly cost: Resources;
  /** (x - zero) / unit, to within one last place. */
  readonly build: (builder: CircuitBuilder, x: Net, zero: Rational) => Net;
}

/** For a unit of about 1. Only `wholeBits` bits above the point will be read. */
function countIn(problem: Problem, unit: Rational, fraction: number, wholeBits: number): Count {
  const { technology } = problem.options;
  const operand = { range: valuesOf(problem), fraction: problem.fraction };
  const width = widthOf(problem.words);
  const top = width - problem.fraction;
  const kept = top + fraction + 3;
  // A third of the constant's signed digits are not zero.
  let places = 0;
  for (let digit = 0; digit < kept; digit++) {
    places +=
      Math.max(0, Math.min(wholeBits, top - digit) - Math.max(-fraction - 3, -problem.fraction - digit) + 1) / 3;
  }
  const inLogic = adderCost(places, technology);
  const inBlocks = productCost(width, kept, kept + 1, true, technology);
  const dsp = problem.options.dsp && inBlocks.lut + DSP_WORTH_LUTS * inBlocks.dsp < inLogic.lut;
  return {
    cost: dsp ? inBlocks : inLogic,
    build(builder, x, zero) {
      const factor = new Coefficient(Rational.ONE.divide(unit));
      const constant = new Coefficient(zero.divide(unit).negate());
      for (let innerFraction = fraction + 1; ; innerFraction++) {
        const terms = scaledTerms(0, operand, factor, { dsp, plain: false, innerFraction }, technology);
        const sum = roundedSum(terms, constant, { fraction, innerFraction, nearest: true }, technology);
        if (sum.error.magnitude > powerOfTwo(-fraction)) continue;
        return builder.shift(sum.build(builder, [x]), fraction - sum.fraction);
      }
    },
  };
}

/** Fraction bits for a unit, such that its error, taken `multiples` times, is under 2^-10 of a count's last place. */
const unitFraction = (fraction: number, multiples: number): number => fraction + exponentOf(multiples + 8) + 16;

/** Takes sin or cos to one turn, or to a quarter of one. */
export function periodic(problem: Problem): Reduction[] {
  const { f, tolerance, resultFraction } = problem;
  const { technology } = problem.options;
  const x = valuesOf(problem);
  if (x.span < 2) return [];
  // The angle is off by a last place of a quarter turn, and a little for the error in pi: under 1.58 last places.
  const fraction = Math.max(2, fractionFor(tolerance / 4 / 1.58));
  const rest = sumDown(tolerance, -1.58 * powerOfTwo(-fraction));
  const pi = ballPi(unitFraction(fraction, x.magnitude));
  const unit = Rational.fixed(pi.middle, pi.fraction + 1);
  const step = unit.multiply(Rational.fixed(1n, fraction));
  // A word stands for the middle of its step, so that inverting its bits reflects it exactly.
  const origin = step.multiply(Rational.fixed(1n, 1));
  const zero = f === "cos" ? origin.subtract(unit) : origin;
  const count = countIn(problem, unit, fraction, 2);
  const sine = (bits: number): Curve => ({
    f: "sin",
    origin,
    step,
    words: { min: 0n, max: (1n << BigInt(bits)) - 1n },
  });
  const common = { spacing: "uniform", tolerance: rest, scales: false } as const;
  return [
    {
      ...common,
      name: "whole turns",
      curves: [sine(fraction + 2)],
      cost: count.cost,
      build: (builder, x, core) => core(builder.low(count.build(builder, x, zero), fraction + 2)),
    },
    {
      ...common,
      name: "quarter turns",
      curves: [sine(fraction)],
      cost: addResources(count.cost, gateCost(fraction + Math.max(0, resultFraction), technology)),
      build(builder, x, core) {
        const angle = count.build(builder, x, zero);
        const part = builder.low(angle, fraction);
        const flips = builder.mux(builder.bit(angle, fraction), builder.constant(-1n), builder.constant(0n));
        const value = core(builder.low(builder.xor(part, flips), fraction));
        return { ...value, mirror: { when: builder.bit(angle, fraction + 1), total: 0n } };
      },
    },
  ];
}

/** exp(x) = exp(top - rest × log 2) × 2^-whole, where whole + rest counts how far x lies below `top`. */
export function powersOfTwo(problem: Problem): Reduction[] {
  const { tolerance, resultFraction, words } = problem;
  const { technology } = problem.options;
  const x = valuesOf(problem);
  const largest = functionRange("exp", x).hi;
  if (x.span < 1 || x.span > 2048 || largest < tolerance) return [];
  // The exponent is off by a last place of log 2, and a little for the error in that; so the result, by under 0.75.
  const fraction = Math.max(4, fractionFor(tolerance / 4 / (0.75 * largest)));
  const rest = sumDown(tolerance, -0.75 * largest * powerOfTwo(-fraction));
  const mostWhole = Math.floor(x.span / Math.LN2 + 0.25);
  const log2 = ballLog2(unitFraction(fraction, mostWhole));
  const unit = Rational.fixed(-log2.middle, log2.fraction);
  const step = unit.multiply(Rational.fixed(1n, fraction));
  // One step above the largest operand, so that the count is never negative.
  const top = Rational.fixed(words.max, problem.fraction).subtract(step);
  const count = countIn(problem, unit, fraction, Infinity);
  const resultBits = Math.max(1, exponentOf(largest) + resultFraction + 2);
  return [
    {
      name: "powers of two",
      curves: [{ f: "exp", origin: top, step, words: { min: 0n, max: (1n << BigInt(fraction)) - 1n } }],
      spacing: "uniform",
      tolerance: rest,
      scales: true,
      cost: addResources(count.cost, shifterCost(resultBits, mostWhole, technology)),
      build(builder, x, core) {
        const depth = count.build(builder, x, top);
        const whole = builder.narrow(builder.shift(depth, -fraction), { min: 0n, max: BigInt(mostWhole) });
        return scaledDown(builder, core(builder.low(depth, fraction)), 0, whole, resultFraction);
      },
    },
  ];
}
