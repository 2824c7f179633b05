import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { writeWhole } from "../whole-file.js";

interface JobPoint {
  /** Each a `path.to.key=value`, applied after the job's own. */
  readonly overrides: readonly string[];
  /** Whether to run Yosys too. */
  readonly synthesise: boolean;
  /** Absolute, and named by content. It appears whole, when the point is done. */
  readonly resultFile: string;
}

/** What a job file holds. Every path is absolute. */
export interface Job {
  readonly file: string;
  /** The work folder, which holds the job file and the results. An executor may keep its own files there. */
  readonly folder: string;
  readonly spec: string;
  /** As it was when the sweep began. */
  readonly specText: string;
  readonly overrides: readonly string[];
  readonly points: readonly JobPoint[];
}

export interface Executor {
  /**
   * Calls `onDone` once for each point whose result file has appeared. A point that still has none at the end is
   * reported as lost, and is tried again by the next sweep. On `signal`, stops all its work and then returns.
   */
  run(job: Job, pendingIndices: readonly number[], onDone: (index: number) => void, signal: AbortSignal): Promise<void>;
}

/** `node POINT_SCRIPT JOB_FILE INDEX...` runs those of the points that have no result yet, and exits. */
export const POINT_SCRIPT = fileURLToPath(new URL("../../../dist/tools/sweep/point-main.js", import.meta.url));

export const readJob = (file: string): Job => JSON.parse(readFileSync(file, "utf8"));

export const hasResult = (job: Job, index: number): boolean => existsSync(job.points[index].resultFile);

/** The file takes its name only once it is whole. */
export function writeAtomically(file: string, text: string): void {
  writeWhole(file, (draft) => writeFileSync(draft, text));
}
