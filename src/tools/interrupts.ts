/* What Ctrl-C, or a request to end, does to work in progress. */

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

const cleanUps = new Set<() => void>();

function cleanUp(): void {
  // The latest first, so that a tool stops before its folder goes.
  for (const step of [...cleanUps].reverse()) {
    try {
      step();
    } catch {
      // The process is ending, and the other steps still matter.
    }
  }
  cleanUps.clear();
  listen("off");
}

function stop(signal: NodeJS.Signals): void {
  // Another listener decides whether the process ends. If it does, `exit` cleans up.
  if (process.listenerCount(signal) > 1) return;
  cleanUp();
  process.stderr.write(`Stopped by ${signal}.\n`);
  process.kill(process.pid, signal);
}

function listen(method: "on" | "off"): void {
  for (const signal of SIGNALS) process[method](signal, stop);
  process[method]("exit", cleanUp);
}

/** Runs `step` if the process ends before the function that this returns is called. */
export function ifInterrupted(step: () => void): () => void {
  if (cleanUps.size === 0) listen("on");
  cleanUps.add(step);
  return () => {
    if (cleanUps.delete(step) && cleanUps.size === 0) listen("off");
  };
}

/** With a listener, a signal cannot cut into synchronous code. */
export function uninterrupted<Result>(work: () => Result): Result {
  const hold = () => {};
  for (const signal of SIGNALS) process.on(signal, hold);
  try {
    return work();
  } finally {
    for (const signal of SIGNALS) process.off(signal, hold);
  }
}
