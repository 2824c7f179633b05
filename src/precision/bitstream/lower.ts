import { Algebra } from "../../kernel/algebra.js";
import type { Kernel, KernelNode, NodeId } from "../../kernel/kernel.js";
import { expand } from "../../kernel/polynomial.js";
import { Rational } from "../../numbers/rational.js";
import { invalid, unlessRefused } from "../../spec/diagnostic.js";
import { type Framing, isChoiceOfSides, valueOfLevel } from "./frames.js";
import { cheapest, lowerPolynomial } from "./polynomials.js";
import { sourceCounter } from "./sources.js";
import { rangeOfTerm } from "./term-bounds.js";
import {
  blendOf,
  childrenOf,
  complement,
  constantOf,
  greater,
  highOf,
  isThreshold,
  lesser,
  overTerms,
  type Scaled,
  sumOf,
  type Term,
  type Threshold,
  tapsOf,
  times,
  widened,
} from "./terms.js";

const MINUS_ONE = Rational.ONE.negate();
/** A divider settles in a time that grows as its divisor shrinks. */
const LEAST_DIVISOR = 1 / 16;
const USE_FIXED = "or use `arithmetic: fixed`";

/** Each output of a kernel as a stream with its scale. Throws at the first expression that cannot be one. */
export function lowerToStreams(kernel: Kernel, framing: Framing): Scaled[] {
  const lowering = new Lowering(kernel, framing);
  return kernel.outputs.map(({ node }) => lowering.stream(node));
}

class Lowering {
  private readonly algebra = new Algebra();
  private readonly ids: NodeId[];
  private readonly originals: Map<NodeId, NodeId>;
  private readonly streams = new Map<NodeId, Scaled>();
  private readonly costOf: (value: Scaled) => number;

  constructor(
    private readonly kernel: Kernel,
    private readonly framing: Framing,
  ) {
    this.ids = this.algebra.load(kernel);
    this.originals = new Map(this.ids.map((made, id) => [made, id]));
    const sourcesOf = sourceCounter(framing.taps);
    const selectBits = overTerms<number>((term, of) => {
      const own = term.op === "blend" ? tapsOf(term.select).reduce((sum, tap) => sum + framing.taps[tap].bits, 0) : 0;
      return own + Math.max(0, ...childrenOf(term).map(of));
    });
    // A source costs about as much length as half a bit of scale. Narrow selects make the proof quick.
    this.costOf = ({ scale, term }) => Math.log2(scale.toNumber()) + sourcesOf(term) / 2 + selectBits(term) / 1000;
  }

  stream(id: NodeId): Scaled {
    const value = this.streams.get(id) ?? this.lower(id);
    this.streams.set(id, value);
    return value;
  }

  private refuse(id: NodeId, message: string, help: string): never {
    throw invalid(message, { span: this.kernel.spans[id], help: `${help}, ${USE_FIXED}` });
  }

  private lower(id: NodeId): Scaled {
    const node = this.kernel.nodes[id];
    switch (node.op) {
      case "constant":
        return constantOf(node.value);
      case "input":
      case "present": {
        const tap = this.framing.tapOfNode.get(id) ?? -1;
        const frame = this.framing.taps[tap];
        return {
          low: valueOfLevel(frame, 0),
          scale: Rational.fixed(1n, frame.fraction - frame.bits),
          term: { op: "tap", tap },
        };
      }
      case "pi":
        return this.refuse(id, "a bit stream's constants must be rational", "write `pi` as a decimal");
      case "call":
        return this.refuse(id, `\`${node.function}\` cannot be a bit stream`, "write a polynomial in its place");
      case "parameter":
        return this.refuse(
          id,
          `the parameter \`${node.name}\` cannot be a bit stream`,
          "make it an input or a constant",
        );
      case "past":
        return this.refuse(id, "feedback cannot be a bit stream", "read only the past of inputs");
      case "negate":
      case "add":
      case "subtract":
      case "multiply":
        return this.polynomial(id);
      case "min":
      case "max":
        return this.extreme(id, node.op, node.left, node.right);
      case "abs":
        return this.magnitude(id, node.operand);
      case "less":
        return this.condition(id, node);
      case "select": {
        const test = this.kernel.nodes[node.condition];
        if (test.op === "less" && isChoiceOfSides(this.kernel.nodes, node))
          return this.extreme(id, node.whenTrue === test.left ? "min" : "max", test.left, test.right);
        const condition = this.stream(node.condition);
        if (condition.scale.sign === 0) return this.stream(condition.low.sign === 0 ? node.whenFalse : node.whenTrue);
        return blendOf(condition.term, [this.stream(node.whenFalse), this.stream(node.whenTrue)]);
      }
      case "divide":
        return this.quotient(id, node.left, node.right);
    }
  }

