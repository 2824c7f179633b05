import { powerOfTwo } from "../numbers/doubles.js";
import { functionRange } from "../numbers/function-ranges.js";
import type { ElementaryFunction } from "../numbers/functions.js";
import { Interval } from "../numbers/interval.js";
import { Rational } from "../numbers/rational.js";
import { Coefficient } from "../operators/coefficient.js";
import { productTerms, scaledTerms } from "../operators/multipliers.js";
import { type Operand, type Operator, operandWithin, type Technology } from "../operators/operator.js";
import { type Rounding, roundedSum, type Terms } from "../operators/rounded-sum.js";
import { operandField, shiftedRows } from "../operators/rows.js";
import { absolute, exactOperator, extreme, isNegative, select } from "../operators/selection.js";
import { EITHER } from "./enclosure.js";
import type { Signal } from "./signals.js";

/** What the search decides for one signal. */
export interface Choice {
  readonly fraction: number;
  /** The precision of the operator's rows and constants; at least `fraction`. */
  readonly innerFraction: number;
  readonly nearest: boolean;
  /** How many of the signal's multiplications go to DSP blocks. */
  readonly dsps: number;
}

/** What operators are made with. */
export interface Toolkit {
  readonly technology: Technology;
  /** Keeps tables out of RAM blocks. */
  readonly bram?: false;
  /** Passed in, because it runs this same optimiser on its polynomials. */
  readonly functionOperator?: (
    name: ElementaryFunction,
    operand: Operand,
    rounding: Rounding,
    options: { technology: Technology; dsp: boolean; bram?: false },
  ) => Operator;
}

/** The family of operators that a design is made from. */
export interface Style extends Toolkit {
  /** `truncated` drops low bits inside operators; `exact` rounds only their results; `plain` also leaves products to `*`. */
  readonly operators: "truncated" | "exact" | "plain";
  /** The fraction bits of a constant factor, where operators do not truncate. */
  readonly coefficientFraction?: (coefficient: Coefficient, operand: Operand, choice: Choice) => number;
}

const NO_CONSTANT = new Coefficient(Rational.ZERO);

/** Whether the signal's fraction bits are a matter of choice, pins aside. */
export function isRounded(signal: Signal): boolean {
  if (signal.op === "stream") return signal.input.fraction === undefined;
  // The constants 0 and 1 also serve as conditions, which must be exact.
  if (signal.op === "sum") return signal.operands.length > 0 || !["0", "1"].includes(`${signal.constant.value}`);
  return signal.op === "product" || signal.op === "call" || signal.op === "state";
}

/** Those that DSP blocks may take. Inside a loop none may, as a block's registers would slow it. */
export function multiplicationsIn(signal: Signal): number {
  if (signal.inLoop || signal.steady) return 0;
  if (signal.op === "sum") return signal.coefficients.filter(({ isPowerOfTwo }) => !isPowerOfTwo).length;
  return signal.op === "product" || signal.op === "call" ? 1 : 0;
}

/** The operator for a signal. Taps and flags are ports: `build` passes on what it is given. */
export function implement(signal: Signal, choice: Choice, operands: readonly Operand[], style: Style): Operator {
  const [a, b, c] = operands;
  const wire = (fraction: number): Operator => exactOperator(fraction, 0, (_, [net]) => net);
  switch (signal.op) {
    case "stream":
      return wire(signal.input.fraction ?? signal.pinned?.fraction ?? choice.fraction);
    case "tap":
      if (signal.input.fraction !== undefined) return wire(a.fraction);
      return { ...wire(a.fraction), error: Interval.within(powerOfTwo(-a.fraction - 1)) };
    case "present":
      return wire(0);
    case "state":
      return wire(choice.fraction);
    case "past":
      return wire(a.fraction);
    case "store": {
      // Rounding here would put one more adder in the loop; the sum that is stored can round for less.
      const rounding = { fraction: b.fraction, innerFraction: Infinity, nearest: choice.nearest && !signal.inLoop };
      return roundedSum(
        { rows: shiftedRows(operandField(0, a), [{ exponent: 0, negative: false }]), error: Interval.ZERO },
        NO_CONSTANT,
        rounding,
        style.technology,
      );
    }
    case "call": {
      if (!style.functionOperator) throw new RangeError(`no operator for \`${signal.function}\``);
      const fraction = signal.pinned?.fraction ?? choice.fraction;
      const innerFraction = Math.max(fraction, style.operators === "truncated" ? choice.innerFraction : fraction);
      const options = { technology: style.technology, dsp: choice.dsps > 0, bram: style.bram };
      return style.functionOperator(signal.function, a, { fraction, innerFraction, nearest: true }, options);
    }
    case "sum":
    case "product":
      return arithmetic(signal, choice, operands, style);
    case "min":
    case "max":
      return extreme(signal.op, a, b);
    case "abs":
      return absolute(a);
    case "negative":
      return isNegative();
    case "select":
      return select(b, c);
  }
}

