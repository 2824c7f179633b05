import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect } from "vitest";
import { scratchFolder } from "./scratch.js";

export const MAIN = resolve("dist/cli/main.js");

/** The examples of a page, so that it cannot drift from the product. */
export const yamlExamples = (page) =>
  [...readFileSync(page, "utf8").matchAll(/```yaml\n(.*?)```/gs)].map(([, example]) => example);

/** A scratch folder with `smooth.yaml` and these files, and the command line run there. */
export function workspace(files = {}) {
  const cwd = scratchFolder({ "smooth.yaml": yamlExamples("docs/spec.md")[0], ...files });
  const pipewright = (args, input = "", env = process.env) => {
    const result = spawnSync(process.execPath, [MAIN, ...args], { cwd, input, env, encoding: "utf8" });
    expect(result.stderr).not.toMatch(/\n\s+at |internal fault/);
    return result;
  };
  return { cwd, pipewright, read: (path) => readFileSync(join(cwd, path), "utf8") };
}
