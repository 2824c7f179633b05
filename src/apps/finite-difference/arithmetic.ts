import type { Target } from "../../estimators/device.js";
import type { FloatChoice, Kernel, KernelInput, PinnedFormat } from "../../kernel/kernel.js";
import { MANTISSA_BITS } from "../../numbers/float-widths.js";
import { type Format, formatHolding } from "../../numbers/format.js";
import { Rational } from "../../numbers/rational.js";
import { type FloatFormat, floatWidth, largestFinite, leastNormal } from "../../operators/float/format.js";
import { compileKernel } from "../../precision/compile.js";
import type { Datapath } from "../../precision/datapath.js";
import { floatBounds } from "../../precision/float/kernel.js";
import { infeasible } from "../../spec/diagnostic.js";
import type { Cut, Operand, SchemeKernels } from "./kernels.js";
import type { SchemeProof } from "./proof.js";
import { SAFETY } from "./stability.js";

/** A scheme's circuits in one arithmetic. */
export interface SchemeCircuits {
  /** Of the column. */
  readonly format: Format;
  readonly float?: FloatFormat;
  /** In the order of the kernels' rules. */
  readonly rules: readonly Datapath[];
  readonly stepUnit?: Datapath;
  /** Bounds what the first column, and each step, adds to any point's error. */
  readonly stepError: number;
}

/** Of a step's error: the most for rounding its result, and the part for the step unit. */
const [ROUNDING_SHARE, STEP_UNIT_SHARE] = [0.4, 0.125];
const MOST_STEP_INTERVAL = 16;
const [LEAST_EXPONENT, AMPLE_EXPONENT] = [4, 11];

function compileAll(rules: readonly Kernel[], stepUnit: Kernel | undefined, target: Target) {
  const compile = (kernel: Kernel, goal: "lanes" | "area", interval = 1) =>
    compileKernel(kernel, { ...target, interval }, { goal, compare: false, allowOverBudget: true });
  const datapaths = rules.map((kernel, at) => compile(kernel, at === 0 ? "lanes" : "area"));
  const interval = Math.max(1, Math.min(MOST_STEP_INTERVAL, datapaths[0].pipeline.latency));
  return { rules: datapaths, stepUnit: stepUnit && compile(stepUnit, "area", interval) };
}

/** A rule takes the step unit's words as exact, so their errors are added here, each times the rule's slope. */
function stepErrorOf(
  kernels: SchemeKernels,
  initial: number,
  rules: readonly number[],
  step: readonly number[],
): number {
  const inherited = kernels.stepValues.map((value, at) => {
    if (step[at] === 0) return 0;
    return step[at] <= value.room ? step[at] * kernels.sensitivityTo(value) : Infinity;
  });
  return SAFETY * Math.max(initial, Math.max(...rules) + inherited.reduce((a, b) => a + b, 0));
}

const boundsOf = (datapath?: Datapath) => datapath?.outputs.map(({ errorBound }) => errorBound) ?? [];

/** The least words in which a step is wrong by at most `allowed`. */
export function inFixedPoint(
  kernels: SchemeKernels,
  { column }: SchemeProof,
  allowed: number,
  target: Target,
): SchemeCircuits {
  const fractionFor = (error: number) => Math.ceil(-Math.log2(error));
  const fraction = fractionFor(2 * ROUNDING_SHARE * allowed);
  const [low, high] = [column.lo, column.hi].map(Rational.fromNumber);
  const format = formatHolding({ min: low.floor(fraction), max: high.ceil(fraction) }, fraction);

  const inexact = kernels.stepValues.filter((value) => value.fraction === undefined);
  const stepOutputs = kernels.stepValues.map((value) => {
    // A word on the exact value's grid that is within half a step of it is that value.
    if (value.fraction !== undefined) return { value, fraction: value.fraction, error: 2 ** -(value.fraction + 1) };
    const error = Math.min(value.room, (STEP_UNIT_SHARE * allowed) / inexact.length / kernels.sensitivityTo(value));
    return { value, fraction: fractionFor(error), error };
  });
  const pinned = (entries: readonly (readonly [string, number])[]) => ({
    formats: new Map<string, PinnedFormat>(entries.map(([name, bits]) => [name, { fraction: bits }])),
  });
  const arrival = (operand: Operand): Partial<KernelInput> => {
    if (operand.feed.from === "column") return { fraction };
    const stepOutput = stepOutputs.find(({ value }) => value === operand);
    return stepOutput ? { fraction: stepOutput.fraction } : {};
  };
  const error = Rational.fromNumber((allowed * (inexact.length > 0 ? 1 - STEP_UNIT_SHARE : 1)) / SAFETY ** 2);
  const rules = kernels.rules.map((cut) =>
    kernels.kernel(cut, [{ name: "next", error }], arrival, pinned([["next", fraction]])),
  );
  const stepUnit =
    stepOutputs.length === 0
      ? undefined
      : kernels.kernel(
          kernels.stepUnit,
          stepOutputs.map(({ value, error: limit }) => ({ name: value.name, error: Rational.fromNumber(limit) })),
          arrival,
          pinned(stepOutputs.map((each) => [each.value.name, each.fraction])),
        );
  const compiled = compileAll(rules, stepUnit, target);
  const stepBounds = boundsOf(compiled.stepUnit).map((bound, at) =>
    kernels.stepValues[at].fraction === undefined ? bound : 0,
  );
  const stepError = stepErrorOf(kernels, 2 ** -(fraction + 1), compiled.rules.flatMap(boundsOf), stepBounds);
  return { format, ...compiled, stepError };
}

