import type { Diagnostic } from "./diagnostic.js";
import { applyOverride } from "./override.js";
import { Problems } from "./problems.js";
import { Source } from "./source.js";
import { parseTree, type Tree } from "./tree.js";
import { plainYaml } from "./typography.js";

/** A spec or a device file, parsed but not yet understood. */
export interface SpecDocument {
  readonly file: string;
  readonly root: Tree;
  /** Errors that do not stop the reading, such as a repeated key. They are reported with the reader's own. */
  readonly diagnostics: readonly Diagnostic[];
}

/** Reads YAML or JSON, and applies each `path.to.key=value` of `overrides` in turn. */
export function parseSpecDocument(file: string, text: string, overrides: readonly string[] = []): SpecDocument {
  const problems = new Problems();
  const parsed = parseTree(new Source(file, plainYaml(text)), 0, problems);
  if (parsed?.type !== "mapping") {
    const message = parsed?.type === "empty" ? "the file is empty" : "expected lines of `key: value`";
    if (parsed) problems.error(parsed.span, message);
    return problems.settle<SpecDocument>(undefined);
  }
  const root = overrides.reduce<Tree>((tree, setting) => applyOverride(tree, setting, problems), parsed);
  return { file, root, diagnostics: problems.errors };
}
