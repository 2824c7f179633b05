import type { PipelinedCircuit } from "../circuit/pipeliner.js";
import { estimate } from "../estimators/area.js";
import type { Target } from "../estimators/device.js";
import { familyOf } from "../estimators/families.js";
import { exceeded, RESOURCE_KINDS, type Resources } from "../estimators/resources.js";
import { addersPerStage, multiplierFits } from "../estimators/timing.js";
import type { Technology } from "../operators/operator.js";
import { type Assembly, assemble } from "./assemble.js";
import type { Design, Prover } from "./prover.js";
import { pipelineAtRate } from "./rate.js";

/** LUT equivalents: a rough share of the silicon that each resource takes. */
export const AREA_PRICES: Resources = { lut: 1, ff: 0.25, dsp: 50, bram: 100 };

export const areaOf = (used: Resources): number =>
  RESOURCE_KINDS.reduce((sum, kind) => sum + used[kind] * AREA_PRICES[kind], 0);

/** `area` asks for the least area that fits the budget; `lanes` for the design of which most copies fit. */
export type Goal = "area" | "lanes";

/** Where copies fill the budget, a DSP block is worth the LUTs that the budget has for each block. */
export function areaMeasure(goal: Goal, budget: Resources): (used: Resources) => number {
  const extra = goal === "lanes" && budget.dsp > 0 ? Math.max(0, budget.lut / budget.dsp - AREA_PRICES.dsp) : 0;
  return (used) => areaOf(used) + extra * used.dsp;
}

/** A design as a pipelined circuit. */
export interface Hardware {
  readonly prover: Prover;
  readonly design: Design;
  readonly assembly: Assembly;
  readonly pipeline: PipelinedCircuit;
  readonly estimate: Resources;
}

/** Wider products are cut into several turns at a shared multiplier in logic. */
const LOGIC_MULTIPLIER_WIDTHS = [32, 32] as const;

export function technologyOf({ device, clockHertz, multipliersInLogic }: Target): Technology {
  let lutMultiplierWidth = 64;
  while (lutMultiplierWidth > 4 && !multiplierFits(device, clockHertz, lutMultiplierWidth, lutMultiplierWidth))
    lutMultiplierWidth--;
  const { fabric, lut } = familyOf(device);
  return {
    dspWidths: multipliersInLogic ? LOGIC_MULTIPLIER_WIDTHS : device.dspWidths,
    multipliersInLogic,
    addersPerStage: Math.max(1, addersPerStage(device, clockHertz, 20)),
    lutInputs: fabric.lutInputs,
    boothBitLuts: lut.hostedBoothBit,
    lutMultiplierWidth,
  };
}

export function buildHardware(prover: Prover, design: Design, target: Target, commonWidth?: number): Hardware {
  const assembly = assemble(prover.graph, design, commonWidth);
  const pipelined = pipelineAtRate(assembly.circuit, target, design.style.technology);
  return { prover, design, assembly, pipeline: pipelined, estimate: estimate(pipelined, target.device) };
}

const shareOf = (used: number, allowed: number): number => (used === 0 ? 0 : used / allowed);

/**
 * Trades logic for DSP blocks to suit the budget. `withDsps` gives a design for each allowance from 0 to `most`;
 * a larger one takes more blocks and less logic. Gives the nearest miss where none fits.
 */
export function fitBudget<H extends Pick<Hardware, "estimate">>(
  preferred: H,
  withDsps: (allowance: number) => H,
  most: number,
  budget: Resources,
  goal: Goal,
): H {
  const fits = ({ estimate }: H): boolean => exceeded(estimate, budget).length === 0;
  if (goal === "area" && fits(preferred)) return preferred;
  const logicShare = ({ estimate }: H): number =>
    Math.max(shareOf(estimate.lut, budget.lut), shareOf(estimate.ff, budget.ff));
  const dspShare = ({ estimate }: H): number => shareOf(estimate.dsp, budget.dsp);
  const tried = [preferred];
  for (let [low, high] = [0, most]; low <= high; ) {
    const allowance = Math.floor((low + high) / 2);
    const candidate = withDsps(allowance);
    tried.push(candidate);
    const wantsMore =
      goal === "area"
        ? logicShare(candidate) > 1 && dspShare(candidate) <= 1
        : logicShare(candidate) > dspShare(candidate);
    if (wantsMore) low = allowance + 1;
    else high = allowance - 1;
  }
  const least = (candidates: H[], measure: (candidate: H) => number): H =>
    candidates.reduce((a, b) => (measure(b) < measure(a) ? b : a));
  if (goal === "area" && tried.some(fits)) return least(tried.filter(fits), ({ estimate }) => areaOf(estimate));
  const allowed = tried.filter((candidate) => dspShare(candidate) <= 1);
  // The small term breaks ties, also between designs that all need a resource of which the budget has none.
  return least(
    allowed.length > 0 ? allowed : tried,
    (candidate) =>
      Math.min(1e9, Math.max(logicShare(candidate), dspShare(candidate))) + 1e-9 * areaOf(candidate.estimate),
  );
}

/** Builds again with the tables in logic, where RAM is what the budget lacks most. */
export function sparingRam<H extends { readonly estimate: Resources }>(
  build: (target: Target) => H,
  target: Target,
  goal: Goal,
): H {
  const { budget } = target;
  const largestShare = ({ estimate }: H): number =>
    Math.max(...RESOURCE_KINDS.map((kind) => shareOf(estimate[kind], budget[kind])));
  const first = build(target);
  const ramShare = shareOf(first.estimate.bram, budget.bram);
  if (budget.bram === 0 || !(goal === "area" ? ramShare > 1 : ramShare > 0 && ramShare === largestShare(first)))
    return first;
  const second = build({ ...target, budget: { ...budget, bram: 0 } });
  return largestShare(second) < largestShare(first) ? second : first;
}

/** At a lower rate and without DSP blocks to share, tries shared multipliers in logic against one for each product. */
export function sharingLogic<H extends { readonly estimate: Resources }>(
  build: (target: Target) => H,
  target: Target,
): H {
  const misses = ({ estimate }: H): boolean => exceeded(estimate, target.budget).length > 0;
  const first = build(target);
  if ((target.interval ?? 1) === 1 || (first.estimate.dsp > 0 && !misses(first))) return first;
  const second = build({ ...target, multipliersInLogic: true });
  if (misses(first) !== misses(second)) return misses(first) ? second : first;
  return areaOf(second.estimate) < areaOf(first.estimate) ? second : first;
}
