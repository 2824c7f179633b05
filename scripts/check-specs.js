// Builds each spec in specs/, verifies it, and lints every top and wrapper. Arguments pick specs by file name.
import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { inScratchFolder, runTool } from "../dist/tools/process.js";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const SPECS = join(ROOT, "specs");

const stem = (file) => basename(file, ".yaml");
const pipewright = (...args) => runTool(process.execPath, [join(ROOT, "dist/cli/main.js"), ...args], ROOT);

/** Their searches are slow until they are cached, so they go last. */
const isSlow = (name) => /^kind: quadrature/m.test(readFileSync(join(SPECS, `${name}.yaml`), "utf8"));

function modulesOf(design) {
  const { plan } = design;
  const tops = plan ? [...plan.configurations, ...plan.otherConfigurations] : [design];
  return tops.flatMap((each) => [each, each.wrapper]).filter((each) => each?.top);
}

async function lint(folder, modules) {
  for (const { top, files } of modules) {
    const result = await runTool("verilator", ["--lint-only", "-Wall", "--top-module", top, ...files], folder);
    if (!result.ok) return result;
  }
  return { ok: true };
}

async function check(name, folder) {
  const notes = [];
  const step = async (what, work) => {
    const startMs = performance.now();
    const { ok, reason } = await work();
    notes.push(ok ? `${what} ${Math.round((performance.now() - startMs) / 1000)} s` : `${what}: ${reason}`);
    return ok;
  };
  if (!(await step("build", () => pipewright("build", join(SPECS, `${name}.yaml`), "-o", folder)))) {
    return { passed: false, notes };
  }
  const design = JSON.parse(readFileSync(join(folder, "design.json"), "utf8"));
  if (design.top === null) return { passed: true, notes: [...notes, "a plan without Verilog"] };
  const modules = modulesOf(design);
  const isVerified = await step("verify", () => pipewright("verify", folder));
  const isClean = await step(`lint of ${modules.length}`, () => lint(folder, modules));
  return { passed: isVerified && isClean, notes };
}

const known = readdirSync(SPECS).flatMap((file) => (file.endsWith(".yaml") ? stem(file) : []));
const asked = process.argv.slice(2).map(stem);
const unknown = asked.find((name) => !known.includes(name));
if (unknown !== undefined) {
  console.error(`error: specs/ has no ${unknown}.yaml`);
  process.exit(2);
}
for (const name of asked.length > 0 ? asked : known.sort((a, b) => isSlow(a) - isSlow(b))) {
  const { passed, notes } = await inScratchFolder([], (folder) => check(name, folder));
  console.log(`${passed ? "ok  " : "FAIL"} ${name}: ${notes.join(", ")}`);
  if (!passed) process.exitCode = 1;
}
