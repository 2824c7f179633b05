import type { Device } from "./device.js";
import { familyOf } from "./families.js";
import { addResources, mapResources, type ResourceKind, type Resources } from "./resources.js";

/* Synthesis may take more LUTs and flip-flops than the estimate, so a design fits a budget only with room for that. */

function marginPercent(kind: ResourceKind, device: Device): number {
  return kind === "lut" || kind === "ff" ? familyOf(device).marginPercent[kind] : 0;
}

/** An estimate with its margin, which is in proportion to it. */
export const withMargin = (estimate: Resources, device: Device): Resources =>
  mapResources((kind) => Math.ceil((estimate[kind] * (100 + marginPercent(kind, device))) / 100));

/** The largest estimate that fits a budget. */
export const lessMargin = (budget: Resources, device: Device): Resources =>
  mapResources((kind) => Math.floor((Math.floor(budget[kind]) * 100) / (100 + marginPercent(kind, device))));

/** What a whole design may miss by however small it is: one word of logic, and a register left outside a DSP block. */
export const fixedMargin = ({ dsp }: Resources): Resources => ({ lut: 12, ff: dsp > 0 ? 24 : 4, dsp: 0, bram: 0 });

/** The least budget that a kernel's top fits. */
export const leastBudget = (estimate: Resources, device: Device): Resources =>
  addResources(withMargin(estimate, device), fixedMargin(estimate));
