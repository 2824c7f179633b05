import { type ChildProcess, fork } from "node:child_process";
import { setMaxListeners } from "node:events";
import { availableParallelism } from "node:os";
import { type Executor, hasResult, type Job, POINT_SCRIPT } from "./executor.js";

const MOST_TRIES = 3;
/** Every core has a worker, so V8's own threads only add to the work. Builds make many short-lived objects. */
const ENGINE_FLAGS = ["--single-threaded-gc", "--min-semi-space-size=32", "--max-semi-space-size=32"];

interface LocalOptions {
  readonly concurrency?: number;
  readonly script?: string;
}

/** A pool of processes. They stay warm between jobs, and end with this one. A point whose worker dies is tried again. */
export function localExecutor({
  concurrency = availableParallelism(),
  script = POINT_SCRIPT,
}: LocalOptions = {}): Executor {
  const idle: ChildProcess[] = [];

  function takeWorker(): ChildProcess {
    for (let worker = idle.pop(); worker; worker = idle.pop()) if (worker.connected) return worker;
    return fork(script, { execArgv: ENGINE_FLAGS, stdio: ["ignore", "ignore", "ignore", "ipc"] }).on("error", () => {});
  }

  /** Ends when the worker answers or dies. */
  function attempt(job: Job, index: number, signal: AbortSignal): Promise<void> {
    const worker = takeWorker();
    return new Promise((resolve) => {
      const stop = () => worker.kill();
      const end = () => {
        worker.off("message", rest).off("exit", end).off("error", end);
        signal.removeEventListener("abort", stop);
        resolve();
      };
      const rest = () => {
        worker.unref();
        worker.channel?.unref();
        idle.push(worker);
        end();
      };
      worker.ref();
      worker.channel?.ref();
      worker.on("message", rest).on("exit", end).on("error", end);
      signal.addEventListener("abort", stop);
      worker.send?.([job.file, index]);
    });
  }

  return {
    async run(job, pendingIndices, onDone, signal) {
      const queue = pendingIndices.values();
      const drain = async () => {
        for (const index of queue) {
          for (let tries = 0; tries < MOST_TRIES && !signal.aborted && !hasResult(job, index); tries++) {
            await attempt(job, index, signal);
          }
          if (hasResult(job, index)) onDone(index);
        }
      };
      setMaxListeners(0, signal);
      await Promise.all(Array.from({ length: Math.min(concurrency, pendingIndices.length) }, drain));
    },
  };
}
