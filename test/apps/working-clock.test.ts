import { expect, it } from "vitest";
import { loadSpec } from "../../src/tools/spec-file.js";
import { failureOf } from "../support/specs.js";

it("a refused clock names one at which every function of a pipeline builds", async () => {
  const builderAt = async (megahertz) => {
    const { app, spec, context } = await loadSpec("specs/two-phase-stencil.yaml", [`clock=${megahertz} MHz`]);
    return () => app.build(spec, context);
  };
  const [{ message, help }] = failureOf(await builderAt(2000)).diagnostics;
  expect(message).toContain("the slowest operation");
  const megahertz = Number(/to (\d+) MHz/.exec(help)[1]);
  expect((await builderAt(megahertz))().description.clockHertz).toBe(megahertz * 1e6);
});
