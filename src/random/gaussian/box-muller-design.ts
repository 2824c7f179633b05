import type { CircuitBuilder } from "../../circuit/builder.js";
import type { Net } from "../../circuit/circuit.js";
import type { Target } from "../../estimators/device.js";
import { exponentOf, powerOfTwo, sumUp } from "../../numbers/doubles.js";
import { functionRange } from "../../numbers/function-ranges.js";
import { Interval } from "../../numbers/interval.js";
import type { FunctionOptions, Problem } from "../../operators/elementary/problem.js";
import { cosineOfTurns } from "../../operators/elementary/turns.js";
import { type Operand, type Operator, operandWithin, wordsOf } from "../../operators/operator.js";
import { narrowestWidths } from "../../precision/functions/narrowest.js";
import { type Plan, plansFor } from "../../precision/functions/plan.js";
import { designUnit, type FunctionUnit } from "../../precision/functions/unit.js";
import { infeasible } from "../../spec/diagnostic.js";
import { errorOf, type Precision, type Precisions, reachOf, sampleError, squaredRadii } from "./box-muller-bound.js";
import { optionsFor, type PairTransform, roundedProduct } from "./box-muller-transform.js";

interface BoxMullerDesign extends PairTransform {
  readonly precisions: Precisions;
}

type Signal = keyof Precisions;

/** Fewer angles would show in the distribution, however coarse the output. */
const LEAST_ANGLE_BITS = 16;
/** The tolerances that are tried for a unit, in halves of its last place. Widths are chosen for the first. */
const SHARES = [1 / 8, 3 / 16, 1 / 4, 3 / 8, 1 / 2, 3 / 4, 15 / 16];
/** A unit's table may take this many bits for each bit of the output. Past that, its degree rises instead. */
const TABLE_BITS_PER_OUTPUT_BIT = { e: 768, f: 256, g: 128 };

const precisionAt = (fraction: number, share: number): Precision => ({
  fraction,
  tolerance: share * powerOfTwo(-fraction - 1),
});

/** The output's fraction bits: all that the reach and a last place of error leave. */
export function outputFraction(width: number, radiusBits: number): number {
  const reach = reachOf(radiusBits);
  const fraction = width - 2 - exponentOf(reach);
  return sumUp(reach, powerOfTwo(-fraction)) < powerOfTwo(width - 1 - fraction) ? fraction : fraction - 1;
}

/**
 * sqrt(-2 log u0) times the sine and the cosine of 2 pi u1, each proved to be within a last place. As in Lee,
 * Villasenor, Luk and Leong (2006), u0 = 0 gives 0.
 */
export function designBoxMuller(width: number, radiusBits: number, target: Target): BoxMullerDesign {
  const options = optionsFor(target);
  const shape = { width, radiusBits, angleBits: Math.max(width, LEAST_ANGLE_BITS), options };
  const fraction = outputFraction(width, radiusBits);
  const precisions = choosePrecisions(shape, fraction);
  const [log, root, cosine] = (["e", "f", "g"] as const).map((signal) => unitFor(shape, signal, precisions));
  const [squares, radii, waves] = operandsOf(radiusBits, precisions);
  const product = productFor(shape, precisions, fraction);
  const accuracy = sampleError(radiusBits, precisions, product.error.magnitude);
  const reach = reachOf(radiusBits);
  const samples = wordsOf(operandWithin(Interval.within(sumUp(reach, accuracy)), fraction));
  const { e, f, g } = precisions;
  const { angleBits } = shape;

  function radius(builder: CircuitBuilder, u0: Net): Net {
    const zero = builder.constant(0n);
    builder.origin = { name: "e", description: `log by ${log.description}` };
    const isZero = builder.equal(u0, zero);
    const filled = builder.concat(builder.shift(u0, -1), builder.or(builder.bit(u0, 0), isZero), 1);
    const positive = builder.narrow(filled, { min: 1n, max: (1n << BigInt(radiusBits)) - 1n });
    // The logarithm has one more fraction bit than e, so doubling it is free.
    const square = builder.narrow(builder.subtract(zero, log.build(builder, positive)), wordsOf(squares));
    builder.origin = { name: "f", description: `sqrt by ${root.description}` };
    const length = builder.narrow(root.build(builder, builder.signal(square, "e", e.fraction)), wordsOf(radii));
    return builder.signal(builder.mux(isZero, zero, length), "f", f.fraction);
  }

  return {
    radiusBits,
    angleBits,
    format: { width, signed: true, fraction },
    reach,
    accuracy,
    precisions,
    notes: [
      `u0 has ${radiusBits} bits and u1 ${angleBits}; the accuracy is against the exact transform of those`,
      `e = -2 log u0 has ${e.fraction} fraction bits, by ${log.description}`,
      `f = sqrt e has ${f.fraction}, by ${root.description}`,
      `the sine and the cosine have ${g.fraction}, by ${cosine.description}`,
    ],
    build(builder, u0, u1) {
      const length = radius(builder, u0);
      builder.origin = { name: "g", description: "a quarter turn back" };
      const earlier = builder.low(builder.subtract(builder.shift(u1, 2 - angleBits), builder.constant(1n)), 2);
      return [builder.concat(earlier, builder.low(u1, angleBits - 2), angleBits - 2), u1].map((angle, k) => {
        builder.origin = { name: `g${k}`, description: `cos by ${cosine.description}` };
        const wave = builder.signal(builder.narrow(cosine.build(builder, angle), wordsOf(waves)), `g${k}`, g.fraction);
        builder.origin = { name: `x${k}`, description: "product" };
        return builder.narrow(
          builder.shift(product.build(builder, [length, wave]), fraction - product.fraction),
          samples,
        );
      });
    },
  };
}

