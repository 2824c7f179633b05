import { ballPi } from "../../numbers/ball-functions.js";
import { powerOfTwo, sumDown } from "../../numbers/doubles.js";
import { Rational } from "../../numbers/rational.js";
import { adderCost } from "./forecasts.js";
import type { Problem, Reduction } from "./problem.js";

const PI_FRACTION = 96;

/** The cosine of an angle in turns, from 0 up to 1. Its quadrants are bit fields, so that reducing it is exact. */
export function cosineOfTurns({ fraction, tolerance, resultFraction, options }: Problem): Reduction {
  const bits = fraction - 2;
  const pi = ballPi(PI_FRACTION);
  const step = Rational.fixed(pi.middle, pi.fraction + 1 + bits);
  return {
    name: "quadrants",
    curves: [{ f: "cos", origin: Rational.ZERO, step, words: { min: 0n, max: (1n << BigInt(bits)) - 1n } }],
    spacing: "uniform",
    tolerance: sumDown(tolerance, -Number(pi.radius) * powerOfTwo(-pi.fraction)),
    scales: false,
    cost: adderCost(bits + resultFraction, options.technology),
    build(builder, angle, core) {
      const zero = builder.constant(0n);
      const [part, isOdd] = [builder.low(angle, bits), builder.bit(angle, bits)];
      // An odd quadrant runs backwards from a right angle, which lies one word past the curve's end.
      const flipped = builder.low(builder.xor(part, builder.mux(isOdd, builder.constant(-1n), zero)), bits);
      const reflected = builder.add(flipped, isOdd);
      const { net, fraction } = core(builder.low(reflected, bits));
      return {
        net: builder.mux(builder.bit(reflected, bits), zero, net),
        fraction,
        mirror: { when: builder.xor(isOdd, builder.bit(angle, bits + 1)), total: 0n },
      };
    },
  };
}
