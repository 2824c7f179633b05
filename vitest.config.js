import { defineConfig } from "vitest/config";

// Simulation and synthesis are slow on a busy machine; speed is measured by `npm run bench`, not by time-outs.
export default defineConfig({ test: { include: ["test/**/*.test.ts"], testTimeout: 300_000, hookTimeout: 300_000 } });
