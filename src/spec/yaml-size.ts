import { Lexer } from "yaml";
import { invalid } from "./diagnostic.js";
import type { Source } from "./source.js";
import { whole } from "./suggest.js";

export const MOST_YAML_DEPTH = 256;
/** The YAML parser takes hundreds of bytes for each. */
export const MOST_YAML_TOKENS = 1_000_000;
export const MOST_YAML_CHARACTERS = 2_000_000;

export const TOO_DEEP = `the YAML is nested more than ${MOST_YAML_DEPTH} deep`;
const MOVE_TABLES = "put a large table in a CSV file, and give its name";

/** Refuses what would exhaust the parser, before it starts. `text` is `source` from `base`, less its lists of numbers. */
export function checkYamlSize(text: string, source: Source, base: number): void {
  // There are at most about two tokens to a character.
  if (text.length < MOST_YAML_TOKENS / 10) return;
  let [tokens, characters, depth] = [0, 0, 0];
  const span = source.span(base, base);
  for (const token of new Lexer().lex(text)) {
    characters += token.trim().length;
    if (token === "[" || token === "{") depth++;
    else if (token === "]" || token === "}") depth--;
    if (depth > MOST_YAML_DEPTH) throw invalid(TOO_DEEP, { span });
    if (++tokens > MOST_YAML_TOKENS)
      throw invalid(`the YAML has more than ${whole(MOST_YAML_TOKENS)} tokens`, { span, help: MOVE_TABLES });
    if (characters > MOST_YAML_CHARACTERS)
      throw invalid(`the YAML has more than ${whole(MOST_YAML_CHARACTERS)} characters`, { span, help: MOVE_TABLES });
  }
}
