import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { MANIFEST_FILE } from "../../src/tools/manifest.js";
import { writeFolder } from "../../src/tools/output-folder.js";
import { scratchFolder } from "../support/scratch.js";
import { failureOf } from "../support/specs.js";

const compiled = (name) => JSON.stringify(pathToFileURL(resolve(`dist/tools/${name}.js`)));
const script = (text) => ["--input-type=module", "-e", text];
const PRELUDE = `import fs from "node:fs"; import { writeFolder } from ${compiled("output-folder")};`;

const design = (tag, padding = 0) => [
  ["rtl/shared.v", tag + " ".repeat(padding)],
  [`${tag}/own.v`, tag],
  ["design.json", tag],
];
const writing = (...given) => `writeFolder(".", new Map(${JSON.stringify(design(...given))}));`;

function expectWhole(folder, tag) {
  const paths = [MANIFEST_FILE, "rtl", tag, ...design(tag).map(([path]) => path)];
  expect(fs.readdirSync(folder, { recursive: true }).sort()).toEqual(paths.sort());
  for (const [path, text] of design(tag)) expect(fs.readFileSync(join(folder, path), "utf8")).toBe(text);
}

function folderWith(tag) {
  const folder = scratchFolder();
  writeFolder(folder, new Map(design(tag)));
  return folder;
}

function signalAtRename(cwd, signal, count) {
  const trap = `const rename = fs.renameSync; let count = 0;
    fs.renameSync = (...paths) => { rename(...paths); if (++count === ${count}) process.kill(process.pid, "${signal}"); };`;
  return spawnSync(process.execPath, script(PRELUDE + trap + writing("new")), { cwd });
}

test.each([1, 4, 6])("the next run undoes a writer that was killed after %i renames", (count) => {
  const folder = folderWith("old");
  expect(signalAtRename(folder, "SIGKILL", count).signal).toBe("SIGKILL");
  expect(fs.existsSync(join(folder, "design.json"))).toBe(false);
  expect(failureOf(() => writeFolder(folder, new Map([["rtl", ""]]))).message).toContain("is in the way");
  expectWhole(folder, "old");
});

test("a signal that can be caught lets the renames finish", () => {
  const folder = folderWith("old");
  signalAtRename(folder, "SIGTERM", 3);
  expectWhole(folder, "new");
});

test("past a limit on file size, the last output is whole and the cache holds no draft", () => {
  const [cwd, cache] = [folderWith("old"), scratchFolder()];
  const caching = `import { resultCache } from ${compiled("build-cache")}; resultCache().set("key", " ".repeat(9000));`;
  const args = [
    "-c",
    'ulimit -f 4; exec "$@"',
    "sh",
    process.execPath,
    ...script(PRELUDE + caching + writing("new", 9000)),
  ];
  const { stderr } = spawnSync("sh", args, { cwd, encoding: "utf8", env: { ...process.env, PIPEWRIGHT_CACHE: cache } });
  expect(stderr).toContain("limit on file size");
  expectWhole(cwd, "old");
  expect(fs.readdirSync(cache)).toEqual([]);
});

test("writers of one folder take turns", async () => {
  const cwd = scratchFolder();
  const writers = ["a", "b", "c"].map((tag) => {
    const text = `${PRELUDE} process.stdin.on("end", () => { for (let n = 0; n < 20; n++) ${writing(tag)} }).resume(); console.log();`;
    return spawn(process.execPath, script(text), { cwd });
  });
  await Promise.all(writers.map(({ stdout }) => once(stdout, "data")));
  for (const { stdin } of writers) stdin.end();
  expect(await Promise.all(writers.map(async (writer) => (await once(writer, "exit"))[0]))).toEqual([0, 0, 0]);
  expectWhole(cwd, fs.readFileSync(join(cwd, "design.json"), "utf8"));
});

test.each(["SIGINT", "SIGTERM"])("%s stops a tool and removes its scratch folder", async (signal) => {
  const [TMPDIR, marks] = [scratchFolder(), scratchFolder()];
  const tool = `trap 'touch "$0/stopped"; exit' TERM; echo >&2; exec 2>/dev/null; for n in $(seq 200); do sleep 0.1; done`;
  const text = `import { inScratchFolder, runTool } from ${compiled("process")};
    await inScratchFolder([["a", ""]], (folder) =>
      runTool("sh", ${JSON.stringify(["-c", tool, marks])}, folder, 0, () => console.log()));`;
  const child = spawn(process.execPath, script(text), { env: { ...process.env, TMPDIR } });
  await once(child.stdout, "data");
  child.kill(signal);
  expect(await once(child, "exit")).toEqual([null, signal]);
  expect(fs.readdirSync(TMPDIR)).toEqual([]);
  await expect.poll(() => fs.readdirSync(marks), { timeout: 10_000 }).toEqual(["stopped"]);
});
