import type { Format } from "../../numbers/format.js";

/** The words of one stream: doubles where they hold every word exactly, because that is many times faster. */
export type Words = Float64Array | readonly bigint[];

export const EXACT_DOUBLE_BITS = 53;

/** The words of one stream that are still needed, by their place in the whole stream. */
export class WordQueue {
  private words: Float64Array | bigint[];
  /** The places of `words[0]`, and of the next word to come. */
  private first = 0;
  private next = 0;

  constructor({ width }: Pick<Format, "width">) {
    this.words = width <= EXACT_DOUBLE_BITS ? new Float64Array(1024) : [];
  }

  push(word: bigint): void {
    const at = this.next++ - this.first;
    if (!(this.words instanceof Float64Array)) return void this.words.push(word);
    if (at === this.words.length) {
      const larger = new Float64Array(2 * at);
      larger.set(this.words);
      this.words = larger;
    }
    this.words[at] = Number(word);
  }

  /** Lets go of the words before `place`. They are moved only once half are dead, so a long window costs no time. */
  dropBefore(place: number): void {
    const [dead, held] = [place - this.first, this.next - this.first];
    if (dead <= 0 || 2 * dead < held) return;
    if (this.words instanceof Float64Array) this.words.copyWithin(0, dead, held);
    else this.words.splice(0, dead);
    this.first = place;
  }

  /** Zero before the stream's start, and after its last word so far. */
  read(from: number, count: number): Words {
    return wordsFrom(this.held, from - this.first, count);
  }

  get held(): Words {
    return this.words instanceof Float64Array ? this.words.subarray(0, this.next - this.first) : this.words;
  }
}

/** Zero beyond either end. */
export function wordsFrom(words: Words, from: number, count: number): Words {
  if (from === 0 && count === words.length) return words;
  if (!(words instanceof Float64Array)) return Array.from({ length: count }, (_, item) => words[item + from] ?? 0n);
  if (from >= 0 && from + count <= words.length) return words.subarray(from, from + count);
  const moved = new Float64Array(count);
  if (from + count > 0) moved.set(words.subarray(Math.max(0, from), from + count), Math.max(0, -from));
  return moved;
}
