import { randomUUID } from "node:crypto";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { invalid } from "../../spec/diagnostic.js";
import { diskContext, diskFailure } from "../disk.js";
import { type Executor, hasResult, type Job, POINT_SCRIPT, writeAtomically } from "./executor.js";
import { freshness, lost, type PointResult } from "./point-result.js";
import {
  cancelAll,
  cancelArray,
  hasEnded,
  type Limits,
  type QueueEntry,
  type Reply,
  readLimits,
  readQueue,
  requireSlurm,
  submitArray,
} from "./slurm-client.js";

interface SlurmOptions {
  readonly partition?: string;
  /** For each point, as sbatch reads it: `30`, `1:30:00`, `2-0`. */
  readonly timeLimit?: string;
  /** The most points that run at once, over all arrays. */
  readonly concurrency?: number;
}

const ATTEMPTS = 3;
/** NFS may go on denying that a new file exists for a minute. */
const FILE_DELAY_MS = 90_000;
/** Longer than a controller's fail-over, and than the five minutes for which ended jobs count as queued. */
const PATIENCE_MS = 600_000;
const FIRST_CONTACT_PATIENCE_MS = 30_000;
/** Keeps sbatch's command line short. */
const LARGEST_ARRAY = 1000;
const NEVER_STARTS = /^(PartitionTimeLimit|BadConstraints)|MaxWallDurationPerJob/;

// Paths arrive as arguments. The script opens its own log, since Slurm would expand `%` and `\` in the path.
const TASK_SCRIPT = `#!/bin/sh
node=$1 script=$2 folder=$3
exec >"$folder/\${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID.log" 2>&1
shift $((3 + SLURM_ARRAY_TASK_ID))
exec "$node" "$script" "$folder/job.json" "$1"
`;

interface Task {
  readonly index: number;
  readonly arrayId: string;
  readonly taskId: string;
  /** When it was first seen to be over. */
  endedAtMs?: number;
}

type OnDone = Parameters<Executor["run"]>[2];

/** Runs points as job arrays. The nodes must see the work folder, Node and Pipewright at the paths that we do. */
export function slurmExecutor(options: SlurmOptions = {}): Executor {
  return {
    async run(job, pendingIndices, onDone, signal) {
      if (pendingIndices.length === 0 || signal.aborted) return;
      requireSlurm();
      return new ClusterRun(options, job, pendingIndices, onDone, signal).finish();
    },
  };
}

class ClusterRun {
  /** Of its jobs and its folder. No other run shares it, so the jobs of a killed sweep never read our files. */
  private readonly name = `pipewright-${randomUUID()}`;
  private readonly folder: string;
  private readonly startedAtMs = performance.now();
  private readonly unfinished: Set<number>;
  private readonly failures = new Map<number, number>();
  private readonly lost = new Map<number, string>();
  private readonly redone = new Set<number>();
  /** How many tasks each array may run at once, by id. */
  private readonly throttles = new Map<string, number>();
  private tasks: Task[] = [];
  /** Shrinks while the cluster refuses arrays for want of room. */
  private arraySize = LARGEST_ARRAY;
  private mayHaveJobs = false;
  private lastProgressMs = this.startedAtMs;

  constructor(
    private readonly options: SlurmOptions,
    private readonly job: Job,
    pendingIndices: readonly number[],
    private readonly onDone: OnDone,
    private readonly signal: AbortSignal,
  ) {
    this.folder = join(job.folder, this.name);
    this.unfinished = new Set(pendingIndices);
  }

  async finish(): Promise<void> {
    const limits = await this.contact();
    if (!limits) return;
    this.writeFiles();
    try {
      while (!this.signal.aborted && (await this.step(limits))) await this.pause();
    } finally {
      if (this.mayHaveJobs) await cancelAll(this.name);
      this.collectResults();
      if (this.lost.size === 0) rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
    }
    for (const [index, reason] of this.lost) {
      const result: PointResult = { reads: [], outcome: lost(reason) };
      writeAtomically(this.job.points[index].resultFile, JSON.stringify(result));
      this.onDone(index);
    }
  }

