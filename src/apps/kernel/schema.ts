import type { Kernel } from "../../kernel/kernel.js";
import { kernelSchema, readKernel } from "../../kernel/schema.js";
import type { SpecDocument } from "../../spec/document.js";
import { mapping, openDocument } from "../../spec/shape.js";
import type { Context, Spec } from "../app.js";
import { commonSchema, readCommon } from "../common.js";

export interface KernelSpec extends Spec {
  readonly kind: "kernel";
  readonly kernel: Kernel;
}

const kernelSpecSchema = mapping({ ...commonSchema.shape, ...kernelSchema.shape });

export function readKernelSpec(document: SpecDocument, context: Context): KernelSpec {
  const root = openDocument(document, kernelSpecSchema);
  const { name, constants, target } = readCommon(root, context);
  const kernel = readKernel(name, root, constants);
  constants.warnOfUnused();
  const { warnings } = root.problems;
  return root.problems.settle<KernelSpec>(target && kernel && { kind: "kernel", name, target, kernel, warnings });
}
