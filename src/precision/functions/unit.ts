import type { CircuitBuilder } from "../../circuit/builder.js";
import type { Net } from "../../circuit/circuit.js";
import { Rational } from "../../numbers/rational.js";
import type { Problem, Value } from "../../operators/elementary/problem.js";
import { fitPolynomials } from "./horner.js";
import { plansFor } from "./plan.js";

/** A proved solution of a problem, rounded to nearest. */
export interface FunctionUnit {
  /** Such as "saturation, uniform segments: 64 of degree 2". */
  readonly description: string;
  build(builder: CircuitBuilder, x: Net): Net;
}

/** The plan with the least forecast area whose proof goes through. */
export function designUnit(problem: Problem, plans = plansFor(problem)): FunctionUnit | undefined {
  const { resultFraction } = problem;
  for (const plan of plans) {
    const { reduction, segmentation, degree } = plan;
    const bias = reduction.scales ? Rational.ZERO : Rational.fixed(1n, resultFraction + 1);
    const polynomials = fitPolynomials(plan, bias, problem.options);
    if (!polynomials) continue;
    return {
      description: `${reduction.name}: ${segmentation.used} of degree ${degree}`,
      build(builder, x) {
        const value = reduction.build(builder, x, (word, bank = builder.constant(0n)) =>
          polynomials.build(builder, word, bank),
        );
        return rounded(builder, value, resultFraction, reduction.scales);
      },
    };
  }
  return undefined;
}

/** Rounds, unless half a last place is already in the value, and mirrors, all on one carry chain. */
function rounded(builder: CircuitBuilder, value: Value, fraction: number, needsHalf: boolean): Net {
  const dropped = value.fraction - fraction;
  const zero = builder.constant(0n);
  const floor = builder.shift(value.net, -dropped);
  const half = needsHalf ? builder.bit(value.net, dropped - 1) : zero;
  if (!value.mirror) return builder.add(floor, half);
  // total - (floor + half) = total + ~floor + (1 - half)
  const { when, total } = value.mirror;
  const inverted = builder.xor(floor, builder.mux(when, builder.constant(-1n), zero));
  const base = total === 0n ? zero : builder.shift(when, fraction);
  return builder.add(inverted, base, builder.xor(half, when));
}