  private isProduct(made: NodeId): boolean {
    const node = this.algebra.node(made);
    return node.op === "multiply" && !this.algebra.constantValue(node.left) && !this.algebra.constantValue(node.right);
  }

  private expanded(root: NodeId, staysWhole: (made: NodeId) => boolean) {
    return expand(this.algebra, root, (made) => this.algebra.node(made).op === "divide" || staysWhole(made));
  }

  private atom = (made: NodeId): Scaled => this.stream(this.originals.get(made) ?? -1);

  /** Multiplied out, or as it is written, whichever is cheaper. */
  private polynomial(id: NodeId): Scaled {
    const root = this.ids[id];
    const written = this.expanded(root, (made) => made !== root && (this.isProduct(root) || this.isProduct(made)));
    const forms = [this.expanded(root, () => false), written].filter(
      (terms) => !terms.some(({ monomial }) => monomial.some(([atom]) => atom === root)),
    );
    if (forms.length === 0) this.refuse(id, "this sum has too many terms for a bit stream", "split it into outputs");
    return cheapest(
      forms.map((terms) => lowerPolynomial(terms, this.atom, this.costOf)),
      this.costOf,
    );
  }

  private range(value: Scaled): [Rational, Rational] {
    const [low, high] = rangeOfTerm(value.term, this.framing.taps).map((end) =>
      value.low.add(value.scale.multiply(end)),
    );
    return [low, high];
  }

  /** The two as thresholds on one scale, if they are. A constant beyond the scale is moved to its end. */
  private nested(a: Scaled, b: Scaled): { frame: Scaled; a: Threshold; b: Threshold } | undefined {
    const frame = a.scale.sign > 0 ? a : b;
    const [first, second] = [a, b].map((value): Term | undefined => {
      if (value.scale.sign > 0)
        return value.low.compare(frame.low) === 0 && value.scale.compare(frame.scale) === 0 ? value.term : undefined;
      const level = value.low.subtract(frame.low).divide(frame.scale);
      return { op: "level", value: greater(Rational.ZERO, lesser(Rational.ONE, level)) };
    });
    return first && second && isThreshold(first) && isThreshold(second) ? { frame, a: first, b: second } : undefined;
  }

  private extreme(id: NodeId, op: "min" | "max", left: NodeId, right: NodeId): Scaled {
    const [a, b] = [this.stream(left), this.stream(right)];
    const [[lowA, highA], [lowB, highB]] = [this.range(a), this.range(b)];
    if (highA.compare(lowB) <= 0) return op === "min" ? a : b;
    if (highB.compare(lowA) <= 0) return op === "min" ? b : a;
    const rising = this.nested(a, b);
    if (rising) return { ...rising.frame, term: { op, a: rising.a, b: rising.b } };
    const falling = this.nested(times(a, MINUS_ONE), times(b, MINUS_ONE));
    if (falling)
      return times(
        { ...falling.frame, term: { op: op === "min" ? "max" : "min", a: falling.a, b: falling.b } },
        MINUS_ONE,
      );
    // max(a, b) = b + max(a − b, 0), and min(a, b) = b − max(b − a, 0).
    const [other, base] = a.scale.sign === 0 ? [right, left] : [left, right];
    const sides = this.sidesOf(this.algebra.subtract(this.ids[other], this.ids[base]));
    if (!sides) return this.refuseComparison(id, op);
    const term: Term =
      op === "max" ? { op: "excess", a: sides.a, b: sides.b } : { op: "excess", a: sides.b, b: sides.a };
    const excess = { low: Rational.ZERO, scale: sides.frame.scale, term };
    return sumOf([this.stream(base), op === "max" ? excess : times(excess, MINUS_ONE)]);
  }

  /** A difference as a − b, of thresholds on one scale. */
  private sidesOf(made: NodeId): ReturnType<Lowering["nested"]> {
    const terms = this.expanded(made, (each) => this.isProduct(each));
    const values = terms.map((term) => lowerPolynomial([term], this.atom, this.costOf));
    const varying = values.filter(({ scale }) => scale.sign > 0);
    const first = varying.find(({ term }) => isThreshold(term));
    const [a, rest] = [first ? [first] : values.filter((value) => !varying.includes(value)), values];
    const [plus, minus] = [sumOf(a), times(sumOf(rest.filter((value) => !a.includes(value))), MINUS_ONE)];
    if (varying.length === 0) return undefined;
    const [constant, frame] = plus.scale.sign === 0 ? [plus, minus] : [minus, plus];
    const isBeyond = constant.low.compare(frame.low) < 0 || constant.low.compare(highOf(frame)) > 0;
    return constant.scale.sign === 0 && isBeyond ? undefined : this.nested(plus, minus);
  }

