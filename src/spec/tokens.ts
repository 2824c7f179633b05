import type { Span } from "./diagnostic.js";
import type { Problems } from "./problems.js";
import type { Text } from "./source.js";

export interface Token {
  readonly type: "number" | "name" | "symbol" | "end";
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

const NAME = String.raw`[\p{L}_][\p{L}\p{M}\d_]*`;
const WHOLE_NAME = new RegExp(`^${NAME}$`, "u");
const TOKEN = new RegExp(String.raw`((?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)|(${NAME})|\*\*|&&|\|\||[<>=!]=|\S`, "gu");
const KEYWORDS = new Set(["and", "or", "not"]);

/** The last token is always `end`. */
export function tokenise({ value }: Text): Token[] {
  const tokens = [...value.matchAll(TOKEN)].map((match): Token => {
    const [text, number, name] = match;
    const type = number ? "number" : name && !KEYWORDS.has(name) ? "name" : "symbol";
    return { type, text, start: match.index, end: match.index + text.length };
  });
  const end = value.trimEnd().length;
  return [...tokens, { type: "end", text: "", start: end, end: end + 1 }];
}

/** Reports a key that an expression or a call could not refer to. */
export function checkName(name: string, span: Span, problems: Problems): void {
  if (KEYWORDS.has(name)) problems.error(span, `\`${name}\` is an operator`, { help: "choose another name" });
  else if (!WHOLE_NAME.test(name)) {
    problems.error(span, `\`${name}\` is not a name`, { help: "use letters, digits and `_`, and start with no digit" });
  }
}
