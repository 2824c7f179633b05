import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const env = { PIPEWRIGHT_CACHE: fileURLToPath(new URL("node_modules/.cache/pipewright", import.meta.url)) };

// Simulation and synthesis are slow on a busy machine; speed is measured by `npm run bench`, not by time-outs.
export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    setupFiles: ["test/support/setup.js"],
    env,
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
