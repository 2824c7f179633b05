import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { scratchFolder } from "../support/scratch.js";

const check = (files) =>
  spawnSync(process.execPath, ["scripts/check-imports.js", scratchFolder(files)], { encoding: "utf8" });

test("imports down the layers pass", () => {
  const files = { "cli/a.ts": 'import { b } from "../spec/b.js";\nimport fs from "node:fs";', "spec/b.ts": "" };
  expect(check(files).status).toBe(0);
});

test.each([
  [{ "spec/a.ts": 'import type {\n  B,\n} from "../kernel/b.js";' }, "higher layer"],
  [{ "apps/a.ts": 'const load = () => import("../tools/b.js");' }, "higher layer"],
  [{ "spec/a.ts": 'export * from "./b.js";', "spec/b.ts": 'import "./a.js";' }, "spec/a.ts, spec/b.ts"],
  [{ "emit/a.ts": 'import { readFile } from "node:fs/promises";' }, "only tools and cli"],
  [{ "misc/a.ts": "" }, "in no layer"],
])("%j fails", (files, message) => {
  expect(check(files)).toMatchObject({ status: 1, stderr: expect.stringContaining(message) });
});
