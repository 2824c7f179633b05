import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { loadSpec } from "../../src/tools/spec-file.js";
import { workspace } from "../support/workspace.js";

test.each(readdirSync("starters"))("the starter %s builds without a warning", async (name) => {
  const { app, spec, context } = await loadSpec(`starters/${name}`);
  const design = app.build(spec, context);
  expect([...spec.warnings, ...design.warnings]).toEqual([]);
  expect([...design.files.keys()].some((path) => path.startsWith("rtl/"))).toBe(true);
});

test("init writes what it would print, names the next command, and replaces nothing", () => {
  const { pipewright, read } = workspace({ "mine.yaml": "mine" });
  const printed = pipewright(["init", "random"]).stdout;
  expect(pipewright(["init", "random", "new/it's.yaml"]).stdout).toContain("pipewright build 'new/it'\\''s.yaml'");
  expect(read("new/it's.yaml")).toBe(printed);
  const [, address] = /^# yaml-language-server: \$schema=(\S+)\n/.exec(printed);
  expect(JSON.parse(readFileSync(new URL(address), "utf8")).title).toBe("Pipewright spec");
  expect(pipewright(["init", "random", "mine.yaml"])).toMatchObject({ status: 2, stdout: "" });
  expect(read("mine.yaml")).toBe("mine");
});

test("a stranger is pointed the right way", () => {
  const { pipewright } = workspace();
  expect(pipewright([])).toMatchObject({ status: 0, stdout: expect.stringContaining("pipewright init kernel") });
  expect(pipewright(["biuld"])).toMatchObject({ status: 2, stderr: expect.stringContaining("Did you mean build?") });
  expect(pipewright(["init", "kernal"])).toMatchObject({ status: 2, stderr: expect.stringContaining("`kernel`") });
});
