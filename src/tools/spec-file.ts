import type { App, Context, Spec } from "../apps/app.js";
import { appFor } from "../apps/kinds.js";
import { parseSpecDocument } from "../spec/document.js";
import { diskContext, readText } from "./disk.js";

/** A valid spec, with all that is needed to build or run it. */
export interface LoadedSpec {
  readonly app: App;
  readonly spec: Spec;
  readonly context: Context;
}

/** Each of `overrides` is a `path.to.key=value`. */
export async function loadSpec(file: string, overrides: readonly string[] = []): Promise<LoadedSpec> {
  const document = parseSpecDocument(file, readText(file), overrides);
  const [app, context] = [await appFor(document), diskContext(file)];
  return { app, spec: app.read(document, context), context };
}