function floatKernels(kernels: SchemeKernels, format: FloatFormat) {
  const parts = { float: { ...format, hasFloatPorts: true as const } };
  const arrival = ({ feed }: Operand): Partial<KernelInput> =>
    feed.from === "column" || feed.from === "step" ? { isFloat: true, fraction: undefined } : {};
  const of = (cut: Cut, names: readonly string[]) =>
    kernels.kernel(
      cut,
      names.map((name) => ({ name })),
      arrival,
      parts,
    );
  const stepNames = kernels.stepValues.map(({ name }) => name);
  return {
    rules: kernels.rules.map((cut) => of(cut, ["next"])),
    stepUnit: stepNames.length > 0 ? of(kernels.stepUnit, stepNames) : undefined,
  };
}

function initialFloatError({ column }: SchemeProof, format: FloatFormat): number {
  if (column.magnitude >= largestFinite(format)) return Infinity;
  return Math.max(column.magnitude * 2 ** -format.mantissa, leastNormal(format));
}

/** The bound on a step's error in this format, without building hardware. */
export function floatStepError(kernels: SchemeKernels, proof: SchemeProof, format: FloatFormat): number {
  const { rules, stepUnit } = floatKernels(kernels, format);
  const stepBounds = stepUnit ? floatBounds(stepUnit) : [];
  return stepErrorOf(kernels, initialFloatError(proof, format), rules.flatMap(floatBounds), stepBounds);
}

function firstThat(least: number, most: number, holds: (count: number) => boolean): number | undefined {
  for (let count = least; count <= most; count++) if (holds(count)) return count;
  return undefined;
}

/** The stated widths, or the least in which a step is wrong by at most `allowed`. */
export function chooseFloat(
  kernels: SchemeKernels,
  proof: SchemeProof,
  allowed: number,
  stated: FloatChoice,
): FloatFormat {
  const errors = new Map<string, number>();
  const errorIn = (mantissa: number, exponent: number) => {
    const key = `${mantissa} ${exponent}`;
    return errors.get(key) ?? errors.set(key, floatStepError(kernels, proof, { mantissa, exponent })).get(key) ?? 0;
  };
  const ample = stated.exponent ?? AMPLE_EXPONENT;
  const leastMantissa = (exponent: number) => {
    // Each bit fewer doubles the error, or a little more.
    const spare = Math.floor(Math.log2(allowed / errorIn(MANTISSA_BITS.most, exponent)) + 0.01);
    const least = Math.max(MANTISSA_BITS.least, MANTISSA_BITS.most - spare);
    return firstThat(least, MANTISSA_BITS.most, (bits) => errorIn(bits, exponent) <= allowed);
  };
  const mantissa = stated.mantissa ?? leastMantissa(ample);
  const error = errorIn(mantissa ?? MANTISSA_BITS.most, ample);
  if (mantissa === undefined || !(error <= allowed)) {
    const enough = leastMantissa(AMPLE_EXPONENT);
    const remedy = enough
      ? `\`arithmetic: float\` with \`mantissa: ${enough}\` and a free exponent would do`
      : "no mantissa would do: use fixed point";
    const reached = Number.isFinite(error)
      ? `the column's error can be bounded only by ${(error * proof.amplification).toPrecision(3)}`
      : "a value may overflow";
    throw infeasible(
      `in this format ${reached}, and it must stay within ${(allowed * proof.amplification).toPrecision(3)}`,
      {
        span: stated.span,
        help: `${remedy}; with a stated mantissa and no \`error\`, the bound is only reported`,
      },
    );
  }
  // With fewer bits, underflow alone would be more than the error.
  const aboveUnderflow = 1 + Math.ceil(Math.log2(2 + Math.max(0, -Math.log2(1.05 * error))));
  const isEnough = (bits: number) => errorIn(mantissa, bits) <= Math.min(allowed, 1.05 * error);
  return {
    mantissa,
    exponent: stated.exponent ?? firstThat(Math.max(LEAST_EXPONENT, aboveUnderflow), ample, isEnough) ?? ample,
  };
}

export function inFloat(
  kernels: SchemeKernels,
  proof: SchemeProof,
  float: FloatFormat,
  target: Target,
): SchemeCircuits {
  const { rules, stepUnit } = floatKernels(kernels, float);
  const compiled = compileAll(rules, stepUnit, target);
  const initial = initialFloatError(proof, float);
  const stepError = stepErrorOf(kernels, initial, compiled.rules.flatMap(boundsOf), boundsOf(compiled.stepUnit));
  return { format: { width: floatWidth(float), signed: false, fraction: 0 }, float, ...compiled, stepError };
}
