import type { CircuitBuilder } from "../circuit/builder.js";
import type { Net } from "../circuit/circuit.js";
import { bitLength, greatest, least, widthOf } from "../numbers/integers.js";

/** The bits of a shift amount, which must not be negative, from the highest down. */
function amountBits(builder: CircuitBuilder, amount: Net): { select: Net; by: number }[] {
  const { min, max } = builder.range(amount);
  if (min < 0n) throw new RangeError(`${builder.origin.name}: a shift amount can be ${min}`);
  return Array.from({ length: bitLength(max) }, (_, k) => ({ select: builder.bit(amount, k), by: 2 ** k })).reverse();
}

/** word × 2^amount. With `width`, only that many low bits of it, unsigned. */
export function shiftLeftBy(builder: CircuitBuilder, word: Net, amount: Net, width?: number): Net {
  const keep = (net: Net): Net => (width === undefined ? net : builder.low(net, width));
  // Short shifts come first, while the word is still narrow.
  let shifted = keep(word);
  for (const { select, by } of amountBits(builder, amount).reverse()) {
    shifted = builder.mux(select, keep(builder.shift(shifted, Math.min(by, width ?? by))), shifted);
  }
  if (width !== undefined) return shifted;
  const [{ min, max }, by] = [builder.range(word), builder.range(amount)];
  return builder.narrow(shifted, {
    min: least(min << by.min, min << by.max),
    max: greatest(max << by.min, max << by.max),
  });
}

/** word × 2^-amount, rounded down. The amount may exceed the width. */
export function shiftRightBy(builder: CircuitBuilder, word: Net, amount: Net): Net {
  return rightSteps(builder, word, amount).reduce(
    (shifted, { select, by }) => builder.mux(select, builder.shift(shifted, -by), shifted),
    word,
  );
}

/** The same, with a `sticky` bit that is 1 where a set bit was shifted out. */
export function shiftRightSticky(builder: CircuitBuilder, word: Net, amount: Net): { word: Net; sticky: Net } {
  const zero = builder.constant(0n);
  let [shifted, sticky] = [word, zero];
  for (const { select, by } of rightSteps(builder, word, amount)) {
    const exact = builder.equal(builder.low(shifted, by), zero);
    sticky = builder.or(sticky, builder.mux(exact, zero, select));
    shifted = builder.mux(select, builder.shift(shifted, -by), shifted);
  }
  return { word: shifted, sticky };
}

/** All the bits of the amount that would empty the word share one step. */
function rightSteps(builder: CircuitBuilder, word: Net, amount: Net): { select: Net; by: number }[] {
  const width = widthOf(builder.range(word));
  const steps = amountBits(builder, amount);
  const emptying = steps.filter(({ by }) => by >= width).map(({ select }) => select);
  const rest = steps.filter(({ by }) => by < width);
  return emptying.length === 0 ? rest : [{ select: emptying.reduce((a, b) => builder.or(a, b)), by: width }, ...rest];
}

/**
 * Shifts an unsigned word of `width` bits left until its top bit is set, but by no more than `most` places.
 * `count` is the shift: `most` for zero.
 */
export function normalise(builder: CircuitBuilder, word: Net, width: number, most = width): { word: Net; count: Net } {
  const { min, max } = builder.range(word);
  if (min < 0n || bitLength(max) > width || most > width) {
    throw new RangeError(`${builder.origin.name}: cannot shift [${min}, ${max}] by ${most} places in ${width} bits`);
  }
  const [zero, one] = [builder.constant(0n), builder.constant(1n)];
  // `atLimit` is 1 while the bits of the count so far are those of `most`.
  let [shifted, count, atLimit] = [word, zero, one];
  for (let place = bitLength(BigInt(most)) - 1; place >= 0; place--) {
    const by = 2 ** place;
    const empty = builder.equal(builder.shift(shifted, by - width), zero);
    const moves = most & by ? empty : builder.mux(atLimit, zero, empty);
    if (most & by) atLimit = builder.and(atLimit, moves);
    shifted = builder.mux(moves, builder.shift(builder.low(shifted, width - by), by), shifted);
    count = builder.concat(count, moves, 1);
  }
  return { word: shifted, count: builder.narrow(count, { min: 0n, max: BigInt(most) }) };
}
