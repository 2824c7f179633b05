import type { KernelOutput } from "../../kernel/kernel.js";
import { Rational } from "../../numbers/rational.js";
import { countedCycles, outputWord, type StreamSchedule } from "../../operators/bitstream/design.js";
import type { Trials } from "./measure.js";
import { highOf, type Scaled } from "./terms.js";

/** A sampled mean must lie this many standard errors below its limit. */
const STANDARD_ERRORS = 3;
const MOST_SPAN_BITS = 36;
const ROUND_UP = 1 + 2 ** -50;

export interface MeanError {
  readonly value: number;
  readonly limit: number;
  readonly basis: "exhaustive" | "sampled";
  readonly cases: number;
}

/** How a count of ones becomes a word, and the errors of that word. */
export interface ReadOut {
  readonly fraction: number;
  readonly offset: number;
  readonly span: number;
  readonly errorBound: number;
  readonly mean?: MeanError;
}

/** The formats to try, the cheapest first: the count itself where that fits the scale, then the fewest bits. */
function fractionsFor({ scale }: Scaled, counted: number): number[] {
  const scaleBits = scale.sign === 0 ? 0 : Math.log2(scale.toNumber());
  const first = scaleBits > 16 ? 16 - Math.ceil(scaleBits) : Math.max(0, -Math.ceil(scaleBits));
  const rising = Array.from(
    { length: Math.max(1, MOST_SPAN_BITS - Math.ceil(scaleBits) - first) },
    (_, at) => first + at,
  );
  const ofCount = Math.log2(counted) - scaleBits;
  return scale.sign > 0 && Number.isInteger(ofCount) ? [Math.max(first, ofCount), ...rising] : rising;
}

/** The first format that meets the output's limits, given the stream's error as a part of its scale. */
export function chooseReadOut(
  { error, meanError }: KernelOutput,
  value: Scaled,
  schedule: StreamSchedule,
  streamError: number,
  trials: Trials | undefined,
  pinned: number | undefined,
): ReadOut | undefined {
  const counted = countedCycles(schedule);
  const [low, scale] = [value.low.toNumber(), value.scale.toNumber()];
  for (const fraction of pinned === undefined ? fractionsFor(value, counted) : [pinned]) {
    const [first, last] = [value.low, highOf(value)].map((end) => end.round(fraction));
    const [offset, span] = [Number(first), Math.max(1, Number(last - first))];
    if (Math.abs(offset) + span > 2 ** 50) continue;
    const missed = [value.low.subtract(Rational.fixed(first, fraction))];
    // A constant's stream has no ones.
    if (scale > 0) missed.push(highOf(value).subtract(Rational.fixed(first + BigInt(span), fraction)));
    const ends = Math.max(...missed.map((each) => each.abs().toNumber()));
    const rounding = span % counted === 0 || scale === 0 ? 0 : 2 ** -(fraction + 1);
    const inexact = scale * streamError + ends;
    const errorBound = inexact === 0 ? rounding : (inexact + rounding) * ROUND_UP;
    if (!Number.isFinite(errorBound) || (error && Rational.fromNumber(errorBound).compare(error) > 0)) continue;
    // Without a limit, the last place is fine enough to hide none of the stream's own accuracy.
    if (!error && !meanError && pinned === undefined && span < counted && scale > 0) continue;
    if (!meanError) return { fraction, offset, span, errorBound };
    const limit = meanError.toNumber();
    if (!trials) {
      if (errorBound <= limit) return { fraction, offset, span, errorBound };
      continue;
    }
    let [sum, squares] = [0, 0];
    const output = { name: "", stream: 0, offset, span };
    trials.ones.forEach((ones, at) => {
      const missedBy = outputWord(output, schedule, ones) * 2 ** -fraction - low - scale * trials.exact[at];
      sum += Math.abs(missedBy);
      squares += missedBy ** 2;
    });
    const cases = trials.ones.length;
    const mean = sum / cases;
    const doubt = trials.isExhaustive
      ? 0
      : STANDARD_ERRORS * Math.sqrt(Math.max(0, squares / cases - mean ** 2) / cases);
    const basis = trials.isExhaustive ? "exhaustive" : "sampled";
    if (mean + doubt <= limit)
      return { fraction, offset, span, errorBound, mean: { value: mean, limit, basis, cases } };
  }
  return undefined;
}
