import { readFiniteDifferenceSpec } from "../../../src/apps/finite-difference/schema.js";
import { parseSpecDocument } from "../../../src/spec/document.js";
import { context } from "../../support/specs.js";

/** A small spec, with `keys` in place of its own. */
export function specWith(keys) {
  const spec = {
    kind: "finite-difference",
    device: "xc7a200t",
    clock: "100 MHz",
    grid: { points: 6, steps: 3 },
    initial: "j^2",
    update: "(u[-1] + u[1]) / 2",
    outputs: { y: { at: 2, error: 1e-3 } },
    ...keys,
  };
  return readFiniteDifferenceSpec(parseSpecDocument("spec.yaml", JSON.stringify(spec, null, 1)), context);
}
