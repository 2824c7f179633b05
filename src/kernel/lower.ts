import { bitLength, magnitude } from "../numbers/integers.js";
import { Rational } from "../numbers/rational.js";
import { invalid, type Span } from "../spec/diagnostic.js";
import type { BinaryOperator, Expression, PrefixOperator, Step } from "../spec/expression.js";
import type { Problems } from "../spec/problems.js";
import { counted, suggest } from "../spec/suggest.js";
import type { KernelBuilder } from "./builder.js";
import type { NodeId } from "./kernel.js";

export const MOST_OFFSET = 2 ** 20;
const MOST_EXPONENT = 1024;
const MOST_NODES = 500_000;
/** Of a constant's numerator and denominator, which exact arithmetic must carry. */
const MOST_CONSTANT_BITS = 20_000;
/** Analysis works in doubles, so a constant lies well inside their range. */
const MOST_MAGNITUDE_BITS = 1000;

const FUNCTIONS = ["if", "min", "max", "abs"];
const ELEMENTARY_FUNCTIONS = ["sqrt", "cbrt", "exp", "log", "sin", "cos", "tan", "atan", "normcdf"];

/** What the names of an expression stand for. */
export interface Scope {
  /** `broken`: defined, but with an error that has been reported. */
  lookUp(name: string): { readonly node: NodeId; readonly isStream: boolean } | "broken" | undefined;
  names(): Iterable<string>;
}

interface Value {
  readonly node: NodeId;
  readonly span: Span;
}

const sizeInBits = (value: Rational) => [bitLength(magnitude(value.numerator)), bitLength(value.denominator)];

/** Turns expressions into nodes. Each method gives nothing where it, or something before it, has reported an error. */
export class Lowering {
  constructor(
    private readonly builder: KernelBuilder,
    private readonly scope: Scope,
    private readonly problems: Problems,
  ) {}

  lower(expression: Expression): NodeId | undefined {
    const stack: (Value | undefined)[] = [];
    for (const step of expression) {
      const operands = stack.splice(stack.length - step.arity, step.arity);
      this.builder.span = step.span;
      const node = this.apply(step, operands.every((operand) => operand !== undefined) ? operands : undefined);
      stack.push(node !== undefined && this.withinLimits(node, step.span) ? { node, span: step.span } : undefined);
    }
    return stack[0]?.node;
  }

  /** A name is checked even where its operands are broken, which finds more errors in one reading. */
  private apply(step: Step, operands: readonly Value[] | undefined): NodeId | undefined {
    switch (step.op) {
      case "number":
        return this.builder.constant(step.value);
      case "name":
        return this.lookUp(step.name, step.span)?.node;
      case "offset":
        return this.offset(step.name, step.nameSpan, operands);
      case "call":
        return this.checkCall(step.name, step.nameSpan, step.arity) && operands
          ? this.call(step.name, operands)
          : undefined;
      case "prefix":
        return operands && this.prefix(step.operator, operands[0]);
      case "binary":
        return operands && this.binary(step.operator, operands[0], operands[1], step.span);
    }
  }

  private lookUp(name: string, span: Span) {
    const found = this.scope.lookUp(name);
    if (found) return found === "broken" ? undefined : found;
    if (name === "pi") return this.notSupported(span, "`pi`", "add `pi: 3.141592653589793` under `constants`");
    const isFunction = FUNCTIONS.includes(name) || ELEMENTARY_FUNCTIONS.includes(name);
    const help = isFunction ? `call it as \`${name}(...)\`` : suggest(name, this.scope.names());
    return this.problems.error(span, `unknown name \`${name}\``, { help: help ?? "define it under `constants`" });
  }

  private offset(name: string, span: Span, indices: readonly Value[] | undefined): NodeId | undefined {
    const stream = this.lookUp(name, span);
    if (!stream || !indices) return;
    if (!stream.isStream) return this.problems.error(span, `\`${name}\` is a constant, so it takes no offset`);
    if (indices.length > 1)
      return this.problems.error(indices[1].span, `\`${name}\` is a stream, so it takes one offset`);
    const offset = this.builder.constantValue(indices[0].node);
    if (!offset?.isInteger || magnitude(offset.numerator) > MOST_OFFSET) {
      const help = `use a whole number from -${MOST_OFFSET} to ${MOST_OFFSET}`;
      return this.problems.error(indices[0].span, "an offset must be a constant whole number of items", { help });
    }
    return this.builder.shifted(stream.node, Number(offset.numerator));
  }

  private checkCall(name: string, span: Span, arity: number): true | undefined {
    if (ELEMENTARY_FUNCTIONS.includes(name)) {
      return this.notSupported(span, `\`${name}\``, "write a polynomial in its place, or the value of a constant");
    }
    if (!FUNCTIONS.includes(name)) {
      const help = this.scope.lookUp(name)
        ? `write a product as \`${name} * (...)\` and an offset as \`${name}[...]\``
        : suggest(name, FUNCTIONS);
      return this.problems.error(span, `unknown function \`${name}\``, { help });
    }
    const wanted = name === "if" ? 3 : name === "abs" ? 1 : undefined;
    if (wanted === undefined ? arity >= 2 : arity === wanted) return true;
    const count = wanted === undefined ? "2 or more arguments" : counted(wanted, "argument");
    return this.problems.error(span, `\`${name}\` takes ${count}, not ${arity}`);
  }

