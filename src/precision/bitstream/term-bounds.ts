import { Rational } from "../../numbers/rational.js";
import type { StreamTap } from "./frames.js";
import { greater, lesser, overTerms, type Term } from "./terms.js";

type Ends = readonly [Rational, Rational];

/** Holds the term's exact value, before the inputs are rounded and after. */
export function rangeOfTerm(root: Term, taps: readonly StreamTap[]): Ends {
  return overTerms<Ends>((term, of) => {
    switch (term.op) {
      case "tap": {
        const { levels, bits, isRounded } = taps[term.tap];
        const at = (halves: number) => Rational.fixed(BigInt(Math.max(0, Math.min(2 << bits, halves))), bits + 1);
        return [at(2 * levels[0] - Number(isRounded)), at(2 * levels[1] + Number(isRounded))];
      }
      case "level":
        return [term.value, term.value];
      case "min":
      case "max": {
        const pick = term.op === "min" ? lesser : greater;
        return [pick(of(term.a)[0], of(term.b)[0]), pick(of(term.a)[1], of(term.b)[1])];
      }
      case "not":
        return [Rational.ONE.subtract(of(term.a)[1]), Rational.ONE.subtract(of(term.a)[0])];
      case "mix": {
        const end = (at: number) =>
          term.parts.reduce((sum, part) => sum.add(part.weight.multiply(of(part.term)[at])), Rational.ZERO);
        return [end(0), end(1)];
      }
      case "blend": {
        const choices = term.choices.map(of);
        const [lows, highs] = [0, 1].map((at) =>
          choices.length > 2
            ? choices.map((ends) => ends[at])
            : of(term.select).map((x) => choices[0][at].add(x.multiply(choices[1][at].subtract(choices[0][at])))),
        );
        return [lows.reduce(lesser), highs.reduce(greater)];
      }
      case "distance":
      case "excess":
      case "quotient":
        return [Rational.ZERO, Rational.ONE];
    }
  })(root);
}

/** How far the term's value can move when each tap and each constant moves by so much. */
export function movementOf(root: Term, ofTap: (tap: number) => number, ofConstant = (_: Rational) => 0): number {
  return overTerms<number>((term, of) => {
    switch (term.op) {
      case "tap":
        return ofTap(term.tap);
      case "level":
        return ofConstant(term.value);
      case "min":
      case "max":
        return Math.max(of(term.a), of(term.b));
      case "distance":
      case "excess":
        return of(term.a) + of(term.b);
      case "not":
        return of(term.a);
      case "mix": {
        let [total, moved] = [Rational.ZERO, 0];
        for (const part of term.parts) {
          total = total.add(part.weight);
          moved += part.weight.toNumber() * of(part.term) + ofConstant(total);
        }
        return moved;
      }
      case "blend":
        return (term.choices.length - 1) * of(term.select) + Math.max(...term.choices.map(of));
      case "quotient":
        return (of(term.a) + of(term.b)) / term.leastDivisor;
    }
  })(root);
}

/** What rounding the real inputs to their words can do to the term. */
export const roundingOf = (term: Term, taps: readonly StreamTap[]): number =>
  movementOf(term, (tap) => (taps[tap].isRounded ? 2 ** -(taps[tap].bits + 1) : 0));
