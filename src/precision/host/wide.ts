import type { NodeId } from "../../kernel/kernel.js";
import { ballPi, ballValue } from "../../numbers/ball-functions.js";
import type { NamedFunction } from "../../numbers/functions.js";
import { floorDivide, greatest, least } from "../../numbers/integers.js";
import { Rational } from "../../numbers/rational.js";
import type { Arithmetic, Operation } from "./walk.js";

/** Fraction bits, tried in turn. host/wide.h has the same. */
export const PRECISIONS = [160, 1344, 4096] as const;
/** A value within 2^-TIE_BITS of a boundary lies on it. No two doubles are that close, so they never disagree. */
const TIE_BITS = 1100;
/** An enclosure must be this much narrower still to show a tie, so that how it was computed does not matter. */
const TIE_GUARD_BITS = 64n;
const LARGEST_EXPONENT = 2000n;

/** The reals from `lo` to `hi`, in units of 2^-fraction. */
export interface Wide {
  readonly lo: bigint;
  readonly hi: bigint;
}

/** More precision may tell. */
export class Undecided {}

/** The formula has no value. The message completes "... because". */
export class NoValue extends Error {}

const signOf = (value: bigint) => (value > 0n ? 1n : value < 0n ? -1n : 0n);

/** Intervals of big integers, rounded outward. */
export class WideArithmetic implements Arithmetic<Wide> {
  private readonly bits: bigint;
  private readonly tie: bigint;

  constructor(readonly fraction: number) {
    this.bits = BigInt(fraction);
    this.tie = 1n << BigInt(fraction - TIE_BITS);
  }

  of(value: Rational): Wide {
    return { lo: value.floor(this.fraction), hi: value.ceil(this.fraction) };
  }

  whole(value: bigint): Wide {
    return { lo: value << this.bits, hi: value << this.bits };
  }

  /** A step function of x, or else `atTie` of its values on either side of the step on which x lies. */
  settle({ lo, hi }: Wide, step: (units: bigint) => bigint, atTie: (below: bigint, above: bigint) => bigint): bigint {
    const [below, above] = [step(lo - this.tie), step(hi + this.tie)];
    if (below === above) return below;
    if (hi - lo > this.tie >> TIE_GUARD_BITS) throw new Undecided();
    return atTie(below, above);
  }

  sign(x: Wide): number {
    return Number(this.settle(x, signOf, () => 0n));
  }

  floor(x: Wide, fraction = 0): bigint {
    return this.settle(x, (units) => units >> BigInt(this.fraction - fraction), greatest);
  }

  /** To nearest, ties up. */
  round(x: Wide, fraction: number): bigint {
    return this.settle(x, (units) => ((units >> BigInt(this.fraction - fraction - 1)) + 1n) >> 1n, greatest);
  }

  add(a: Wide, b: Wide): Wide {
    return { lo: a.lo + b.lo, hi: a.hi + b.hi };
  }

  negate(a: Wide): Wide {
    return { lo: -a.hi, hi: -a.lo };
  }

  subtract(a: Wide, b: Wide): Wide {
    return this.add(a, this.negate(b));
  }

  multiply(a: Wide, b: Wide): Wide {
    const products = [a.lo * b.lo, a.lo * b.hi, a.hi * b.lo, a.hi * b.hi];
    return { lo: least(...products) >> this.bits, hi: -(-greatest(...products) >> this.bits) };
  }

  private divide(a: Wide, b: Wide): Wide {
    const sign = this.sign(b);
    if (sign === 0) throw new NoValue("it divides by zero");
    if (sign < 0) return this.divide(this.negate(a), this.negate(b));
    const lower = ({ lo }: Wide) => floorDivide(lo << this.bits, lo < 0n ? b.lo : b.hi);
    return { lo: lower(a), hi: -lower(this.negate(a)) };
  }

  private call(f: NamedFunction, x: Wide): Wide {
    const at = (units: bigint): Wide => {
      const { middle, radius } = ballValue(f, Rational.fixed(units, this.fraction), this.fraction);
      return { lo: middle - radius, hi: middle + radius };
    };
    const rising = (lo: bigint, hi: bigint) => (lo === hi ? at(lo) : { lo: at(lo).lo, hi: at(hi).hi });
    switch (f) {
      case "tan":
        return this.divide(this.call("sin", x), this.call("cos", x));
      case "sin":
      case "cos":
        return this.add(at(x.lo), { lo: x.lo - x.hi, hi: x.hi - x.lo });
      case "sqrt":
        if (x.lo < 0n && this.sign(x) < 0) throw new NoValue("it takes the square root of a negative number");
        return rising(greatest(x.lo, 0n), greatest(x.hi, 0n));
      case "log":
        if (this.sign(x) <= 0) throw new NoValue("it takes the logarithm of a number that is not positive");
        return rising(x.lo, x.hi);
      case "exp":
        if (this.sign(this.subtract(x, this.whole(LARGEST_EXPONENT))) > 0)
          throw new NoValue("an exponential is too large");
        return rising(x.lo, x.hi);
      case "cbrt":
      case "atan":
      case "normcdf":
        return rising(x.lo, x.hi);
    }
  }

  apply(node: Operation, operand: (id: NodeId) => Wide): Wide {
    switch (node.op) {
      case "pi": {
        const { middle, radius } = ballPi(this.fraction);
        return { lo: middle - radius, hi: middle + radius };
      }
      case "negate":
        return this.negate(operand(node.operand));
      case "abs": {
        const { lo, hi } = operand(node.operand);
        return { lo: greatest(0n, lo, -hi), hi: greatest(hi, -lo) };
      }
      case "call":
        return this.call(node.function, operand(node.operand));
      case "add":
      case "subtract":
      case "multiply":
      case "divide":
        return this[node.op](operand(node.left), operand(node.right));
      case "min":
      case "max": {
        const [a, b, pick] = [operand(node.left), operand(node.right), node.op === "min" ? least : greatest];
        return { lo: pick(a.lo, b.lo), hi: pick(a.hi, b.hi) };
      }
      case "less":
        return this.whole(BigInt(this.sign(this.subtract(operand(node.left), operand(node.right))) < 0));
      case "select":
        return operand(this.sign(operand(node.condition)) === 0 ? node.whenFalse : node.whenTrue);
    }
  }
}
