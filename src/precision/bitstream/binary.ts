import type { Algebra } from "../../kernel/algebra.js";
import type { NodeId } from "../../kernel/kernel.js";
import { gcd } from "../../numbers/integers.js";
import { Rational } from "../../numbers/rational.js";
import { type BinaryWord, overWords, type WordOperation } from "../../operators/bitstream/words.js";
import { invalid } from "../../spec/diagnostic.js";
import { linearTerms } from "./comparisons.js";
import { levelBitsOf, type StreamTap } from "./frames.js";
import { constantOf, type Scaled } from "./terms.js";

const LARGEST_WORD = 2 ** 44;

/** The value constant + unit × word. The unit is zero for a constant, and never negative. */
interface Affine {
  readonly constant: Rational;
  readonly unit: Rational;
  readonly word: BinaryWord;
}

const ZERO: BinaryWord = { op: "sum", constant: 0, terms: [], min: 0, max: 0 };
const fixedAt = (constant: Rational): Affine => ({ constant, unit: Rational.ZERO, word: ZERO });

/** The greatest number of which each is a whole multiple. */
const commonUnit = (values: readonly Rational[]): Rational =>
  values.reduce(
    (a, b) => Rational.of(gcd(a.numerator * b.denominator, b.numerator * a.denominator), a.denominator * b.denominator),
    Rational.ZERO,
  );

/** Works out a comparison of sums from the words of the taps, and makes its result one more tap. */
export class BinaryLowering {
  private readonly values = new Map<NodeId, Affine | undefined>();
  private at: NodeId = 0;

  /** How far the rounding of real inputs can move a word. A comparison that they reach may go either way. */
  private readonly roundingOf = overWords<number>((word, of) => {
    switch (word.op) {
      case "port":
        return this.taps[word.input].rounding;
      case "sum":
        return word.terms.reduce((sum, term) => sum + Math.abs(term.factor) * of(term.word), 0);
      case "below":
        return of(word.a) > 0 ? 1 : 0;
      case "abs":
        return of(word.a);
      case "min":
      case "max":
        return Math.max(of(word.a), of(word.b));
      case "choice":
        return of(word.select) > 0 ? word.max - word.min : Math.max(of(word.a), of(word.b));
    }
  });

  constructor(
    private readonly algebra: Algebra,
    private readonly taps: StreamTap[],
    private readonly tapOfNode: ReadonlyMap<NodeId, number>,
  ) {}

  /** Nothing where it would take a multiplier. */
  stream(id: NodeId): Scaled | undefined {
    this.at = id;
    const value = this.valueOf(id);
    if (!value) return undefined;
    const { constant, unit, word } = value;
    const valueAt = (level: number) => constant.add(unit.multiply(Rational.fromNumber(level)));
    if (word.min === word.max) return constantOf(valueAt(word.min));
    const [offset, bits] = [word.min, levelBitsOf(BigInt(word.max - word.min))];
    const levels = [0, word.max - offset] as const;
    const tap = this.taps.push({
      ...{ tap: { port: `binary ${this.taps.length}`, offset: 0 }, word, span: this.algebra.spanOf(id) },
      ...{ fraction: 0, offset, bits, levels, inside: levels, rounding: this.roundingOf(word), step: 1 },
    });
    return { low: valueAt(offset), scale: unit.multiply(Rational.fixed(1n, -bits)), term: { op: "tap", tap: tap - 1 } };
  }

  private valueOf(id: NodeId): Affine | undefined {
    if (!this.values.has(id)) this.values.set(id, this.lower(id));
    return this.values.get(id);
  }

  private all(ids: readonly NodeId[]): Affine[] | undefined {
    const values = ids.flatMap((id) => this.valueOf(id) ?? []);
    return values.length === ids.length ? values : undefined;
  }

  private lower(id: NodeId): Affine | undefined {
    const node = this.algebra.node(id);
    switch (node.op) {
      case "input":
      case "parameter":
      case "present":
        return this.port(this.tapOfNode.get(id) ?? -1);
      case "constant":
      case "negate":
      case "add":
      case "subtract":
      case "multiply":
        return this.linear(id);
      case "less": {
        const difference = this.valueOf(this.algebra.subtract(node.left, node.right));
        return difference && this.isNegative(difference);
      }
      case "abs": {
        const value = this.valueOf(node.operand);
        if (!value) return undefined;
        const { unit, words } = this.aligned([value], Rational.ZERO);
        const [a] = words;
        const word = this.checked({ op: "abs", a }, Math.max(0, a.min, -a.max), Math.max(-a.min, a.max));
        return { constant: Rational.ZERO, unit, word };
      }
      case "min":
      case "max": {
        const values = this.all([node.left, node.right]);
        if (!values) return undefined;
        const { words, ...frame } = this.aligned(values);
        const [[a, b], pick] = [words, Math[node.op]];
        return { ...frame, word: this.checked({ op: node.op, a, b }, pick(a.min, b.min), pick(a.max, b.max)) };
      }
      case "select": {
        const [condition, ...values] = this.all([node.condition, node.whenTrue, node.whenFalse]) ?? [];
        if (!condition) return undefined;
        const [select] = this.aligned([condition], Rational.ZERO, Rational.ONE).words;
        const { words, ...frame } = this.aligned(values);
        const [a, b] = words;
        const word = this.checked({ op: "choice", select, a, b }, Math.min(a.min, b.min), Math.max(a.max, b.max));
        return { ...frame, word };
      }
      case "pi":
      case "past":
      case "call":
      case "divide":
        return undefined;
    }
  }