  private async contact(): Promise<Limits | undefined> {
    while (!this.signal.aborted) {
      const reply = await readLimits();
      if (reply.ok && reply.value.arraySize > 0) return reply.value;
      if (reply.ok) throw invalid("this cluster allows no job arrays", { help: "ask for a MaxArraySize above 0" });
      if (reply.cause === "refused" || performance.now() - this.startedAtMs > FIRST_CONTACT_PATIENCE_MS)
        throw invalid(`cannot reach Slurm: ${reply.reason}`, { help: "check that `sinfo` works on this machine" });
      await this.pause();
    }
    return undefined;
  }

  private writeFiles(): void {
    const file = join(this.folder, "job.json");
    try {
      mkdirSync(this.folder, { recursive: true });
      writeFileSync(file, JSON.stringify({ ...this.job, file }));
      writeFileSync(join(this.folder, "task.sh"), TASK_SCRIPT);
    } catch (error) {
      throw diskFailure(`write ${this.folder}`, error);
    }
  }

  /** Short sweeps answer quickly, and long ones spare the controller. */
  private async pause(): Promise<void> {
    const pauseMs = Math.min(Math.max((performance.now() - this.startedAtMs) / 30, 300), 15_000);
    await sleep(pauseMs, undefined, { signal: this.signal }).catch(() => {});
  }

  /** Tells whether there is more to wait for. */
  private async step(limits: Limits): Promise<boolean> {
    // The queue is read before the results, or a task that ended between the two would seem lost.
    const queue = await readQueue(this.name);
    this.collectResults();
    if (!queue.ok) {
      if (this.unfinished.size > 0) this.endure(queue);
      return this.unfinished.size > 0;
    }
    const live = queue.value.filter((entry) => !hasEnded(entry));
    const stuck = live.find((entry) => entry.state === "PENDING" && NEVER_STARTS.test(entry.reason));
    if (stuck)
      throw invalid(`Slurm will never start these jobs: ${stuck.reason}`, {
        help: "choose a shorter --time-limit or another --partition; `sinfo` lists their limits",
      });
    this.reviewTasks(queue.value);
    if (live.length > 0) this.lastProgressMs = performance.now();
    if (this.unfinished.size === this.lost.size) return live.some((entry) => entry.state === "RUNNING");

    // An sbatch that seemed to fail may have gone through.
    const strays = new Set(live.map((entry) => entry.arrayId).filter((id) => !this.throttles.has(id)));
    for (const arrayId of strays) await cancelArray(arrayId);
    if (strays.size === 0) await this.submitWaiting(limits, live);
    return true;
  }

  private collectResults(): void {
    const isFresh = freshness(diskContext(this.job.spec));
    for (const index of this.unfinished) {
      if (!hasResult(this.job, index) || this.discardIfStale(index, isFresh)) continue;
      this.unfinished.delete(index);
      this.lost.delete(index);
      this.lastProgressMs = performance.now();
      this.onDone(index);
    }
  }

  /** A killed sweep's job may deliver late, from a data file that has changed since. */
  private discardIfStale(index: number, isFresh: (result: PointResult) => boolean): boolean {
    const { resultFile } = this.job.points[index];
    if (this.redone.has(index) || isFresh(JSON.parse(readFileSync(resultFile, "utf8")))) return false;
    rmSync(resultFile, { force: true });
    this.redone.add(index);
    this.tasks = this.tasks.filter((task) => task.index !== index);
    return true;
  }

  /** Forgets the tasks that are over, which leaves the points of failed ones waiting again. */
  private reviewTasks(queue: readonly QueueEntry[]): void {
    const entries = new Map(queue.map((entry) => [entry.taskId, entry]));
    this.tasks = this.tasks.filter((task) => {
      const entry = entries.get(task.taskId);
      if (!this.unfinished.has(task.index)) return false;
      if (entry && !hasEnded(entry)) return true;
      task.endedAtMs ??= performance.now();
      const mayHaveSucceeded = !entry || entry.state === "COMPLETED";
      if (mayHaveSucceeded && performance.now() - task.endedAtMs < FILE_DELAY_MS) return true;
      const failures = (this.failures.get(task.index) ?? 0) + 1;
      this.failures.set(task.index, failures);
      if (failures >= ATTEMPTS) this.lost.set(task.index, this.explainLoss(task, entry));
      return false;
    });
  }

