import { readKernelSpec } from "../../src/apps/kernel/schema.js";
import { readPipelineSpec } from "../../src/apps/pipeline/schema.js";
import { PipewrightError } from "../../src/spec/diagnostic.js";
import { parseSpecDocument } from "../../src/spec/document.js";
import { renderDiagnostics } from "../../src/spec/render.js";
import { diskContext } from "../../src/tools/disk.js";

/** Reads the package's devices and shells, as the command line does. */
export const context = diskContext("spec.yaml");

/** YAML text as it is, or an object with a name, a device and a clock filled in. */
function documentOf(kind, spec, overrides) {
  const defaults = { name: "trial", kind, device: "xc7a200t", clock: "150 MHz" };
  const text = typeof spec === "string" ? spec : JSON.stringify({ ...defaults, ...spec }, null, 1);
  return parseSpecDocument("spec.yaml", text, overrides);
}

export const kernelSpec = (spec, ...overrides) => readKernelSpec(documentOf("kernel", spec, overrides), context);

export const pipelineSpec = (spec, ...overrides) => readPipelineSpec(documentOf("pipeline", spec, overrides), context);

/** The `PipewrightError` that `work` throws. */
export function failureOf(work) {
  try {
    work();
  } catch (error) {
    if (error instanceof PipewrightError) return error;
    throw error;
  }
  throw new Error("expected a failure, but the work succeeded");
}

/** What the terminal shows for the failure of `work`. */
export const renderedFailureOf = (work) => renderDiagnostics(failureOf(work).diagnostics);
