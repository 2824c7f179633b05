import type { App, Context, Spec } from "../apps/app.js";
import { appFor } from "../apps/kinds.js";
import { parseSpecDocument } from "../spec/document.js";
import { resultCache } from "./build-cache.js";
import { diskContext, readText } from "./disk.js";
import { workerPool } from "./workers.js";

/** One of each serves the whole process. Neither does anything until it is used. */
const [workers, cache] = [workerPool(), resultCache()];

/** A valid spec, with all that is needed to build or run it. */
export interface LoadedSpec {
  readonly app: App;
  readonly spec: Spec;
  readonly context: Context;
}

/** Each of `overrides` is a `path.to.key=value`. */
export async function loadSpec(file: string, overrides: readonly string[] = []): Promise<LoadedSpec> {
  const document = parseSpecDocument(file, readText(file), overrides);
  const [app, context] = [await appFor(document), { ...diskContext(file), workers, cache }];
  return { app, spec: app.read(document, context), context };
}