  private explainLoss(task: Task, entry: QueueEntry | undefined): string {
    const ending = entry ? `ended as ${entry.state}` : "left the queue";
    const advice = entry?.state === "TIMEOUT" ? " (raise --time-limit)" : "";
    const story = `no result after ${ATTEMPTS} attempts: Slurm job ${task.taskId} ${ending}${advice}`;
    const log = join(this.folder, `${task.taskId}.log`);
    try {
      const lines = readFileSync(log, "utf8").trim().split("\n");
      const telling = lines.find((line) => /\berror\b.*:/i.test(line)) ?? lines.at(-1);
      return `${story}; its log ${log} ${telling ? `says: ${telling.slice(0, 300)}` : "is empty"}`;
    } catch {
      return `${story} and wrote no log; check that the nodes share ${this.job.folder}`;
    }
  }

  private async submitWaiting(limits: Limits, live: readonly QueueEntry[]): Promise<void> {
    const submitted = new Set(this.tasks.map((task) => task.index));
    const waiting = [...this.unfinished].filter((index) => !submitted.has(index) && !this.lost.has(index));
    const concurrency = this.options.concurrency ?? Infinity;
    // Half of the cluster's job table is left to other people.
    let room = Math.ceil(limits.jobCount / 2) - live.length;
    let freeSlots = concurrency;
    for (const arrayId of new Set(live.map((entry) => entry.arrayId))) {
      const remaining = live.filter((entry) => entry.arrayId === arrayId).length;
      freeSlots -= Math.min(remaining, this.throttles.get(arrayId) ?? remaining);
    }
    while (waiting.length > 0 && freeSlots > 0 && room > 0 && !this.signal.aborted) {
      // An array keeps its throttle for life, so one with few slots gets only their share of the points.
      const share = Math.ceil(waiting.length * (freeSlots === concurrency ? 1 : freeSlots / concurrency));
      const indices = waiting.splice(0, Math.min(Math.max(share, freeSlots), this.arraySize, limits.arraySize, room));
      const throttle = Math.min(freeSlots, indices.length);
      if (!(await this.submit(indices, throttle))) return;
      freeSlots -= throttle;
      room -= indices.length;
    }
  }

  private async submit(indices: readonly number[], throttle: number): Promise<boolean> {
    const { partition, timeLimit } = this.options;
    this.mayHaveJobs = true;
    const reply = await submitArray(this.name, [
      `--array=0-${indices.length - 1}%${throttle}`,
      ...(partition === undefined ? [] : [`--partition=${partition}`]),
      ...(timeLimit === undefined ? [] : [`--time=${timeLimit}`]),
      ...["--ntasks=1", "--no-requeue", "--output=/dev/null", "--error=/dev/null", `--chdir=${this.folder}`],
      ...[join(this.folder, "task.sh"), process.execPath, POINT_SCRIPT, this.folder, ...indices.map(String)],
    ]);
    if (!reply.ok) {
      if (reply.cause === "refused")
        throw invalid(`Slurm refused the sweep: ${reply.reason}`, {
          help: "check --partition and --time-limit (minutes, or hours:minutes:seconds) against `sinfo`",
        });
      if (reply.cause === "full") this.arraySize = Math.ceil(indices.length / 2);
      this.endure(reply);
      return false;
    }
    const arrayId = reply.value;
    this.throttles.set(arrayId, throttle);
    this.tasks.push(...indices.map((index, position) => ({ index, arrayId, taskId: `${arrayId}_${position}` })));
    this.arraySize = Math.min(2 * this.arraySize, LARGEST_ARRAY);
    this.lastProgressMs = performance.now();
    return true;
  }

  private endure(reply: Extract<Reply<unknown>, { ok: false }>): void {
    if (performance.now() - this.lastProgressMs < PATIENCE_MS) return;
    throw invalid(`gave up on Slurm after ${PATIENCE_MS / 60_000} minutes: ${reply.reason}`, {
      help: "run the sweep again later; its finished points are kept",
    });
  }
}
