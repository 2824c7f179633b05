import type { DescribedCdo } from "../../emit/formats/cdo.js";
import { runClocks, widthsOf } from "../../random/copula/engine.js";
import { type PricedStep, price, type Terms } from "../../random/copula/legs.js";
import { simulate } from "../../random/copula/model.js";
import { columns } from "../../spec/columns.js";
import { counted, whole } from "../../spec/suggest.js";
import { firstLines, withinText } from "../report.js";
import { type CdoPlan, THRESHOLD_BOUND } from "./plan.js";
import type { CdoSpec } from "./schema.js";

/** A build prices no more than about this many normal values. */
const MOST_SAMPLED_VALUES = 2e7;
const MOST_TRANCHE_LINES = 12;

export function termsOf({ pool, rate, paths }: CdoSpec, { money }: CdoPlan): Terms {
  return {
    ...{ paths, unit: money.unit.toNumber(), float: money.amounts.payoffTotal.float },
    periods: pool.timesYears.map((time, at) => ({
      years: time - (pool.timesYears[at - 1] ?? 0),
      discount: Math.exp(-rate * time),
    })),
    tranches: pool.tranches.map(({ spread = 1 }, at) => ({ size: money.sizes[at], spread })),
  };
}

/**
 * A leg is a weighted sum of the steps' losses, whose covariances the hardware does not keep. Its standard error is at
 * most the sum of |weight| × standard error, whatever they are. For the fair spread that holds to first order.
 */
function describeLegs(steps: readonly PricedStep[], { periods }: Terms, spread: number) {
  const { loss, standardError, defaultLeg, premiumLeg: annuity } = steps[steps.length - 1];
  const errorOf = (ofDefault: number, ofAnnuity: number) =>
    periods.reduce((sum, { years, discount }, at) => {
      const weight = ofDefault * (discount - (periods[at + 1]?.discount ?? 0)) - ofAnnuity * years * discount;
      return sum + Math.abs(weight) * steps[at].standardError;
    }, 0);
  const fair = defaultLeg / annuity;
  return {
    loss: { value: loss, standardError },
    defaultLeg: { value: defaultLeg, standardError: errorOf(1, 0) },
    premiumLeg: { value: spread * annuity, standardError: errorOf(0, spread) },
    fairSpread: annuity > 0 ? { value: fair, standardError: errorOf(1, -fair) / annuity } : null,
  };
}

export function describeCdo(spec: CdoSpec, plan: CdoPlan): DescribedCdo {
  const { engine, money, run } = plan;
  const { assets, steps, factors, pathClocks, units } = engine;
  const sampledPaths = Math.min(run.paths, Math.ceil(MOST_SAMPLED_VALUES / (assets + factors)));
  const stated = termsOf(spec, plan);
  const terms = { ...stated, paths: sampledPaths, tranches: stated.tranches.map(({ size }) => ({ size, spread: 1 })) };
  const priced = price(simulate(engine, plan.words, { ...run, paths: sampledPaths }, spec.seed), terms);
  const widths = widthsOf(engine);
  return {
    ...{ ...run, assets, steps, factors, seed: `${spec.seed}`, generator: spec.generator, money: spec.money },
    ...{ unit: terms.unit, lossBits: widths.loss, sumBits: widths.payoffTotal, squaresBits: widths.squareTotal },
    ...{ roundingBound: money.roundingBound ?? null, levelBound: plan.levelBound, thresholdBound: THRESHOLD_BOUND },
    ...{
      trancheUnits: units,
      pathClocks,
      seconds: runClocks(engine, run) / spec.target.clockHertz,
      coreEstimate: plan.areas.core,
    },
    sampledPaths,
    tranches: spec.pool.tranches.map(({ attachment, detachment, spread = 1 }, at) => ({
      ...{ attachment: attachment.toNumber(), detachment: detachment.toNumber(), spread },
      ...describeLegs(priced[at], terms, spread),
    })),
  };
}

const digits = (value: number, count: number) => `${Number(value.toPrecision(count))}`;

function moneyLine({ money, unit, lossBits, sumBits, squaresBits, roundingBound }: DescribedCdo): string {
  if (roundingBound === null) return `Money: ${money} floats, for comparison; their rounding is not bounded`;
  const rounding =
    roundingBound === 0 ? "every loss is exact" : `rounding moves a loss by at most ${withinText(roundingBound)}`;
  return `Money: units of ${digits(unit, 6)}; losses of ${lossBits} bits, sums of ${sumBits}, squares of ${squaresBits}; no overflow, and ${rounding} (proved)`;
}

export function cdoLines(cdo: DescribedCdo): string[] {
  const cell = (figure: { value: number; standardError: number } | null, scale = 1) =>
    figure ? `${digits(figure.value * scale, 6)} ± ${digits(figure.standardError * scale, 2)}` : "none";
  const rows = cdo.tranches.map((tranche) => [
    `  ${digits(100 * tranche.attachment, 6)}% to ${digits(100 * tranche.detachment, 6)}%`,
    ...[
      cell(tranche.loss),
      cell(tranche.defaultLeg),
      cell(tranche.premiumLeg),
      `${tranche.spread}`,
      cell(tranche.fairSpread, 1e4),
    ],
  ]);
  const header = ["  tranche", "final loss", "default leg", "premium leg", "at spread", "fair spread, bp"];
  const reference = cdo.generator === "wallace" ? "the exact sum of its values" : "exact arithmetic on its uniforms";
  const unreached = cdo.tranches.some(({ loss }) => loss.value === 0);
  return [
    `Pool: ${counted(cdo.assets, "asset")}, ${counted(cdo.factors, "factor")}, ${counted(cdo.steps, "step")}, ${counted(cdo.tranches.length, "tranche")}`,
    `${counted(cdo.cores, "core")}, ${counted(cdo.pathClocks, "clock")} a path: ${counted(cdo.paths, "path")} in ${digits(cdo.seconds * 1e3, 3)} ms (estimated)`,
    `  each core has its own random stream, so another count of \`cores\` moves the results, within their standard errors`,
    moneyLine(cdo),
    `Generator: ${cdo.generator}; Y within ${withinText(cdo.levelBound)} of ${reference} (proved), thresholds within ${withinText(cdo.thresholdBound)}`,
    `Sampled on the model, over ${cdo.sampledPaths < cdo.paths ? `the first ${whole(cdo.sampledPaths)} paths` : "all the paths"}. ± is a standard error; for legs, a bound of it; for spreads, a bound to first order:`,
    ...firstLines(columns([header, ...rows], 1), MOST_TRANCHE_LINES + 1),
    ...(unreached ? ["  A loss of 0 ± 0 means only that no sampled path reached the tranche."] : []),
  ];
}