  /** Its range also holds a real input before it is rounded. */
  private port(input: number): Affine {
    const { levels, offset, bits, fraction, rounding } = this.taps[input];
    const [low, high] = [Math.floor(levels[0] - rounding), Math.ceil(levels[1] + rounding)];
    const word = this.checked({ op: "port", input }, offset + Math.max(0, low), offset + Math.min(2 ** bits, high));
    return { constant: Rational.ZERO, unit: Rational.fixed(1n, fraction), word };
  }

  private linear(id: NodeId): Affine | undefined {
    const form = linearTerms(this.algebra, id);
    const values = form && this.all(form.terms.map(({ atom }) => atom));
    if (!form || !values) return undefined;
    const weighted = (part: "constant" | "unit") =>
      values.map((value, at) => value[part].multiply(form.terms[at].coefficient));
    const [constant, steps] = [weighted("constant").reduce((a, b) => a.add(b), form.constant), weighted("unit")];
    const unit = commonUnit(steps);
    if (unit.sign === 0) return fixedAt(constant);
    const terms = values.map(({ word }, at) => ({ factor: steps[at].divide(unit), word }));
    return { constant, unit, word: this.sum(terms, Rational.ZERO) };
  }

  private isNegative(value: Affine): Affine {
    if (value.unit.sign === 0) return fixedAt(value.constant.sign < 0 ? Rational.ONE : Rational.ZERO);
    // A word that is always whole is below a number where it is below the next whole one.
    const isWhole = this.roundingOf(value.word) === 0;
    const [a] = isWhole ? [value.word] : this.aligned([value], Rational.ZERO).words;
    const limit = isWhole ? Number(value.constant.negate().divide(value.unit).ceil()) : 0;
    if (a.max < limit || a.min >= limit) return fixedAt(a.max < limit ? Rational.ONE : Rational.ZERO);
    return { constant: Rational.ZERO, unit: Rational.ONE, word: this.checked({ op: "below", a, limit }, 0, 1) };
  }

  /** The values as words of one unit, counted from one constant. */
  private aligned(values: readonly Affine[], from?: Rational, given?: Rational) {
    const constant = from ?? (values.find(({ unit }) => unit.sign > 0) ?? values[0]).constant;
    const common = commonUnit(values.flatMap((value) => [value.unit, value.constant.subtract(constant)]));
    const unit = given ?? (common.sign === 0 ? Rational.ONE : common);
    const words = values.map((value) =>
      this.sum([{ factor: value.unit.divide(unit), word: value.word }], value.constant.subtract(constant).divide(unit)),
    );
    return { constant, unit, words };
  }

  private sum(parts: readonly { factor: Rational; word: BinaryWord }[], whole: Rational): BinaryWord {
    const constant = whole.toNumber();
    const terms = parts.flatMap(({ factor, word }) => (factor.sign === 0 ? [] : { factor: factor.toNumber(), word }));
    if (terms.length === 1 && terms[0].factor === 1 && constant === 0) return terms[0].word;
    const ends = terms.map(({ factor, word }) => [factor * word.min, factor * word.max]);
    this.checkSize([constant, ...terms.map(({ factor }) => factor), ...ends.flat()]);
    const [min, max] = [Math.min, Math.max].map((pick) => ends.reduce((sum, each) => sum + pick(...each), constant));
    return this.checked({ op: "sum", constant, terms }, min, max);
  }

  private checked(operation: WordOperation, min: number, max: number): BinaryWord {
    this.checkSize([min, max]);
    return { ...operation, min, max };
  }

  private checkSize(values: readonly number[]): void {
    if (values.every((value) => Math.abs(value) <= LARGEST_WORD)) return;
    throw invalid("this comparison needs words that are too wide for a bit-stream design", {
      span: this.algebra.spanOf(this.at),
      help: "write its constants with fewer digits, or use `arithmetic: fixed`",
    });
  }
}
