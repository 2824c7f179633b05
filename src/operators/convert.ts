import type { CircuitBuilder } from "../circuit/builder.js";
import type { Net } from "../circuit/circuit.js";
import type { IntegerRange } from "../numbers/integers.js";

/**
 * Drops `droppedBits` low bits of a word (or appends zeros, where negative), rounding to nearest with ties up, and
 * clamps the result to `words`. Builds no adder where no bit is dropped, and no test of an end that cannot be passed.
 */
export function convert(builder: CircuitBuilder, word: Net, droppedBits: number, words: IntegerRange): Net {
  const floor = builder.shift(word, -droppedBits);
  const rounded = droppedBits > 0 ? builder.add(floor, builder.bit(word, droppedBits - 1)) : floor;
  const { min, max } = builder.range(rounded);
  const [low, high] = [builder.constant(words.min), builder.constant(words.max)];
  if (max <= words.min) return low;
  if (min >= words.max) return high;
  // Rounding adds at most one, so the tests can read `floor` and run beside the adder.
  const capped = max > words.max ? builder.mux(builder.less(floor, high), rounded, high) : rounded;
  const clamped = min < words.min ? builder.mux(builder.less(floor, low), low, capped) : capped;
  return builder.narrow(clamped, words);
}
