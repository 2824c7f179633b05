import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { appFor } from "../../src/apps/kinds.js";
import { topsOf } from "../../src/emit/design-file.js";
import { parseSpecDocument } from "../../src/spec/document.js";
import { writeDesign } from "../../src/tools/output-folder.js";
import { verifyDesign } from "../../src/tools/verify.js";
import { buildToFolder, lint } from "../support/designs.js";
import { NAMED_SPECS } from "../support/named-specs.js";
import { scratchFolder } from "../support/scratch.js";
import { context, kernelSpec } from "../support/specs.js";
import { workspace } from "../support/workspace.js";

const NAME = '=a"\\ <marquee>*/ ??/ $(x) %s\n[exit 3] é `d';
const NAMES = {
  inputs: ["rst", "constructor"],
  lets: ["CORES", "int"],
  outputs: ["clk", "__proto__", "module"],
  states: ["start", "Start"],
  labels: ["__proto__", "=1+1", '<marquee>"*/\n??/\\'],
};

const textOf = (kind) =>
  JSON.stringify({ name: NAME, device: "xc7a200t", clock: "50 MHz", ...NAMED_SPECS[kind](NAMES) });

function complaintsOf(cwd, tool, args, input) {
  const { status, stderr } = spawnSync(tool, args, { cwd, input, encoding: "utf8" });
  return status === 0 ? stderr : `${stderr} (status ${status})`;
}

test.each(Object.keys(NAMED_SPECS))("names stay text in every output: %s", async (kind) => {
  const document = parseSpecDocument("spec.yaml", textOf(kind));
  const app = await appFor(document);
  const { files, description, ...rest } = app.build(app.read(document, context), context);
  const folder = join(scratchFolder(), "a \"b' $(c) [d] é");
  writeDesign(folder, { ...rest, files, description });

  expect(await verifyDesign(folder)).toMatchObject({ name: NAME, passed: true });
  expect(lint(folder, (description.plan?.configurations[0] ?? description).wrapper)).toBe("");
  expect(complaintsOf(folder, "cc", ["-std=c11", "-Wall", "-Werror", "-fsyntax-only", "host/design.c"])).toBe("");
  const vivado = `proc unknown args {}; source scripts/${topsOf(description)[0].top}.tcl`;
  expect(complaintsOf(folder, "tclsh", [], vivado)).toBe("");
  expect(files.get("report.html")).toContain("&lt;marquee");
  expect(files.get("report.html")).not.toContain("<marquee");
});

test("names stay text in JSON and CSV", () => {
  const { pipewright } = workspace({ "a b'.json": textOf("multivariate-gaussian") });
  const run = (...flags) => pipewright(["run", "a b'.json", "--count", "1", ...flags]).stdout;
  expect(Object.keys(JSON.parse(run("--json"))[0])).toEqual(NAMES.labels);
  expect(run()).toContain(`__proto__,'=1+1,"<marquee>""*/\n??/\\"\n`);
});

test.each(["in_valid", "clear"])("a design may be named like its own signal %s", (name) => {
  const { folder, description } = buildToFolder(kernelSpec({ ...NAMED_SPECS.bitstream(NAMES), name }));
  expect(lint(folder, description)).toBe("");
});
