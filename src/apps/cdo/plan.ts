import { batchWrapperArea } from "../../emit/axi-area.js";
import type { Target } from "../../estimators/device.js";
import { withMargin } from "../../estimators/margin.js";
import { addResources, exceeded, type Resources, scaleResources } from "../../estimators/resources.js";
import { inverseNormalTail } from "../../numbers/distributions.js";
import { withUsualSettings } from "../../random/catalogue.js";
import { coreArea, sharedArea } from "../../random/copula/area.js";
import { FRACTION } from "../../random/copula/circuits.js";
import { type CopulaEngine, type CopulaRun, designEngine, widthsOf } from "../../random/copula/engine.js";
import { moneyWord, type PoolWords } from "../../random/copula/model.js";
import { boxMuller } from "../../random/gaussian/box-muller.js";
import { compactBoxMuller } from "../../random/gaussian/compact.js";
import { wallace } from "../../random/gaussian/wallace.js";
import type { Generator } from "../../random/generator.js";
import { infeasible } from "../../spec/diagnostic.js";
import { counted } from "../../spec/suggest.js";
import { type Money, moneyOf } from "./money.js";
import { type Asset, LIMITS } from "./pool.js";
import type { CdoSpec } from "./schema.js";

const GENERATORS = { "compact-box-muller": compactBoxMuller, "box-muller": boxMuller, wallace };
/** With a weight, it fits one multiplier block. */
const WALLACE_WIDTH = 24;
const ONE = 2 ** FRACTION;
/** Half a last place, and room for the error of the inverse distribution function. */
export const THRESHOLD_BOUND = 0.5 / ONE + 1e-10;

export interface CdoPlan {
  readonly generator: Generator;
  readonly engine: CopulaEngine;
  readonly money: Money;
  readonly words: PoolWords;
  readonly run: CopulaRun;
  readonly areas: Readonly<Record<"core" | "top" | "wrapper", Resources>>;
  /** The most that an asset's Y is off, in standard deviations. */
  readonly levelBound: number;
}

/** The asset's own weight, and then its loadings. */
const weightsOf = ({ loadings }: Asset): number[] => [
  Math.sqrt(Math.max(0, 1 - loadings.reduce((sum, loading) => sum + loading ** 2, 0))),
  ...loadings,
];
const weightWord = (weight: number) => Math.round(weight * ONE);

function poolWords({ pool }: CdoSpec, { thresholds }: CopulaEngine, { losses, tranches }: Money): PoolWords {
  const thresholdsOf = (curve: readonly number[]) => {
    let word = Number(thresholds.min);
    return curve.map((probability) => {
      // Nothing that a generator gives lies as far out as a probability of 1e-300.
      const exact = probability < 1e-300 ? -Infinity : -inverseNormalTail(probability);
      word = Math.min(Number(thresholds.max), Math.max(word, Math.round(exact * ONE)));
      return word;
    });
  };
  const assets = pool.assets.map((asset, at) => {
    const [ownWeight, ...loadings] = weightsOf(asset).map(weightWord);
    return { loss: losses[at], curve: asset.curve, ownWeight, loadings };
  });
  return { assets, thresholds: pool.curves.map(thresholdsOf), tranches };
}

/** Each weight's rounding times the largest value, and each weight times the generator's own error, where it has one. */
function levelBound(assets: readonly Asset[], { format, tailReach, accuracy }: Generator): number {
  const error = accuracy?.value ?? 0;
  const reach = tailReach?.basis === "proved" ? tailReach.value + error : 2 ** (format.width - 1 - format.fraction);
  const boundOf = (weight: number) => Math.abs(weightWord(weight) / ONE - weight) * reach + Math.abs(weight) * error;
  return Math.max(...assets.map((asset) => weightsOf(asset).reduce((sum, weight) => sum + boundOf(weight), 0)));
}

function hardwareFor(spec: CdoSpec, { amounts, tranches }: Money, target: Target) {
  const { pool, paths } = spec;
  const kind = GENERATORS[spec.generator];
  const generator = kind.build(withUsualSettings(kind, kind === wallace ? { width: WALLACE_WIDTH } : {}), target);
  const word = (units: number) => moneyWord(units, amounts.loss.float);
  const shape = {
    ...{ assets: pool.assets.length, curves: pool.curves.length, steps: pool.timesYears.length, amounts },
    factors: pool.assets[0].loadings.length,
    tranches: tranches.map(({ attachment, size }) => ({ attachment: word(attachment), size: word(size) })),
  };
  const engine = designEngine(shape, generator, target);
  const [core, shared, widths] = [coreArea(engine), sharedArea(engine, paths), widthsOf(engine)];
  const wrapper = batchWrapperArea(widths.word, widths.totals, target.device);
  const topOf = (cores: number) => addResources(shared, scaleResources(core, cores));
  const needs = (cores: number) => withMargin(addResources(topOf(cores), wrapper), target.device);
  let most = 0;
  while (most < Math.min(LIMITS.cores, paths) && exceeded(needs(most + 1), target.budget).length === 0) most++;
  return { generator, engine, core, wrapper, topOf, needs, most };
}

export function planCdo(spec: CdoSpec): CdoPlan {
  const { pool, paths, target } = spec;
  const money = moneyOf(pool, spec.money, paths);
  const wanted = spec.cores ?? 1;
  let hardware = hardwareFor(spec, money, target);
  if (hardware.needs(wanted).dsp > target.budget.dsp) {
    const inLogic = hardwareFor(spec, money, { ...target, budget: { ...target.budget, dsp: 0 } });
    if (inLogic.most > hardware.most) hardware = inLogic;
  }
  const { generator, engine, core, wrapper, topOf, needs, most } = hardware;
  if (most < wanted) {
    const needed = needs(wanted);
    const short = exceeded(needed, target.budget).map(
      (kind) => `${needed[kind]} \`${kind}\` where the budget has ${target.budget[kind]}`,
    );
    throw infeasible(
      `a design of ${counted(wanted, "core")} needs ${short.join(", and ")} (estimated, with a margin for synthesis)`,
      {
        span: most > 0 ? spec.coresSpan : target.budgetSpan,
        help:
          most > 0
            ? `set \`cores\` to ${most} or fewer`
            : "raise the budget, or choose a larger device; rounder notionals and recoveries also take narrower words",
      },
    );
  }
  // Cores that would save no turn are left out.
  const cores = spec.cores ?? Math.ceil(paths / Math.ceil(paths / most));
  return {
    ...{ generator, engine, money, words: poolWords(spec, engine, money), run: { cores, paths } },
    areas: { core, wrapper, top: topOf(cores) },
    levelBound: levelBound(pool.assets, generator),
  };
}
