import type { Span } from "./diagnostic.js";
import type { Problems } from "./problems.js";
import { Source, scalarText } from "./source.js";
import { counted } from "./suggest.js";
import { parseTree, type Tree } from "./tree.js";

const FLAG = "--set ";

interface Step {
  readonly key: string;
  readonly span: Span;
}

/** Applies `path.to.key=value`. What it adds has its place in the flag's own text. An empty value removes the key. */
export function applyOverride(root: Tree, setting: string, problems: Problems): Tree {
  const source = new Source("command line", FLAG + setting);
  const equals = source.text.indexOf("=");
  const path = source.text.slice(FLAG.length, Math.max(equals, 0));
  if (!/^[^.[\]\s]+(\.[^.[\]\s]+|\[\d+\])*\s*$/.test(path)) {
    problems.error(source.span(FLAG.length, source.text.length), "expected `path.to.key=value`", {
      help: "for example, --set budget.lut=5000 or --set program.0.repeat=10",
    });
    return root;
  }
  const steps = [...path.matchAll(/[^.[\]\s]+/g)].map((match) => {
    const start = FLAG.length + match.index;
    return { key: match[0], span: source.span(start, start + match[0].length) };
  });
  const value = readValue(source, equals + 1, problems);
  return value ? replace(root, steps, value, problems) : root;
}

/** Only a value that opens a list, a mapping or a quotation is YAML: an expression needs no second layer of quotes. */
function readValue(source: Source, start: number, problems: Problems): Tree | undefined {
  const [value, end] = [source.text.slice(start).trim(), source.text.length];
  if (/^[[{"']/.test(value)) return parseTree(source, start, problems);
  const span = source.span(start, end);
  return value === ""
    ? { type: "empty", span }
    : { type: "scalar", span, text: scalarText(source, value, "plain", start, end) };
}

function replace(tree: Tree | undefined, steps: readonly Step[], value: Tree, problems: Problems): Tree {
  if (steps.length === 0) return value;
  const [{ key, span }, ...rest] = steps;
  const removes = rest.length === 0 && value.type === "empty";
  if (tree?.type === "list") {
    const index = /^\d+$/.test(key) ? Number(key) : Number.POSITIVE_INFINITY;
    if (index >= tree.items.length) {
      problems.error(span, `the list has no item \`${key}\``, {
        help: `it has ${counted(tree.items.length, "item")}, numbered from 0`,
      });
      return tree;
    }
    if (removes) return { ...tree, items: tree.items.toSpliced(index, 1) };
    return { ...tree, items: tree.items.with(index, replace(tree.items[index], rest, value, problems)) };
  }
  const entries = new Map(tree?.type === "mapping" ? tree.entries : []);
  const old = entries.get(key);
  if (removes && old) entries.delete(key);
  else entries.set(key, { keySpan: old?.keySpan ?? span, value: replace(old?.value, rest, value, problems) });
  return { type: "mapping", span: tree?.type === "mapping" ? tree.span : span, entries };
}
