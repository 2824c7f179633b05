import { bitLength, type IntegerRange, widthOf } from "../../numbers/integers.js";
import type { Mixing } from "../../precision/covariance/mixing.js";

/** All that the hardware depends on. No coefficient's value is here, so any words may be loaded. */
export interface MixerShape {
  readonly size: number;
  readonly width: number;
  readonly method: Mixing["method"];
  /** The scalars that are held for a vector: one for each term or column. */
  readonly terms: number;
  readonly hasNoise: boolean;
  readonly normalBits: number;
  /** Of a scalar once it is scaled, and of the amount that scales it. */
  readonly heldBits: number;
  readonly shiftBits: number;
  /** Holds a scalar before it is scaled, and the sum of an element's products, whatever the words. */
  readonly scalar: IntegerRange;
  readonly sum: IntegerRange;
  /** The low bits of the sum that are rounded away. */
  readonly droppedBits: number;
}

/** A held scalar fills the wide side of a multiplier block, unless that would be too coarse. */
const [FEWEST_HELD_BITS, USUAL_HELD_BITS, HELD_BITS_OVER_WIDTH] = [18, 25, 7];
/** Rounding a scalar can move a sum by a coefficient's word, so the sum's lowest bits say little. */
const [MOST_IDLE_BITS, BITS_BELOW_SCALAR] = [10, 8];
/** Before the mean, an element is exact in a double. */
const MOST_ELEMENT_BITS = 52;

export const signedRange = (bits: number): IntegerRange => ({
  min: -(1n << BigInt(bits - 1)),
  max: (1n << BigInt(bits - 1)) - 1n,
});

function sumOfProducts(count: number, leftBits: number, rightBits: number): IntegerRange {
  const most = BigInt(count) << BigInt(leftBits + rightBits - 2);
  return { min: -most, max: most };
}

export const productsOf = ({ terms, hasNoise }: Pick<MixerShape, "terms" | "hasNoise">): number =>
  terms + Number(hasNoise);

/** A scalar moves down by this many bits, so that it just fits `heldBits`, and then by its own shift. */
export const alignmentOf = ({ scalar, heldBits }: MixerShape): number => widthOf(scalar) - heldBits;

export function shapeOf(mixing: Mixing, normalBits: number, [wide, narrow]: readonly [number, number]): MixerShape {
  const { size, width, method } = mixing;
  const terms = mixing.method === "svd" ? mixing.terms.length : mixing.columns.length;
  const hasNoise = mixing.method !== "svd" && mixing.noise !== undefined;
  if (method !== "svd" && terms > size) throw new RangeError(`${size} clocks cannot draw ${terms} columns' normals`);
  const fitsBlock = width <= narrow && wide >= FEWEST_HELD_BITS;
  const heldBits = fitsBlock
    ? Math.min(USUAL_HELD_BITS, wide)
    : Math.max(USUAL_HELD_BITS, width + HELD_BITS_OVER_WIDTH);
  const sum = sumOfProducts(Math.max(1, productsOf({ terms, hasNoise })), width, heldBits);
  const idleBits = Math.max(0, Math.min(MOST_IDLE_BITS, width - BITS_BELOW_SCALAR));
  return {
    ...{ size, width, method, terms, hasNoise, normalBits, heldBits, sum },
    shiftBits: bitLength(BigInt(heldBits)),
    scalar: method === "svd" ? sumOfProducts(size, width, normalBits) : signedRange(normalBits),
    droppedBits: Math.max(idleBits, widthOf(sum) - MOST_ELEMENT_BITS),
  };
}
