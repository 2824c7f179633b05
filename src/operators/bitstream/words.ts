import type { CircuitBuilder } from "../../circuit/builder.js";
import type { Net } from "../../circuit/circuit.js";
import { Rational } from "../../numbers/rational.js";
import { balancedSum } from "../adder-tree.js";
import { Coefficient } from "../coefficient.js";
import { onceEach } from "./once-each.js";

/* No gate compares streams from different sources. The words that they come from can be compared, in binary. */

export type WordOperation =
  /** The word at one of the graph's ports. */
  | { readonly op: "port"; readonly input: number }
  | { readonly op: "sum"; readonly constant: number; readonly terms: readonly WordTerm[] }
  /** 1 or 0. */
  | { readonly op: "below"; readonly a: BinaryWord; readonly limit: number }
  | { readonly op: "abs"; readonly a: BinaryWord }
  | { readonly op: "min" | "max"; readonly a: BinaryWord; readonly b: BinaryWord }
  /** a where `select` is 1, b where it is 0. */
  | { readonly op: "choice"; readonly select: BinaryWord; readonly a: BinaryWord; readonly b: BinaryWord };

interface WordTerm {
  readonly factor: number;
  readonly word: BinaryWord;
}

/** An integer that holds for a whole stream, proved to lie from `min` to `max`. Doubles hold all its parts exactly. */
export type BinaryWord = WordOperation & { readonly min: number; readonly max: number };

export const overWords = <Value>(rule: (word: BinaryWord, of: (other: BinaryWord) => Value) => Value) => onceEach(rule);

export const portsOf = overWords<readonly number[]>((word, of) => {
  if (word.op === "port") return [word.input];
  if (word.op === "sum") return [...new Set(word.terms.flatMap((term) => of(term.word)))];
  return [...new Set([word.a, "b" in word ? word.b : [], "select" in word ? word.select : []].flat().flatMap(of))];
});

/** The ports' words may lie between integers, which gives the value before they were rounded. */
export function wordEvaluator(root: BinaryWord): (ports: ArrayLike<number>) => number {
  const steps: ((ports: ArrayLike<number>) => number)[] = [];
  const values: number[] = [];
  const step = (word: BinaryWord, placeOf: (other: BinaryWord) => number): (typeof steps)[number] => {
    if (word.op === "port") return (ports) => ports[word.input];
    if (word.op === "sum") {
      const places = word.terms.map((term) => placeOf(term.word));
      return () => places.reduce((sum, place, k) => sum + word.terms[k].factor * values[place], word.constant);
    }
    const a = placeOf(word.a);
    if (word.op === "below") return () => Number(values[a] < word.limit);
    if (word.op === "abs") return () => Math.abs(values[a]);
    const b = placeOf(word.b);
    if (word.op !== "choice") return () => Math[word.op](values[a], values[b]);
    const select = placeOf(word.select);
    return () => values[values[select] ? a : b];
  };
  const last = overWords<number>((word, of) => steps.push(step(word, of)) - 1)(root);
  return (ports) => {
    for (let at = 0; at <= last; at++) values[at] = steps[at](ports);
    return values[last];
  };
}

/** A sum of constant multiples, in shifts and adders. */
export function buildMultiples(builder: CircuitBuilder, terms: readonly (readonly [bigint, Net])[]): Net {
  const digits = terms.flatMap(([factor, net]) =>
    new Coefficient(Rational.fixed(factor, 0)).signedDigits(0).digits.map((digit) => ({ ...digit, net })),
  );
  const sumWhere = (isNegative: boolean) =>
    balancedSum(
      builder,
      digits.filter(({ negative }) => negative === isNegative).map(({ net, exponent }) => builder.shift(net, exponent)),
    );
  return builder.subtract(sumWhere(false), sumWhere(true));
}

/** Gives the net of any word, from those of the graph's ports. */
export function wordBuilder(builder: CircuitBuilder, portOf: (input: number) => Net): (word: BinaryWord) => Net {
  const constant = (value: number) => builder.constant(BigInt(value));
  const build = (word: BinaryWord, of: (other: BinaryWord) => Net): Net => {
    switch (word.op) {
      case "port":
        return portOf(word.input);
      case "sum": {
        const terms = word.terms.map((term) => [BigInt(term.factor), of(term.word)] as const);
        return builder.add(buildMultiples(builder, terms), constant(word.constant));
      }
      case "below":
        return builder.less(of(word.a), constant(word.limit));
      case "abs":
        return builder.mux(
          builder.less(of(word.a), constant(0)),
          builder.subtract(constant(0), of(word.a)),
          of(word.a),
        );
      case "min":
        return builder.mux(builder.less(of(word.a), of(word.b)), of(word.a), of(word.b));
      case "max":
        return builder.mux(builder.less(of(word.a), of(word.b)), of(word.b), of(word.a));
      case "choice":
        return builder.mux(of(word.select), of(word.a), of(word.b));
    }
  };
  return overWords((word, of) => builder.narrow(build(word, of), { min: BigInt(word.min), max: BigInt(word.max) }));
}
