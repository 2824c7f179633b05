import { CircuitBuilder } from "../../circuit/builder.js";
import type { Circuit, Net } from "../../circuit/circuit.js";
import { normaliseFixed } from "../../operators/float/convert.js";
import { encodeFloat, type FloatFormat, onesOf } from "../../operators/float/format.js";
import { integer, isZero, negateIf, not } from "../../operators/float/gates.js";
import type { Multipliers } from "../../operators/float/multiply.js";
import { type FloatNets, floatOutput, unpackFloat } from "../../operators/float/nets.js";
import { truncatedProduct, truncatedSum, truncateFloat } from "../../operators/float/truncating.js";
import { normalise, shiftRightBy } from "../../operators/shifters.js";
import {
  DEGREE,
  DISTANCE_BITS,
  DISTANCES,
  OFFSET_BITS,
  octaveIndexes,
  type Segment,
  UNIFORM_BITS,
} from "./hermite-segments.js";

export const BINARY32: FloatFormat = { mantissa: 24, exponent: 8 };

const lookUp = (builder: CircuitBuilder, index: Net, values: readonly number[]): Net =>
  builder.table(index, values.map(BigInt));

/** A zero, whose quantile is infinite, is taken as 1. */
function fold(builder: CircuitBuilder, uniform: Net): { sign: Net; distance: Net } {
  builder.origin = { name: "fold", description: "distance of the uniform from one half" };
  const sign = not(builder, builder.bit(uniform, DISTANCE_BITS));
  const lowest = builder.or(builder.bit(uniform, 0), isZero(builder, uniform));
  const low = builder.concat(builder.slice(uniform, 1, DISTANCE_BITS - 1), lowest, 1);
  return { sign, distance: builder.low(negateIf(builder, sign, low), DISTANCE_BITS) };
}

/** An index table gives the segment or the one before, and one comparison decides. */
function search(builder: CircuitBuilder, distance: Net, segments: readonly Segment[]): Net {
  builder.origin = { name: "search", description: "search for the segment" };
  const octaves = octaveIndexes(segments);
  const cellBits = octaves.map(({ length }) => Math.log2(length));
  const mostBits = Math.max(...cellBits);
  const rest = builder.xor(distance, builder.constant(onesOf(DISTANCE_BITS)));
  const { word, count: octave } = normalise(builder, rest, DISTANCE_BITS);
  const finest = builder.slice(word, DISTANCE_BITS - 1 - mostBits, mostBits);
  const cell = shiftRightBy(
    builder,
    finest,
    lookUp(
      builder,
      octave,
      cellBits.map((bits) => mostBits - bits),
    ),
  );
  // The cells are counted in `rest`, which runs against the distance.
  const pointers = octaves.flatMap((cells) => [...cells].reverse());
  const bases = octaves.map((_, ones) => octaves.slice(0, ones).flat().length);
  const address = builder.add(lookUp(builder, octave, bases), cell);
  const pointer = lookUp(builder, builder.narrow(address, { min: 0n, max: BigInt(pointers.length - 1) }), pointers);
  const ends = segments.map((_, index) => (segments[index + 1]?.start ?? DISTANCES) - 1);
  const isNext = builder.less(lookUp(builder, pointer, ends), distance);
  return builder.narrow(builder.add(pointer, isNext), { min: 0n, max: BigInt(segments.length - 1) });
}

function offsetIn(builder: CircuitBuilder, distance: Net, segment: Net, segments: readonly Segment[]): FloatNets {
  builder.origin = { name: "offset", description: "offset in the segment" };
  const start = lookUp(
    builder,
    segment,
    segments.map(({ start }) => start % 2 ** OFFSET_BITS),
  );
  const codes = builder.low(builder.subtract(builder.low(distance, OFFSET_BITS), start), OFFSET_BITS);
  return truncateFloat(builder, BINARY32, normaliseFixed(builder, BINARY32, codes, UNIFORM_BITS));
}

/** From a 32-bit word to the normal quantile of word × 2^-32, in binary32. It has no state. */
export function hermiteCircuit(segments: readonly Segment[], multipliers: Multipliers): Circuit {
  const builder = new CircuitBuilder();
  const format = { width: UNIFORM_BITS, signed: false, fraction: 0 };
  const { sign, distance } = fold(builder, builder.input("uniform", { min: 0n, max: onesOf(UNIFORM_BITS) }, format));
  const segment = search(builder, distance, segments);
  const offset = offsetIn(builder, distance, segment, segments);
  const coefficient = (power: number): FloatNets => {
    builder.origin = { name: `horner${power}`, description: `Horner's step for the power ${power}` };
    const words = segments.map(({ coefficients }) => encodeFloat(BINARY32, coefficients[power]));
    const never = integer(builder, 0);
    return { ...unpackFloat(builder, BINARY32, builder.table(segment, words)), infinite: never, nan: never };
  };
  let sum = coefficient(DEGREE);
  for (let power = DEGREE - 1; power >= 0; power--) {
    sum = truncatedSum(builder, coefficient(power), truncatedProduct(builder, sum, offset, multipliers));
  }
  floatOutput(builder, "gaussian", { ...sum, sign });
  return builder.finish();
}
