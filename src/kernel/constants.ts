import { Rational } from "../numbers/rational.js";
import { definitionOrder } from "../spec/definitions.js";
import type { Span } from "../spec/diagnostic.js";
import { type Expression, parseExpression } from "../spec/expression.js";
import type { Field } from "../spec/field.js";
import type { Problems } from "../spec/problems.js";
import type { Text } from "../spec/source.js";
import { checkName } from "../spec/tokens.js";
import { splitQuantity, type Units } from "../spec/units.js";
import { KernelBuilder } from "./builder.js";
import { Lowering, type Scope } from "./lower.js";

/**
 * A spec's `constants`, and every number that is written in terms of them. A constant expression is a kernel's
 * expression that folds away. Each reader gives nothing for a field that is absent or has an error.
 */
export class Constants {
  private readonly values = new Map<string, Rational | undefined>();
  private readonly spans = new Map<string, Span>();
  private readonly used = new Set<string>();

  constructor(
    private readonly problems: Problems,
    definitions: readonly Field<unknown>[] = [],
  ) {
    const expressions = new Map<string, Expression | undefined>();
    for (const { key, keySpan, text } of definitions) {
      checkName(key, keySpan, problems);
      this.spans.set(key, keySpan);
      expressions.set(key, text && parseExpression(text, problems));
    }
    for (const name of definitionOrder(expressions, problems)) this.values.set(name, this.fold(expressions.get(name)));
  }

  spanOf(name: string): Span | undefined {
    return this.spans.get(name);
  }

  scopeIn(builder: KernelBuilder): Scope {
    return {
      names: () => this.spans.keys(),
      lookUp: (name) => {
        if (!this.spans.has(name)) return undefined;
        this.used.add(name);
        const value = this.values.get(name);
        return value ? { node: builder.constant(value), isStream: false } : "broken";
      },
    };
  }

  /** An unused constant is most often a misspelt `--set`. */
  warnOfUnused(): void {
    for (const [name, span] of this.spans) {
      if (!this.used.has(name)) this.problems.warning(span, `the constant \`${name}\` is never used`);
    }
  }

  number(text: Text | undefined): Rational | undefined {
    return this.fold(text && parseExpression(text, this.problems));
  }

  integer(field: Field<unknown>, least: number, most = Number.MAX_SAFE_INTEGER): number | undefined {
    const value = this.number(field.text);
    if (!value) return;
    if (value.isInteger && value.numerator >= least && value.numerator <= most) return Number(value.numerator);
    const isOpen = most === Number.MAX_SAFE_INTEGER && value.floor() <= most;
    const bounds = isOpen ? `, ${least} or more` : ` from ${least} to ${most}`;
    return field.error(`${field.title} must be a whole number${bounds}, not ${value.toNumber()}`);
  }

  /** In the base unit of `units`. */
  quantity(field: Field<unknown>, units: Units, least: "positive" | "zero" = "positive"): number | undefined {
    const [text, size] = (field.text && splitQuantity(field.text, units, this.problems)) ?? [];
    const value = this.number(text)?.multiply(size ?? Rational.ONE);
    if (!value) return;
    if (value.sign < 0 && least === "zero") return field.error(`${field.title} cannot be negative`);
    if (value.sign <= 0 && least === "positive") return field.error(`${field.title} must be above zero`);
    return Number.isFinite(value.toNumber()) ? value.toNumber() : field.error(`${field.title} is too large`);
  }

  private fold(expression: Expression | undefined): Rational | undefined {
    const builder = new KernelBuilder();
    const node = expression && new Lowering(builder, this.scopeIn(builder), this.problems).lower(expression);
    return node === undefined ? undefined : builder.constantValue(node);
  }
}
