import type { NamedFunction } from "../numbers/functions.js";
import { bitLength, magnitude } from "../numbers/integers.js";
import { type PreciseValue, precisePi, preciseValue } from "../numbers/precise.js";
import { Rational } from "../numbers/rational.js";
import type { KernelNode, NodeId } from "./kernel.js";

/** Enough to leave 200 bits after a long expression has lost some. */
export const WORKING_BITS = 288;
/** Beyond this, exp leaves the range of every constant. */
const MOST_EXP_ARGUMENT = 800;

/** Holds a constant, irrational or not. The ends are the same object where it is known exactly. */
export interface Bounds {
  readonly low: Rational;
  readonly high: Rational;
}

export const excludesZero = ({ low, high }: Bounds): boolean => low.sign > 0 || high.sign < 0;

/** About the base-2 logarithm of the magnitude. */
export const scaleOf = (value: Rational): number =>
  bitLength(magnitude(value.numerator)) - bitLength(value.denominator);

export function toSignificantBits(value: Rational, bits: number, direction: "down" | "up" | "nearest"): Rational {
  const fraction = bits - scaleOf(value);
  const rounding = ({ down: "floor", up: "ceil", nearest: "round" } as const)[direction];
  return Rational.fixed(value[rounding](fraction), fraction);
}

/** The function's value where that is rational, as in sqrt(4) and exp(0). */
export function exactValueOf(name: NamedFunction, argument: Rational): Rational | undefined {
  const result = attempt(name, argument, 8);
  return result?.radius === 0 ? result.value : undefined;
}

/** Nothing for a node that depends on a stream, or whose operands may lie outside its domain. */
export function boundsOf(node: KernelNode, of: (operand: NodeId) => Bounds | undefined): Bounds | undefined {
  switch (node.op) {
    case "constant":
      return exactly(node.value);
    case "pi":
      return hull(endsOf(precisePi(WORKING_BITS)));
    case "input":
    case "parameter":
    case "present":
    case "past":
      return undefined;
    case "negate":
    case "abs":
    case "call": {
      const operand = of(node.operand);
      if (!operand) return undefined;
      if (node.op === "call") return callBounds(node.function, operand);
      const straddles = node.op === "abs" && !excludesZero(operand);
      return hull([operand.low[node.op](), operand.high[node.op](), ...(straddles ? [Rational.ZERO] : [])]);
    }
    case "select": {
      const [a, b] = [of(node.whenTrue), of(node.whenFalse)];
      return of(node.condition) && a && b && hull([a.low, a.high, b.low, b.high]);
    }
    case "add":
    case "subtract":
    case "multiply":
    case "divide":
    case "min":
    case "max":
    case "less": {
      const [left, right] = [of(node.left), of(node.right)];
      return left && right && binaryBounds(node.op, left, right);
    }
  }
}

function binaryBounds(
  op: Extract<KernelNode, { left: NodeId }>["op"],
  left: Bounds,
  right: Bounds,
): Bounds | undefined {
  if (op === "divide" && !excludesZero(right)) return undefined;
  const apply = (a: Rational, b: Rational) => {
    if (op === "less") return a.compare(b) < 0 ? Rational.ONE : Rational.ZERO;
    if (op === "min" || op === "max") return a.compare(b) < 0 === (op === "min") ? a : b;
    return a[op](b);
  };
  return hull([left.low, left.high].flatMap((a) => [apply(a, right.low), apply(a, right.high)]));
}

function callBounds(name: NamedFunction, argument: Bounds): Bounds | undefined {
  if (name === "tan") {
    const [sine, cosine] = [callBounds("sin", argument), callBounds("cos", argument)];
    return sine && cosine && binaryBounds("divide", sine, cosine);
  }
  const [low, high] = [attempt(name, argument.low, WORKING_BITS), attempt(name, argument.high, WORKING_BITS)];
  if (!low || !high) return undefined;
  // The others rise steadily; these two have a slope of at most 1.
  const slack = name === "sin" || name === "cos" ? argument.high.subtract(argument.low) : Rational.ZERO;
  return hull([...endsOf(low), ...endsOf(high)].flatMap((end) => [end.subtract(slack), end.add(slack)]));
}

function attempt(name: NamedFunction, argument: Rational, bits: number): PreciseValue | undefined {
  if (name === "exp" && Math.abs(argument.toNumber()) > MOST_EXP_ARGUMENT) return undefined;
  try {
    return preciseValue(name, argument, bits);
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

const exactly = (value: Rational): Bounds => ({ low: value, high: value });

function endsOf({ value, radius }: PreciseValue): Rational[] {
  return [value.subtract(Rational.fromNumber(radius)), value.add(Rational.fromNumber(radius))];
}

function hull(values: readonly Rational[]): Bounds {
  const sorted = values.toSorted((a, b) => a.compare(b));
  const [low, high] = [sorted[0], sorted[sorted.length - 1]];
  if (low.compare(high) === 0) return exactly(low);
  return { low: toSignificantBits(low, WORKING_BITS, "down"), high: toSignificantBits(high, WORKING_BITS, "up") };
}
