import { invalid, type Span } from "../diagnostic.js";
import { Source } from "../source.js";
import { whole } from "../suggest.js";

/** Conversion recurses, so nesting is limited well inside the stack. */
export const MOST_FPCORE_DEPTH = 1000;
export const MOST_FPCORE_CHARACTERS = 2_000_000;

/** An S-expression. The span of a list covers as much of it as its first line does. */
export type Form =
  | { readonly type: "atom" | "string"; readonly text: string; readonly span: Span }
  | { readonly type: "list"; readonly items: readonly Form[]; readonly span: Span };

export interface Core {
  /** By which other FPCores call it. */
  readonly identifier?: string;
  readonly parameters: readonly Form[];
  /** By key, colon included. */
  readonly properties: ReadonlyMap<string, Form>;
  readonly body: Form;
  readonly span: Span;
}

const TOKEN = /;.*|"(?:[^"\\]|\\[\s\S])*"|[()[\]"]|[^\s()[\];"]+/g;

export function readForms(file: string, text: string): Form[] {
  if (text.length > MOST_FPCORE_CHARACTERS)
    throw invalid(`${file} has more than ${whole(MOST_FPCORE_CHARACTERS)} characters`, {
      help: "split it between FPCores",
    });
  const source = new Source(file, text);
  const forms: Form[] = [];
  const open: { items: Form[]; start: number }[] = [];
  const add = (form: Form) => (open.at(-1)?.items ?? forms).push(form);
  const refuse = (message: string, at: number) => invalid(message, { span: source.span(at, at + 1) });
  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    const end = index + token.length;
    if (token === '"') throw refuse("this string is never closed", index);
    if (token === "(" || token === "[") {
      if (open.push({ items: [], start: index }) > MOST_FPCORE_DEPTH)
        throw refuse(`lists nest over ${MOST_FPCORE_DEPTH} deep`, index);
    } else if (token === ")" || token === "]") {
      const list = open.pop();
      if (!list) throw refuse(`this \`${token}\` closes nothing`, index);
      const closer = text[list.start] === "(" ? ")" : "]";
      if (token !== closer) throw refuse(`expected \`${closer}\`, found \`${token}\``, index);
      add({ type: "list", items: list.items, span: source.span(list.start, end) });
    } else if (token[0] === '"') {
      add({ type: "string", text: token.slice(1, -1).replace(/\\(["\\])/g, "$1"), span: source.span(index, end) });
    } else if (token[0] !== ";") add({ type: "atom", text: token, span: source.span(index, end) });
  }
  if (open.length > 0) throw refuse(`this \`${text[open[0].start]}\` is never closed`, open[0].start);
  return forms;
}

export const atomOf = (form: Form | undefined): string | undefined => (form?.type === "atom" ? form.text : undefined);

/** The operator of a list, and its operands. */
export function partsOf(form: Form): [head: string | undefined, rest: readonly Form[]] {
  return form.type === "list" ? [atomOf(form.items[0]), form.items.slice(1)] : [undefined, []];
}

export function textOf(form: Form): string {
  if (form.type === "list") return `(${form.items.map(textOf).join(" ")})`;
  return form.type === "string" ? JSON.stringify(form.text) : form.text;
}

/** Takes the leading `:key value` pairs. */
export function splitProperties(forms: readonly Form[]): [Map<string, Form>, readonly Form[]] {
  const properties = new Map<string, Form>();
  let at = 0;
  for (; at + 1 < forms.length && atomOf(forms[at])?.startsWith(":"); at += 2) {
    properties.set(textOf(forms[at]), forms[at + 1]);
  }
  return [properties, forms.slice(at)];
}

export function readCore(form: Form): Core {
  const [head, rest] = partsOf(form);
  const identifier = atomOf(rest[0]);
  const [parameters, ...tail] = rest.slice(identifier === undefined ? 0 : 1);
  const help = "write `(FPCore (x) :pre (<= 0 x 1) (* x x))`";
  if (head !== "FPCore") throw invalid("expected an FPCore", { span: form.span, help });
  if (parameters?.type !== "list") throw invalid("this FPCore has no list of arguments", { span: form.span, help });
  const [properties, bodies] = splitProperties(tail);
  if (bodies.length !== 1) {
    throw invalid("an FPCore has one expression after its properties", { span: (bodies[1] ?? form).span, help });
  }
  return { identifier, parameters: parameters.items, properties, body: bodies[0], span: form.span };
}
