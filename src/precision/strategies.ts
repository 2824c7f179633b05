import type { Target } from "../estimators/device.js";
import type { Resources } from "../estimators/resources.js";
import type { Kernel } from "../kernel/kernel.js";
import { exponentOf } from "../numbers/doubles.js";
import { integerBits } from "../operators/operator.js";
import { infeasible } from "../spec/diagnostic.js";
import {
  ampleFraction,
  fixedWidthDesign,
  leastSize,
  type Manner,
  type Sized,
  uniformDesign,
  uniformStyle,
  wideEnough,
} from "./baselines.js";
import { functionOperator } from "./functions/operator.js";
import { AREA_PRICES, buildHardware, fitBudget, type Goal, type Hardware, technologyOf } from "./hardware.js";
import { isRounded, multiplicationsIn, type Style, type Toolkit } from "./implementation.js";
import type { Objective, WordLengths } from "./landscape.js";
import { lowerKernel } from "./lower.js";
import { type Optimum, optimise } from "./optimise.js";
import { type Design, Prover } from "./prover.js";
import { mostProducts } from "./rate.js";
import { tooFewBits, unreachableLimit } from "./refusals.js";

/** Makes every multiplication of a signal use DSP blocks. */
const ALL_DSPS = 1000;

const toolkitOf = (target: Target): Toolkit => ({
  technology: technologyOf(target),
  functionOperator,
  bram: target.budget.bram === 0 ? false : undefined,
});

/** In LUT equivalents: a turn at a multiplier, and the multiplexers that bring its factors. */
function productPrice({ interval = 1, multipliersInLogic }: Target): number {
  const [multiplier, multiplexers] = [multipliersInLogic ? 250 : AREA_PRICES.dsp, interval > 1 ? 15 : 0];
  return multiplier / interval + multiplexers;
}

function annealingSteps({ graph }: Prover): number {
  return Math.min(20_000, 1000 + 60 * graph.signals.filter(isRounded).length);
}

function feasibleStart(prover: Prover, guess: number, designAt: (size: number) => Design | undefined): Sized {
  const start = wideEnough(prover, guess, designAt);
  if (!start?.meets) throw unreachableLimit(prover, start?.design);
  return start;
}

/** `wordlength: optimise`. */
export function optimisedHardware(kernel: Kernel, target: Target, goal: Goal): Hardware & { landscape: WordLengths } {
  const prover = new Prover(lowerKernel(kernel, "fused"));
  const style: Style = { ...toolkitOf(target), operators: "truncated" };
  const manner = { nearest: kernel.rounding !== "truncate", dsps: 0 };
  const start = feasibleStart(prover, ampleFraction(prover), (fraction) =>
    uniformDesign(prover, fraction, style, manner),
  );
  const objective = (mostDsps: number, prices: Resources): Objective => ({
    prices,
    mostDsps,
    choosesRounding: kernel.rounding === "auto",
  });
  const steps = annealingSteps(prover);
  // Blocks are handed out once the widths are near their best, when it is clear which products gain most.
  const inLogic = optimise(prover, prover.sharpen(start.design), objective(0, AREA_PRICES), {
    afresh: true,
    annealingSteps: 0,
  });
  const search = (mostDsps: number, prices: Resources, annealingSteps: number): Optimum =>
    optimise(prover, inLogic.design, objective(mostDsps, prices), { afresh: false, annealingSteps });
  const built = ({ design, landscape }: Optimum) => ({ ...buildHardware(prover, design, target), landscape });

  const { budget } = target;
  const multiplications = prover.graph.signals.reduce((sum, signal) => sum + multiplicationsIn(signal), 0);
  const scarcity = Math.min(4, (budget.lut + 1) / (budget.ff + 1));
  const sparingLogic = { ...AREA_PRICES, ff: scarcity / 2, dsp: 1 };
  const withDsps = (allowance: number) => built(search(allowance, sparingLogic, Math.floor(steps / 4)));
  const preferred = built(search(mostProducts(target), { ...AREA_PRICES, dsp: productPrice(target) }, steps));
  return fitBudget(
    preferred,
    withDsps,
    Math.min(mostProducts(target), 2 * multiplications + preferred.estimate.dsp * (target.interval ?? 1)),
    budget,
    goal,
  );
}

