import { isDeepStrictEqual } from "node:util";
import type { Target } from "../../estimators/device.js";
import type { Kernel } from "../../kernel/kernel.js";
import type { Datapath } from "../../precision/datapath.js";

const MOST_KEPT = 24;

/** The last used first. */
let recent: { readonly inputs: unknown; readonly datapath: Datapath }[] = [];

/** A sweep's points often share a function and its target. `compile` must depend on nothing but the other arguments. */
export function reusingDatapath(kernel: Kernel, target: Target, compare: boolean, compile: () => Datapath): Datapath {
  // Only a refusal names the clock's place, and none is kept.
  const inputs = [compare, { ...target, clockSpan: undefined }, kernel];
  const entry = recent.find((each) => isDeepStrictEqual(each.inputs, inputs)) ?? { inputs, datapath: compile() };
  recent = [entry, ...recent.filter((each) => each !== entry)].slice(0, MOST_KEPT);
  return entry.datapath;
}
