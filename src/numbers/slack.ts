import { Rational } from "./rational.js";

/** Data made in floating point, such as low + (high - low) * 1, can miss an end by this many last places. */
const END_SLACK_ULPS = 4n;

/** How far beyond the end of a range a value may lie, and still count as that end. */
export function slackAt(end: Rational): Rational {
  if (end.sign === 0) return end;
  return Rational.fixed(END_SLACK_ULPS, 52 - Math.floor(Math.log2(Math.abs(end.toNumber()))));
}

/** The multiple of 2^-fraction that a value stands for: one printed from a double has only 17 digits. */
export function exactValue(value: Rational, fraction: number): Rational | undefined {
  const isWord = (candidate: Rational) => candidate.floor(fraction) === candidate.ceil(fraction);
  if (isWord(value)) return value;
  const nearest = Rational.fromNumber(value.toNumber());
  return isWord(nearest) ? nearest : undefined;
}
