import { existsSync } from "node:fs";
import { availableParallelism } from "node:os";
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from "node:worker_threads";
import type { Batch, Workers } from "../apps/app.js";
import { ANSWERS, type Answer, CONTROL_WORDS, IS_OVER, NEXT_ITEM, type Order } from "./worker-messages.js";

interface PoolOptions {
  /** Beside the calling thread, which works too. */
  readonly threads?: number;
  readonly script?: URL;
  /** No thread is started until this much work has been done without them. */
  readonly startAfterMs?: number;
}

interface Thread {
  readonly port: MessagePort;
  /** The `shared` values that it has been sent, the latest first. */
  heldIds: number[];
}

const HELD_VALUES = 4;
/** An answer is given up for lost after this, and twice the time of the batch's slowest item. */
const PATIENCE_MS = 500;

/**
 * Threads take items from one counter. Jobs are pure, so the calling thread does again any item that fails or is lost:
 * an error is thrown here as it would be without threads, and a thread that dies costs only time.
 */
export function workerPool({
  threads: count = availableParallelism() - 1,
  script = new URL("worker.js", import.meta.url),
  startAfterMs = 50,
}: PoolOptions = {}): Workers {
  const ids = new WeakMap<object, number>();
  let threads: Thread[] | undefined;
  let [workedMs, batches, isBusy] = [0, 0, false];

  function share<Item, Result>({ kind, shared, items, work, take }: Batch<Item, Result>): void {
    const batch = ++batches;
    const sharedId = ids.get(shared) ?? batch;
    ids.set(shared, sharedId);
    const control = new Int32Array(new SharedArrayBuffer(CONTROL_WORDS * Int32Array.BYTES_PER_ELEMENT));
    const answers = new Map<number, Answer["done"]>();
    let [isPosted, slowestMs] = [false, 0];

    const timed = (index: number) => {
      const start = performance.now();
      const result = work(items[index]);
      const elapsedMs = performance.now() - start;
      [workedMs, slowestMs] = [workedMs + elapsedMs, Math.max(slowestMs, elapsedMs)];
      return result;
    };
    const post = () => {
      threads ??= startThreads(count, script);
      for (const thread of threads) {
        const isHeld = thread.heldIds.includes(sharedId);
        const heldIds = [...new Set([sharedId, ...thread.heldIds])].slice(0, HELD_VALUES);
        const order: Order = { batch, kind, sharedId, shared: isHeld ? undefined : shared, heldIds, items, control };
        thread.port.postMessage(order);
        thread.heldIds = heldIds;
      }
      isPosted = true;
    };
    const collect = () => {
      for (const { port } of threads ?? []) {
        for (let mail = receiveMessageOnPort(port); mail; mail = receiveMessageOnPort(port)) {
          const answer: Answer = mail.message;
          if (answer.batch === batch) answers.set(answer.index, answer.done);
        }
      }
    };
    const resultAt = (wanted: number): Result => {
      for (;;) {
        const seen = Atomics.load(control, ANSWERS);
        collect();
        if (answers.has(wanted)) break;
        const index = Atomics.add(control, NEXT_ITEM, 1);
        if (!isPosted && workedMs >= startAfterMs && index + 1 < items.length) post();
        if (index === wanted) break;
        if (index < items.length)
          answers.set(
            index,
            attempt(() => timed(index)),
          );
        else if (Atomics.wait(control, ANSWERS, seen, PATIENCE_MS + 2 * slowestMs) === "timed-out") break;
      }
      const done = answers.get(wanted);
      return done ? (done.result as Result) : timed(wanted);
    };

    try {
      items.every((_, index) => take(resultAt(index)));
    } finally {
      Atomics.store(control, IS_OVER, 1);
      Atomics.notify(control, IS_OVER);
    }
  }

  return {
    run(batch) {
      // A batch that is run from inside another would take its answers.
      if (isBusy) return void batch.items.every((item) => batch.take(batch.work(item)));
      isBusy = true;
      try {
        share(batch);
      } finally {
        isBusy = false;
      }
    },
  };
}

/** A failure ahead of its turn may never be reached, so it is not thrown yet. */
function attempt(work: () => unknown): Answer["done"] {
  try {
    return { result: work() };
  } catch {
    return undefined;
  }
}

/** As many as will start: none where Pipewright runs from its TypeScript sources. */
function startThreads(count: number, script: URL): Thread[] {
  const threads: Thread[] = [];
  try {
    while (threads.length < count && existsSync(script)) {
      const { port1, port2 } = new MessageChannel();
      const worker = new Worker(script, { workerData: port2, transferList: [port2] });
      worker.on("error", () => {}).unref();
      threads.push({ port: port1, heldIds: [] });
    }
  } catch {
    // The calling thread does their share.
  }
  return threads;
}
