import { Rational } from "../../numbers/rational.js";
import type { Lanes } from "../../random/lanes.js";
import { limbsOf } from "../../random/source.js";
import { valuesOf, wordsOf } from "../../random/values.js";
import type { Drawing } from "../app.js";

export const VALUE = "value";

export function drawingOf(lanes: Lanes, seed: bigint): Drawing {
  const { format, float } = lanes;
  const stream = lanes.stream(seed);
  return {
    columns: [VALUE],
    rows: (count) =>
      float
        ? Array.from(valuesOf(lanes, stream, count), (value) => [Rational.fromNumber(value)])
        : wordsOf(lanes, stream, count).map((word) => [Rational.fixed(word, format.fraction)]),
    bytes(count) {
      const limbs = new Uint32Array(count * limbsOf(format));
      stream.fill(limbs);
      return packed(limbs, format.width);
    },
  };
}

/** Words of `width` bits, each in whole limbs, end to end from the lowest bit. A last part of a byte is dropped. */
export function packed(limbs: Uint32Array, width: number): Uint8Array {
  const each = Math.ceil(width / 32);
  const bytes = new DataView(new ArrayBuffer(4 * limbs.length + 4));
  let [pending, held, written] = [0, 0, 0];
  for (let at = 0; at < limbs.length; at++) {
    const bits = at % each === each - 1 ? width - 32 * (each - 1) : 32;
    pending |= limbs[at] << held;
    held += bits;
    if (held < 32) continue;
    bytes.setUint32(written, pending, true);
    written += 4;
    held -= 32;
    pending = held === 0 ? 0 : limbs[at] >>> (bits - held);
  }
  bytes.setUint32(written, pending, true);
  return new Uint8Array(bytes.buffer, 0, written + (held >> 3));
}
