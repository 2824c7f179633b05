import { z } from "zod";
import type { SpecDocument } from "../spec/document.js";
import { openDocument } from "../spec/shape.js";
import { nearest } from "../spec/suggest.js";
import type { App } from "./app.js";

/** A kind is loaded only when a spec asks for it. */
const KINDS = {
  kernel: async (): Promise<App> => (await import("./kernel/app.js")).kernelApp,
  pipeline: async (): Promise<App> => (await import("./pipeline/app.js")).pipelineApp,
};

const kindSchema = z.looseObject({ kind: z.enum(Object.keys(KINDS) as (keyof typeof KINDS)[]) });

/** The kind that the document's `kind` key names. */
export function appFor(document: SpecDocument): Promise<App> {
  const root = openDocument({ ...document, diagnostics: [] }, kindSchema);
  const kind = root.get("kind").choice;
  const misspelt = kind === undefined && root.entries().find(({ key }) => nearest(key, ["kind"]));
  if (misspelt && misspelt.key !== "kind") {
    root.problems.error(misspelt.keySpan, `unknown key \`${misspelt.key}\``, { help: "did you mean `kind`?" });
  }
  return KINDS[root.problems.settle(kind)]();
}