interface Shape {
  readonly width: number;
  readonly radiusBits: number;
  readonly angleBits: number;
  readonly options: FunctionOptions;
}

/** The words that e, f and g can take. */
function operandsOf(radiusBits: number, { e, f, g }: Precisions): [Operand, Operand, Operand] {
  const upTo = (most: number, precision: Precision): Operand =>
    operandWithin(new Interval(0, sumUp(most, errorOf(precision))), precision.fraction);
  const squares = upTo(squaredRadii(radiusBits).hi, e);
  return [squares, upTo(functionRange("sqrt", squares.range).hi, f), operandWithin(Interval.within(1), g.fraction)];
}

function productFor({ radiusBits, options }: Shape, precisions: Precisions, fraction: number): Operator {
  const [, radii, waves] = operandsOf(radiusBits, precisions);
  return roundedProduct(radii, waves, fraction, options);
}

/** The fewest bits in all; then the tolerances of least forecast area that those bits leave room for. */
function choosePrecisions(shape: Shape, fraction: number): Precisions {
  const holds = (precisions: Precisions, productError: number): boolean =>
    sampleError(shape.radiusBits, precisions, productError) < powerOfTwo(-fraction);
  const tightest = (widths: readonly number[]): Precisions => {
    const [g, f, e] = widths.map((bits) => precisionAt(bits, SHARES[0]));
    return { e, f, g };
  };
  const productError = (precisions: Precisions): number => productFor(shape, precisions, fraction).error.magnitude;
  // A product's contract is not monotone in its operands' widths, so the search is repeated with the one that it led to.
  let allowed = powerOfTwo(-fraction - 1);
  let start: Precisions;
  for (; ; allowed = productError(start)) {
    // Of equal totals the first has the narrowest g, which is built twice.
    start = tightest(narrowestWidths(3, (widths) => holds(tightest(widths), allowed))[0]);
    if (productError(start) <= allowed) break;
  }

  const [logs, roots, waves] = (["e", "f", "g"] as const).map((signal) =>
    SHARES.map((share) => {
      const precision = precisionAt(start[signal].fraction, share);
      return { precision, area: planned(shape, signal, { ...start, [signal]: precision }).plans[0]?.area ?? Infinity };
    }),
  );
  let best = { precisions: start, area: Infinity };
  for (const e of logs) {
    for (const f of roots) {
      for (const g of waves) {
        const precisions = { e: e.precision, f: f.precision, g: g.precision };
        const area = e.area + f.area + 2 * g.area;
        if (area < best.area && holds(precisions, productError(precisions))) best = { precisions, area };
      }
    }
  }
  return best.precisions;
}

function planned(shape: Shape, signal: Signal, precisions: Precisions): { problem: Problem; plans: Plan[] } {
  const { width, radiusBits, angleBits, options } = shape;
  const { fraction: resultFraction, tolerance } = precisions[signal];
  const common = { options, resultFraction, tolerance, mostTableBits: width * TABLE_BITS_PER_OUTPUT_BIT[signal] };
  const uniform = (min: bigint, bits: number) => ({ words: { min, max: (1n << BigInt(bits)) - 1n }, fraction: bits });
  switch (signal) {
    case "e": {
      const halved = { resultFraction: resultFraction + 1, tolerance: tolerance / 2 };
      const problem: Problem = { ...common, ...halved, ...uniform(1n, radiusBits), f: "log" };
      return { problem, plans: plansFor(problem) };
    }
    case "f": {
      const [squares] = operandsOf(radiusBits, precisions);
      const problem: Problem = { ...common, f: "sqrt", words: wordsOf(squares), fraction: squares.fraction };
      return { problem, plans: plansFor(problem) };
    }
    case "g": {
      const problem: Problem = { ...common, ...uniform(0n, angleBits), f: "cos" };
      return { problem, plans: plansFor(problem, [cosineOfTurns(problem)]) };
    }
  }
}

function unitFor(shape: Shape, signal: Signal, precisions: Precisions): FunctionUnit {
  const { problem, plans } = planned(shape, signal, precisions);
  const unit = designUnit(problem, plans);
  if (unit) return unit;
  throw infeasible(
    `no table of polynomials within reach gives ${problem.f} to ${problem.resultFraction} fraction bits`,
    {
      help: "ask for a narrower output",
    },
  );
}
