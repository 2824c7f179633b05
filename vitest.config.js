import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { configDefaults, defineConfig } from "vitest/config";

const env = { PIPEWRIGHT_CACHE: fileURLToPath(new URL("node_modules/.cache/pipewright", import.meta.url)) };

// Set by scripts/with-slurm, so that test/cluster never submits to a cluster that people use.
const onTestCluster = process.env.PIPEWRIGHT_TEST_CLUSTER === "1";

// Simulation and synthesis are slow on a busy machine; speed is measured by `npm run bench`, not by time-outs.
export default defineConfig({
  test: {
    include: [onTestCluster ? "test/cluster/**/*.test.ts" : "test/**/*.test.ts"],
    exclude: [...configDefaults.exclude, ...(onTestCluster ? [] : ["test/cluster/**"])],
    setupFiles: ["test/support/setup.js"],
    env,
    // Most of a test is spent waiting for a simulator or a compiler, so no core need be kept free.
    maxWorkers: availableParallelism(),
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
