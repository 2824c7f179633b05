import { Rational } from "../numbers/rational.js";
import type { Span } from "./diagnostic.js";
import type { Problems } from "./problems.js";
import type { Text } from "./source.js";
import { whole } from "./suggest.js";
import { type Token, tokenise } from "./tokens.js";

/** Reducing a fraction takes time in the square of its length. */
export const MOST_DIGITS = 2000;

/** It is also the only limit on nesting. */
export const MOST_EXPRESSION_CHARACTERS = 250_000;

const COMPARISON = 4;
export const BINARY_PRECEDENCE = {
  or: 1,
  and: 2,
  "<": COMPARISON,
  "<=": COMPARISON,
  ">": COMPARISON,
  ">=": COMPARISON,
  "==": COMPARISON,
  "!=": COMPARISON,
  "+": 5,
  "-": 5,
  "*": 6,
  "/": 6,
  "^": 8,
} as const;
export const PREFIX_PRECEDENCE = { not: 3, "-": 7, "+": 7 } as const;

export type BinaryOperator = keyof typeof BINARY_PRECEDENCE;
export type PrefixOperator = keyof typeof PREFIX_PRECEDENCE;

type Action =
  | { readonly op: "number"; readonly value: Rational }
  | { readonly op: "name"; readonly name: string }
  /** `name(a, b)` and `name[a, b]`. */
  | { readonly op: "call" | "offset"; readonly name: string; readonly nameSpan: Span }
  | { readonly op: "prefix"; readonly operator: PrefixOperator }
  | { readonly op: "binary"; readonly operator: BinaryOperator };

/** Takes the last `arity` values and gives one. Its span covers its operands too. */
export type Step = Action & { readonly arity: number; readonly span: Span };

/** In postfix order, so that nothing that reads one needs recursion, however deep it nests. */
export type Expression = readonly Step[];

const INSTEAD = new Map([
  ["**", "write a power with `^`"],
  ["&&", "write `and`"],
  ["&", "write `and`"],
  ["||", "write `or`"],
  ["|", "write `or`, or `abs(x)` for a magnitude"],
  ["!", "write `not`"],
  ["=", "compare with `==`"],
  ["?", "write `if(condition, a, b)`"],
  ["[", "only a name takes an offset: name the expression under `let`"],
  [",", "a comma only separates arguments; write decimals with a point"],
  ["\u2212", "write a minus as `-`"],
]);

type Pending =
  | { readonly type: "operator"; readonly action: Action; readonly precedence: number; readonly token: Token }
  | { readonly type: "group"; readonly token: Token; readonly name?: Token; arity: number };

const isKeyOf = <Table extends object>(table: Table, key: string): key is keyof Table & string =>
  Object.hasOwn(table, key);

/** Gives nothing where it has reported an error. */
export function parseExpression(text: Text, problems: Problems): Expression | undefined {
  if (text.value.length > MOST_EXPRESSION_CHARACTERS) {
    const message = `an expression can have at most ${whole(MOST_EXPRESSION_CHARACTERS)} characters`;
    return problems.error(text.locate(0, 1), message, { help: "name its parts under `let`" });
  }
  return new ExpressionParser(text, problems).parse();
}

/** Dijkstra's shunting yard. Its reading methods give what is expected next, or nothing after an error. */
class ExpressionParser {
  private readonly tokens: Token[];
  private readonly steps: Step[] = [];
  private readonly pending: Pending[] = [];
  /** Where each finished value starts and ends. */
  private readonly extents: [number, number][] = [];
  private position = 0;

  constructor(
    private readonly text: Text,
    private readonly problems: Problems,
  ) {
    this.tokens = tokenise(text);
  }

  parse(): Expression | undefined {
    let expected: "operand" | "operator" | "nothing" | undefined = "operand";
    while (expected === "operand" || expected === "operator") {
      const token = this.tokens[this.position++];
      expected = expected === "operand" ? this.readOperand(token) : this.readOperator(token);
    }
    return expected && this.steps;
  }

