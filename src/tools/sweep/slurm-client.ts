import { spawn } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { invalid } from "../../spec/diagnostic.js";
import { isInstalled } from "../process.js";

export type Reply<Value> =
  | { readonly ok: true; readonly value: Value }
  | { readonly ok: false; readonly cause: "unreachable" | "full" | "refused"; readonly reason: string };

export interface Limits {
  readonly arraySize: number;
  readonly jobCount: number;
}

/** One element of a job array, as `squeue` lists it. */
export interface QueueEntry {
  readonly arrayId: string;
  /** As in `12_3`. */
  readonly taskId: string;
  readonly state: string;
  readonly reason: string;
}

const COMMAND_TIMEOUT_MS = 60_000;
const CANCEL_PATIENCE_MS = 60_000;
const UNREACHABLE =
  /unable to contact|timed out|connection (refused|reset)|connect failure|zero bytes|standby mode|communication|try again/i;
const FULL = /MaxSubmit|GrpSubmit|job submit limit|temporarily (unable|unavailable)|queue full|retrying/i;
const ENDED = /^(BOOT_FAIL|CANCELLED|COMPLETED|DEADLINE|FAILED|NODE_FAIL|OUT_OF_MEMORY|PREEMPTED|TIMEOUT)/;

export const hasEnded = (entry: QueueEntry): boolean => ENDED.test(entry.state);

export function requireSlurm(): void {
  const missing = ["sbatch", "squeue", "scancel", "scontrol"].filter((tool) => !isInstalled(tool));
  if (missing.length === 0) return;
  throw invalid(`cannot run on Slurm: ${missing.join(", ")} not found`, {
    help: "start the sweep on a login node of the cluster, or leave out `--executor slurm` to run it here",
  });
}

/** The user's defaults for sbatch hold, but none that would hide a job from us or make a command wait. */
function environment(): NodeJS.ProcessEnv {
  const kept = Object.entries(process.env).filter(([name]) => !/^(SQUEUE_|SCANCEL_|SBATCH_WAIT$)/.test(name));
  return { ...Object.fromEntries(kept), SLURM_CLUSTERS: process.env.SBATCH_CLUSTERS ?? process.env.SLURM_CLUSTERS };
}

/** Runs in a process group of its own, so that Ctrl-C cannot cut a submission or a cancellation short. */
function call(tool: string, args: readonly string[]): Promise<Reply<string>> {
  return new Promise((resolve) => {
    const child = spawn(tool, args, { env: environment(), detached: true, stdio: ["ignore", "pipe", "pipe"] });
    let [output, complaint] = ["", ""];
    const timer = setTimeout(() => {
      complaint += `\n${tool} timed out`;
      child.kill("SIGKILL");
    }, COMMAND_TIMEOUT_MS);
    child.stdout.setEncoding("utf8").on("data", (text) => {
      output += text;
    });
    child.stderr.setEncoding("utf8").on("data", (text) => {
      complaint += text;
      // Faced with a full queue, sbatch would retry for minutes an array that may never fit.
      if (tool === "sbatch" && /retrying/.test(complaint)) child.kill("SIGKILL");
    });
    child.on("error", (error) => {
      complaint += error.message;
    });
    child.on("close", (status, signal) => {
      clearTimeout(timer);
      if (status === 0) return resolve({ ok: true, value: output });
      const cause = FULL.test(complaint) ? "full" : signal || UNREACHABLE.test(complaint) ? "unreachable" : "refused";
      const lines = complaint.trim().replaceAll(`${tool}: error: `, "").split("\n");
      resolve({ ok: false, cause, reason: lines.join("; ") || `${tool} ended with ${signal ?? `status ${status}`}` });
    });
  });
}

export async function readLimits(): Promise<Reply<Limits>> {
  const reply = await call("scontrol", ["show", "config"]);
  if (!reply.ok) return reply;
  const setting = (name: string) => Number(reply.value.match(new RegExp(`\\b${name} *= *(\\d+)`))?.[1] ?? Infinity);
  const arraySize = Math.min(setting("MaxArraySize"), setting("max_array_tasks"));
  return { ok: true, value: { arraySize, jobCount: setting("MaxJobCount") } };
}

/** Gives the id of the new array. */
export async function submitArray(name: string, args: readonly string[]): Promise<Reply<string>> {
  const reply = await call("sbatch", ["--parsable", `--job-name=${name}`, ...args]);
  if (!reply.ok) return reply;
  const id = reply.value.match(/^(\d+)(;.*)?$/m)?.[1];
  return id ? { ok: true, value: id } : { ok: false, cause: "refused", reason: `no job id in "${reply.value.trim()}"` };
}

const ownedAndNamed = (name: string) => [`--user=${process.getuid?.()}`, `--name=${name}`];

/** Includes the jobs that ended lately: the controller remembers them for a while, even without accounting. */
export async function readQueue(name: string): Promise<Reply<readonly QueueEntry[]>> {
  const layout = ["--noheader", "--all", "--array", "--states=all", "--format=%F|%K|%T|%r"];
  const reply = await call("squeue", [...layout, ...ownedAndNamed(name)]);
  if (!reply.ok) return reply;
  const entries = [...reply.value.matchAll(/^(\d+)\|(.*?)\|(.*?)\|(.*)$/gm)].map(
    ([, arrayId, position, state, reason]) => ({ arrayId, taskId: `${arrayId}_${position}`, state, reason }),
  );
  return { ok: true, value: entries };
}

export const cancelArray = (arrayId: string): Promise<Reply<string>> => call("scancel", [arrayId]);

/** Cancels by name, which also finds an array whose id never reached us, and waits for the jobs to leave. */
export async function cancelAll(name: string): Promise<void> {
  const deadline = performance.now() + CANCEL_PATIENCE_MS;
  for (let pauseMs = 100; ; pauseMs = Math.min(2 * pauseMs, 5000)) {
    await call("scancel", ownedAndNamed(name));
    await sleep(pauseMs);
    const queue = await readQueue(name);
    if (queue.ok && queue.value.every((entry) => hasEnded(entry) || entry.state === "COMPLETING")) {
      if (queue.value.every(hasEnded) || performance.now() > deadline) return;
    } else if (performance.now() > deadline) {
      throw invalid(`cannot cancel the sweep's Slurm jobs: ${queue.ok ? "they are still queued" : queue.reason}`, {
        help: `run \`scancel --name=${name}\``,
      });
    }
  }
}
