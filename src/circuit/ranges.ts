import { bitLength, greatest, type IntegerRange, least } from "../numbers/integers.js";

/* The range of each operation, given the ranges of independent operands. Both ends of every result are attained. */

export const exactly = (value: bigint): IntegerRange => ({ min: value, max: value });

export const contains = (outer: IntegerRange, inner: IntegerRange): boolean =>
  outer.min <= inner.min && inner.max <= outer.max;

export function hull(ranges: readonly IntegerRange[]): IntegerRange {
  return ranges.reduce((a, b) => ({ min: least(a.min, b.min), max: greatest(a.max, b.max) }));
}

export function lowRange({ min, max }: IntegerRange, bits: number): IntegerRange {
  const mask = (1n << BigInt(bits)) - 1n;
  return (min & ~mask) === (max & ~mask) ? { min: min & mask, max: max & mask } : { min: 0n, max: mask };
}

export function productRange(a: IntegerRange, b: IntegerRange): IntegerRange {
  const corners = [a.min * b.min, a.min * b.max, a.max * b.min, a.max * b.max];
  return { min: least(...corners), max: greatest(...corners) };
}

export function squareRange({ min, max }: IntegerRange): IntegerRange {
  const ends = [min * min, max * max];
  return { min: min < 0n && max > 0n ? 0n : least(...ends), max: greatest(...ends) };
}

/** By digit: a Booth row is `BOOTH_SCALES[digit] × a`, less one for the digits below four. */
export const BOOTH_SCALES = [0, -1, -1, -2, 2, 1, 1, 0] as const;

export function boothRange(a: IntegerRange, digit: IntegerRange): IntegerRange {
  const rows: IntegerRange[] = [];
  for (let value = Number(digit.min); value <= digit.max; value++) {
    const scale = BigInt(BOOTH_SCALES[value]);
    const offset = value < 4 ? -1n : 0n;
    const [min, max] = scale < 0n ? [a.max, a.min] : [a.min, a.max];
    rows.push({ min: scale * min + offset, max: scale * max + offset });
  }
  return hull(rows);
}

export function bitwiseRange(op: "and" | "or" | "xor", a: IntegerRange, b: IntegerRange): IntegerRange {
  const combine = { and: andRange, or: orRange, xor: xorRange }[op];
  return hull(splitBySign(a).flatMap((left) => splitBySign(b).map((right) => combine(left, right))));
}

function splitBySign(range: IntegerRange): IntegerRange[] {
  if (range.min >= 0n || range.max < 0n) return [range];
  return [
    { min: range.min, max: -1n },
    { min: 0n, max: range.max },
  ];
}

const complement = ({ min, max }: IntegerRange): IntegerRange => ({ min: ~max, max: ~min });

/** After Warren (2002), for ranges of one sign each: trade one high bit for all the bits below it. */
function orRange(a: IntegerRange, b: IntegerRange): IntegerRange {
  let min = a.min | b.min;
  let max = a.max | b.max;
  const varying = bitLength((a.min ^ a.max) | (b.min ^ b.max));
  for (let bit = (1n << BigInt(varying)) >> 1n; bit > 0n; bit >>= 1n) {
    for (const [own, other] of [
      [a, b],
      [b, a],
    ]) {
      const raised = (own.min | bit) & -bit;
      if (!(own.min & bit) && raised <= own.max) min = least(min, raised | other.min);
      const lowered = (own.max ^ bit) | (bit - 1n);
      if (own.max & bit && lowered >= own.min) max = greatest(max, lowered | other.max);
    }
  }
  return { min, max };
}

function andRange(a: IntegerRange, b: IntegerRange): IntegerRange {
  return complement(orRange(complement(a), complement(b)));
}

function xorRange(a: IntegerRange, b: IntegerRange): IntegerRange {
  if (a.min < 0n) return complement(xorRange(complement(a), b));
  if (b.min < 0n) return complement(xorRange(a, complement(b)));
  const onlyA = andRange(a, complement(b));
  const onlyB = andRange(complement(a), b);
  return { min: onlyA.min | onlyB.min, max: orRange({ ...onlyA, min: 0n }, { ...onlyB, min: 0n }).max };
}
