// The three cases of Tse et al. (2012), searched from an empty cache, and checked against their exact values.
import { pipewright, scratchFolder, table, timedBuild } from "./harness.js";

/** Quoted from the paper's Table 1: mantissa, density, cores in double and in reduced precision, and the gain. */
const PAPER = {
  "discrete-barrier": [26, 5.8, 7, 35, 3.9],
  "three-asset": [20, 23, 5, 18, 3.6],
  "genz-discontinuous": [11, 96, 6, 36, 6.0],
};

/** At each spec's stated values: by a separate recursion, by Black's formula, and in closed form. */
const EXACT = {
  "discrete-barrier": 5.6711051,
  "three-asset": 5.8745052,
  "genz-discontinuous": [
    [-0.5, 0.43],
    [-1, 0.61],
    [-0.75, 1],
    [-1.25, 1],
  ].reduce((product, [c, end]) => (product * Math.expm1(c * end)) / c, 1),
};

function rowOf(label, { quadrature: { arithmetic, mantissa, exponent, density, lanes, double, gain } }, rest) {
  const bits = arithmetic === "fixed" ? `fixed, ${mantissa}` : `${mantissa}, exponent ${exponent}`;
  return [label, bits, density, `${double.lanes} to ${lanes}`, gain.toFixed(1), ...rest];
}

export function quadratureBench() {
  const rows = Object.entries(PAPER).flatMap(([name, [mantissa, density, before, after, gain]]) => {
    process.env.PIPEWRIGHT_CACHE = scratchFolder();
    const file = `specs/${name}.yaml`;
    const [best, float] = [timedBuild(file), timedBuild(file, "--set", "arithmetic=float")];
    const error = Number(pipewright("run", file).stdout.split("\n")[1]) - EXACT[name];
    const search = `${best.seconds.toFixed(0)} s, ${best.megabytes.toFixed(0)} MB`;
    return [
      [`${name}, quoted`, `${mantissa}, exponent 8`, density, `${before} to ${after}`, gain.toFixed(1), "", ""],
      ...(best.design.quadrature.arithmetic === "fixed" ? [rowOf("ours, floats only", float.design, ["", ""])] : []),
      rowOf("ours", best.design, [Math.abs(error).toExponential(1), search]),
    ];
  });
  return table(
    ["Case", "Mantissa", "Density", "Cores, double to best", "Gain", "Error at the stated values", "Search"],
    rows,
  );
}
