import { type MessagePort, workerData } from "node:worker_threads";
import { type JobKind, runJobs } from "../apps/jobs.js";
import { ANSWERS, type Answer, IS_OVER, NEXT_ITEM, type Order } from "./worker-messages.js";

/** A batch that ends sooner is not worth preparing for. */
const HEAD_START_MS = 20;

const port: MessagePort = workerData;
const held = new Map<number, object>();

port.on("message", ({ batch, kind, sharedId, shared, heldIds, items, control }: Order) => {
  if (shared) held.set(sharedId, shared);
  for (const id of held.keys()) if (!heldIds.includes(id)) held.delete(id);
  Atomics.wait(control, IS_OVER, 0, HEAD_START_MS);
  while (Atomics.load(control, IS_OVER) === 0) {
    const index = Atomics.add(control, NEXT_ITEM, 1);
    if (index >= items.length) return;
    try {
      const [result] = runJobs({}, kind as JobKind, held.get(sharedId) as never, [items[index] as never]);
      port.postMessage({ batch, index, done: { result } } satisfies Answer);
    } catch {
      port.postMessage({ batch, index } satisfies Answer);
    }
    Atomics.add(control, ANSWERS, 1);
    Atomics.notify(control, ANSWERS);
  }
});