  private call(name: string, operands: readonly Value[]): NodeId | undefined {
    let nodes = operands.map((operand) => operand.node);
    if (name === "abs") return this.builder.abs(nodes[0]);
    if (name === "if")
      return this.areConditions("if", operands[0]) ? this.builder.select(nodes[0], nodes[1], nodes[2]) : undefined;
    // A balanced tree has the fewest pipeline stages.
    const op = name === "min" ? "min" : "max";
    while (nodes.length > 1) {
      nodes = nodes.flatMap((left, k, all) => (k % 2 === 0 ? [this.builder[op](left, all[k + 1] ?? left)] : []));
    }
    return nodes[0];
  }

  private prefix(operator: PrefixOperator, operand: Value): NodeId | undefined {
    if (operator === "not") return this.areConditions("not", operand) ? this.builder.not(operand.node) : undefined;
    return operator === "-" ? this.builder.negate(operand.node) : operand.node;
  }

  private binary(operator: BinaryOperator, left: Value, right: Value, span: Span): NodeId | undefined {
    const [{ builder }, a, b] = [this, left.node, right.node];
    switch (operator) {
      case "+":
        return builder.add(a, b);
      case "-":
        return builder.subtract(a, b);
      case "*":
        return builder.multiply(a, b);
      case "/":
        return this.divide(a, right);
      case "^":
        return this.power(left, right, span);
      case "<":
        return builder.less(a, b);
      case ">":
        return builder.less(b, a);
      case "<=":
        return builder.not(builder.less(b, a));
      case ">=":
        return builder.not(builder.less(a, b));
      case "!=":
      case "==": {
        const differs = builder.or(
          builder.less(Math.min(a, b), Math.max(a, b)),
          builder.less(Math.max(a, b), Math.min(a, b)),
        );
        return operator === "!=" ? differs : builder.not(differs);
      }
      case "and":
      case "or":
        return this.areConditions(operator, left, right) ? builder[operator](a, b) : undefined;
    }
  }

  private divide(dividend: NodeId, divisor: Value): NodeId | undefined {
    const value = this.builder.constantValue(divisor.node);
    if (!value)
      return this.notSupported(divisor.span, "division by a signal", "supply its reciprocal as an input, and multiply");
    if (value.sign === 0) return this.problems.error(divisor.span, "division by zero", { label: "is 0" });
    return this.builder.divide(dividend, value);
  }

  private power(base: Value, exponent: Value, span: Span): NodeId | undefined {
    const value = this.builder.constantValue(exponent.node);
    if (!value?.isInteger) {
      return this.notSupported(
        exponent.span,
        "an exponent that is not a constant whole number",
        "write a polynomial in its place",
      );
    }
    const count = Number(magnitude(value.numerator));
    const constant = this.builder.constantValue(base.node);
    if (constant && count * Math.max(1, Math.max(...sizeInBits(constant)) - 1) > MOST_CONSTANT_BITS)
      return this.tooLong(span);
    if (!constant && count > MOST_EXPONENT) {
      return this.problems.error(exponent.span, `a signal's exponent can be at most ${MOST_EXPONENT}`);
    }
    const raised = constant ? this.builder.constant(constant.power(count)) : this.builder.power(base.node, count);
    return value.sign < 0
      ? this.divide(this.builder.constant(Rational.ONE), { node: raised, span: base.span })
      : raised;
  }

  private areConditions(user: string, ...operands: Value[]): boolean {
    const numbers = operands.filter((operand) => !this.builder.isCondition(operand.node));
    for (const { span } of numbers) {
      this.problems.error(span, `\`${user}\` needs a condition`, {
        label: "is a number",
        help: "compare it, as in `x != 0`",
      });
    }
    return numbers.length === 0;
  }

  private withinLimits(node: NodeId, span: Span): true | undefined {
    if (this.builder.size > MOST_NODES) throw invalid(`the kernel has more than ${MOST_NODES} operations`, { span });
    const value = this.builder.constantValue(node);
    if (!value) return true;
    const [above, below] = sizeInBits(value);
    if (Math.abs(above - below) > MOST_MAGNITUDE_BITS) {
      const help = `keep magnitudes between 2^-${MOST_MAGNITUDE_BITS} and 2^${MOST_MAGNITUDE_BITS}`;
      return this.problems.error(span, `this constant is too ${above > below ? "large" : "small"}`, { help });
    }
    return Math.max(above, below) > MOST_CONSTANT_BITS ? this.tooLong(span) : true;
  }

  private tooLong(span: Span): undefined {
    const help = "use a smaller power, or write the value as a decimal";
    return this.problems.error(span, `this constant needs more than ${MOST_CONSTANT_BITS} bits to be exact`, { help });
  }

  private notSupported(span: Span, what: string, help: string): undefined {
    return this.problems.error(span, `${what} is not supported yet`, { help });
  }
}
