import { cdoApp as app } from "../../../src/apps/cdo/app.js";
import { parseSpecDocument } from "../../../src/spec/document.js";
import { context } from "../../support/specs.js";

export const NO_DATA = { columns: [], rows: [[]] };

export const asset = (more = {}) => ({ notional: 1e6, recovery: 0.4, curve: "risky", loadings: [0.5], ...more });

/** `files` are the tables that the spec may name. */
export function specOf(keys, files = {}) {
  const usual = {
    ...{ name: "trial", kind: "cdo", device: "xc7a200t", clock: "150 MHz", cores: 2, paths: 2000, times: [1, 2] },
    ...{ curves: { risky: [0.2, 0.5] }, assets: [asset(), asset({ notional: 2.5e6 })], tranches: [[0, 0.3]] },
  };
  const document = parseSpecDocument("spec.yaml", JSON.stringify({ ...usual, ...keys }, null, 1));
  return app.read(document, { ...context, readRelative: (file) => ({ file, text: files[file] }) });
}

export const priced = (keys, files = {}) =>
  app.runModel(specOf(keys, files), NO_DATA, context).rows.map((row) => {
    const [tranche, step, loss, error, defaultLeg, premiumLeg] = row.map((cell) => cell.toNumber());
    return { tranche, step, loss, error, defaultLeg, premiumLeg };
  });
