import { NAMED_FUNCTIONS, type NamedFunction } from "../numbers/functions.js";
import { bitLength, magnitude } from "../numbers/integers.js";
import { Rational } from "../numbers/rational.js";
import { invalid, type Span } from "../spec/diagnostic.js";
import type { BinaryOperator, Expression, PrefixOperator, Step } from "../spec/expression.js";
import type { Problems } from "../spec/problems.js";
import { counted, suggest, whole } from "../spec/suggest.js";
import { excludesZero } from "./bounds.js";
import type { KernelBuilder } from "./builder.js";
import { indicesOf, MOST_INDEX, offsetOf } from "./grid.js";
import type { NodeId } from "./kernel.js";

export const MOST_OFFSET = 2 ** 20;
const MOST_EXPONENT = 1024;
/** As written. Fewer may be left to compile. */
export const MOST_NODES = 500_000;
/** Of a constant's numerator and denominator, which exact arithmetic must carry. */
const MOST_CONSTANT_BITS = 20_000;
/** Analysis works in doubles, so a constant lies well inside their range. */
const MOST_MAGNITUDE_BITS = 1000;

const FUNCTIONS = ["if", "min", "max", "abs", ...NAMED_FUNCTIONS];
const ROOTS = new Map<bigint, NamedFunction>([
  [2n, "sqrt"],
  [3n, "cbrt"],
]);

/** What the names of an expression stand for. */
export interface Scope {
  /** `broken`: defined, but with an error that has been reported. */
  lookUp(name: string): { readonly node: NodeId; readonly isStream: boolean } | "broken" | undefined;
  /** The index of a signal's state, where it is in a loop or depends on one. Its past is then read, not recomputed. */
  stateOf?(name: string): number | undefined;
  names(): Iterable<string>;
  /** The dimensions of the grid; 1 where absent. */
  readonly rank?: number;
  readonly functions?: ReadonlyMap<string, KindFunction>;
}

/** A function that only one kind has. `call` runs once for each place where it is written. */
export interface KindFunction {
  readonly arity: number;
  call(operands: readonly Value[], span: Span): NodeId | undefined;
}

