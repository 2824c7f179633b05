import { greater, lesser, Rational } from "../../numbers/rational.js";
import type { StreamTap } from "./frames.js";
import { childrenOf, overTerms, type Term, tapsOf } from "./terms.js";

type Ends = readonly [Rational, Rational];

/** Holds the term's exact value, before the inputs are rounded and after. */
export function rangeOfTerm(root: Term, taps: readonly StreamTap[]): Ends {
  return overTerms<Ends>((term, of) => {
    switch (term.op) {
      case "tap": {
        const { levels, bits, rounding, word } = taps[term.tap];
        // The levels of a binary word allow for rounding already.
        const isRounded = rounding > 0 && !word;
        const at = (halves: number) => Rational.fixed(BigInt(Math.max(0, Math.min(2 << bits, halves))), bits + 1);
        return [at(2 * levels[0] - Number(isRounded)), at(2 * levels[1] + Number(isRounded))];
      }
      case "level":
        return [term.value, term.value];
      case "min":
      case "fewer":
      case "max":
      case "more": {
        const pick = term.op === "min" || term.op === "fewer" ? lesser : greater;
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
      case "fewer":
      case "more":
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
  movementOf(term, (tap) => taps[tap].rounding / 2 ** taps[tap].bits);

/** Of the term as a polynomial in one tap. Huge where it is none. */
export function degreeIn(root: Term, tap: number): number {
  return overTerms<number>((term, of) => {
    if (!tapsOf(term).includes(tap)) return 0;
    if (term.op === "tap") return 1;
    if (term.op === "not" || term.op === "mix") return Math.max(...childrenOf(term).map(of));
    if (term.op !== "blend") return Number.MAX_SAFE_INTEGER;
    return (term.choices.length - 1) * of(term.select) + Math.max(...term.choices.map(of));
  })(root);
}

/** Whether the term's value, and its bit in each cycle, move only one way as a tap rises. */
export function isMonotoneIn(root: Term, tap: number): boolean {
  const [RISES, FALLS, EITHER] = [1, 2, 3];
  const turned = (ways: number) => (ways === RISES ? FALLS : ways === FALLS ? RISES : ways);
  const is = (term: Term, value: Rational) => term.op === "level" && term.value.compare(value) === 0;
  const waysOf = overTerms<number>((term, of) => {
    const ofAll = (terms: readonly Term[]) => terms.reduce((ways, each) => ways | of(each), 0);
    if (!tapsOf(term).includes(tap)) return 0;
    if (term.op === "tap") return RISES;
    if (term.op === "not") return turned(of(term.a));
    if (term.op === "min" || term.op === "max" || term.op === "mix") return ofAll(childrenOf(term));
    if (term.op !== "blend") return EITHER;
    const [select, [a, b, ...more]] = [of(term.select), term.choices];
    const rises = more.length === 0 && (is(a, Rational.ZERO) || is(b, Rational.ONE));
    const falls = more.length === 0 && (is(a, Rational.ONE) || is(b, Rational.ZERO));
    return ofAll(term.choices) | (rises ? select : falls ? turned(select) : select && EITHER);
  });
  return waysOf(root) !== EITHER;
}
