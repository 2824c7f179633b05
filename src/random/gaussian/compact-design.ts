import type { CircuitBuilder } from "../../circuit/builder.js";
import type { Net } from "../../circuit/circuit.js";
import type { Target } from "../../estimators/device.js";
import { above, powerOfTwo, productUp, sumUp } from "../../numbers/doubles.js";
import { functionRange } from "../../numbers/function-ranges.js";
import { Interval } from "../../numbers/interval.js";
import { lookUp, type Storage } from "../../operators/elementary/coefficient-table.js";
import { operandWithin } from "../../operators/operator.js";
import { reachOf } from "./box-muller-bound.js";
import { optionsFor, type PairTransform, roundedProduct } from "./box-muller-transform.js";
import { compactRadius, fitLines, RADIUS_FRACTION } from "./compact-radius.js";

const COMPACT_FORMAT = { width: 16, signed: true, fraction: 11 };
/** Of the index of a quarter wave. */
const QUARTER_BITS = 10;
const SINE_FRACTION = 15;
const WAVES = operandWithin(Interval.within(1 - powerOfTwo(-SINE_FRACTION)), SINE_FRACTION);

/** The generator of Alimohammad, Fard, Cockburn and Schlegel (2008). An angle stands for the middle of its step. */
export function designCompact(depth: number, partBits: number, target: Target): PairTransform {
  const options = optionsFor(target);
  const radius = compactRadius(depth, partBits, options);
  const sines = quarterWave();
  const product = roundedProduct(radius.result, WAVES, COMPACT_FORMAT.fraction, options);
  const reach = reachOf(depth);
  const accuracy = sumUp(sumUp(radius.error, productUp(reach, sines.error)), product.error.magnitude);
  const againstAnyAngle = accuracy + reach * Math.PI * powerOfTwo(-QUARTER_BITS - 2);
  return {
    radiusBits: radius.inputBits,
    angleBits: QUARTER_BITS + 2,
    format: COMPACT_FORMAT,
    reach,
    accuracy,
    notes: [
      `the radius comes from ${radius.segments} minimax lines, and is proved to be within ${radius.error.toPrecision(3)}`,
      `the accuracy is against the exact transform of its own uniforms, clamped 2^-${depth} from 0 and 1`,
      `it has only ${4 << QUARTER_BITS} angles: against a finer one, a value can be ${againstAnyAngle.toPrecision(2)} off`,
    ],
    build(builder, u, angle) {
      builder.origin = { name: "f", description: `sqrt(-2 log u) by ${radius.segments} lines` };
      const length = builder.signal(radius.build(builder, u), "f", radius.result.fraction);
      builder.origin = { name: "g", description: "quarter wave" };
      return sineAndCosine(builder, angle, sines.words, options.bram ? "bram" : "lut").map((wave, k) => {
        builder.origin = { name: `x${k}`, description: "product" };
        return product.build(builder, [length, builder.signal(wave, `g${k}`, SINE_FRACTION)]);
      });
    },
  };
}

/** Forecasts the accuracy without a device. A tenth more on the products' rounding stands for their dropped bits. */
export function compactAccuracy(depth: number, partBits: number): number {
  const roundings = powerOfTwo(-RADIUS_FRACTION - 1) + powerOfTwo(-COMPACT_FORMAT.fraction - 1);
  const fit = Math.max(...fitLines(depth, partBits).map(({ error }) => error));
  return fit + reachOf(depth) * quarterWave().error + 1.1 * roundings;
}

function quarterWave(): { words: bigint[]; error: number } {
  const step = new Interval(Math.PI, above(Math.PI)).scale(powerOfTwo(-QUARTER_BITS - 1));
  const scale = powerOfTwo(SINE_FRACTION);
  let error = 0;
  const words = Array.from({ length: 1 << QUARTER_BITS }, (_, k) => {
    const sine = functionRange("sin", step.scale(k + 1 / 2));
    const word = Math.min(scale - 1, Math.round(sine.middle * scale));
    error = Math.max(error, sine.subtract(Interval.point(word / scale)).magnitude);
    return BigInt(word);
  });
  return { words, error };
}

/** A row holds an entry and its mirror image, so that one read gives both waves. */
function sineAndCosine(builder: CircuitBuilder, angle: Net, sines: readonly bigint[], storage: Storage): Net[] {
  const bits = QUARTER_BITS - 1;
  const [eighth, quarter, half] = [0, 1, 2].map((k) => builder.bit(angle, bits + k));
  const flipped = (word: Net, when: Net): Net =>
    builder.xor(word, builder.mux(when, builder.constant(-1n), builder.constant(0n)));
  const columns = [sines.slice(0, 1 << bits), sines.slice(1 << bits).reverse()];
  const [small, large] = lookUp(builder, builder.low(flipped(angle, eighth), bits), columns, storage);
  const isSteep = builder.xor(eighth, quarter);
  const most = sines[sines.length - 1];
  const signed = (size: Net, isNegative: Net): Net =>
    builder.narrow(builder.add(flipped(size, isNegative), isNegative), { min: -most, max: most });
  return [
    signed(builder.mux(isSteep, large, small), half),
    signed(builder.mux(isSteep, small, large), builder.xor(half, quarter)),
  ];
}
