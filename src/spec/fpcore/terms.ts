import { Rational } from "../../numbers/rational.js";
import { invalid } from "../diagnostic.js";
import { BINARY_PRECEDENCE, type BinaryOperator, MOST_DIGITS, PREFIX_PRECEDENCE } from "../expression.js";
import { type Form, textOf } from "./forms.js";

/** An expression of a spec, with no more brackets than it needs to keep the order of its operations. */
export interface Term {
  readonly text: string;
  readonly precedence: number;
  /** Whether it reads no input. */
  readonly isConstant: boolean;
  /** Known for literals and plain arithmetic on them. */
  readonly value?: Rational;
}

export const ATOM = 9;

export const atom = (text: string, isConstant: boolean, value?: Rational): Term => ({
  text,
  precedence: ATOM,
  isConstant,
  value,
});

const bracketed = ({ text, precedence }: Term, least: number) => (precedence < least ? `(${text})` : text);

export function call(name: string, ...operands: Term[]): Term {
  const isConstant = operands.every((operand) => operand.isConstant);
  return atom(`${name}(${operands.map(({ text }) => text).join(", ")})`, isConstant);
}

export function prefix(operator: "-" | "not", operand: Term): Term {
  const precedence = PREFIX_PRECEDENCE[operator];
  const text = `${operator === "not" ? "not " : "-"}${bracketed(operand, precedence + 1)}`;
  return {
    text,
    precedence,
    isConstant: operand.isConstant,
    value: operator === "-" ? operand.value?.negate() : undefined,
  };
}

const FOLDS = new Map<string, "add" | "subtract" | "multiply" | "divide">([
  ["+", "add"],
  ["-", "subtract"],
  ["*", "multiply"],
  ["/", "divide"],
]);
/** Values are kept only to recognise exponents, which are small. */
const MOST_FOLDED = 2n ** 64n;

export function binary(left: Term, operator: BinaryOperator, right: Term): Term {
  const [precedence, fold] = [BINARY_PRECEDENCE[operator], FOLDS.get(operator)];
  const chains = fold !== undefined || operator === "and" || operator === "or";
  const parts = [bracketed(left, precedence + (chains ? 0 : 1)), operator, bracketed(right, precedence + 1)];
  const isSmall = (value?: Rational): value is Rational =>
    value !== undefined && value.abs().numerator < MOST_FOLDED && value.denominator < MOST_FOLDED;
  const canFold = fold && (fold !== "divide" || right.value?.sign !== 0);
  return {
    text: parts.join(operator === "^" ? "" : " "),
    precedence,
    isConstant: left.isConstant && right.isConstant,
    value: canFold && isSmall(left.value) && isSmall(right.value) ? left.value[fold](right.value) : undefined,
  };
}

export function integer(value: bigint): Term {
  return value < 0n ? prefix("-", integer(-value)) : atom(`${value}`, true, Rational.of(value));
}

const MOST_LITERAL_EXPONENT = 4000;

/** mantissa × base^exponent. */
export function scaled(mantissa: bigint, exponent: number, base: bigint, { span }: Form): Term {
  if (Math.abs(exponent) > MOST_LITERAL_EXPONENT)
    throw invalid("the exponent of this number is out of range", { span });
  if (exponent === 0) return integer(mantissa);
  const power = binary(integer(base), "^", integer(BigInt(exponent)));
  const value = Rational.of(mantissa).multiply(Rational.of(base).power(exponent));
  return { ...(mantissa === 1n ? power : binary(integer(mantissa), "*", power)), value };
}

/** A decimal, rational or hexadecimal number; nothing for a symbol. */
export function literalOf(form: Form): Term | undefined {
  const [, sign, digits] = /^([+-]?)(\.?\d.*)$/.exec(textOf(form)) ?? [];
  if (digits === undefined) return undefined;
  const term = digits.length <= MOST_DIGITS && unsignedOf(digits, form);
  if (!term) throw invalid("this is not a number that can be read", { span: form.span });
  return sign === "-" ? prefix("-", term) : term;
}

function unsignedOf(text: string, form: Form): Term | undefined {
  const decimal = Rational.parse(text);
  if (decimal) return atom(text, true, decimal);
  const ratio = /^(\d+)\/(0*[1-9]\d*)$/.exec(text);
  if (ratio) return { ...binary(integer(BigInt(ratio[1])), "/", integer(BigInt(ratio[2]))), text };
  const [hex, whole, places = "", exponent = "0"] =
    /^0x(?=\.?[\da-f])([\da-f]*)(?:\.([\da-f]*))?(?:p([+-]?\d+))?$/i.exec(text) ?? [];
  return hex ? scaled(BigInt(`0x${whole}${places}`), Number(exponent) - 4 * places.length, 2n, form) : undefined;
}
