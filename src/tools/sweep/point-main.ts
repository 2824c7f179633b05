import { runPoint } from "./run-point.js";

/* Runs the points named on the command line. A worker of the local pool is sent its points one at a time. */

const [jobFile, ...indices] = process.argv.slice(2);

if (jobFile !== undefined) {
  for (const index of indices) await runPoint(jobFile, Number(index));
} else {
  process.on("disconnect", () => process.exit());
  process.on("message", async ([file, index]: [string, number]) => {
    await runPoint(file, index);
    process.send?.(index, () => {});
  });
}
