// A design of one core after Yosys beside Kaganov (2008), the model's speed, and the generators' tails.
import { built, pipewright, synthesised, table, timedBuild } from "./harness.js";

const SPEC = "specs/index-cdo.yaml";
/** Quoted: one one-factor core on a Virtex-5, as LUT / FF / DSP / RAM blocks. */
const THESIS = {
  integer: "5224 / 4906 / 7 / 15",
  single: "7052 / 6530 / 29 / 15",
  "single-double": "7599 / 6721 / 30 / 15",
  double: "13325 / 9910 / 40 / 31",
};
/** The normal distribution function at -4. */
const RARE = 3.16712e-5;

const areaText = ({ lut, ff, dsp, bram }) => [lut, ff, dsp, bram].join(" / ");
const rowsOf = ({ stdout }) =>
  stdout
    .trim()
    .split("\n")
    .slice(1)
    .map((line) => line.split(",").map(Number));

function areaRow(money) {
  const { folder, design } = built(SPEC, "cores=1", `money=${money}`);
  const { resources } = synthesised(folder);
  return [money, areaText(resources), areaText(design.estimate), areaText(design.cdo.coreEstimate), THESIS[money]];
}

/** 100 independent names that each default 4 sigma out, so that the pool's expected loss is known. */
function tailRow(generator) {
  const assets = new Array(100).fill({ notional: 1, recovery: 0, curve: "rare", loadings: [0] });
  const pool = { times: [1], curves: { rare: [RARE] }, assets, tranches: [[0, 1]] };
  const { file } = timedBuild({ kind: "cdo", generator, cores: 4, paths: 1000, ...pool });
  const [[, , loss, error]] = rowsOf(pipewright("run", file, "--set", "paths=2000000"));
  return [generator, `${(loss / RARE).toFixed(1)}% ± ${(error / RARE).toFixed(1)}%`];
}

export const cdoBench = () => [
  `125 names, 35 steps and 100,000 paths on the model: ${pipewright("run", SPEC).seconds.toFixed(1)} s`,
  "",
  ...table(
    ["Money", "One-core design, synthesised", "Estimated", "Each core, estimated", "Kaganov's (2008) core, quoted"],
    Object.keys(THESIS).map(areaRow),
  ),
  "",
  ...table(["Generator", "Loss found, of the exact (sampled)"], ["compact-box-muller", "wallace"].map(tailRow)),
];
