import type { CircuitBuilder } from "../../circuit/builder.js";
import type { Net } from "../../circuit/circuit.js";
import { addResources } from "../../estimators/resources.js";
import { ballLog2 } from "../../numbers/ball-functions.js";
import { powerOfTwo, sumDown } from "../../numbers/doubles.js";
import { bitLength } from "../../numbers/integers.js";
import { Rational } from "../../numbers/rational.js";
import { normalise, shiftRightBy } from "../shifters.js";
import type { Curve } from "./curve.js";
import { adderCost, gateCost, normaliserCost, shifterCost } from "./forecasts.js";
import { fractionFor, type Problem, type Reduction, type Value } from "./problem.js";

/**
 * value × 2^(exponent - amount). It keeps one bit more than the result, rounded down, which rounds to the same
 * result as the whole value would.
 */
export function scaledDown(
  builder: CircuitBuilder,
  value: Value,
  exponent: number,
  amount: Net,
  resultFraction: number,
): Value {
  const fraction = resultFraction + 1;
  const largest = builder.shift(value.net, fraction + exponent - value.fraction);
  return { net: shiftRightBy(builder, largest, amount), fraction };
}

/** Writes an operand that is not negative as m × 2^e with m in [1, 2), and evaluates f on that one octave. */
export function byOctave(problem: Problem, f: "sqrt" | "cbrt" | "log" | "reciprocal"): Reduction[] {
  const { words, fraction, tolerance, resultFraction } = problem;
  const { technology } = problem.options;
  const width = bitLength(words.max);
  const mostShift = width - Math.max(1, bitLength(words.min));
  if (mostShift < 1) return [];
  /** By the shift that normalises. */
  const exponents = Array.from({ length: mostShift + 1 }, (_, shift) => width - 1 - shift - fraction);
  const octave = (exponent: number): Curve => ({
    f,
    origin: Rational.fixed(1n, -exponent),
    step: Rational.fixed(1n, width - 1 - exponent),
    words: { min: 0n, max: (1n << BigInt(width - 1)) - 1n },
  });
  const split = (builder: CircuitBuilder, x: Net) => {
    const { word, count } = normalise(builder, x, width, mostShift);
    return { count, mantissa: builder.low(word, width - 1), leading: builder.bit(word, width - 1) };
  };
  const common = { name: "scaling by octaves", spacing: "uniform" } as const;
  const splitCost = normaliserCost(width, mostShift, technology);

  if (f === "log") {
    const share = tolerance / 8;
    const tableFraction = Math.max(1, fractionFor(share));
    const bits = tableFraction + Math.log2(1 + Math.max(exponents[0], -exponents[mostShift]));
    const build: Reduction["build"] = (builder, x, core) => {
      const { count, mantissa } = split(builder, x);
      // Rounded to nearest from 32 more bits, so within a last place.
      const { middle, fraction: fine } = ballLog2(tableFraction + 32);
      const multiples = exponents.map((e) => Rational.fixed(middle * BigInt(e), fine).round(tableFraction));
      const value = core(mantissa);
      const finer = Math.max(value.fraction, tableFraction);
      const whole = builder.shift(builder.table(count, multiples), finer - tableFraction);
      return { net: builder.add(whole, builder.shift(value.net, finer - value.fraction)), fraction: finer };
    };
    const cost = addResources(
      splitCost,
      gateCost(Math.min(bits, 2 ** mostShift), technology),
      adderCost(bits, technology),
    );
    return [{ ...common, curves: [octave(0)], tolerance: sumDown(tolerance, -share), scales: false, cost, build }];
  }

  // f(m × 2^e) = f(m × 2^bank) × 2^power.
  const banks = { sqrt: 2, cbrt: 3, reciprocal: 1 }[f];
  const powers = exponents.map((e) => (f === "reciprocal" ? -e : Math.floor(e / banks)));
  const top = Math.max(...powers);
  const resultBits = Math.max(1, top + resultFraction + 2);
  const build: Reduction["build"] = (builder, x, core) => {
    const { count, mantissa, leading } = split(builder, x);
    const byCount = (values: number[]): Net => builder.table(count, values.map(BigInt));
    const value = core(mantissa, byCount(exponents.map((e) => ((e % banks) + banks) % banks)));
    const net = words.min === 0n ? builder.mux(leading, value.net, builder.constant(0n)) : value.net;
    return scaledDown(builder, { ...value, net }, top, byCount(powers.map((power) => top - power)), resultFraction);
  };
  const cost = addResources(
    splitCost,
    shifterCost(resultBits, top - Math.min(...powers), technology),
    gateCost(8 + (words.min === 0n ? resultBits : 0), technology),
  );
  const curves = Array.from({ length: banks }, (_, bank) => octave(bank));
  return [{ ...common, curves, tolerance: tolerance * powerOfTwo(-top), scales: true, cost, build }];
}
