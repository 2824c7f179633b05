import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const CLI = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));
const REPORT_PEAK = 'data:text/javascript,process.on("exit",()=>console.error("peak",process.resourceUsage().maxRSS))';

const scratch = mkdtempSync(join(tmpdir(), "pipewright-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

/** Runs the command line in a fresh process, as a user would. */
export function pipewright(...args) {
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(process.execPath, ["--import", REPORT_PEAK, CLI, ...args], {
    encoding: "utf8",
    maxBuffer: 2 ** 30,
  });
  const megabytes = Number(/^peak (\d+)$/m.exec(stderr)?.[1]) / 1024;
  const failure = status === 0 ? undefined : (/^error: (.*)$/m.exec(stderr)?.[1] ?? stderr);
  return { seconds: (performance.now() - start) / 1000, megabytes, stdout, failure };
}

export const scratchFolder = () => mkdtempSync(join(scratch, "case-"));

/** Builds a spec, given as an object or a path. */
export function timedBuild(spec, ...args) {
  const place = scratchFolder();
  const [file, folder] = [typeof spec === "string" ? spec : join(place, "spec.yaml"), join(place, "design")];
  if (typeof spec !== "string")
    writeFileSync(file, JSON.stringify({ name: "bench", device: "xc7a200t", clock: "150 MHz", ...spec }));
  const run = pipewright("build", file, "-o", folder, ...args);
  return {
    ...run,
    file,
    folder,
    design: run.failure ? undefined : JSON.parse(readFileSync(join(folder, "design.json"), "utf8")),
  };
}

export const shipped = (name) => fileURLToPath(new URL(`../specs/${name}.yaml`, import.meta.url));

/** A build that must succeed. Each setting is a `--set`. */
export function built(spec, ...settings) {
  const build = timedBuild(spec, ...settings.flatMap((setting) => ["--set", setting]));
  if (build.failure) throw new Error(`${build.file}: ${build.failure}`);
  return build;
}

/** The first top's `estimate`, and its `resources` after Yosys. */
export function synthesised(folder) {
  const { stdout, failure } = pipewright("verify", folder, "--synth", "--json");
  if (failure) throw new Error(`${folder}: ${failure}`);
  return JSON.parse(stdout).synthesis.tops[0];
}

export function table(header, rows) {
  return [header, header.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`);
}
