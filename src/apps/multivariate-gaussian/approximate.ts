import type { DescribedCovariance } from "../../emit/formats/covariance.js";
import { BLOCK_WIDTH, bestFit, type Fit, fitOf } from "../../precision/covariance/choice.js";
import { Approximations, METHODS } from "../../precision/covariance/methods.js";
import { type Mixing, multipliersOf } from "../../precision/covariance/mixing.js";
import { columns } from "../../spec/columns.js";
import { infeasible } from "../../spec/diagnostic.js";
import { counted } from "../../spec/suggest.js";
import type { CovarianceSpec } from "./schema.js";

/** Without a stated count, the mixing may take the budget's DSP blocks but for these, which the generator needs. */
const [GENERATOR_DSPS, LEAST_UNSTATED] = [16, 4];
/** With no goal at all, and no room for the exact method: more factors than these gain little. */
const USUAL_MULTIPLIERS = 64;
/** The comparison goes up to twice the chosen count, at least this far, and at most as far as this work pays for. */
const [CURVE_REACH, CURVE_WORK] = [32, 7e7];

export interface Approximated {
  readonly mixing: Mixing;
  readonly mse: number;
  /** The same method and multipliers, with other coefficients. */
  atWidth(width: number): Approximated;
  /** The key `covariance` of design.json, and its lines for the terminal. It compares the methods, which takes time. */
  describe(): { readonly description: DescribedCovariance; readonly summary: readonly string[] };
}

export function approximate(spec: CovarianceSpec): Approximated {
  const { method, error, width, goalSpan: span } = spec;
  const approximations = new Approximations(spec.covariance, spec.root);
  const room = Math.max(LEAST_UNSTATED, spec.target.budget.dsp - GENERATOR_DSPS);
  const isModest = error === undefined && (approximations.rank > room || method !== "auto");
  const mostMultipliers =
    spec.multipliers ?? (method === "cholesky" ? Infinity : isModest ? Math.min(room, USUAL_MULTIPLIERS) : room);
  const fit = bestFit(approximations, {
    methods: method === "auto" ? METHODS : [method],
    mostMultipliers,
    mse: error,
    width,
  });
  if (!fit) {
    const [least] = approximations.rangeOf(method === "auto" ? "factor" : method);
    throw infeasible(`\`${method}\` needs ${counted(least, "multiplier")}, and has ${mostMultipliers}`, {
      span,
      help: "raise `multipliers`, or use `method: factor`",
    });
  }
  if (error !== undefined && fit.mse > error) {
    const used = `${counted(multipliersOf(fit.mixing), "multiplier")} and ${fit.mixing.width} bits`;
    throw infeasible(`the least mean square error is ${fit.mse.toExponential(2)}, with ${used}`, {
      span,
      help: `raise \`error\` to ${(1.01 * fit.mse).toExponential(2)}, or allow more multipliers or DSP blocks`,
    });
  }
  return approximated(approximations, fit);
}

function approximated(approximations: Approximations, fit: Fit): Approximated {
  const { mixing, mse } = fit;
  return {
    mixing,
    mse,
    atWidth: (width) =>
      approximated(approximations, fitOf(approximations, mixing.method, multipliersOf(mixing), width)),
    describe() {
      const description = describeFit(approximations, fit);
      return { description, summary: summarise(description) };
    },
  };
}

function describeFit(approximations: Approximations, { mixing, ...fidelity }: Fit): DescribedCovariance {
  const { size, rank } = approximations;
  const multipliers = multipliersOf(mixing);
  const reach = Math.min(2 * rank, Math.max(CURVE_REACH, 2 * multipliers), Math.max(8, CURVE_WORK / size ** 2));
  const counts = Array.from({ length: Math.floor(Math.log2(reach)) + 1 }, (_, power) => 2 ** power);
  const curve = METHODS.flatMap((method) => {
    const [least, most] = approximations.rangeOf(method);
    const usable = [...counts, ...(method === "cholesky" || most <= reach ? [most] : [])].filter(
      (count) => count >= least && count <= most,
    );
    return [...new Set(usable)].map((count) => {
      const { mse, varianceKept } = fitOf(approximations, method, count, BLOCK_WIDTH);
      return { method, multipliers: count, mse, varianceKept };
    });
  });
  return { method: mixing.method, size, rank, multipliers, width: mixing.width, ...fidelity, curve };
}

const percent = (share: number) => `${Number((100 * share).toFixed(1))}%`;

function summarise({
  method,
  size,
  rank,
  multipliers,
  width,
  mse,
  varianceKept,
  elementVarianceKept,
  curve,
}: DescribedCovariance): string[] {
  const counts = [...new Set(curve.map((point) => point.multipliers))].sort((a, b) => a - b);
  const cell = (name: string, count: number) =>
    curve.find((each) => each.method === name && each.multipliers === count)?.mse.toExponential(1) ?? "";
  return [
    `${counted(size, "element")} of rank ${rank}, by \`${method}\` with ${counted(multipliers, "multiplier")} and ${width}-bit coefficients`,
    `  mean square error ${mse.toExponential(3)}, computed from those coefficients`,
    `  it keeps ${percent(varianceKept)} of the variance; of each element's, ${elementVarianceKept.map(percent).join(" to ")}`,
    `Mean square error against multipliers, at ${BLOCK_WIDTH} bits:`,
    ...columns(
      [
        ["", ...counts.map(String)],
        ...METHODS.map((name) => [`  ${name}`, ...counts.map((count) => cell(name, count))]),
      ],
      1,
    ),
  ];
}
