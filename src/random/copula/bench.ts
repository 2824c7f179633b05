import { emitBatchBench } from "../../emit/batch-bench.js";
import type { BatchTop } from "../../emit/batch-top.js";
import type { DescribedTestBench } from "../../emit/design-file.js";
import type { DesignFolder } from "../../emit/folder.js";
import { bind } from "../../emit/module-text.js";
import { counted } from "../../spec/suggest.js";
import { type CopulaEngine, type CopulaRun, runClocks } from "./engine.js";
import { type PoolWords, poolBeats, simulate } from "./model.js";

/** Few enough for Icarus to end in seconds. */
const [BENCH_CORES, BENCH_CLOCKS, LEAST_TURNS] = [2, 600, 3];
const LATENCY_CLOCKS = 1000;

/** The whole pool, on fewer cores and paths. The last turn leaves a core idle. */
export function emitCopulaBench(
  folder: DesignFolder,
  top: BatchTop,
  engine: CopulaEngine,
  pool: PoolWords,
  built: CopulaRun,
  seed: bigint,
): DescribedTestBench {
  const cores = Math.min(built.cores, BENCH_CORES);
  const turns = Math.max(LEAST_TURNS, Math.ceil(BENCH_CLOCKS / engine.pathClocks));
  const run = { cores, paths: Math.min(built.paths, cores * (turns - 1) + 1) };
  const [words, totals] = [poolBeats(engine, pool), simulate(engine, pool, run, seed)];
  const columns = [
    [...words.map(() => 0n), 1n],
    [...words, 0n],
    totals.map(({ sum }) => sum),
    totals.map(({ squares }) => squares),
  ];
  return emitBatchBench(folder, top, {
    ...{ solved: [columns], beatsIn: words.length + 1, beatsOut: totals.length, probes: [] },
    parameters: bind({ CORES: cores, PATHS: run.paths }),
    patienceClocks: runClocks(engine, run) + LATENCY_CLOCKS,
    scope: `${cores} of ${counted(built.cores, "core")} and ${run.paths} of ${counted(built.paths, "path")}`,
    rateName: "clocks for each path of a core",
    rates: [["%0.1f with loading and collecting", `1.0 * clocks / ${Math.ceil(run.paths / cores)}`]],
  });
}
