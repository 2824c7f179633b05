import { z } from "zod";
import type { SpecDocument } from "./document.js";
import { Field } from "./field.js";
import { Problems } from "./problems.js";
import { listWords, suggest } from "./suggest.js";
import type { Tree } from "./tree.js";

type Issue = z.core.$ZodIssue;

/** A number, a quantity, an expression or a name. `example` completes the help "for example, ...". */
export const scalar = (example: string) => z.string({ error: example });

export const pair = (example: string) => z.array(scalar(example), { error: example }).length(2, { error: example });

export const list = <Item extends z.ZodType>(item: Item, example: string) =>
  z.array(item, { error: example }).min(1, { error: example });

/** Keys that the user chooses. */
export const dictionary = <Value extends z.ZodType>(value: Value, example: string) =>
  z.record(z.string(), value, { error: example });

/** Fixed keys. The message of an unknown key is the list of the known ones. */
export const mapping = <Shape extends z.ZodRawShape>(shape: Shape, example = "") =>
  z.strictObject(shape, {
    error: (issue) => (issue.code === "unrecognized_keys" ? Object.keys(shape).join(" ") : example),
  });

/** Zod passes over a key `__proto__`, so it travels under another name. */
const PROTO_STAND_IN = "\0__proto__";
const realKey = (key: PropertyKey) => (key === PROTO_STAND_IN ? "__proto__" : String(key));

function plainValue(tree: Tree): unknown {
  switch (tree.type) {
    case "empty":
      return undefined;
    case "scalar":
      return tree.text.value;
    case "list":
      return tree.items.map(plainValue);
    case "mapping": {
      const value: Record<string, unknown> = Object.create(null);
      for (const [key, entry] of tree.entries)
        value[key === "__proto__" ? PROTO_STAND_IN : key] = plainValue(entry.value);
      return value;
    }
  }
}

/** Reports where the document departs from the schema, and opens it for reading all the same. */
export function openDocument<Schema extends z.ZodType>(
  document: SpecDocument,
  schema: Schema,
): Field<z.output<Schema>> {
  const problems = new Problems();
  for (const diagnostic of document.diagnostics) problems.add(diagnostic);
  const root = new Field<z.output<Schema>>(document.root, "", document.root.span, problems);
  reportAll(root, schema.safeParse(plainValue(document.root)).error?.issues ?? []);
  return root;
}

const isWrongType = (issue: Issue) => issue.code === "invalid_type" && issue.path.length === 0;

const EXPECTED: Readonly<Record<string, string>> = { string: "a single value", array: "a list" };

/** Unknown keys go first: one of them may explain a missing key. */
function reportAll(start: Field<unknown>, issues: readonly Issue[]): void {
  const rank = (issue: Issue) => (issue.code === "unrecognized_keys" ? 0 : 1);
  for (const issue of issues.toSorted((a, b) => rank(a) - rank(b))) report(start, issue);
}

function report(start: Field<unknown>, issue: Issue): void {
  let [parent, field] = [start, start];
  for (const step of issue.path) {
    [parent, field] = [field, typeof step === "number" ? field.items()[step] : field.child(realKey(step))];
  }
  if (issue.code === "invalid_union") {
    const branch = issue.errors.find((issues) => !issues.some(isWrongType)) ?? issue.errors.at(-1) ?? [];
    if (!field.isPresent) report(start, { ...branch[0], path: issue.path });
    else reportAll(field, branch);
  } else if (issue.code === "unrecognized_keys") {
    for (const key of issue.keys.map(realKey)) {
      const help = /\w:\S/.test(key) ? "YAML needs a space after the colon" : suggest(key, issue.message.split(" "));
      field.problems.error(field.child(key).keySpan, `unknown key \`${key}\``, { help });
    }
  } else if (issue.code === "invalid_value" && field.text) {
    const word = field.text.value;
    field.error(`${field.title} cannot be \`${word}\``, suggest(word, issue.values.map(String)));
  } else {
    const example = issue.message === "" ? undefined : `for example, \`${issue.message}\``;
    const help = issue.code === "invalid_value" ? `expected ${listWords(issue.values.map(String), "or")}` : example;
    if (field.isPresent) field.error(`${field.title} must ${demand(issue)}`, help);
    else if (parent.isMapping) parent.reportMissing(field.key, help);
    else field.error(`an item of ${field.title} is empty`, help);
  }
}

function demand(issue: Issue): string {
  if (issue.code === "invalid_type") return `be ${EXPECTED[issue.expected] ?? "a mapping of keys to values"}`;
  if (issue.code === "too_small") return issue.exact ? `have ${issue.minimum} items` : "not be empty";
  return issue.code === "too_big" ? `have ${issue.maximum} items` : "be a single value";
}
