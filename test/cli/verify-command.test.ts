import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { workspace } from "../support/workspace.js";

function builtForIce40() {
  const space = workspace();
  const flags = ["--set", "device=hx8k", "--set", "clock=40MHz", "--set", "outputs.y.error=2^-6", "-o", "d", "--json"];
  const design = JSON.parse(space.pipewright(["build", "smooth.yaml", ...flags]).stdout);
  const edit = (changes) => writeFileSync(join(space.cwd, "d/design.json"), JSON.stringify({ ...design, ...changes }));
  return { ...space, design, edit };
}

test("--synth simulates, synthesises and routes, and writes nothing", () => {
  const { cwd, pipewright, design } = builtForIce40();
  const before = readdirSync(cwd, { recursive: true });
  const { status, stdout, stderr } = pipewright(["verify", "d", "--synth", "--json"]);
  const { simulated, synthesis } = JSON.parse(stdout);
  expect([status, stderr, simulated]).toEqual([0, "", true]);
  expect(synthesis.tops).toMatchObject([
    { top: "smooth", engine: "native", estimate: design.estimate, routing: { status: "routed", meetsClock: true } },
  ]);
  expect(readdirSync(cwd, { recursive: true })).toEqual(before);
});

test("over the budget is a failure, and a missed clock a warning, also where design.json has no target", () => {
  const { pipewright, design, edit } = builtForIce40();
  edit({ target: undefined, budget: { ...design.budget, lut: 2 }, clockHertz: 9e8 });
  const { status, stdout, stderr } = pipewright(["verify", "d", "--synth"]);
  expect(status).toBe(1);
  expect(stdout).toMatch(/FAIL smooth: over budget.*estimated +synthesised.*misses the requested 900 MHz.*vendor's/s);
  expect(stderr).toMatch(/error: smooth takes \d+ LUT after synthesis, and the budget is 2.*warning: smooth reaches/s);
});

test("with nothing installed, --synth still synthesises, and says what it skipped", () => {
  const { pipewright } = builtForIce40();
  const { status, stdout, stderr } = pipewright(["verify", "d", "--synth", "--json"], "", { PATH: "/nowhere" });
  expect([status, stderr]).toEqual([0, expect.stringMatching(/simulation skipped.*apt-get install iverilog/s)]);
  const { simulated, synthesis } = JSON.parse(stdout);
  const [{ engine, resources, routing }] = synthesis.tops;
  expect([simulated, engine, resources.lut > 0, routing.status]).toEqual([false, "webassembly", true, "skipped"]);
  expect(pipewright(["verify", "d"], "", { PATH: "/nowhere" }).status).toBe(2);
});
