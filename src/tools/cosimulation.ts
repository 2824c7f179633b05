import { mkdir } from "node:fs/promises";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import type { Context, Files, RtlRun, SimulatedTop, Table, Warned } from "../apps/app.js";
import { invalid } from "../spec/diagnostic.js";
import { fetchCached, storeCached } from "./build-cache.js";
import { digestOf } from "./manifest.js";
import { inScratchFolder, isInstalled, runTool } from "./process.js";

const MAKE_SETTINGS = ["CC=cc", "CXX=c++", "CFLAGS=-O1", "CXXFLAGS=-O0", "LDFLAGS=", "VERILATOR=verilator"];
/** Most runs are short beside their compilation, so a model is optimised only on request. */
const OPTIMISED = "MODEL_FLAGS=-O1";
/** Without any progress. Filling a plane's line buffers in a slow simulation can take long. */
const STUCK_SECONDS = 600;

const installing = (apt: string, dnf: string, mac: string) =>
  `install it with \`sudo apt-get install ${apt}\` (Debian, Ubuntu), \`sudo dnf install ${dnf}\` (Fedora) or \`${mac}\` (macOS)`;

const TOOLS = [
  ["verilator", "Verilator", installing("verilator", "verilator", "brew install verilator")],
  ["make", "make", installing("make", "make", "xcode-select --install")],
  ["cc", "a C compiler", installing("gcc", "gcc", "xcode-select --install")],
  ["c++", "a C++ compiler", installing("g++", "gcc-c++", "xcode-select --install")],
];

/** Refuses to go on without the tools, and gives their versions. */
async function toolVersions(folder: string): Promise<string[]> {
  const missing = TOOLS.find(([tool]) => !isInstalled(tool));
  if (missing) {
    const [tool, name, help] = missing;
    throw invalid(`co-simulation needs ${name}, and \`${tool}\` is not on the PATH`, { help });
  }
  const versions = await Promise.all(
    TOOLS.map(async ([tool, , help]) => {
      const result = await runTool(tool, ["--version"], folder);
      if (!result.ok) throw invalid(result.reason, { help });
      return result.output;
    }),
  );
  if (/^Verilator [0-4]\./.test(versions[0])) {
    throw invalid(`co-simulation needs Verilator 5, and this is ${versions[0].trim()}`, { help: "upgrade Verilator" });
  }
  return versions;
}

/**
 * Makes the host program and these models in an output folder, whose text is `files`, and gives the program's path.
 * Whatever an earlier run has compiled comes from the cache.
 */
export async function makeHost(
  folder: string,
  files: Files,
  models: readonly SimulatedTop[],
  optimise = false,
): Promise<string> {
  const host = join(folder, "host");
  const tools = [process.arch, await toolVersions(host), MAKE_SETTINGS, files.get("host/Makefile")];
  const product = (name: string, sources: readonly string[], ...more: unknown[]) => ({
    target: `build/${name}`,
    key: digestOf(JSON.stringify([tools, name, sources.map((path) => files.get(path)), more])),
  });
  const shared = [...files.keys()].filter((path) => /^host\/\w+\.[ch]$/.test(path) && path !== "host/design.c");
  const libraries = models.map(({ top, lanes, files: sources }) =>
    product(`${top}.so`, [...sources, "host/model.cpp", "host/model.h"], lanes, optimise),
  );
  // The slowest come first, so that the cores stay busy to the end.
  const products = [
    ...(models.length > 0 ? [product("verilated.o", [])] : []),
    ...libraries,
    ...["libpipewright.a", "main.o", "arguments.o"].map((name) => product(name, shared)),
  ];
  await mkdir(join(host, "build"), { recursive: true });
  const found = await Promise.all(products.map(({ key, target }) => fetchCached(key, join(host, target))));
  const [cached, wanted] = [products.filter((_, at) => found[at]), products.filter((_, at) => !found[at])];
  const made = await runTool(
    "make",
    [
      `-j${availableParallelism()}`,
      ...MAKE_SETTINGS,
      ...(optimise ? [OPTIMISED] : []),
      ...models.flatMap(({ top, lanes }) => (lanes ? `LANES_${top}=${lanes}` : [])),
      ...cached.flatMap(({ target }) => ["-o", target]),
      ...wanted.map(({ target }) => target),
      "build/host",
    ],
    host,
  );
  if (!made.ok) throw new Error(made.reason);
  for (const { key, target } of wanted) await storeCached(key, join(host, target));
  return join(host, "build/host");
}

/** Carries out `run --engine rtl`. */
export function runRtl(
  { files, models, input, parse, optimise }: RtlRun,
  progress?: Context["progress"],
): Promise<Table & Warned> {
  return inScratchFolder([...files, ["input.csv", input]], async (folder) => {
    const options = ["--backend", "cosim", "--input", "input.csv", "--full-loads", "--timeout", `${STUCK_SECONDS}`];
    const complaints: string[] = [];
    const listen = (line: string) => {
      const report = /^(\d+) of (\d+) (.+)$/.exec(line);
      if (report) progress?.(Number(report[1]), Number(report[2]), report[3]);
      else complaints.push(line);
      return false;
    };
    const host = await makeHost(folder, files, models, optimise);
    const result = await runTool(host, [...options, "--progress"], folder, 0, listen);
    const refusal = /^error: (row \d+: .*)/.exec(complaints[0] ?? "");
    if (!result.ok && refusal) throw invalid(refusal[1]);
    if (!result.ok) throw new Error(complaints.length > 0 ? `${host} failed: ${complaints[0]}` : result.reason);
    return parse(result.output);
  });
}
