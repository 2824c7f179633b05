import { budgetFor } from "../../emit/sums/area.js";
import { walkOf } from "../../emit/sums/shape.js";
import { exceeded } from "../../estimators/resources.js";
import { MANTISSA_BITS } from "../../numbers/float-widths.js";
import { confirmBest, type GridPoint, leastRung, type Terrain, walkFrontier } from "../../precision/frontier.js";
import { overBudget } from "../../precision/refusals.js";
import { infeasible, type PipewrightError } from "../../spec/diagnostic.js";
import type { Precision } from "./integrand.js";
import { engineOf } from "./integrator.js";
import { SOBOL_DENSITIES } from "./schema.js";
import { DOUBLE, type Errors, type Round, type Trials } from "./trials.js";

export interface Choice {
  readonly precision: Precision;
  readonly density: number;
}

export interface SearchResult {
  readonly best: Choice;
  readonly frontier: readonly Choice[];
  /** The least density in double precision. */
  readonly double?: Choice;
}

/** The paper's, and a double's where that could overflow. */
const USUAL_EXPONENTS = [8, 11];
const LEAST_EXPONENT = 3;
const PROBE_MANTISSA = 10;

function densitiesOf({ spec: { density, integral } }: Trials): number[] {
  if (integral.rule === "sobol") {
    // Only a power of two fills every cell of an axis once.
    const powers = Array.from({ length: Math.floor(Math.log2(density.most)) + 1 }, (_, bits) => 2 ** bits);
    const within = powers.filter((count) => count >= density.least);
    return within.length > 0 ? within : [density.most];
  }
  const stride = integral.rule === "simpson" ? 2 : 1;
  return Array.from(
    { length: (density.most - density.least) / stride + 1 },
    (_, rung) => density.least + stride * rung,
  );
}

const passes = (trials: Trials, { precision, density }: Choice, round: Round) =>
  trials.errors(precision, density, round, true) !== undefined;

const rateOf = (trials: Trials, { precision, density }: Choice) => trials.cores(precision, density).problemsPerSecond;

/** The designs of one arithmetic. */
export function terrainOf(
  trials: Trials,
  precisionAt: (bits: number) => Precision,
): Terrain & { at(point: GridPoint): Choice } {
  const densities = densitiesOf(trials);
  const [leastBits, mostBits] = trials.spec.mantissa ?? [MANTISSA_BITS.least, MANTISSA_BITS.most];
  const at = ({ bits, rung }: GridPoint) => ({ precision: precisionAt(bits), density: densities[rung] });
  return {
    leastBits,
    mostBits,
    work: densities.map((density) => {
      const { loops, lastIndex } = walkOf({ rule: trials.spec.integral.rule, density, axes: trials.form.axes.length });
      return (lastIndex + 1) ** loops;
    }),
    passes: (point) => passes(trials, at(point), 0),
    rate: (point) => rateOf(trials, at(point)),
    at,
  };
}

function arithmeticsOf(trials: Trials): ((bits: number) => Precision)[] {
  const { arithmetic, exponent: stated, mantissa, density } = trials.spec;
  const fixed = (bits: number): Precision => ({ arithmetic: "fixed", mantissa: bits });
  if (arithmetic === "fixed") return [fixed];
  const floatWith =
    (exponent: number) =>
    (bits: number): Precision => ({ arithmetic: "float", mantissa: bits, exponent });
  const builds = (exponent: number) =>
    trials.cores(floatWith(exponent)(mantissa?.[0] ?? PROBE_MANTISSA), density.least).lanes > 0;
  const float = floatWith(stated ?? USUAL_EXPONENTS.find(builds) ?? USUAL_EXPONENTS[0]);
  return arithmetic === "auto" && !stated && !mantissa ? [float, fixed] : [float];
}

/** The fastest design that meets every tolerance, on the search's samples and on fresh ones. */
export function searchDesigns(trials: Trials): SearchResult {
  const exact = terrainOf(trials, () => DOUBLE);
  const ideal = leastRung(exact.work, (rung) => exact.passes({ bits: DOUBLE.mantissa, rung }));
  if (ideal === undefined) throw tooCoarse(trials);
  const arithmetics = arithmeticsOf(trials);
  const frontier: Choice[] = [];
  let best: Choice | undefined;
  for (const precisionAt of arithmetics) {
    const terrain = terrainOf(trials, precisionAt);
    const toBeat = best ? rateOf(trials, best) : 0;
    const points = walkFrontier(terrain, ideal, toBeat);
    frontier.push(...points.map(terrain.at));
    const contenders = points.filter((point) => terrain.rate(point) > toBeat);
    const point = confirmBest(terrain, contenders, (each) => passes(trials, terrain.at(each), 1));
    const found = point && withLeastExponent(trials, terrain.at(point));
    if (found && rateOf(trials, found) > toBeat) best = found;
  }
  if (!best) throw noDesign(trials, frontier, arithmetics[0], exact.at({ bits: DOUBLE.mantissa, rung: ideal }).density);
  const confirmed = leastRung(exact.work.slice(ideal), (above) =>
    ([1, 0] as const).every((round) => passes(trials, exact.at({ bits: DOUBLE.mantissa, rung: ideal + above }), round)),
  );
  return {
    best,
    frontier,
    double: confirmed === undefined ? undefined : exact.at({ bits: DOUBLE.mantissa, rung: ideal + confirmed }),
  };
}

