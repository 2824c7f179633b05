import type { DescribedDatapath, DescribedTarget, DesignFile } from "../emit/design-file.js";
import type { Device } from "../estimators/device.js";
import { RESOURCE_KINDS, type Resources } from "../estimators/resources.js";
import { describeFormat } from "../numbers/format.js";
import type { AreaReport, Datapath, DatapathOutput } from "../precision/datapath.js";
import { whole } from "../spec/suggest.js";
import type { Spec } from "./app.js";
import { describeStages } from "./stages.js";

/* What every kind says of a datapath, in design.json and on the terminal. */

const LARGEST_SHARES = 4;

export function describeTarget(device: Device): DescribedTarget {
  const userCosts = device.userCosts && { ...device.userCosts };
  return { family: device.family, part: device.part, package: device.package, userCosts };
}

export function describeSpec({
  name,
  kind,
  target: { device, clockHertz, budget },
}: Spec): Pick<DesignFile, "format" | "name" | "kind" | "device" | "target" | "clockHertz" | "budget"> {
  return { format: 1, name, kind, device: device.name, target: describeTarget(device), clockHertz, budget };
}

export function describeDatapath({ pipeline, outputs, signals, comparison, float }: Datapath): DescribedDatapath {
  const bounds = outputs.map(
    ({ name, errorBound, errorLimit, relativeBound, relativeLimit }) =>
      [name, { errorBound, errorLimit, relativeBound, relativeLimit }] as const,
  );
  return {
    latency: pipeline.latency,
    interval: pipeline.interval,
    stages: describeStages(pipeline),
    outputs: Object.fromEntries(bounds),
    signals,
    float,
    comparison,
  };
}

export const wholePercent = (share: number): string => `${Math.round(100 * share)}%`;

/** At most `limit` lines, and then a count of the rest. */
export function firstLines(lines: readonly string[], limit: number): string[] {
  if (lines.length <= limit + 1) return [...lines];
  return [...lines.slice(0, limit), `  and ${lines.length - limit} more in design.json`];
}

export const megahertzText = (hertz: number): string => `${Number((hertz / 1e6).toPrecision(6))} MHz`;

export function titleLine({ name, kind, target }: Spec): string {
  return `${name}: ${kind} for ${target.device.name} at ${megahertzText(target.clockHertz)}`;
}

/** Says where estimates rest on figures that are not ours. */
export function userCostsLines({ target: { device } }: Spec): string[] {
  return device.userCosts
    ? [`  Estimates of area and delay use your own costs, from the device file of ${device.name}`]
    : [];
}

function scientific(value: number): string {
  return value >= 0.01 && value < 1e4
    ? `${Number(value.toPrecision(4))}`
    : Number(value.toPrecision(4)).toExponential();
}

/** Four digits that are not below the value, so that a printed bound is still a bound. */
function roundedUp(value: number): number {
  const nearest = Number(value.toPrecision(4));
  return nearest >= value ? nearest : nearest + 10 ** (Math.floor(Math.log10(value)) - 3);
}

/** A limit is rounded in the same way as its bound, so that a bound which meets it never looks larger. */
export function withinText(bound: number, limit?: number): string {
  const shown = (value: number) => scientific(roundedUp(value));
  return `${shown(bound)}${limit === undefined ? "" : ` (limit ${shown(limit)})`}`;
}

export function boundText({ format, errorBound, errorLimit, relativeBound, relativeLimit }: DatapathOutput): string {
  const within = withinText(errorBound, errorLimit);
  const bound = errorBound === 0 ? within.replace(/^\S+/, "proved exact") : `proved error at most ${within}`;
  const relative = relativeBound === undefined ? "" : `, relative ${withinText(relativeBound, relativeLimit)}`;
  return `${describeFormat(format)}, ${bound}${relative}`;
}

export function resourcesText(used: Resources, budget: Resources): string {
  return RESOURCE_KINDS.map((kind) => `${whole(used[kind])} of ${whole(budget[kind])} ${kind.toUpperCase()}`).join(
    ", ",
  );
}

export function comparisonLines({ area, uniformArea, uniformFraction, widthsShare, lpBound }: AreaReport): string[] {
  const ratio = uniformArea > 0 ? `, ${(area / uniformArea).toFixed(2)} of` : ", against";
  return [
    `Estimated datapath area: ${whole(area)} LUT equivalents${ratio} the uniform design's ${whole(uniformArea)} (${uniformFraction} fraction bits)`,
    `  ${area < uniformArea ? `widths alone give ${wholePercent(widthsShare)} of the gain; ` : ""}the LP bound on this design's widths is ${whole(lpBound)}`,
  ];
}

/** The signals that take most of an output's bound; nothing for an exact output. */
export function sharesText({ signals }: Datapath, output: string): string {
  return signals
    .map(({ name, errorShare }) => ({ name, share: Object.hasOwn(errorShare, output) ? errorShare[output] : 0 }))
    .filter(({ share }) => share >= 0.005)
    .sort((a, b) => b.share - a.share)
    .slice(0, LARGEST_SHARES)
    .map(({ name, share }) => `${name} ${wholePercent(share)}`)
    .join(", ");
}
