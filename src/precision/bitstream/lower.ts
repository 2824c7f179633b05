import { Algebra } from "../../kernel/algebra.js";
import type { Kernel, KernelNode, NodeId } from "../../kernel/kernel.js";
import { clamped, greater, Rational } from "../../numbers/rational.js";
import { invalid, unlessRefused } from "../../spec/diagnostic.js";
import { countedOutput } from "./after-count.js";
import { BinaryLowering } from "./binary.js";
import { expanded, withPlainComparisons } from "./comparisons.js";
import { type Framing, frameInputs, type StreamTap, valueOfLevel } from "./frames.js";
import { cheapest, lowerPolynomial } from "./polynomials.js";
import { sourceCounter } from "./sources.js";
import { rangeOfTerm } from "./term-bounds.js";
import {
  blendOf,
  childrenOf,
  complement,
  constantOf,
  highOf,
  isThreshold,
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

export interface StreamPlan extends Pick<Framing, "inputs" | "taps"> {
  /** Each output as a stream with its scale. */
  readonly values: readonly Scaled[];
}

/** A real input gets about `realBits` bits. Throws at the first expression that cannot be a stream. */
export function lowerToStreams(written: Kernel, realBits: number, spareBits = 0): StreamPlan {
  const kernel = withPlainComparisons(written);
  const { inputs, taps: ports, tapOfNode } = frameInputs(kernel, realBits, spareBits);
  const [algebra, taps] = [new Algebra(), [...ports]];
  const ids = algebra.load(kernel);
  const lowering = new Lowering(algebra, taps, new Map([...tapOfNode].map(([id, tap]) => [ids[id], tap])));
  return { inputs, taps, values: kernel.outputs.map(({ node }) => countedOutput(lowering, ids[node])) };
}

class Lowering {
  private readonly streams = new Map<NodeId, Scaled>();
  private readonly binary: BinaryLowering;
  private readonly costOf: (value: Scaled) => number;

  constructor(
    readonly algebra: Algebra,
    private readonly taps: StreamTap[],
    private readonly tapOfNode: ReadonlyMap<NodeId, number>,
  ) {
    this.binary = new BinaryLowering(algebra, taps, tapOfNode);
    const sourcesOf = sourceCounter(taps);
    const selectBits = overTerms<number>((term, of) => {
      const own = term.op === "blend" ? tapsOf(term.select).reduce((sum, tap) => sum + taps[tap].bits, 0) : 0;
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
    throw invalid(message, { span: this.algebra.spanOf(id), help: `${help}, ${USE_FIXED}` });
  }

  private lower(id: NodeId): Scaled {
    const node = this.algebra.node(id);
    switch (node.op) {
      case "constant":
        return constantOf(node.value);
      case "input":
      case "parameter":
      case "present": {
        const tap = this.tapOfNode.get(id) ?? -1;
        const frame = this.taps[tap];
        return {
          low: valueOfLevel(frame, 0),
          scale: Rational.fixed(1n, frame.fraction - frame.bits),
          term: { op: "tap", tap },
        };
      }
      case "pi":
        return this.refuse(id, "a bit stream's constants must be rational", "write `pi` as a decimal");
      case "call":
        return this.algebra.constantBounds(id)
          ? this.refuse(id, "a bit stream's constants must be rational", "write it as a decimal")
          : this.refuse(id, `\`${node.function}\` cannot be a bit stream`, "write a polynomial in its place");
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
        const condition = this.stream(node.condition);
        if (condition.scale.sign === 0) return this.stream(condition.low.sign === 0 ? node.whenFalse : node.whenTrue);
        return blendOf(condition.term, [this.stream(node.whenFalse), this.stream(node.whenTrue)]);
      }
      case "divide":
        return this.quotient(node.left, node.right);
    }
  }

  private isProduct(made: NodeId): boolean {
    const node = this.algebra.node(made);
    return node.op === "multiply" && !this.algebra.constantValue(node.left) && !this.algebra.constantValue(node.right);
  }

  private linearised(root: NodeId) {
    return expanded(this.algebra, root, (each) => this.isProduct(each));
  }

  private atom = (id: NodeId): Scaled => this.stream(id);

  /** Multiplied out, or as it is written, whichever is cheaper. */
  private polynomial(root: NodeId): Scaled {
    const written = expanded(
      this.algebra,
      root,
      (made) => made !== root && (this.isProduct(root) || this.isProduct(made)),
    );
    const forms = [expanded(this.algebra, root), written].filter(
      (terms) => !terms.some(({ monomial }) => monomial.some(([atom]) => atom === root)),
    );
    if (forms.length === 0) this.refuse(root, "this sum has too many terms for a bit stream", "split it into outputs");
    return cheapest(
      forms.map((terms) => lowerPolynomial(terms, this.atom, this.costOf)),
      this.costOf,
    );
  }

  range(value: Scaled): [Rational, Rational] {
    const [low, high] = rangeOfTerm(value.term, this.taps).map((end) => value.low.add(value.scale.multiply(end)));
    return [low, high];
  }

  /** The two as thresholds on one scale, if they are. A constant beyond the scale is moved to its end. */
  private nested(a: Scaled, b: Scaled): { frame: Scaled; a: Threshold; b: Threshold } | undefined {
    const frame = a.scale.sign > 0 ? a : b;
    const [first, second] = [a, b].map((value): Term | undefined => {
      if (value.scale.sign > 0)
        return value.low.compare(frame.low) === 0 && value.scale.compare(frame.scale) === 0 ? value.term : undefined;
      const level = value.low.subtract(frame.low).divide(frame.scale);
      return { op: "level", value: clamped(level, Rational.ZERO, Rational.ONE) };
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
    const sides = this.sidesOf(this.algebra.subtract(other, base));
    if (!sides) return this.inBinary(id, op);
    const term: Term =
      op === "max" ? { op: "excess", a: sides.a, b: sides.b } : { op: "excess", a: sides.b, b: sides.a };
    const excess = { low: Rational.ZERO, scale: sides.frame.scale, term };
    return sumOf([this.stream(base), op === "max" ? excess : times(excess, MINUS_ONE)]);
  }

  /** A difference as a − b, of thresholds on one scale. */
  private sidesOf(made: NodeId): ReturnType<Lowering["nested"]> {
    const terms = this.linearised(made);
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
    const sides = this.sidesOf(operand);
    if (!sides) return this.inBinary(id, "abs");
    return { low: Rational.ZERO, scale: sides.frame.scale, term: { op: "distance", a: sides.a, b: sides.b } };
  }

  private inBinary(id: NodeId, name: string): Scaled {
    return (
      this.binary.stream(id) ??
      this.refuse(
        id,
        `this \`${name}\` of a product or a quotient is known only once it is counted, so it cannot be a bit stream here`,
        "only add to it, choose it, or weigh it by a factor of one sign, with at most three such values in an output",
      )
    );
  }

  /** A stream of all ones or all zeros. */
  private condition(id: NodeId, node: KernelNode & { left: NodeId; right: NodeId }): Scaled {
    const difference = unlessRefused(() => this.difference(node.left, node.right));
    if (difference) {
      const { term } = difference;
      const [low, high] = this.range(difference);
      if (high.sign < 0 || low.sign >= 0) return constantOf(high.sign < 0 ? Rational.ONE : Rational.ZERO);
      const flag = term.op === "not" ? term.a : term;
      if (flag.op === "tap" && this.taps[flag.tap].bits === 0 && this.taps[flag.tap].rounding === 0)
        return { low: Rational.ZERO, scale: Rational.ONE, term: complement(term) };
    }
    return (
      this.binary.stream(id) ??
      this.refuse(
        id,
        "a comparison of products, quotients or functions cannot be a bit stream",
        "compare sums of inputs, or their min, max and abs; or write the choice as a min or a max",
      )
    );
  }

  private difference(left: NodeId, right: NodeId): Scaled {
    return lowerPolynomial(this.linearised(this.algebra.subtract(left, right)), this.atom, this.costOf);
  }

  private quotient(left: NodeId, right: NodeId): Scaled {
    const signed = [left, right].map((operand) => {
      const value = this.stream(operand);
      const sign = this.range(value)[1].sign <= 0 ? MINUS_ONE : Rational.ONE;
      return { value: times(value, sign), sign };
    });
    const [a, b] = signed.map(({ value }) => value);
    const sign = signed[0].sign.multiply(signed[1].sign);
    if (b.scale.sign === 0 && b.low.sign > 0) return times(a, sign.divide(b.low));
    if (this.range(b)[0].sign <= 0) this.refuse(right, "the divisor can be zero", "keep its range away from zero");
    if (b.low.sign < 0)
      this.refuse(
        right,
        "this divisor's stream has both signs",
        "make it an input, or a sum of inputs that are never negative",
      );
    const isProper =
      signed.every((each) => each.sign.sign > 0) && this.range(this.difference(right, left))[0].sign >= 0;
    if (a.low.sign >= 0) return times(this.ratio(a, b, right, isProper), sign);
    // A divider takes no negative dividend, and a / b = (a − low) / b + low × (1 / b).
    const raised = this.ratio({ ...a, low: Rational.ZERO }, b, right, false);
    return times(sumOf([raised, times(this.ratio(constantOf(a.low.negate()), b, right, false), MINUS_ONE)]), sign);
  }

  /** Of streams that are never negative. It is proper where `a` is known never to exceed `b`. */
  private ratio(a: Scaled, b: Scaled, right: NodeId, isProper: boolean): Scaled {
    const [leastDivisor] = this.range(b);
    if (highOf(a).sign === 0) return constantOf(Rational.ZERO);
    let scale = Rational.ONE;
    while (!isProper && scale.multiply(leastDivisor).compare(this.range(a)[1]) < 0) scale = scale.add(scale);
    const top = greater(highOf(b), highOf(a).divide(scale));
    const least = leastDivisor.divide(top).toNumber();
    if (least < LEAST_DIVISOR) {
      const message = `the divisor can be as small as ${Number(least.toPrecision(2))} of its full scale, where a bit-stream divider does not settle`;
      this.refuse(right, message, `keep it above 1/${1 / LEAST_DIVISOR} of its largest value`);
    }
    const [dividend, divisor] = [widened(a, Rational.ZERO, top.multiply(scale)), widened(b, Rational.ZERO, top)];
    return { low: Rational.ZERO, scale, term: { op: "quotient", a: dividend, b: divisor, leastDivisor: least } };
  }
}
