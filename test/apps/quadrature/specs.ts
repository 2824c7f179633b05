import { readFileSync } from "node:fs";
import { readQuadratureSpec } from "../../../src/apps/quadrature/schema.js";
import { parseSpecDocument } from "../../../src/spec/document.js";
import { context } from "../../support/specs.js";

export function shipped(name, ...overrides) {
  const text = readFileSync(`specs/${name}.yaml`, "utf8");
  return readQuadratureSpec(parseSpecDocument(`${name}.yaml`, text, overrides), context);
}

export const integrating = (integrand, keys = {}) => ({ outputs: { area: { integrand, rms: 1e-6, ...keys } } });

/** The integral of x over [0, 1], but for `keys`. Any file that it names holds `csv`. */
export function specWith(keys, csv = "") {
  const common = { kind: "quadrature", device: "xc7a200t", clock: "100 MHz" };
  const text = JSON.stringify({ ...common, variables: { x: [0, 1] }, ...integrating("x"), ...keys }, null, 1);
  const readRelative = (file) => ({ file, text: csv });
  return readQuadratureSpec(parseSpecDocument("spec.yaml", text), { ...context, readRelative });
}
