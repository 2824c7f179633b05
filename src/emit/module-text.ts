import { describeFormat, type Format } from "../numbers/format.js";
import { commentText } from "./verilog/identifiers.js";

/** Expressions by the name of a parameter or port. Pairs, because a user's name may be any key of an object. */
export type Bindings = readonly (readonly [name: string, expression: string | number])[];

const LINE_LENGTH = 110;

export const indent = (lines: readonly string[], levels = 1): string[] =>
  lines.map((line) => line && "  ".repeat(levels) + line);

export const bind = (fixed: Readonly<Record<string, string | number>>, ...more: Bindings[]): Bindings => [
  ...Object.entries(fixed),
  ...more.flat(),
];

/** One item a line, with commas between, each before its comment. */
function commaLines(items: readonly (readonly [code: string, comment?: string])[]): string[] {
  return items.map(
    ([code, comment], at) => `${code}${at < items.length - 1 ? "," : ""}${comment ? ` // ${comment}` : ""}`,
  );
}

export function instance(module: string, name: string, parameters: Bindings, ports: Bindings): string[] {
  const named = (bindings: Bindings) => bindings.map(([key, expression]) => `.${key}(${expression})`);
  const head = `${module} ${parameters.length > 0 ? `#(${named(parameters).join(", ")}) ` : ""}${name} (`;
  const joined = named(ports).join(", ");
  if (head.length + joined.length < LINE_LENGTH) return [`${head}${joined});`];
  const body = joined.length < LINE_LENGTH ? [joined] : commaLines(named(ports).map((port) => [port]));
  return [head, ...indent(body), ");"];
}

/** Joins the paragraphs that are not empty, with a blank line between them. */
export function paragraphs(...parts: (readonly string[])[]): string[] {
  return parts.filter((part) => part.length > 0).flatMap((part, at) => (at > 0 ? ["", ...part] : part));
}

export interface ModuleText {
  readonly name: string;
  readonly comment: readonly string[];
  readonly ports: readonly (readonly [code: string, comment?: string])[];
  readonly body: readonly string[];
}

export function printModule({ name, comment, ports, body }: ModuleText): string {
  const head = ports.length > 0 ? [`module ${name} (`, ...indent(commaLines(ports)), ");"] : [`module ${name};`];
  return [...comment.map((line) => `// ${line}`.trimEnd()), ...head, ...indent(body), "endmodule", ""].join("\n");
}

/** Tells lint that these signals need not be read in full. `name` must contain "unused". */
export function unusedSignals(name: string, signals: readonly string[]): string[] {
  return signals.length > 0 ? [`wire ${name} = &{1'b0, ${signals.join(", ")}};`] : [];
}

export const formatComment = (name: string, format: Format): string =>
  `${describeFormat(format)}: ${commentText(name)}`;

/** `a + b` without a needless zero, for a number of either sign. */
export function plus(expression: string, amount: number): string {
  return amount === 0 ? expression : `${expression} ${amount < 0 ? "-" : "+"} ${Math.abs(amount)}`;
}
