import { createHash } from "node:crypto";
import type { Context } from "./app.js";

/** Where a thing was written changes nothing that is computed from it. */
const IS_PLACE = /^spans?$|Span$/;

function canonical(value: unknown): string {
  return JSON.stringify(value, (key, part) => {
    if (IS_PLACE.test(key)) return undefined;
    if (typeof part === "bigint") return `${part}`;
    return part instanceof Map || part instanceof Set ? [...part] : part;
  });
}

/**
 * Keeps results in memory and in the context's cache, so that an interrupted search resumes. `subject` and a result's
 * key must hold all that the result depends on, and the result must survive JSON.
 */
export function remembering({ cache }: Pick<Context, "cache">, subject: unknown) {
  const digest = createHash("sha256").update(canonical(subject)).digest("hex");
  const known = new Map<string, unknown>();
  return <Result>(key: unknown, compute: () => Result): Result => {
    const name = `${digest} ${canonical(key)}`;
    if (!known.has(name)) {
      const stored = cache?.get(name);
      known.set(name, stored === undefined ? compute() : JSON.parse(stored));
      if (stored === undefined) cache?.set(name, JSON.stringify(known.get(name)));
    }
    return known.get(name) as Result;
  };
}