/** The compiler refuses an exponent that could overflow, and the samples show what underflow costs. */
function withLeastExponent(trials: Trials, choice: Choice): Choice {
  const { precision } = choice;
  if (precision.arithmetic !== "float" || trials.spec.exponent || precision.exponent <= LEAST_EXPONENT) return choice;
  const narrower = { ...choice, precision: { ...precision, exponent: precision.exponent - 1 } };
  const isAsGood = rateOf(trials, narrower) > 0 && passes(trials, narrower, 0) && passes(trials, narrower, 1);
  const least = isAsGood ? withLeastExponent(trials, narrower) : choice;
  return rateOf(trials, least) >= rateOf(trials, choice) ? least : choice;
}

/** The output that is furthest over its tolerance, or nearest to it. */
export function worstOutput({ spec }: Trials, errors: Errors | undefined) {
  return spec.integral.outputs
    .map((output, at) => ({ ...output, error: errors?.rms[at] ?? Infinity }))
    .reduce((a, b) => (b.error / b.rms > a.error / a.rms ? b : a));
}

function reached(trials: Trials, choices: readonly Choice[], rounds: readonly Round[]) {
  const worstOf = ({ precision, density }: Choice) =>
    rounds
      .map((round) => worstOutput(trials, trials.errors(precision, density, round, false)))
      .reduce((a, b) => (b.error / b.rms > a.error / a.rms ? b : a));
  const { name, rms, span, error, choice } = choices
    .map((each) => ({ ...worstOf(each), choice: each }))
    .reduce((a, b) => (b.error / b.rms < a.error / a.rms ? b : a));
  const where = `${choice.precision.mantissa} bits and density ${choice.density}`;
  const outcome = Number.isFinite(error)
    ? `the best error reached is ${error.toExponential(2)}, at ${where}`
    : `at ${where} a sample has no result`;
  const help = Number.isFinite(error)
    ? `raise \`rms\` to ${(1.5 * error).toExponential(1)}`
    : "widen `recursion.range`, if there is one";
  return { message: `no design meets the \`rms\` of \`${name}\`, ${rms}: ${outcome}`, span, help };
}

function tooCoarse(trials: Trials): PipewrightError {
  const choices = densitiesOf(trials)
    .slice(-2)
    .map((density) => ({ precision: DOUBLE, density }));
  const { message, span, help } = reached(trials, choices, [0]);
  const { integral, density } = trials.spec;
  const example = density.most < SOBOL_DENSITIES.usual ? SOBOL_DENSITIES.usual : SOBOL_DENSITIES.most;
  const counting =
    integral.rule === "sobol" && density.most < example
      ? ` (under \`rule: sobol\` it counts all the points, not those of one axis: try \`density: [${density.least}, ${example}]\`)`
      : "";
  return infeasible(message, { span, help: `raise the top of \`density\`${counting}, or ${help}` });
}

function noDesign(
  trials: Trials,
  frontier: readonly Choice[],
  precisionAt: (bits: number) => Precision,
  ideal: number,
): PipewrightError {
  const { spec, form } = trials;
  const widest = {
    precision: precisionAt(spec.mantissa?.[1] ?? MANTISSA_BITS.most),
    density: Math.min(spec.density.most, 2 * ideal),
  };
  const [smallest = widest] = frontier;
  const needed = budgetFor(
    engineOf(form, trials.integrand(smallest.precision), smallest.density),
    spec.cores ?? 1,
    spec.target,
  );
  if (frontier.length > 0 && exceeded(needed, spec.target.budget).length > 0)
    return overBudget(spec.name, needed, spec.target.budget);
  const { message, span, help } = reached(trials, [widest, { ...widest, density: ideal }], [0, 1]);
  return infeasible(message, { span, help: `widen \`mantissa\` or \`density\`, or ${help}` });
}
