import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import type { Context } from "../apps/app.js";
import { type DescribedTestBench, type DesignFile, parseDesignFile } from "../emit/design-file.js";
import { invalid } from "../spec/diagnostic.js";
import { simulate } from "./icarus.js";

/** A bench counts its own clocks; this only stops Verilog that was edited into a loop without delay. */
const BENCH_TIMEOUT_SECONDS = 1800;

interface BenchVerdict {
  readonly bench: string;
  readonly passed: boolean;
  /** What was checked, or the first mismatch. */
  readonly message: string;
}

export interface Verification {
  readonly name: string;
  readonly passed: boolean;
  readonly benches: readonly BenchVerdict[];
}

export async function readDesignFile(folder: string): Promise<DesignFile> {
  const file = join(folder, "design.json");
  const text = await readFile(file, "utf8").catch((error: NodeJS.ErrnoException) => {
    const cause =
      error.code === "ENOENT" || error.code === "ENOTDIR" ? "does not exist" : `cannot be read (${error.code})`;
    throw invalid(`${file} ${cause}`, { help: "give the folder that `pipewright build` wrote" });
  });
  return parseDesignFile(text, file);
}

/** Runs one bench of a design's folder, optionally with parameters such as LANES overridden. */
export async function runBench(
  folder: string,
  { top, files }: DescribedTestBench,
  parameters: Readonly<Record<string, number>> = {},
): Promise<BenchVerdict> {
  const result = await simulate({ folder, sources: files, top, parameters, timeoutSeconds: BENCH_TIMEOUT_SECONDS });
  if (!result.ok) return { bench: top, passed: false, message: result.reason };
  const failure = /^FAIL: (.*)$/m.exec(result.output);
  const success = /^PASS: (.*)$/m.exec(result.output);
  const message = (failure ?? success)?.[1] ?? "the simulation ended without a verdict";
  return { bench: top, passed: !failure && success !== null, message };
}

/** A design that has Verilog, and every file of its test benches. */
export async function readVerifiable(folder: string): Promise<DesignFile> {
  const design = await readDesignFile(folder);
  if (design.top === null) {
    throw invalid(`${folder} holds a plan and no Verilog, so there is nothing to verify`, {
      help: "some functions are blocks, known only by their cost; give each its inputs and outputs, and build again",
    });
  }
  const help = "build the design again";
  if (design.testBenches.length === 0) throw invalid(`${join(folder, "design.json")} lists no test bench`, { help });
  const needed = design.testBenches.flatMap(({ files, vectors }) => [...files, ...vectors]);
  const missing = needed.find((path) => !existsSync(join(folder, path)));
  if (missing) throw invalid(`${join(folder, missing)} is missing`, { help });
  return design;
}

/** One simulator to a core. The verdicts are in the order of the benches. */
export async function runBenches(
  folder: string,
  { testBenches }: DesignFile,
  progress?: Context["progress"],
): Promise<BenchVerdict[]> {
  const [waiting, verdicts] = [testBenches.entries(), new Array<BenchVerdict>(testBenches.length)];
  let done = 0;
  const takeTurns = async () => {
    for (const [at, bench] of waiting) {
      verdicts[at] = await runBench(folder, bench);
      if (++done < testBenches.length) progress?.(done, testBenches.length, "benches simulated");
    }
  };
  await Promise.all(Array.from({ length: availableParallelism() }, takeTurns));
  return verdicts;
}

/** Simulates every test bench of a built design, from its folder alone, and writes nothing there. */
export async function verifyDesign(folder: string): Promise<Verification> {
  const design = await readVerifiable(folder);
  const benches = await runBenches(folder, design);
  return { name: design.name, passed: benches.every(({ passed }) => passed), benches };
}