function arithmetic(signal: Signal, choice: Choice, operands: readonly Operand[], style: Style): Operator {
  const { technology } = style;
  const fraction = signal.pinned?.fraction ?? (operands.length > 0 || isRounded(signal) ? choice.fraction : 0);
  const innerFraction = style.operators === "truncated" ? Math.max(fraction, choice.innerFraction) : Infinity;
  // A `*` in a loop would be given a DSP block by synthesis.
  const plain = style.operators === "plain" && !signal.inLoop;
  const rounding = { fraction, innerFraction, nearest: choice.nearest, inLoop: signal.inLoop };
  if (signal.op !== "sum") {
    const terms = productTerms(operands[0], operands[1], { dsp: choice.dsps > 0, plain, innerFraction }, technology);
    return roundedSum(terms, NO_CONSTANT, rounding, technology);
  }
  let dspsLeft = signal.inLoop ? 0 : choice.dsps;
  const parts = signal.coefficients.map((coefficient, k): Terms => {
    const dsp = !coefficient.isPowerOfTwo && dspsLeft-- > 0;
    const coefficientFraction = style.coefficientFraction?.(coefficient, operands[k], choice);
    return scaledTerms(k, operands[k], coefficient, { dsp, plain, innerFraction, coefficientFraction }, technology);
  });
  const terms = { rows: [] as Terms["rows"][number][], error: Interval.ZERO };
  for (const part of parts) {
    terms.rows.push(...part.rows);
    terms.error = terms.error.add(part.error);
  }
  return roundedSum(terms, signal.constant, rounding, technology);
}

/** Holds the exact operation on the computed operands, judging by their ranges alone. */
export function rangeFromOperands(signal: Signal, operands: readonly Pick<Operand, "range">[]): Interval {
  const [a, b, c] = operands.map(({ range }) => range);
  switch (signal.op) {
    case "stream":
    case "tap":
    case "state":
    case "past":
      return Interval.ALL;
    case "store":
      return a;
    case "call":
      return functionRange(signal.function, a);
    case "present":
    case "negative":
      return EITHER;
    case "sum":
      return operands.reduce(
        (sum, { range }, k) => sum.add(range.multiply(signal.coefficients[k].enclosure)),
        signal.constant.enclosure,
      );
    case "product":
      return signal.operands[0] === signal.operands[1] ? a.square() : a.multiply(b);
    case "min":
    case "max":
      return a[signal.op](b);
    case "abs":
      return a.abs();
    case "select":
      return b.hull(c);
  }
}

/** The words that a signal can take, given a range for its value before the operator's own error. */
export function resultOf(
  signal: Signal,
  operator: Operator,
  unrounded: Interval,
  operands: readonly Operand[],
): Operand {
  const { fraction } = operator;
  if (signal.op === "tap" && signal.offset === 0) return operands[0];
  if (signal.op === "tap" || signal.op === "past") return { range: operands[0].range.hull(Interval.ZERO), fraction };
  const isRealInput = signal.op === "stream" && signal.input.fraction === undefined;
  const range = unrounded.add(isRealInput ? Interval.within(powerOfTwo(-fraction - 1)) : operator.error);
  return operandWithin(range.intersect(operator.range ?? Interval.ALL), fraction);
}
