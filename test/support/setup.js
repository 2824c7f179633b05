import { setImmediate } from "node:timers/promises";
import { afterEach } from "vitest";

// Tests that never wait would otherwise keep a worker from answering vitest, which gives up on it after a minute.
afterEach(() => setImmediate());