/** `wordlength: uniform`. Products are plain, so either all of them go to DSP blocks or none does. */
export function uniformHardware(kernel: Kernel, target: Target, goal: Goal): Hardware & { fraction: number } {
  const prover = new Prover(lowerKernel(kernel, "as-written"));
  const toolkit = toolkitOf(target);
  const designWith = (dsps: number) => (fraction: number) =>
    uniformDesign(prover, fraction, uniformStyle(toolkit, fraction), {
      nearest: kernel.rounding !== "truncate",
      dsps,
    });
  const coarsest = -Math.max(0, ...prover.ranges.map(integerBits));
  const { size } = leastSize(
    prover,
    feasibleStart(prover, ampleFraction(prover), designWith(0)),
    coarsest,
    designWith(0),
  );
  const withDsps = (allowance: number) => {
    const { design, size: fraction } = feasibleStart(prover, size, designWith(allowance * ALL_DSPS));
    return { ...buildHardware(prover, design, target), fraction };
  };
  const most = Math.min(1, mostProducts(target));
  return fitBudget(withDsps(most), withDsps, most, target.budget, goal);
}

/** The uniform design's operators and rounding, with the best width for each signal. */
export function widthsOnlyHardware({ prover, design }: Hardware, target: Target): Hardware {
  const style: Style = {
    ...design.style,
    coefficientFraction: (_, { range }, { innerFraction }) =>
      innerFraction + Math.max(-64, exponentOf(range.magnitude)),
  };
  const [{ nearest, dsps }] = design.choices;
  const manner = { nearest, dsps };
  const start = feasibleStart(prover, ampleFraction(prover), (fraction) =>
    uniformDesign(prover, fraction, style, manner),
  );
  const objective = { prices: AREA_PRICES, mostDsps: Infinity, choosesRounding: false };
  const effort = { afresh: true, annealingSteps: Math.floor(annealingSteps(prover) / 4) };
  return buildHardware(prover, optimise(prover, prover.sharpen(start.design), objective, effort).design, target);
}

/** A numeric `wordlength`. */
export function fixedWidthHardware(kernel: Kernel, width: number, target: Target, goal: Goal): Hardware {
  const prover = new Prover(lowerKernel(kernel, "as-written"));
  const { signals } = prover.graph;
  const toolkit = toolkitOf(target);
  const before: number[] = [];
  const multiplications = signals.reduce((sum, signal) => {
    before.push(sum);
    return sum + multiplicationsIn(signal);
  }, 0);
  const designAt = (bits: number, allowance = 0): Design | undefined => {
    const manner = (id: number): Manner => ({
      nearest: kernel.rounding !== "truncate",
      dsps: Math.max(0, allowance - before[id]),
    });
    const design = fixedWidthDesign(prover, bits, toolkit, manner);
    return design && prover.refine(design);
  };
  const withDsps = (allowance: number): Hardware => {
    const design = designAt(width, allowance);
    if (design && prover.meetsLimits(design)) return buildHardware(prover, design, target, width);
    const { size } = leastSize(prover, feasibleStart(prover, width + 1, designAt), width + 1, designAt);
    if (design?.bounds.every(Number.isFinite)) throw tooFewBits(prover, width, design, size);
    throw infeasible(`at ${width} bits the errors outgrow the words`, {
      span: kernel.outputs[0].span,
      help: `set \`wordlength\` to ${size} or more`,
    });
  };
  const most = mostProducts(target) > 0 ? multiplications : 0;
  const hardware = fitBudget(withDsps(most), withDsps, most, target.budget, goal);
  signals.forEach((signal, id) => {
    const needed = hardware.assembly.formats[id].width;
    if (signal.op !== "stream" || signal.pinned || needed <= width) return;
    throw infeasible(`\`${signal.name}\` needs ${needed} bits, but \`wordlength\` is ${width}`, {
      span: signal.span,
      help: `set \`wordlength\` to ${needed} or more, or remove the input's \`fraction\` so that it may be rounded`,
    });
  });
  return hardware;
}
