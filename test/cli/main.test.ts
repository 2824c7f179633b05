import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { MAIN, workspace } from "../support/workspace.js";

test("check writes nothing, and gives errors as text and as JSON", () => {
  const { cwd, pipewright } = workspace();
  expect(pipewright(["check", "smooth.yaml"])).toMatchObject({ status: 0, stderr: "" });
  const { status, stdout, stderr } = pipewright(["check", "smooth.yaml", "--json", "--set", "constants={sied: 1}"]);
  expect([status, stderr]).toEqual([2, expect.stringContaining("--> smooth.yaml:11:19")]);
  expect(JSON.parse(stdout).diagnostics[0]).toMatchObject({ message: "unknown name `side`", line: 11, column: 19 });
  expect(readdirSync(cwd)).toEqual(["smooth.yaml"]);
});

test("build, verify, a build that fails, and a verification that fails", () => {
  const { cwd, pipewright, read } = workspace();
  const built = pipewright(["build", "smooth.yaml", "--json"]);
  expect([built.status, built.stdout]).toEqual([0, read("out/smooth/design.json")]);

  expect(pipewright(["build", "smooth.yaml", "--set", "budget.lut=1"]).status).toBe(1);
  expect(read("out/smooth/design.json")).toBe(built.stdout);
  expect(pipewright(["verify", "out/smooth"])).toMatchObject({ status: 0, stdout: expect.stringMatching(/^PASS/) });
  expect(pipewright(["schedule", "out/smooth"]).status).toBe(2);

  for (const file of JSON.parse(built.stdout).files) {
    writeFileSync(join(cwd, "out/smooth", file), read(`out/smooth/${file}`).replace(/ \+ (?=[a-z${(])/g, " - "));
  }
  expect(pipewright(["verify", "out/smooth"])).toMatchObject({ status: 1, stdout: expect.stringMatching(/^FAIL/) });
});

test("both engines run a file or standard input to the same digits, within the limit", () => {
  const data = "x\n1\n-0.3\n0.7\n";
  const { pipewright } = workspace({ "data.csv": data });
  const model = pipewright(["run", "smooth.yaml"], data).stdout;
  const [header, ...values] = model.trim().split("\n");
  expect(header).toBe("y");
  expect([0.425, 0.275, 0.275].map((exact, k) => Math.abs(values[k] - exact) <= 2 ** -16)).toEqual([true, true, true]);
  const rtl = pipewright(["run", "smooth.yaml", "--input", "data.csv", "--engine", "rtl", "--json"]).stdout;
  expect(JSON.parse(rtl)).toEqual(values.map((value) => ({ y: Number(value) })));
});

test("schedule answers for any size from the folder alone", () => {
  const { pipewright } = workspace();
  expect(pipewright(["build", resolve("specs/barrier-plan.yaml"), "-o", "plan"]).stdout).toContain("Written to plan");
  const at = (size) => JSON.parse(pipewright(["schedule", "plan", "--size", size, "--json"]).stdout);
  expect(at("512^3").seconds).toBeCloseTo(2 * 0.79 + (2000 * 512 ** 3) / (48 * 1e8), 6);
  expect(at("1e2").loads).toBe(1);
});

test.each([
  [["biuld"], "Did you mean build?"],
  [["build", "missing.yaml"], "cannot read missing.yaml: there is no such file"],
  [["build", "smooth.yaml", "--set", "kind=kernal"], "did you mean `kernel`?"],
  [["build", "smooth.yaml", "-o", "smooth.yaml"], "cannot write smooth.yaml"],
  [["run", "smooth.yaml"], "standard input is empty"],
  [["verify", "."], "design.json does not exist"],
  [["schedule", ".", "--size", "0.5"], "`--size` must be a whole number"],
])("%j exits with 2", (args, message) => {
  expect(workspace().pipewright(args)).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringContaining(message),
  });
});

