import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Design } from "../../apps/app.js";
import { appFor } from "../../apps/kinds.js";
import type { PointSynthesis } from "../../apps/sweep/format.js";
import { largestResources, resourcesOf } from "../../apps/sweep/merit.js";
import type { DesignFile } from "../../emit/design-file.js";
import { withMargin } from "../../estimators/margin.js";
import { exceeded } from "../../estimators/resources.js";
import { PipewrightError } from "../../spec/diagnostic.js";
import { parseSpecDocument } from "../../spec/document.js";
import { resultCache } from "../build-cache.js";
import { diskContext } from "../disk.js";
import { writeDesign } from "../output-folder.js";
import { hasResult, readJob, writeAtomically } from "./executor.js";
import { lost, type Outcome, type PointResult, recording } from "./point-result.js";

const cache = resultCache();

/** Writes a point's result file, unless it is there. A refusal is a result too. */
export async function runPoint(jobFile: string, index: number): Promise<void> {
  const job = readJob(jobFile);
  const point = job.points[index];
  if (!point) throw new Error(`${jobFile} has no point ${index}`);
  if (hasResult(job, index)) return;
  const { context, reads } = recording(diskContext(job.spec));
  let outcome: Outcome;
  try {
    const document = parseSpecDocument(job.spec, job.specText, [...job.overrides, ...point.overrides]);
    const app = await appFor(document);
    const spec = app.read(document, context);
    const design = app.build(spec, { ...context, cache });
    const [described, { device }] = [design.description as DesignFile, spec.target];
    const built = {
      design: described,
      capacity: device.resources,
      // Stated costs get no margin.
      reserved: described.top === null ? resourcesOf(described) : withMargin(resourcesOf(described), device),
      size: (spec as { size?: { value?: number } }).size?.value,
      warnings: [...spec.warnings, ...design.warnings].map(({ message }) => message),
    };
    outcome = { status: "built", built, synthesis: point.synthesise ? await synthesisOf(design) : undefined };
  } catch (error) {
    outcome =
      error instanceof PipewrightError
        ? { status: error.kind, diagnostics: error.diagnostics }
        : lost(`internal fault: ${error instanceof Error ? error.message : String(error)}`);
  }
  const result: PointResult = { reads: reads(), outcome };
  writeAtomically(point.resultFile, JSON.stringify(result));
}

async function synthesisOf(design: Design): Promise<PointSynthesis> {
  const { confirmDesign } = await import("../confirm.js");
  const described = design.description as DesignFile;
  // The point's figures are those of the best plan, so the plans for other sizes are left out.
  const best = { ...described, plan: described.plan && { ...described.plan, otherConfigurations: [] } };
  const folder = mkdtempSync(join(tmpdir(), "pipewright-sweep-"));
  const clear = () => rmSync(folder, { recursive: true, force: true });
  process.on("exit", clear);
  try {
    writeDesign(folder, design);
    const { tops, budget } = await confirmDesign(folder, best);
    const failed = tops.find((top) => top.status === "failed");
    const done = tops.filter((top) => top.status === "synthesised");
    if (failed || done.length === 0) return { status: "failed", reason: failed?.reason ?? "the design has no Verilog" };
    const resources = largestResources(done.map((top) => top.resources));
    return { status: "synthesised", tool: done[0].tool, resources, overBudget: exceeded(resources, budget) };
  } finally {
    process.off("exit", clear);
    clear();
  }
}