  private magnitude(id: NodeId, operand: NodeId): Scaled {
    const value = this.stream(operand);
    const [low, high] = this.range(value);
    if (low.sign >= 0) return value;
    if (high.sign <= 0) return times(value, MINUS_ONE);
    const sides = this.sidesOf(this.ids[operand]) ?? this.refuseComparison(id, "abs");
    return { low: Rational.ZERO, scale: sides.frame.scale, term: { op: "distance", a: sides.a, b: sides.b } };
  }

  private refuseComparison(id: NodeId, name: string): never {
    const what = name === "abs" ? "the difference of two streams" : "two streams";
    return this.refuse(
      id,
      `\`${name}\` needs ${what} from one source, and these cannot be`,
      "compare inputs, constants, or their min and max, scaled alike; take products and sums afterwards",
    );
  }

  /** A stream is all ones or all zeros only where it comes from a word with two values. */
  private condition(id: NodeId, node: KernelNode & { left: NodeId; right: NodeId }): Scaled {
    const made = this.algebra.subtract(this.ids[node.left], this.ids[node.right]);
    const difference = unlessRefused(() =>
      lowerPolynomial(
        this.expanded(made, (each) => this.isProduct(each)),
        this.atom,
        this.costOf,
      ),
    );
    if (difference) {
      const { term } = difference;
      const [low, high] = this.range(difference);
      const isRounded = tapsOf(term).some((tap) => this.framing.taps[tap].isRounded);
      if (!isRounded && (high.sign < 0 || low.sign >= 0))
        return constantOf(high.sign < 0 ? Rational.ONE : Rational.ZERO);
      const flag = term.op === "not" ? term.a : term;
      if (!isRounded && flag.op === "tap" && this.framing.taps[flag.tap].bits === 0)
        return { low: Rational.ZERO, scale: Rational.ONE, term: complement(term) };
    }
    return this.refuse(
      id,
      "this comparison cannot be a bit stream",
      "test an input with `range: [0, 1], fraction: 0`; or write min, max or a blend such as `a*x + (1 - a)*y`",
    );
  }

  private isAtMost(left: NodeId, right: NodeId): boolean {
    const terms = this.expanded(this.algebra.subtract(this.ids[right], this.ids[left]), (each) => this.isProduct(each));
    const isKnown = terms.every(({ monomial }) => monomial.every(([atom]) => this.originals.has(atom)));
    return isKnown && this.range(lowerPolynomial(terms, this.atom, this.costOf))[0].sign >= 0;
  }

  private quotient(id: NodeId, left: NodeId, right: NodeId): Scaled {
    const signed = [left, right].map((operand) => {
      const value = this.stream(operand);
      const sign = this.range(value)[1].sign <= 0 ? MINUS_ONE : Rational.ONE;
      return { value: times(value, sign), sign };
    });
    const [a, b] = signed.map(({ value }) => value);
    const sign = signed[0].sign.multiply(signed[1].sign);
    if (b.scale.sign === 0 && b.low.sign > 0) return times(a, sign.divide(b.low));
    const [leastDivisor] = this.range(b);
    if (leastDivisor.sign <= 0) this.refuse(right, "the divisor can be zero", "keep its range away from zero");
    if (a.low.sign < 0 || b.low.sign < 0)
      this.refuse(id, "a bit-stream divider needs operands of one sign each", "add a constant to the operand first");
    if (highOf(a).sign === 0) return constantOf(Rational.ZERO);
    let scale = Rational.ONE;
    const isProper = signed.every((each) => each.sign.sign > 0) && this.isAtMost(left, right);
    while (!isProper && scale.multiply(leastDivisor).compare(this.range(a)[1]) < 0) scale = scale.add(scale);
    const top = greater(highOf(b), highOf(a).divide(scale));
    const least = leastDivisor.divide(top).toNumber();
    if (least < LEAST_DIVISOR) {
      const message = `the divisor can be as small as ${Number(least.toPrecision(2))} of its full scale, where a bit-stream divider does not settle`;
      this.refuse(right, message, `keep it above 1/${1 / LEAST_DIVISOR} of its largest value`);
    }
    const [dividend, divisor] = [widened(a, Rational.ZERO, top.multiply(scale)), widened(b, Rational.ZERO, top)];
    return times(
      { low: Rational.ZERO, scale, term: { op: "quotient", a: dividend, b: divisor, leastDivisor: least } },
      sign,
    );
  }
}