export interface Value {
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
          ? this.call(step.name, operands, step.span)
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
    if (name === "pi") return { node: this.builder.pi(), isStream: false };
    const help = this.functionNames().includes(name)
      ? `call it as \`${name}(...)\``
      : suggest(name, this.scope.names());
    return this.problems.error(span, `unknown name \`${name}\``, { help: help ?? "define it under `constants`" });
  }

  private offset(name: string, span: Span, indices: readonly Value[] | undefined): NodeId | undefined {
    const state = this.scope.stateOf?.(name);
    const stream = state === undefined ? this.lookUp(name, span) : undefined;
    if ((state === undefined && !stream) || !indices) return;
    if (stream?.isStream === false)
      return this.problems.error(span, `\`${name}\` is a constant, so it takes no offset`);
    if ((this.scope.rank ?? 1) > 1) return this.neighbour(name, span, stream?.node, indices);
    if (indices.length > 1) {
      const help = "for a grid, give a `shape`, such as `shape: [any, 64]`";
      return this.problems.error(indices[1].span, `\`${name}\` is a stream, so it takes one offset`, { help });
    }
    const offset = this.builder.constantValue(indices[0].node);
    if (!offset?.isInteger || magnitude(offset.numerator) > MOST_OFFSET) {
      const help = `use a whole number from -${MOST_OFFSET} to ${MOST_OFFSET}`;
      return this.problems.error(indices[0].span, "an offset must be a constant whole number of items", { help });
    }
    const items = Number(offset.numerator);
    if (state === undefined) return stream && this.builder.shifted(stream.node, items);
    if (items < 0) return this.builder.past(state, -items);
    const now = items === 0 ? this.lookUp(name, span) : undefined;
    if (now) return now.node;
    if (items === 0)
      return this.problems.errors.length > 0
        ? undefined
        : this.problems.error(span, `write \`${name}\` without an offset`);
    return this.problems.error(indices[0].span, `\`${name}\` depends on feedback, so its future cannot be read`, {
      label: "looks ahead",
      help: `use a negative offset, as in \`${name}[-${items}]\`, and delay the other terms to match`,
    });
  }

  /** An offset on a grid. A signal that depends on feedback has no `node`. */
  private neighbour(name: string, span: Span, node: NodeId | undefined, indices: readonly Value[]): NodeId | undefined {
    const { rank = 1 } = this.scope;
    if (indices.length !== rank) {
      const help = `write \`${name}[${"0, ".repeat(rank - 1)}1]\` for the next item in a row`;
      const message = `\`${name}\` is a grid of ${rank} dimensions, so it takes ${rank} offsets, not ${indices.length}`;
      return this.problems.error(span, message, { help });
    }
    if (node === undefined) {
      const help = "in a pipeline, `repeat` a call to step a grid through time";
      return this.problems.error(span, `\`${name}\` depends on feedback, which a grid cannot have`, { help });
    }
    const help = `use a whole number from -${MOST_INDEX} to ${MOST_INDEX}`;
    const steps = indices.map((index) => {
      const value = this.builder.constantValue(index.node);
      if (value?.isInteger && magnitude(value.numerator) <= MOST_INDEX) return Number(value.numerator);
      return this.problems.error(index.span, "an offset must be a constant whole number of items", { help });
    });
    if (!steps.every((step) => step !== undefined)) return;
    const fresh = this.builder.size;
    const moved = this.builder.shifted(node, offsetOf(steps));
    const reached = this.builder.offsetsFrom(fresh).flatMap((offset) => indicesOf(offset, rank));
    if (reached.every((index) => Math.abs(index) <= MOST_INDEX)) return moved;
    return this.problems.error(
      span,
      `with its own offsets, \`${name}\` reaches more than ${MOST_INDEX} items along an axis`,
    );
  }

  private functionNames(): string[] {
    return [...FUNCTIONS, ...(this.scope.functions?.keys() ?? [])];
  }

  private checkCall(name: string, span: Span, arity: number): true | undefined {
    if (!this.functionNames().includes(name)) {
      const help = this.scope.lookUp(name)
        ? `write a product as \`${name} * (...)\` and an offset as \`${name}[...]\``
        : suggest(name, this.functionNames());
      return this.problems.error(span, `unknown function \`${name}\``, { help });
    }
    const usual = name === "if" ? 3 : name === "min" || name === "max" ? undefined : 1;
    const wanted = this.scope.functions?.get(name)?.arity ?? usual;
    if (wanted === undefined ? arity >= 2 : arity === wanted) return true;
    const count = wanted === undefined ? "2 or more arguments" : counted(wanted, "argument");
    return this.problems.error(span, `\`${name}\` takes ${count}, not ${arity}`);
  }

  private call(name: string, operands: readonly Value[], span: Span): NodeId | undefined {
    const own = this.scope.functions?.get(name);
    if (own) return own.call(operands, span);
    const named = NAMED_FUNCTIONS.find((known) => known === name);
    if (named) return this.named(named, operands[0], span);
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

  private named(name: NamedFunction, operand: Value, span: Span): NodeId | undefined {
    const node = this.builder.call(name, operand.node);
    const argument = this.builder.constantBounds(operand.node);
    if (!argument || this.builder.constantBounds(node)) return node;
    const isNearZero = argument.low.sign !== argument.high.sign;
    const label = isNearZero ? "cannot be told from 0" : `is ${Number(argument.low.toNumber().toPrecision(6))}`;
    if (name === "tan") return this.problems.error(operand.span, "`tan` has a pole here", { label });
    if (name === "sqrt" || name === "log") {
      const domain = name === "log" ? "above zero" : "that is not negative";
      return this.problems.error(operand.span, `\`${name}\` needs an argument ${domain}`, { label });
    }
    return this.outOfScale(span, argument.low.sign > 0 ? "large" : "small");
  }

  private divide(dividend: NodeId, divisor: Value): NodeId | undefined {
    const bounds = this.builder.constantBounds(divisor.node);
    if (!bounds || excludesZero(bounds)) return this.builder.divide(dividend, divisor.node);
    const label = this.builder.constantValue(divisor.node) ? "is 0" : "cannot be told from 0";
    return this.problems.error(divisor.span, "division by zero", { label });
  }

  private power(base: Value, exponent: Value, span: Span): NodeId | undefined {
    const value = this.builder.constantValue(exponent.node);
    if (!value) return this.exponential(base, exponent, span);
    const count = Number(magnitude(value.numerator));
    // A root reaches a base of zero, which a logarithm does not. A constant has no need of that.
    const mostOfRoot = this.builder.constantBounds(base.node) ? 1 : MOST_EXPONENT;
    const root = count <= mostOfRoot ? ROOTS.get(value.denominator) : undefined;
    if (!value.isInteger && !root) return this.exponential(base, exponent, span);
    const node = root ? this.named(root, base, span) : base.node;
    const isRaised = node === undefined || (root && count === 1);
    const raised = isRaised ? node : this.wholePower({ node, span: base.span }, count, exponent.span, span);
    if (raised === undefined || value.sign >= 0) return raised;
    return this.divide(this.builder.constant(Rational.ONE), { node: raised, span: base.span });
  }

  private wholePower(base: Value, count: number, exponentSpan: Span, span: Span): NodeId | undefined {
    const constant = this.builder.constantValue(base.node);
    const bounds = this.builder.constantBounds(base.node);
    if (!constant && count > MOST_EXPONENT) {
      const whose = bounds ? "an irrational number's" : "a signal's";
      return this.problems.error(exponentSpan, `${whose} exponent can be at most ${MOST_EXPONENT}`);
    }
    if (!constant) return this.builder.power(base.node, count);
    if (count * Math.max(1, Math.max(...sizeInBits(constant)) - 1) > MOST_CONSTANT_BITS) return this.tooLong(span);
    return this.builder.constant(constant.power(count));
  }

  /** a^b is exp(b log a). */
  private exponential(base: Value, exponent: Value, span: Span): NodeId | undefined {
    const bounds = this.builder.constantBounds(base.node);
    if (bounds && bounds.low.sign <= 0) {
      return this.problems.error(
        base.span,
        "the base must be above zero unless the exponent is a constant whole number",
      );
    }
    const node = this.builder.multiply(exponent.node, this.builder.call("log", base.node));
    return this.named("exp", { node, span }, span);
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
    if (this.builder.size > MOST_NODES)
      throw invalid(`the kernel has more than ${whole(MOST_NODES)} operations`, { span });
    const bounds = this.builder.constantBounds(node);
    if (!bounds) return true;
    const [above, below] = sizeInBits(bounds.high.abs().compare(bounds.low.abs()) > 0 ? bounds.high : bounds.low);
    if (Math.abs(above - below) > MOST_MAGNITUDE_BITS) return this.outOfScale(span, above > below ? "large" : "small");
    return Math.max(above, below) > MOST_CONSTANT_BITS ? this.tooLong(span) : true;
  }

  private tooLong(span: Span): undefined {
    const help = "use a smaller power, or write the value as a decimal";
    return this.problems.error(span, `this constant needs more than ${MOST_CONSTANT_BITS} bits to be exact`, { help });
  }

  private outOfScale(span: Span, size: "large" | "small"): undefined {
    const help = `keep magnitudes between 2^-${MOST_MAGNITUDE_BITS} and 2^${MOST_MAGNITUDE_BITS}`;
    return this.problems.error(span, `this constant is too ${size}`, { help });
  }
}