test("a reader that goes away is no error", async () => {
  const child = spawn(process.execPath, [MAIN, "run", "smooth.yaml"], { cwd: workspace().cwd });
  child.stdout.destroy();
  child.stdin.end("x\n0.5\n");
  expect(await Promise.all([text(child.stderr), once(child, "close")])).toEqual(["", [0, null]]);
});

test("import prints one spec or writes them all, and replaces none unasked", () => {
  const core = (name, body) => `(FPCore (x) :name "${name}" :pre (<= 1 x 2) ${body})\n`;
  const { cwd, pipewright, read } = workspace({
    "some.fpcore": core("one", "(* x x)") + core("two", "(floor x)") + core("three", "(/ x 3)"),
  });
  const all = pipewright(["import", "some.fpcore", "-o", "specs"]);
  expect([all.status, all.stderr]).toEqual([0, expect.stringMatching(/`floor` is not supported\n.*some.fpcore:2:/)]);
  expect(readdirSync(join(cwd, "specs"))).toEqual(["one.yaml", "three.yaml"]);
  expect(pipewright(["import", "some.fpcore", "--name", "one"]).stdout).toBe(read("specs/one.yaml"));
  expect(pipewright(["import", "some.fpcore", "--name", "two"]).status).toBe(2);

  const finer = ["import", "some.fpcore", "-o", "specs", "--error", "0.1%"];
  expect([pipewright(finer).status, read("specs/one.yaml")]).toEqual([2, expect.not.stringContaining("%")]);
  expect(JSON.parse(pipewright([...finer, "--force", "--json"]).stdout).skipped).toMatchObject([{ name: "two" }]);
  expect(read("specs/one.yaml")).toContain("error: 0.1%");
});

test("run refuses a stream longer than `length`", () => {
  const { status, stderr } = workspace().pipewright(["run", "smooth.yaml", "--set", "length=2"], "x\n1\n0\n1\n");
  expect([status, stderr]).toEqual([2, expect.stringMatching(/at most 2 items\n.*standard input:4:/)]);
});

test("devices lists them, and shows one or a file", () => {
  const { pipewright } = workspace({ "mine.yaml": "{ name: mine, extends: up5k, costs: { delay: { lut: 2 ns } } }" });
  expect(pipewright(["devices"]).stdout).toMatch(/^xc7a35t +Artix-7 35T +xc7 +20,800 +41,600 +90 +100 +yes$/m);
  expect(JSON.parse(pipewright(["devices", "HX8K", "--json"]).stdout)).toMatchObject({ dspWidths: null });
  expect(pipewright(["devices", "mine.yaml"]).stdout).toMatch(/Your own costs +lut 2 ns/);
  expect(pipewright(["devices", "abacus"]).status).toBe(2);
});

test("check finds a value that leaves its range between calls, and check and run warn of one that may", () => {
  const taking = (output) => ({ inputs: { x: { range: [-1, 1] } }, outputs: { y: { error: 0.01, ...output } } });
  const { pipewright } = workspace({
    "two.json": JSON.stringify({
      kind: "pipeline",
      device: "xc7a35t",
      clock: "50 MHz",
      functions: { f: taking({ value: "x / 2" }), g: taking({ value: "x" }) },
      program: ["v = f(u)", "w = g(v)"],
      results: ["w"],
      size: 100,
    }),
  });
  const giving = (value) => ["two.json", "--set", `functions.f.outputs.y.value=${value}`];
  expect(pipewright(["check", ...giving("1.005 * x")])).toMatchObject({ status: 0, stderr: "" });
  const leaves = { status: 2, stderr: expect.stringContaining("`v` can leave [-1, 1]") };
  expect(pipewright(["check", ...giving("1.1 * x")])).toMatchObject(leaves);
  const warned = { status: 0, stderr: expect.stringContaining("`v` could not be proved to stay") };
  expect(pipewright(["check", ...giving("x + y[-1] / 2")])).toMatchObject(warned);
  for (const engine of ["model", "rtl"]) {
    expect(pipewright(["run", ...giving("x + y[-1] / 2"), "--engine", engine], "u\n0.5\n")).toMatchObject(warned);
  }
});
