/** One wire: a constant, or a result bit of a block. Equal numbers are the same wire. */
export type Bit = number;

export const ZERO: Bit = 0;
export const ONE: Bit = 1;

export const isConstant = (bit: Bit): boolean => bit <= ONE;

/** At least one bit, the lowest first. A signed word repeats its last bit for ever; an unsigned one, zero. */
export interface Word {
  readonly bits: readonly Bit[];
  readonly signed: boolean;
}

export function bitAt({ bits, signed }: Word, index: number): Bit {
  if (index < 0) return ZERO;
  if (index < bits.length) return bits[index];
  return signed ? bits[bits.length - 1] : ZERO;
}

/** The bits `bitOf(from)` up to but excluding `bitOf(to)`. */
export function collectBits(from: number, to: number, bitOf: (index: number) => Bit): Bit[] {
  const bits: Bit[] = [];
  for (let index = from; index < to; index++) bits.push(bitOf(index));
  return bits;
}

export function sliceBits(word: Word, from: number, to: number): Bit[] {
  return collectBits(from, to, (index) => bitAt(word, index));
}

/** The same value, without high bits that only extend it. */
export function trimmed(word: Word): Word {
  const { bits } = word;
  const signed = word.signed && bits[bits.length - 1] !== ZERO;
  let width = bits.length;
  while (width > 1 && bits[width - 1] === (signed ? bits[width - 2] : ZERO)) width--;
  return { bits: bits.slice(0, width), signed };
}

/** The bits that the word takes in two's complement. */
export const signedWidth = (word: Word): number => word.bits.length + (word.signed ? 0 : 1);
