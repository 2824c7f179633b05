import {
  type Alias,
  isAlias,
  isMap,
  isScalar,
  type ParsedNode,
  parseDocument,
  type Scalar,
  visit,
  type YAMLError,
} from "yaml";
import { invalid, type Span } from "./diagnostic.js";
import { numberItems, withoutNumberLists } from "./number-lists.js";
import type { Problems } from "./problems.js";
import { type ScalarStyle, type Source, scalarText, type Text } from "./source.js";
import { whole } from "./suggest.js";
import { checkYamlSize, MOST_YAML_DEPTH, TOO_DEEP } from "./yaml-size.js";

interface TreeEntry {
  readonly keySpan: Span;
  readonly value: Tree;
}

/** YAML with its aliases resolved. Scalars stay text, so that no number passes through a double. */
export type Tree = { readonly span: Span } & (
  | { readonly type: "empty" }
  | { readonly type: "scalar"; readonly text: Text }
  | { readonly type: "list"; readonly items: readonly Tree[] }
  | { readonly type: "mapping"; readonly entries: ReadonlyMap<string, TreeEntry> }
);

export const MOST_ALIASED_VALUES = 1_000_000;
export const MOST_ALIASED_CHARACTERS = 10_000_000;

const STYLES: Record<Scalar.Type, ScalarStyle> = {
  PLAIN: "plain",
  QUOTE_SINGLE: "single",
  QUOTE_DOUBLE: "double",
  BLOCK_FOLDED: "block",
  BLOCK_LITERAL: "block",
};

const QUOTE_IT = "put the whole value in quotes, or write it on a line of its own without the braces";

/** Reads the YAML or JSON that `source` holds from `base` on. Gives nothing where it has reported bad syntax. */
export function parseTree(source: Source, base: number, problems: Problems): Tree | undefined {
  const parse = (text: string) => {
    checkYamlSize(text, source, base);
    return parseDocument(text, { prettyErrors: false, uniqueKeys: false });
  };
  const emptied = withoutNumberLists(source.text.slice(base));
  let [document, lists] = [parse(emptied.text), emptied.lists];
  const unseen = new Set(lists.keys());
  if (lists.size > 0) visit(document, { Seq: (_, { range, flow }) => void (flow && unseen.delete(range?.[0] ?? -1)) });
  // What looked like a list may lie in a comment or a string.
  if (unseen.size > 0) [document, lists] = [parse(source.text.slice(base)), new Map()];
  const faults = [...document.errors, ...document.warnings];
  if (faults.length > 0) return reportSyntax(faults, source, base, problems);
  const converter = new TreeConverter(source, base, problems, lists);
  const tree = converter.convert(document.contents, source.span(base, base), 0, false);
  return converter.isGarbled ? undefined : tree;
}

/** A parser that has lost its place finds faults that are not there, so only the first and the known slips are shown. */
function reportSyntax(faults: readonly YAMLError[], source: Source, base: number, problems: Problems): undefined {
  const reportedLines = new Set<number>();
  for (const { pos, message, code } of faults.toSorted((a, b) => a.pos[0] - b.pos[0])) {
    const start = Math.min(base + pos[0], source.text.trimEnd().length);
    const span = source.span(start, base + pos[1]);
    if (reportedLines.has(span.line)) continue;
    const before = span.lineText.slice(0, span.column - 1);
    const offset = /^\[[^\]\n]*\]?/.exec(source.text.slice(start));
    if (offset && /[\p{L}\d_]$/u.test(before.trimEnd())) {
      problems.error(
        source.span(start, start + offset[0].length),
        "inside YAML braces or brackets, `[` starts a list",
        {
          label: "not read as a stream offset",
          help: QUOTE_IT,
        },
      );
    } else if (reportedLines.size > 0) {
      continue;
    } else if (code === "TAB_AS_INDENT") {
      problems.error(span, "invalid YAML: tabs and spaces are both used to indent", {
        help: "indent with spaces only",
      });
    } else if (code === "MULTIPLE_DOCS") {
      problems.error(span, "the file holds more than one YAML document", { help: "give each a file of its own" });
    } else if (code === "RESOURCE_EXHAUSTION") {
      problems.error(span, TOO_DEEP);
    } else {
      problems.error(span, `invalid YAML: ${message[0].toLowerCase()}${message.slice(1)}`);
    }
    reportedLines.add(span.line);
  }
}

class TreeConverter {
  /** YAML has read something other than what was meant, and any further error would mislead. */
  isGarbled = false;

