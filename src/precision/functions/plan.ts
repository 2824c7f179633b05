import { addResources, type Resources } from "../../estimators/resources.js";
import { powerOfTwo } from "../../numbers/doubles.js";
import { functionRange } from "../../numbers/function-ranges.js";
import { type Storage, tableCost } from "../../operators/elementary/coefficient-table.js";
import { argumentsOf } from "../../operators/elementary/curve.js";
import { adderCost, delayCost, productCost } from "../../operators/elementary/forecasts.js";
import type { FunctionOptions, Problem, Reduction } from "../../operators/elementary/problem.js";
import { reductionsOf } from "../../operators/elementary/reductions.js";
import {
  logarithmicSegmentations,
  type Segmentation,
  uniformSegmentations,
} from "../../operators/elementary/segmentation.js";
import { areaOf } from "../hardware.js";

/** The shape of a function unit, before any polynomial is fitted. */
export interface Plan {
  readonly reduction: Reduction;
  readonly segmentation: Segmentation;
  readonly degree: number;
  readonly storage: Storage;
  /** Forecast. */
  readonly cost: Resources;
  readonly area: number;
}

const HIGHEST_DEGREE = 16;
/** The most of the tolerance that the polynomials may take. The rest is for evaluating them. */
const APPROXIMATION_SHARE = 0.8;

/** The cheapest plan for each reduction that has one, cheapest first. */
export function plansFor(problem: Problem, reductions = reductionsOf(problem)): Plan[] {
  return reductions.flatMap((reduction) => bestPlan(reduction, problem) ?? []).sort((a, b) => a.area - b.area);
}

function bestPlan(
  reduction: Reduction,
  { options, resultFraction, mostTableBits = Infinity }: Problem,
): Plan | undefined {
  const { curves, tolerance } = reduction;
  const segmentations =
    reduction.spacing === "uniform"
      ? uniformSegmentations(curves)
      : logarithmicSegmentations(curves, options.technology);
  if (segmentations.length === 0) return undefined;
  const values = curves.map((curve) => functionRange(curve.f, argumentsOf(curve))).reduce((a, b) => a.hull(b));
  const size = values.lo < 0 && values.hi > 0 ? values.span : values.magnitude;
  const storages: Storage[] = options.bram === false ? ["lut"] : ["lut", "bram"];
  let best: Plan | undefined;
  for (const segmentation of segmentations) {
    for (let degree = 0; degree <= HIGHEST_DEGREE; degree++) {
      // The error of the best polynomial is no more than this (Bernstein).
      const approximation = segmentation.term(degree + 1) * powerOfTwo(-degree);
      if (!(approximation <= APPROXIMATION_SHARE * tolerance)) continue;
      const lastPlace =
        degree === 0 && !reduction.scales ? powerOfTwo(-resultFraction) : (tolerance - approximation) / (degree + 1);
      const widths = Array.from({ length: degree + 1 }, (_, k) =>
        Math.max(1, Math.log2((k === 0 ? size : segmentation.term(k)) / lastPlace) + 1),
      );
      const rounding = adderCost(reduction.scales ? widths[0] / 4 : 0, options.technology);
      const logic = addResources(
        reduction.cost,
        segmentation.cost,
        rounding,
        hornerCost(widths, segmentation, options),
      );
      const rowBits = Math.ceil(widths.reduce((sum, width) => sum + width));
      for (const storage of rowBits * segmentation.length > mostTableBits ? [] : storages) {
        const cost = addResources(logic, tableCost(segmentation, rowBits, storage, options.technology.lutInputs));
        const area = areaOf(cost);
        if (!best || area < best.area) best = { reduction, segmentation, degree, storage, cost, area };
      }
      // A higher degree could only save the fraction of a bit that the approximation costs.
      if (approximation < tolerance / 16) break;
    }
  }
  return best;
}

/** The time of a multiplier in DSP blocks and of its sum, in adders. */
const DSP_ADDERS = 5;

function hornerCost(widths: readonly number[], segmentation: Segmentation, options: FunctionOptions): Resources {
  const { technology } = options;
  const parts = widths.slice(1).flatMap((exact, k) => {
    const width = Math.round(exact);
    const offsetBits = Math.min(segmentation.offsetBits, width + 1);
    const inLogic = productCost(width, offsetBits, width + 2, false, technology);
    const inBlocks = options.dsp ? productCost(width, offsetBits, width + 2, true, technology) : inLogic;
    const product = areaOf(inBlocks) < areaOf(inLogic) ? inBlocks : inLogic;
    const adders = product.dsp > 0 ? DSP_ADDERS : Math.min(offsetBits / 2, 2 * technology.addersPerStage + 2);
    // The steps before this one make its offset wait.
    const waiting = k + 2 < widths.length ? offsetBits : 0;
    return [
      product,
      adderCost(widths[k], technology),
      delayCost(waiting + Math.log2(segmentation.length), adders, technology),
    ];
  });
  return addResources(...parts);
}
