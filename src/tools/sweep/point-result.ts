import type { Context } from "../../apps/app.js";
import type { PointSynthesis } from "../../apps/sweep/format.js";
import type { Built } from "../../apps/sweep/merit.js";
import type { Diagnostic, FailureKind } from "../../spec/diagnostic.js";
import { digestOf } from "../manifest.js";

export type Outcome =
  | { readonly status: "built"; readonly built: Built; readonly synthesis?: PointSynthesis }
  | {
      readonly status: FailureKind | "lost";
      readonly diagnostics: readonly Diagnostic[];
    };

type Reader = "readAsset" | "listAssets" | "readRelative";
type Read = readonly [reader: Reader, path: string, digest: string];

/** What a result file holds. The files that a point reads are known only afterwards, so it lists them. */
export interface PointResult {
  readonly reads: readonly Read[];
  readonly outcome: Outcome;
}

export const lost = (message: string): Outcome => ({ status: "lost", diagnostics: [{ severity: "error", message }] });

const UNREADABLE = "unreadable";

const digestOfRead = (value: ReturnType<Context[Reader]>) =>
  digestOf(JSON.stringify(typeof value === "object" && "text" in value ? value.text : value));

/** A context that notes all that is read through it. */
export function recording(disk: Context): { context: Context; reads(): Read[] } {
  const reads = new Map<string, Read>();
  const noted =
    <Value extends ReturnType<Context[Reader]>>(reader: Reader, read: (path: string) => Value) =>
    (path: string) => {
      let digest = UNREADABLE;
      try {
        const value = read(path);
        digest = digestOfRead(value);
        return value;
      } finally {
        reads.set(`${reader} ${digest} ${path}`, [reader, path, digest]);
      }
    };
  const context = {
    readAsset: noted("readAsset", disk.readAsset),
    listAssets: noted("listAssets", disk.listAssets),
    readRelative: noted("readRelative", disk.readRelative),
  };
  return { context, reads: () => [...reads.values()] };
}

/** Tells whether every file that a result rests on is still the same. Each is read once. */
export function freshness(disk: Context): (result: PointResult) => boolean {
  const digests = new Map<string, string>();
  return ({ reads }) =>
    reads.every(([reader, path, digest]) => {
      const key = `${reader} ${path}`;
      try {
        if (!digests.has(key)) digests.set(key, digestOfRead(disk[reader](path)));
      } catch {
        digests.set(key, UNREADABLE);
      }
      return digests.get(key) === digest;
    });
}
