import { existsSync } from "node:fs";
import { constants } from "node:os";
import { join } from "node:path";
import { sweepPlots, sweepReport } from "../apps/html/sweep.js";
import { sweepCsv, sweepLines } from "../apps/sweep/text.js";
import { invalid, PipewrightError } from "../spec/diagnostic.js";
import { counted } from "../spec/suggest.js";
import { writeFolder } from "../tools/output-folder.js";
import type { Executor } from "../tools/sweep/executor.js";
import { localExecutor } from "../tools/sweep/local.js";
import type { Running } from "../tools/sweep/points.js";
import { runSweep, type Sweep, type SweepRequest } from "../tools/sweep/sweep.js";
import { EXIT_STATUS, type OutputOptions, printDiagnostics, printResult, withProgress } from "./terminal.js";

const MOST_WARNINGS = 5;

interface SweepOptions extends SweepRequest, OutputOptions {
  readonly executor: "local" | "slurm";
  readonly partition?: string;
  readonly timeLimit?: string;
  readonly jobs?: string;
}

async function executorFor({ executor, partition, timeLimit, jobs }: SweepOptions): Promise<Executor> {
  if (jobs !== undefined && !/^[1-9]\d*$/.test(jobs)) throw invalid("--jobs needs a whole number, 1 or more");
  const concurrency = jobs === undefined ? undefined : Number(jobs);
  if (executor === "slurm") {
    return (await import("../tools/sweep/slurm.js")).slurmExecutor({ partition, timeLimit, concurrency });
  }
  if (partition !== undefined || timeLimit !== undefined) {
    throw invalid("--partition and --time-limit are for a cluster", { help: "add --executor slurm" });
  }
  return localExecutor({ concurrency });
}

/** Adds the time left, at the pace of the points that took work. */
function withTimeLeft(report: (done: number, total: number, what: string) => void): Running["progress"] {
  let startMs = 0;
  return (done, total, cached, what) => {
    if (done === cached) startMs = performance.now();
    else {
      const seconds = Math.ceil(((performance.now() - startMs) * (total - done)) / (done - cached) / 1000);
      report(done, total, `${what}, about ${seconds < 120 ? `${seconds} s` : `${Math.round(seconds / 60)} min`} left`);
    }
  };
}

export async function sweep(file: string, options: SweepOptions): Promise<void> {
  if (options.output === "") throw invalid("-o needs the name of a folder");
  const executor = await executorFor(options);
  const stopping = new AbortController();
  const { signal } = stopping;
  const stop = (name: NodeJS.Signals) => stopping.abort(name);
  process.on("SIGINT", stop).on("SIGTERM", stop);
  try {
    const progressing = (report: Parameters<typeof withTimeLeft>[0]) =>
      runSweep(file, options, { executor, signal, progress: withTimeLeft(report) });
    deliver(await withProgress(progressing), options);
  } catch (error) {
    if (!signal.aborted || error instanceof PipewrightError) throw error;
    process.stderr.write("Stopped. Finished points are kept: run the same command to go on.\n");
    process.exitCode = 128 + constants.signals[signal.reason as NodeJS.Signals];
  } finally {
    process.off("SIGINT", stop).off("SIGTERM", stop);
  }
}

function deliver({ result, folder, lostCount }: Sweep, options: SweepOptions): void {
  const files = new Map([
    ["sweep.json", `${JSON.stringify(result, null, 2)}\n`],
    ["sweep.csv", sweepCsv(result)],
    ["report.html", sweepReport(result)],
    ...sweepPlots(result),
  ]);
  const feasible = result.points.filter((point) => point.feasible);
  const warnings = [...new Set(feasible.flatMap((point) => point.warnings ?? []))];
  const shown = warnings.slice(0, MOST_WARNINGS);
  if (warnings.length > shown.length) shown.push(`sweep.json has ${warnings.length - shown.length} more warnings`);
  if (lostCount > 0) shown.push(`${counted(lostCount, "point")} did not finish, and the next sweep will try again`);
  // With no point finished, as on a full disk, an earlier sweep is worth more than this one.
  const keepsEarlier = lostCount > 0 && lostCount >= result.points.length && existsSync(join(folder, "sweep.json"));
  printDiagnostics([
    ...shown.map((message) => ({ severity: "warning" as const, message })),
    ...(keepsEarlier ? [] : writeFolder(folder, files)),
  ]);
  printResult(options, result, [
    ...sweepLines(result),
    keepsEarlier ? `The earlier sweep in ${folder} is kept` : `Written to ${folder}`,
  ]);
  const isUnconfirmed = feasible.some(
    ({ synthesis, design }) =>
      synthesis && (synthesis.status === "failed" ? design.top !== null : synthesis.overBudget.length > 0),
  );
  if (lostCount > 0 || isUnconfirmed || result.answer?.point === null) process.exitCode = EXIT_STATUS.infeasible;
}
