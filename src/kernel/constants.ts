import { Rational } from "../numbers/rational.js";
import { definitionOrder } from "../spec/definitions.js";
import type { Span } from "../spec/diagnostic.js";
import { type Expression, parseExpression } from "../spec/expression.js";
import type { Field } from "../spec/field.js";
import type { Problems } from "../spec/problems.js";
import type { Text } from "../spec/source.js";
import { checkName } from "../spec/tokens.js";
import { splitQuantity, type Units } from "../spec/units.js";
import { toSignificantBits } from "./bounds.js";
import { KernelBuilder } from "./builder.js";
import type { NodeId } from "./kernel.js";
import { Lowering, type Scope } from "./lower.js";

const PLAIN_NUMBER_BITS = 200;

/**
 * A spec's `constants`, and every number that is written in terms of them. A constant expression is a kernel's
 * expression that reads no stream. Each reader gives nothing for a field that is absent or has an error.
 */
export class Constants {
  private readonly graph = new KernelBuilder();
  private readonly nodes = new Map<string, NodeId | undefined>();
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
    for (const name of definitionOrder(expressions, problems)) this.nodes.set(name, this.lower(expressions.get(name)));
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
        const node = this.nodes.get(name);
        return node === undefined ? "broken" : { node: builder.copy(this.graph, node), isStream: false };
      },
    };
  }

  /** An unused constant is most often a misspelt `--set`. */
  warnOfUnused(): void {
    for (const [name, span] of this.spans) {
      if (!this.used.has(name)) this.problems.warning(span, `the constant \`${name}\` is never used`);
    }
  }

  /** Exact where it is rational, and otherwise rounded to 200 bits in the given direction. */
  number(text: Text | undefined, direction: "down" | "up" | "nearest" = "nearest"): Rational | undefined {
    const node = this.lower(text && parseExpression(text, this.problems));
    const bounds = node === undefined ? undefined : this.graph.constantBounds(node);
    if (!bounds || bounds.low === bounds.high) return bounds?.low;
    // Such as log(8) / log(2), which is meant as a count.
    const whole = bounds.high.floor();
    if (direction === "nearest" && whole === bounds.low.ceil()) return Rational.of(whole);
    return toSignificantBits(direction === "up" ? bounds.high : bounds.low, PLAIN_NUMBER_BITS, direction);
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

  private lower(expression: Expression | undefined): NodeId | undefined {
    return expression && new Lowering(this.graph, this.scopeIn(this.graph), this.problems).lower(expression);
  }
}
