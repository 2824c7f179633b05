import { bitLength } from "../../numbers/integers.js";
import { greater, lesser, Rational } from "../../numbers/rational.js";
import { onceEach } from "../../operators/bitstream/once-each.js";

/** Streams that are one while a single source is below some level, so that any two of them are nested. */
export type Threshold =
  | { readonly op: "tap"; readonly tap: number }
  | { readonly op: "level"; readonly value: Rational }
  | { readonly op: "min" | "max"; readonly a: Threshold; readonly b: Threshold };

/** A value from 0 to 1, as a stream that has no sources yet. */
export type Term =
  | Threshold
  /** |a − b|, and max(a − b, 0). */
  | { readonly op: "distance" | "excess"; readonly a: Threshold; readonly b: Threshold }
  | { readonly op: "not"; readonly a: Term }
  /** A mean whose weights add up to 1. One source picks the part. */
  | { readonly op: "mix"; readonly parts: readonly Part[] }
  /** The Bernstein polynomial in `select` with these coefficients. Two make a blend, or with a zero, a product. */
  | { readonly op: "blend"; readonly select: Term; readonly choices: readonly Term[] }
  /** a / b, where a ≤ b and `leastDivisor` ≤ b. */
  | { readonly op: "quotient"; readonly a: Term; readonly b: Term; readonly leastDivisor: number }
  /** A min or a max that is taken of counts. It is no stream, so only another like it may read it. */
  | { readonly op: "fewer" | "more"; readonly a: Term; readonly b: Term };

export interface Part {
  readonly weight: Rational;
  readonly term: Term;
}

/** The value low + scale × term. The scale is zero for a constant, and never negative. */
export interface Scaled {
  readonly low: Rational;
  readonly scale: Rational;
  readonly term: Term;
}

const MOST_EXACT_PARTS = 512n;
const NEVER: Threshold = { op: "level", value: Rational.ZERO };
const ALWAYS: Threshold = { op: "level", value: Rational.ONE };

export const isThreshold = (term: Term): term is Threshold => ["tap", "level", "min", "max"].includes(term.op);
export const highOf = ({ low, scale }: Scaled): Rational => low.add(scale);
export const constantOf = (low: Rational): Scaled => ({ low, scale: Rational.ZERO, term: NEVER });

export function childrenOf(term: Term): readonly Term[] {
  switch (term.op) {
    case "tap":
    case "level":
      return [];
    case "not":
      return [term.a];
    case "mix":
      return term.parts.map((part) => part.term);
    case "blend":
      return [term.select, ...term.choices];
    case "min":
    case "max":
    case "distance":
    case "excess":
    case "quotient":
    case "fewer":
    case "more":
      return [term.a, term.b];
  }
}

/** Terms are shared, and a median shares most. */
export const overTerms = <Value>(rule: (term: Term, of: (other: Term) => Value) => Value) => onceEach(rule);

export const tapsOf = overTerms<readonly number[]>((term, of) =>
  term.op === "tap" ? [term.tap] : [...new Set(childrenOf(term).flatMap(of))],
);

export const hasQuotient = overTerms<boolean>((term, of) => term.op === "quotient" || childrenOf(term).some(of));

/** Whether it is taps multiplied together, and nothing else. */
export const isPlainProduct = overTerms<boolean>((term, of) => {
  if (term.op !== "blend") return term.op === "tap" || (term.op === "level" && term.value.compare(Rational.ONE) === 0);
  const [last, ...others] = term.choices.toReversed();
  return of(term.select) && of(last) && others.every((other) => other.op === "level" && other.value.sign === 0);
});

export function complement(term: Term): Term {
  if (term.op === "level") return { op: "level", value: Rational.ONE.subtract(term.value) };
  if (term.op === "mix") return mixOf(term.parts.map((part) => ({ ...part, term: complement(part.term) })));
  return term.op === "not" ? term.a : { op: "not", a: term };
}

/** Inner means and constants are opened, so that one source makes every choice. */
function mixOf(parts: readonly Part[]): Term {
  const weights = new Map<Term, Rational>();
  const add = (term: Term, weight: Rational) => {
    if (weight.sign > 0) weights.set(term, weight.add(weights.get(term) ?? Rational.ZERO));
  };
  for (const { weight, term } of parts.flatMap(({ weight, term }) =>
    term.op === "mix"
      ? term.parts.map((part) => ({ ...part, weight: weight.multiply(part.weight) }))
      : { weight, term },
  )) {
    if (term.op === "level") {
      add(ALWAYS, weight.multiply(term.value));
      add(NEVER, weight.multiply(Rational.ONE.subtract(term.value)));
    } else add(term, weight);
  }
  const terms = [...weights.keys()];
  if (terms.every(({ op }) => op === "level")) return { op: "level", value: weights.get(ALWAYS) ?? Rational.ZERO };
  return terms.length === 1 ? terms[0] : { op: "mix", parts: [...weights].map(([term, weight]) => ({ term, weight })) };
}