  private readonly anchors = new Map<
    string,
    { readonly tree: Tree; readonly values: number; readonly characters: number }
  >();
  private values = 0;
  private characters = 0;

  constructor(
    private readonly source: Source,
    private readonly base: number,
    private readonly problems: Problems,
    private readonly numberLists: ReadonlyMap<number, number>,
  ) {}

  convert(node: ParsedNode | null, fallback: Span, depth: number, inFlow: boolean): Tree {
    if (node === null) return { type: "empty", span: fallback };
    const span = this.source.span(this.base + node.range[0], this.base + node.range[1]);
    if (depth > MOST_YAML_DEPTH) throw invalid(TOO_DEEP, { span });
    if (isAlias(node)) return this.resolve(node, span);
    const [valuesBefore, charactersBefore] = [this.values++, this.characters];
    let tree: Tree;
    if (isScalar(node)) {
      this.characters += node.source.length;
      tree = node.value === null ? { type: "empty", span: fallback } : this.scalar(node, span, inFlow);
    } else if (isMap(node)) {
      tree = { type: "mapping", span, entries: this.entries(node.items, span, depth + 1, node.flow === true) };
    } else if (node.flow && this.numberLists.has(node.range[0])) {
      const [start, end] = [this.base + node.range[0], this.base + (this.numberLists.get(node.range[0]) ?? 0)];
      const items = numberItems(this.source, start, end);
      this.values += items.length;
      tree = { type: "list", span: this.source.span(start, end), items };
    } else {
      const items = node.items.map((item) => this.convert(item, span, depth + 1, node.flow === true));
      tree = { type: "list", span, items };
    }
    if (node.anchor)
      this.anchors.set(node.anchor, {
        tree,
        values: this.values - valuesBefore,
        characters: this.characters - charactersBefore,
      });
    return tree;
  }

  private resolve(alias: Alias, span: Span): Tree {
    const anchor = this.anchors.get(alias.source);
    if (!anchor) {
      const help = `\`*\` starts a YAML alias, which needs a finished \`&${alias.source}\` above it`;
      throw invalid(`unknown alias \`*${alias.source}\``, { span, help });
    }
    this.values += anchor.values;
    this.characters += anchor.characters;
    if (this.values > MOST_ALIASED_VALUES)
      throw invalid(`the aliases expand to more than ${MOST_ALIASED_VALUES} values`, { span });
    if (this.characters > MOST_ALIASED_CHARACTERS)
      throw invalid(`the aliases expand to more than ${whole(MOST_ALIASED_CHARACTERS)} characters`, { span });
    return anchor.tree;
  }

  private scalar(node: Scalar.Parsed, span: Span, inFlow: boolean): Tree {
    const [start, end] = [this.base + node.range[0], this.base + node.range[1]];
    const style = STYLES[node.type ?? "PLAIN"];
    const isOpen = node.source.split("(").length > node.source.split(")").length;
    const comma = inFlow && style === "plain" && isOpen ? /^\s*,/.exec(this.source.text.slice(end)) : null;
    if (comma) {
      const at = end + comma[0].length - 1;
      this.isGarbled = true;
      this.problems.error(this.source.span(at, at + 1), "inside YAML braces or brackets, a comma ends the value", {
        label: "not read as part of the call",
        help: QUOTE_IT,
      });
    }
    return { type: "scalar", span, text: scalarText(this.source, node.source, style, start, end) };
  }

  private entries(
    pairs: readonly { key: ParsedNode | null; value: ParsedNode | null }[],
    span: Span,
    depth: number,
    inFlow: boolean,
  ): Map<string, TreeEntry> {
    const entries = new Map<string, TreeEntry>();
    const merged = new Set<string>();
    for (const pair of pairs) {
      if (!isScalar(pair.key)) {
        this.problems.error(this.convert(pair.key, span, depth, false).span, "a key must be a plain name");
        continue;
      }
      const key = pair.key.source;
      const keySpan = this.source.span(this.base + pair.key.range[0], this.base + pair.key.range[1]);
      const value = this.convert(pair.value, keySpan, depth, inFlow);
      const earlier = merged.delete(key) ? undefined : entries.get(key);
      if (key === "<<" && value.type === "mapping") {
        for (const [name, entry] of value.entries) {
          if (entries.has(name)) continue;
          entries.set(name, entry);
          merged.add(name);
        }
      } else if (earlier) {
        this.problems.error(keySpan, `\`${key}\` is given twice`, {
          help: `it is first given on line ${earlier.keySpan.line}: remove or rename one`,
        });
      } else {
        entries.set(key, { keySpan, value });
      }
    }
    return entries;
  }
}
