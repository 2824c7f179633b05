import { spawnSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmdirSync, rmSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { appFor } from "../../apps/kinds.js";
import { PipewrightError } from "../../spec/diagnostic.js";
import { parseSpecDocument } from "../../spec/document.js";
import { resultCache } from "../build-cache.js";
import { diskContext, diskFailure } from "../disk.js";
import { digestOf } from "../manifest.js";
import { type Executor, type Job, writeAtomically } from "./executor.js";
import { freshness, lost, type Outcome, type PointResult } from "./point-result.js";

export interface Subject {
  readonly file: string;
  readonly text: string;
  readonly overrides: readonly string[];
}

export interface Running {
  readonly executor: Executor;
  readonly signal: AbortSignal;
  /** `cached` of those that are done took no work. */
  progress?(done: number, total: number, cached: number, what: string): void;
}

/** Reads the spec at one point, without building it. */
export async function readAt({ file, text, overrides }: Subject, own: readonly string[]) {
  try {
    const document = parseSpecDocument(file, text, [...overrides, ...own]);
    return (await appFor(document)).read(document, diskContext(file));
  } catch (error) {
    if (error instanceof PipewrightError) return error;
    throw error;
  }
}

/** A failure of the machine or of a tool may not happen again, and a complaint about a file names its place. */
const isLasting = (outcome: Outcome) =>
  outcome.status === "built" ? outcome.synthesis?.status !== "failed" : outcome.status === "infeasible";

/**
 * Gives the outcome of each point, from the cache, from what a killed sweep left in `workFolder`, or from the executor.
 * Throws the signal's reason once the executor has stopped.
 */
export function pointRunner(subject: Subject, workFolder: string, { executor, signal, progress }: Running) {
  const [folder, spec, cache] = [resolve(workFolder), resolve(subject.file), resultCache()];
  // The cache is kept apart for each version of the code, and so this stamp tells the versions' result files apart.
  const stamp = cache.get("sweep stamp") ?? randomUUID();
  cache.set("sweep stamp", stamp);

  return async (points: readonly (readonly string[])[], synthesise = false): Promise<Outcome[]> => {
    const isFresh = freshness(diskContext(spec));
    const tool = synthesise && `${spawnSync("yosys", ["-V"], { encoding: "utf8" }).stdout}`;
    const keys = points.map((own) =>
      digestOf(JSON.stringify([basename(spec), subject.text, subject.overrides, own, tool])),
    );
    const job: Job = {
      file: join(folder, `job-${digestOf(keys.join())}.json`),
      ...{ folder, spec, specText: subject.text, overrides: subject.overrides },
      points: points.map((overrides, index) => ({
        overrides,
        synthesise,
        resultFile: join(folder, `${digestOf(stamp + keys[index])}.json`),
      })),
    };
    const collect = (index: number) => {
      const result = parseResult(() => readFileSync(job.points[index].resultFile, "utf8"));
      if (result && isLasting(result.outcome)) cache.set(keys[index], JSON.stringify(result));
      return result;
    };
    const usable = (result?: PointResult) =>
      result && isLasting(result.outcome) && isFresh(result) ? result.outcome : undefined;
    const outcomes = keys.map((key, index) => usable(parseResult(() => cache.get(key))) ?? usable(collect(index)));
    const pending = [...outcomes.keys()].filter((index) => !outcomes[index]);
    const cached = points.length - pending.length;
    let done = cached;

    const made = pending.length > 0 ? prepare(job, pending) : undefined;
    try {
      const onDone = (index: number) => {
        outcomes[index] = collect(index)?.outcome;
        progress?.(++done, points.length, cached, synthesise ? "points synthesised" : "points");
      };
      if (pending.length > 0) {
        progress?.(done, points.length, cached, "points");
        await executor.run(job, pending, onDone, signal);
      }
      signal.throwIfAborted();
      for (const index of pending) outcomes[index] ??= collect(index)?.outcome;
      if (existsSync(folder)) for (const { resultFile } of job.points) rmSync(resultFile, { force: true });
    } finally {
      if (existsSync(folder)) tidy(job, made);
    }
    return outcomes.map(
      (outcome) => outcome ?? lost("its worker died each time, perhaps for lack of memory, time or disk space"),
    );
  };
}

function parseResult(read: () => string | undefined): PointResult | undefined {
  try {
    const result = JSON.parse(read() ?? "");
    return result.reads && result.outcome ? result : undefined;
  } catch {
    return undefined;
  }
}

/** Gives the outermost folder that had to be made. */
function prepare(job: Job, pending: readonly number[]): string | undefined {
  try {
    const made = mkdirSync(job.folder, { recursive: true });
    for (const index of pending) rmSync(job.points[index].resultFile, { force: true });
    writeAtomically(job.file, JSON.stringify(job));
    return made;
  } catch (error) {
    throw diskFailure(`write ${dirname(job.folder)}`, error);
  }
}

function tidy({ file, folder }: Job, made = folder): void {
  rmSync(file, { force: true });
  for (let path = folder; path.length >= made.length && readdirSync(path).length === 0; path = dirname(path)) {
    rmdirSync(path);
  }
}
