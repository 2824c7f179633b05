import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { whole } from "../spec/suggest.js";

/** Room for the largest matrix, with every digit of a double. */
export const MOST_FILE_BYTES = 128 * 2 ** 20;
export const MOST_FILE_LINES = 5_000_000;
const PIECE_BYTES = 2 ** 16;
const LINE_FEED = 10;

/** A whole file. It stops at the limit, since a device or a pipe has no size to ask for, and may never end. */
export function readBounded(path: string): Buffer {
  const tooLarge = () => new RangeError(`it is larger than ${MOST_FILE_BYTES / 2 ** 20} MiB`);
  const descriptor = openSync(path, "r");
  try {
    if (fstatSync(descriptor).size > MOST_FILE_BYTES) throw tooLarge();
    const [pieces, scratch] = [[] as Buffer[], Buffer.allocUnsafe(PIECE_BYTES)];
    let [bytes, lines] = [0, 0];
    for (let count = readSync(descriptor, scratch); count > 0; count = readSync(descriptor, scratch)) {
      const piece = Buffer.from(scratch.subarray(0, count));
      pieces.push(piece);
      bytes += count;
      for (let at = piece.indexOf(LINE_FEED); at >= 0; at = piece.indexOf(LINE_FEED, at + 1)) lines++;
      if (bytes > MOST_FILE_BYTES) throw tooLarge();
      if (lines > MOST_FILE_LINES) throw new RangeError(`it has more than ${whole(MOST_FILE_LINES)} lines`);
    }
    return Buffer.concat(pieces);
  } finally {
    closeSync(descriptor);
  }
}
