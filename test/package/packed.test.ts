import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { blocksOf, readPage } from "../docs/pages.js";

const manifest = JSON.parse(fs.readFileSync("package.json", "utf8"));
const scratch = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "pipewright-test-")));
const project = join(scratch, "project");
const installed = join(project, "node_modules/pipewright");
const run = (tool, args, cwd = project, input = "") =>
  execFileSync(tool, args, { cwd, input, encoding: "utf8", stdio: "pipe" });
const pipewright = (args, input = "") => run(join(installed, manifest.bin.pipewright), args, project, input);
const read = (path) => fs.readFileSync(resolve(project, path), "utf8");
const filesIn = (folder) =>
  fs.readdirSync(folder, { recursive: true }).filter((path) => fs.statSync(join(folder, path)).isFile());

// An install without the network: the tarball is unpacked, and only its declared dependencies are linked.
beforeAll(() => {
  // Packed from a copy without scripts, since some versions of npm would recompile dist/ under the other tests.
  const copy = join(scratch, "copy");
  for (const name of fs.readdirSync(".")) {
    if (!["node_modules", ".git", "out"].includes(name)) fs.cpSync(name, join(copy, name), { recursive: true });
  }
  fs.writeFileSync(join(copy, "package.json"), JSON.stringify({ ...manifest, scripts: {} }));
  const tarball = run("npm", ["pack", "--offline", "--silent", "--cache", join(scratch, "npm")], copy).trim();
  fs.mkdirSync(installed, { recursive: true });
  run("tar", ["-xzf", join(copy, tarball), "--strip-components=1"], installed);
  for (const name of Object.keys(manifest.dependencies)) {
    const link = join(project, "node_modules", name);
    fs.mkdirSync(dirname(link), { recursive: true });
    fs.symlinkSync(resolve("node_modules", name), link);
  }
});
afterAll(() => fs.rmSync(scratch, { recursive: true, force: true }));

test("it holds all that the product reads, and nothing of the checkout", () => {
  const files = filesIn(installed);
  for (const folder of ["devices", "docs", "host", "rtl", "specs", "starters"]) {
    expect(filesIn(join(installed, folder)).sort()).toEqual(filesIn(folder).sort());
  }
  const programs = ["worker", "sweep/point-main", "yosys-webassembly"].map((name) => `dist/tools/${name}.js`);
  expect(files).toEqual(expect.arrayContaining(["LICENSE", "README.md", "dist/schema.json", ...programs]));
  expect(files.filter((path) => /^(test|bench|scripts|src|out)\/|\.test\.|\.map$/.test(path))).toEqual([]);
  const texts = files.map((path) => [path, read(join(installed, path))]);
  expect(texts.flatMap(([path, text]) => (text.includes(`${resolve(".")}/dist`) ? path : []))).toEqual([]);
  expect(texts.some(([, text]) => /Copyright \(c\) 2008, Frances Y\. Kuo.*Redistribution/s.test(text))).toBe(true);
});

test("it builds the two-phase example, and runs it", () => {
  const spec = "node_modules/pipewright/specs/two-phase-stencil.yaml";
  pipewright(["build", spec]);
  const written = filesIn(join(project, "out/two_phase_stencil"));
  expect(written).toEqual(expect.arrayContaining(["design.json", "schedule.json", "report.html", "host/Makefile"]));
  const once = ["--set", "program.0.repeat=1", "--set", "program.1.repeat=1"];
  const [header, value] = pipewright(["run", spec, ...once], "u\n0.5\n").split("\n");
  const m = 0.5 * 0.38 * 0.5;
  expect(header).toBe("u");
  expect(Math.abs(Number(value) - (m + 0.1 * m * (1 - m ** 2)))).toBeLessThan(2 ** -17);
});

test("a starter points at the installed schema, and sweeps", () => {
  pipewright(["init", "random", "designs/noise.yaml"]);
  const [, path] = /\$schema=(.*)/.exec(read("designs/noise.yaml"));
  expect(path).toBe("../node_modules/pipewright/dist/schema.json");
  expect(read(join("designs", path))).toBe(pipewright(["schema"]));
  pipewright(["sweep", "designs/noise.yaml", "--vary", "lanes=1,2", "-o", "swept"]);
  expect(read("swept/sweep.csv").trim().split("\n")).toHaveLength(3);
});

test("the example of the API type-checks under `strict`, with no other types installed, and runs", () => {
  const [{ body }] = blocksOf(readPage("docs/api.md")).filter(({ language }) => language === "ts");
  const misuse = "// @ts-expect-error A path is text.\nexport const misuse = () => loadSpec(1);\n";
  fs.writeFileSync(join(project, "example.mts"), body + misuse);
  const compilerOptions = { strict: true, module: "nodenext", target: "es2022", types: [], skipLibCheck: false };
  fs.writeFileSync(join(project, "tsconfig.json"), JSON.stringify({ compilerOptions, files: ["example.mts"] }));
  run(resolve("node_modules/.bin/tsc"), []);
  pipewright(["init", "kernel", "sigmoid.yaml"]);
  const [value, verdict] = run(process.execPath, ["example.mjs"]).trim().split("\n").slice(-2);
  expect(Math.abs(Number(value) - 1 / (1 + Math.exp(-0.5)))).toBeLessThan(1e-3);
  expect(verdict).toBe("true");
});
