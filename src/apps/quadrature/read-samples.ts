import type { z } from "zod";
import { KernelBuilder } from "../../kernel/builder.js";
import type { Constants } from "../../kernel/constants.js";
import { evaluateInDoubles } from "../../kernel/doubles.js";
import { type Pruned, prune } from "../../kernel/formula-reader.js";
import type { ProblemParameter } from "../../kernel/formulas.js";
import { Lowering, type Scope } from "../../kernel/lower.js";
import { listParameterSchema } from "../../kernel/problem-parameters.js";
import { isReference } from "../../spec/definitions.js";
import type { Span } from "../../spec/diagnostic.js";
import { parseExpression } from "../../spec/expression.js";
import type { Field } from "../../spec/field.js";
import { mapping, pair } from "../../spec/shape.js";
import type { Context } from "../app.js";
import { problemColumns, valuesOfRow } from "../problems.js";
import { readTable } from "../read-table.js";
import type { Sample } from "./integral.js";

export type SampleSource = { readonly count: number } | { readonly rows: readonly Sample[] };

/** Where in its range a parameter is drawn. The roots are the two ends, which read earlier parameters. */
export interface SampleWindow extends Pruned {
  readonly span: Span;
}

export const USUAL_SAMPLES = 30;
const MOST_SAMPLES = 10_000;

export const sampledParameterSchema = mapping(
  { ...listParameterSchema.shape, sample: pair("sample: [0.7 * spot, spot]").optional() },
  "rate: { range: [0, 0.1], value: 0.05 }",
);

type ParameterField = Field<z.output<typeof sampledParameterSchema>>;

export function readSamples(
  field: Field<unknown>,
  parameters: readonly ProblemParameter[],
  constants: Constants,
  context: Context,
): SampleSource | undefined {
  const word = field.text?.value.trim();
  if (word === undefined) return { count: USUAL_SAMPLES };
  if (!/\.[a-z]\w*$/i.test(word)) {
    const count = constants.integer(field, 1, MOST_SAMPLES);
    return count === undefined ? undefined : { count };
  }
  if (parameters.length === 0)
    return field.error("a file of samples needs `parameters` for its columns", "remove `samples`");
  // A broken parameter has no true range to hold the rows to.
  if (field.problems.errors.length > 0) return;
  const table = field.attempt(() => {
    const { file, text } = context.readRelative(word);
    return readTable(file, text, problemColumns(parameters));
  });
  if (!table) return;
  for (const warning of table.warnings ?? []) field.problems.add(warning);
  const count = table.rows.length;
  if (count >= 1 && count <= MOST_SAMPLES) return { rows: table.rows.map((_, row) => valuesOfRow(table, row)) };
  return field.error(`${word} has ${count} rows`, `give 1 to ${MOST_SAMPLES} typical problems, one to a row`);
}

export function readWindows(
  fields: readonly ParameterField[],
  parameters: readonly ProblemParameter[],
  constants: Constants,
): Map<string, SampleWindow> {
  const windows = new Map<string, SampleWindow>();
  for (const [index, entry] of fields.entries()) {
    const field = entry.get("sample");
    if (!field.isPresent) continue;
    const window = parameters[index].choices
      ? field.error(`\`${entry.key}\` has both \`choices\` and \`sample\``, "remove `sample`")
      : readWindow(field, parameters, index, constants);
    if (window) windows.set(entry.key, window);
  }
  return windows;
}

function readWindow(
  field: Field<string[] | undefined>,
  parameters: readonly ProblemParameter[],
  index: number,
  constants: Constants,
): SampleWindow | undefined {
  const { problems, span } = field;
  const builder = new KernelBuilder();
  const outer = constants.scopeIn(builder);
  const earlier = new Set(parameters.slice(0, index).flatMap(({ name, list }) => (list ? [] : name)));
  const scope: Scope = {
    names: () => [...earlier, ...outer.names()],
    lookUp: (name) =>
      earlier.has(name) ? { node: builder.make({ op: "parameter", name }), isStream: false } : outer.lookUp(name),
  };
  const ends = field.items().flatMap(({ text }) => {
    const expression = text && parseExpression(text, problems);
    const unready = expression
      ?.filter(isReference)
      .find((step) => !earlier.has(step.name) && parameters.some(({ name }) => name === step.name));
    if (!unready) return (expression && new Lowering(builder, scope, problems).lower(expression)) ?? [];
    const help = "it reads constants, and the parameters above it that are no lists";
    return problems.error(unready.span, `\`sample\` cannot read \`${unready.name}\``, { help }) ?? [];
  });
  if (ends.length !== 2) return;
  const window = { ...prune(builder, ends, new Map()), span };
  if (window.formulas.nodes.some(({ op }) => op === "parameter") || problems.errors.length > 0) return window;
  const [from, to] = evaluateInDoubles(window.formulas.nodes, window.roots)(() => 0);
  const { name, low, high } = parameters[index];
  if (from > to) return field.error(`the \`sample\` of \`${name}\` is reversed`, "write the lower end first");
  if (to >= low.toNumber() && from <= high.toNumber()) return window;
  return field.error(`the \`sample\` of \`${name}\` lies outside its range`, "move it inside, or widen the range");
}
