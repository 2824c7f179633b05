import type { Device } from "./device.js";
import { familyOf } from "./families.js";
import { mapResources, type ResourceKind, type Resources } from "./resources.js";

/* Synthesis may take more LUTs and flip-flops than the estimate, so a design fits a budget only with room for that. */

function marginPercent(kind: ResourceKind, device: Device): number {
  return kind === "lut" || kind === "ff" ? familyOf(device).marginPercent[kind] : 0;
}

/** The least budget that an estimate fits. */
export const withMargin = (estimate: Resources, device: Device): Resources =>
  mapResources((kind) => Math.ceil((estimate[kind] * (100 + marginPercent(kind, device))) / 100));

/** The largest estimate that fits a budget. */
export const lessMargin = (budget: Resources, device: Device): Resources =>
  mapResources((kind) => Math.floor((Math.floor(budget[kind]) * 100) / (100 + marginPercent(kind, device))));
