import type { z } from "zod";
import type { Constants } from "../../kernel/constants.js";
import { type RunTimeCount, type Turns, turnsAt, turnsAtEnds } from "../../rdfg/counts.js";
import type { Repeat } from "../../rdfg/program.js";
import { type Expression, parseExpression } from "../../spec/expression.js";
import type { Field } from "../../spec/field.js";
import { dictionary, mapping, pair, scalar } from "../../spec/shape.js";
import type { Text } from "../../spec/source.js";
import { suggest } from "../../spec/suggest.js";
import { checkName, tokenise } from "../../spec/tokens.js";

const EXAMPLE = "crossing: { range: [0, 1000], value: 400 }";

export const countsSchema = dictionary(
  mapping({ range: pair("range: [0, 1000]"), value: scalar("value: 400") }, EXAMPLE),
  `counts: { ${EXAMPLE} }`,
).optional();

export type Iterations = Pick<Repeat, "count" | "runTime">;

/** Stands in for a number that has an error, so that reading goes on. */
const ONCE: Iterations = { count: 1 };

/** Whether `name` is only added, subtracted, negated, and multiplied or divided by constants. */
function isLinearIn(expression: Expression, name: string): boolean {
  const degrees: number[] = [];
  for (const step of expression) {
    const operands = degrees.splice(degrees.length - step.arity);
    const operator = step.op === "binary" || step.op === "prefix" ? step.operator : undefined;
    if (step.op === "name") degrees.push(step.name === name ? 1 : 0);
    else if (operator === "+" || operator === "-") degrees.push(Math.max(...operands));
    else if (operator === "*") degrees.push(operands[0] + operands[1]);
    else if (operator === "/" && operands[1] === 0) degrees.push(operands[0]);
    else degrees.push(operands.some((degree) => degree > 0) ? Infinity : 0);
  }
  return degrees[0] <= 1;
}

/** Keeps every other character in its place, for the errors. */
function withDigitFor(text: Text, name: string, digit: "0" | "1"): Text {
  let value = text.value;
  for (const token of tokenise(text).filter((each) => each.type === "name" && each.text === name)) {
    value = value.slice(0, token.start) + digit.padEnd(token.end - token.start) + value.slice(token.end);
  }
  return { value, locate: (start, end) => text.locate(start, end) };
}

/** A spec's `counts`, and the iterations of the repeats and branches that use them. */
export class Counts {
  /** Undefined for one that has an error. */
  private readonly declared = new Map<string, RunTimeCount | undefined>();
  private readonly used = new Set<string>();

  constructor(
    private readonly field: Field<z.output<typeof countsSchema>>,
    private readonly constants: Constants,
  ) {
    for (const entry of field.entries()) {
      const { key: name, keySpan, problems } = entry;
      checkName(name, keySpan, problems);
      if (constants.spanOf(name)) problems.error(keySpan, `\`${name}\` is also a constant`, { help: "rename one" });
      const [min, max] = entry
        .get("range")
        .items()
        .map((end) => constants.integer(end, 0));
      this.declared.set(name, undefined);
      if (min === undefined || max === undefined) continue;
      if (min > max) {
        entry.get("range").error(`the range of \`${name}\` is reversed`, `write the lower end first: [${max}, ${min}]`);
        continue;
      }
      const value = constants.integer(entry.get("value"), min, max);
      if (value !== undefined) this.declared.set(name, { name, min, max, value });
    }
  }

  /** Those that the program uses. The others get a warning. */
  settle(): RunTimeCount[] {
    return this.field.entries().flatMap(({ key, keySpan, problems }) => {
      if (this.used.has(key)) return this.declared.get(key) ?? [];
      problems.warning(keySpan, `the count \`${key}\` is never used`);
      return [];
    });
  }

  /** A constant, or a constant plus a multiple of one count. */
  ofRepeat(field: Field<unknown>): Iterations {
    const { text } = field;
    const tokens = text ? tokenise(text) : [];
    const names = [...new Set(tokens.map((token) => token.text).filter((name) => this.declared.has(name)))];
    if (!text || names.length === 0) return { count: this.constants.integer(field, 0) ?? 1 };
    for (const name of names) this.used.add(name);
    const [count, expression] = [this.declared.get(names[0]), parseExpression(text, field.problems)];
    if (!count || !expression) return ONCE;
    const help = `for example, \`repeat: ${count.name}\` or \`repeat: ${count.max} - ${count.name}\``;
    if (names.length > 1 || !isLinearIn(expression, count.name)) {
      return field.error("`repeat` must be a constant plus a multiple of one run-time count", help) ?? ONCE;
    }
    const atZero = this.constants.number(withDigitFor(text, count.name, "0"));
    const atOne = atZero && this.constants.number(withDigitFor(text, count.name, "1"));
    if (!atZero || !atOne) return ONCE;
    if (!atZero.isInteger || !atOne.isInteger) {
      return field.error(`\`repeat\` must be a whole number for every \`${count.name}\``, help) ?? ONCE;
    }
    const [offset, scale] = [atZero.numerator, atOne.numerator - atZero.numerator].map(Number);
    const turns = { count, scale, offset };
    if (![offset, scale, scale * count.max, ...turnsAtEnds(turns)].every(Number.isSafeInteger)) {
      return (
        field.error(`\`repeat\` can pass ${Number.MAX_SAFE_INTEGER}`, `narrow \`counts.${count.name}.range\``) ?? ONCE
      );
    }
    const negative = [count.min, count.max].find((end) => turnsAt(turns, end) < 0);
    if (negative === undefined) return iterationsOf(turns);
    const message = `\`repeat\` is ${turnsAt(turns, negative)} when \`${count.name}\` is ${negative}`;
    return field.error(message, `narrow \`counts.${count.name}.range\`, so that it is never negative`) ?? ONCE;
  }

  /** Of `then` and of `else`: one runs once, and the other is skipped. */
  ofBranches(field: Field<unknown>): [Iterations, Iterations] {
    const name = field.text?.value;
    if (name === undefined) return [ONCE, ONCE];
    this.used.add(name);
    const count = this.declared.get(name);
    if (count && count.max <= 1) {
      return [iterationsOf({ count, scale: 1, offset: 0 }), iterationsOf({ count, scale: -1, offset: 1 })];
    }
    const declare = "declare a flag under `counts`, with `range: [0, 1]`";
    if (count) field.error(`\`${name}\` can be ${count.max}, and a flag is 0 or 1`, declare);
    else if (!this.declared.has(name)) {
      field.error(`unknown flag \`${name}\``, this.declared.size > 0 ? suggest(name, this.declared.keys()) : declare);
    }
    return [ONCE, ONCE];
  }
}

function iterationsOf(turns: Turns): Iterations {
  const [first, last] = turnsAtEnds(turns);
  return { count: turnsAt(turns, turns.count.value), ...(first !== last && { runTime: turns }) };
}