export function times(value: Scaled, factor: Rational): Scaled {
  if (factor.sign === 0) return constantOf(factor);
  const scale = value.scale.multiply(factor.abs());
  return factor.sign > 0
    ? { low: value.low.multiply(factor), scale, term: value.term }
    : { low: highOf(value).multiply(factor), scale, term: complement(value.term) };
}

export function sumOf(values: readonly Scaled[]): Scaled {
  const low = values.reduce((sum, value) => sum.add(value.low), Rational.ZERO);
  const scale = values.reduce((sum, value) => sum.add(value.scale), Rational.ZERO);
  if (scale.sign === 0) return constantOf(low);
  return { low, scale, term: mixOf(values.map((value) => ({ weight: value.scale.divide(scale), term: value.term }))) };
}

/** The term for the same value on a scale that holds its own. */
export function widened(value: Scaled, low: Rational, scale: Rational): Term {
  return mixOf([
    { weight: value.scale.divide(scale), term: value.term },
    { weight: value.low.subtract(low).divide(scale), term: ALWAYS },
    { weight: low.add(scale).subtract(highOf(value)).divide(scale), term: NEVER },
  ]);
}

/** A sum on the next scale that makes its weights binary fractions, which a source can give exactly. */
export function withBinaryWeights(value: Scaled): Scaled {
  if (value.term.op !== "mix") return value;
  const parts = value.term.parts.reduce((all, { weight }) => all * weight.multiply(Rational.of(all)).denominator, 1n);
  const padded = 1n << BigInt(bitLength(parts - 1n));
  if (padded === parts || parts > MOST_EXACT_PARTS) return value;
  const scale = value.scale.multiply(Rational.of(padded, parts));
  return { low: value.low, scale, term: widened(value, value.low, scale) };
}

export function blendOf(select: Term, choices: readonly Scaled[]): Scaled {
  const low = choices.map((choice) => choice.low).reduce(lesser);
  const scale = choices.map(highOf).reduce(greater).subtract(low);
  if (scale.sign === 0) return constantOf(low);
  return { low, scale, term: { op: "blend", select, choices: choices.map((choice) => widened(choice, low, scale)) } };
}

export function binomial(n: number, k: number): number {
  return k === 0 ? 1 : (binomial(n - 1, k - 1) * n) / k;
}

export const bernsteinWeight = (degree: number, k: number, x: number): number =>
  binomial(degree, k) * x ** k * (1 - x) ** (degree - k);

/** The exact value in doubles, from the value of each tap. */
export function evaluator(root: Term): (taps: ArrayLike<number>) => number {
  const steps: ((taps: ArrayLike<number>) => number)[] = [];
  const values: number[] = [];
  const step = (term: Term, at: readonly number[]): (typeof steps)[number] => {
    const [a, b] = at;
    switch (term.op) {
      case "tap":
        return (taps) => taps[term.tap];
      case "level": {
        const value = term.value.toNumber();
        return () => value;
      }
      case "min":
      case "fewer":
        return () => Math.min(values[a], values[b]);
      case "max":
      case "more":
        return () => Math.max(values[a], values[b]);
      case "distance":
        return () => Math.abs(values[a] - values[b]);
      case "excess":
        return () => Math.max(0, values[a] - values[b]);
      case "not":
        return () => 1 - values[a];
      case "quotient":
        return () => values[a] / values[b];
      case "mix": {
        const weights = term.parts.map(({ weight }) => weight.toNumber());
        return () => at.reduce((sum, part, k) => sum + weights[k] * values[part], 0);
      }
      case "blend": {
        const choices = at.slice(1);
        return () =>
          choices.reduce((sum, id, k) => sum + bernsteinWeight(choices.length - 1, k, values[a]) * values[id], 0);
      }
    }
  };
  const last = overTerms<number>((term, of) => steps.push(step(term, childrenOf(term).map(of))) - 1)(root);
  return (taps) => {
    for (let at = 0; at <= last; at++) values[at] = steps[at](taps);
    return values[last];
  };
}