  private readOperand(token: Token): "operand" | "operator" | undefined {
    if (token.type === "number") {
      if (token.text.length > MOST_DIGITS) return this.fail(token, `a number can have at most ${MOST_DIGITS} digits`);
      const value = Rational.parse(token.text);
      if (!value) return this.fail(token, `the exponent of \`${token.text}\` is out of range`);
      this.emit({ op: "number", value }, 0, token.start, token.end);
      return "operator";
    }
    if (token.type === "name") {
      const next = this.tokens[this.position];
      if (next.text !== "(" && next.text !== "[") {
        this.emit({ op: "name", name: token.text }, 0, token.start, token.end);
        return "operator";
      }
      this.position++;
      this.pending.push({ type: "group", token: next, name: token, arity: 1 });
    } else if (token.text === "(") {
      this.pending.push({ type: "group", token, arity: 1 });
    } else if (isKeyOf(PREFIX_PRECEDENCE, token.text)) {
      const action = { op: "prefix", operator: token.text } as const;
      this.pending.push({ type: "operator", action, precedence: PREFIX_PRECEDENCE[token.text], token });
    } else {
      const found = token.type === "end" ? "but the expression ends" : `found \`${token.text}\``;
      return this.fail(token, `expected a number, a name or \`(\`, ${found}`, INSTEAD.get(token.text));
    }
    return "operand";
  }

  private readOperator(token: Token): "operand" | "operator" | "nothing" | undefined {
    if (isKeyOf(BINARY_PRECEDENCE, token.text)) return this.readBinary(token, token.text);
    this.reduce(0);
    const top = this.pending.at(-1);
    const group = top?.type === "group" ? top : undefined;
    if (token.type === "end")
      return group ? this.fail(group.token, `this \`${group.token.text}\` is never closed`) : "nothing";
    if (token.text === "," && group?.name) {
      group.arity++;
      return "operand";
    }
    if (token.text !== ")" && token.text !== "]") {
      const juxtaposed = token.type !== "symbol" || token.text === "(";
      const help = juxtaposed ? "write a product with `*`" : INSTEAD.get(token.text);
      return this.fail(token, `expected an operator, found \`${token.text}\``, help);
    }
    if (!group) return this.fail(token, `this \`${token.text}\` closes nothing`);
    const closer = group.token.text === "(" ? ")" : "]";
    if (token.text !== closer) return this.fail(token, `expected \`${closer}\`, found \`${token.text}\``);
    this.pending.pop();
    if (group.name) {
      const { text: name, start, end } = group.name;
      const action = { op: closer === ")" ? "call" : "offset", name, nameSpan: this.text.locate(start, end) } as const;
      this.emit(action, group.arity, start, token.end);
    } else {
      this.extents.splice(-1, 1, [group.token.start, token.end]);
      const last = this.steps.length - 1;
      this.steps[last] = { ...this.steps[last], span: this.text.locate(group.token.start, token.end) };
    }
    return "operator";
  }

  private readBinary(token: Token, operator: BinaryOperator): "operand" | undefined {
    const precedence = BINARY_PRECEDENCE[operator];
    this.reduce(precedence + 1);
    const top = this.pending.at(-1);
    if (precedence === COMPARISON && top?.type === "operator" && top.precedence === COMPARISON) {
      return this.fail(token, "comparisons do not chain", "write `a < b and b < c`");
    }
    if (operator !== "^") this.reduce(precedence);
    this.pending.push({ type: "operator", action: { op: "binary", operator }, precedence, token });
    return "operand";
  }

  /** Finishes the waiting operators that bind at least this tightly. */
  private reduce(precedence: number): void {
    for (
      let top = this.pending.at(-1);
      top?.type === "operator" && top.precedence >= precedence;
      top = this.pending.at(-1)
    ) {
      this.pending.pop();
      const [last, isBinary] = [this.extents.length - 1, top.action.op === "binary"];
      const start = isBinary ? this.extents[last - 1][0] : top.token.start;
      this.emit(top.action, isBinary ? 2 : 1, start, this.extents[last][1]);
    }
  }

  private emit(action: Action, arity: number, start: number, end: number): void {
    this.extents.splice(this.extents.length - arity, arity, [start, end]);
    this.steps.push({ ...action, arity, span: this.text.locate(start, end) });
  }

  private fail(token: Token, message: string, help?: string): undefined {
    return this.problems.error(this.text.locate(token.start, token.end), message, { help });
  }
}
