import { gridSchema, readGrid, sizeFault } from "../../kernel/grid-schema.js";
import type { Kernel } from "../../kernel/kernel.js";
import { parametersSchema, readParameters, warnOfUnusedParameters } from "../../kernel/parameters.js";
import { kernelSchema, readKernel } from "../../kernel/schema.js";
import type { SpecDocument } from "../../spec/document.js";
import { mapping, openDocument, scalar } from "../../spec/shape.js";
import type { Context, Spec } from "../app.js";
import { commonSchema, readCommon } from "../common.js";

export interface KernelSpec extends Spec {
  readonly kind: "kernel";
  readonly kernel: Kernel;
}

export const kernelSpecSchema = mapping({
  ...commonSchema.shape,
  ...kernelSchema.shape,
  ...gridSchema.shape,
  parameters: parametersSchema,
  interval: scalar("interval: 4").optional(),
});

const LONGEST_INTERVAL = 1024;

export function readKernelSpec(document: SpecDocument, context: Context): KernelSpec {
  const root = openDocument(document, kernelSpecSchema);
  const { name, constants, target } = readCommon(root, context);
  const parameters = readParameters(root.get("parameters"), constants);
  const length = constants.integer(root.get("length"), 1);
  const grid = readGrid(root, constants, length);
  const fault = grid && length && !root.problems.errors.length && sizeFault(grid.grid, length);
  if (fault) root.get("length").error(`\`length\` is ${length}, but ${fault.cause}`, fault.help);
  const kernel = readKernel(name, root, constants, parameters, grid);
  if (kernel) warnOfUnusedParameters(parameters, [kernel], root.problems);
  const interval = constants.integer(root.get("interval"), 1, LONGEST_INTERVAL);
  constants.warnOfUnused();
  const { warnings } = root.problems;
  return root.problems.settle<KernelSpec>(
    target && kernel && { kind: "kernel", name, target: { ...target, interval }, kernel, warnings },
  );
}
