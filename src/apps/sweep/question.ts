import { RESOURCE_KINDS, type ResourceKind } from "../../estimators/resources.js";
import { duration } from "../../partition/text.js";
import { invalid } from "../../spec/diagnostic.js";
import { suggest, whole } from "../../spec/suggest.js";
import type { SweepAnswer } from "./format.js";
import { overridesOf, type Setting } from "./grid.js";
import { type Built, paceOf, rateOf, resourcesOf } from "./merit.js";
import { quantityOf } from "./quantity.js";

/** The reverse question: the least of what reaches a time or a rate. */
export interface Question {
  readonly target: string;
  readonly least: string;
  /** Where `least` is a budget. */
  readonly resource?: ResourceKind;
  reaches(built: Built): boolean;
}

const BUDGET_KEYS = RESOURCE_KINDS.map((kind) => `budget.${kind}`);
const PREFIXES: Readonly<Record<string, number>> = { "": 1, k: 1e3, M: 1e6, G: 1e9, T: 1e12 };
const RATE = /^([kMGT]?) ?(?:items?|values?|vectors?|problems?|options?|paths?|steps?|samples?)? ?\/ ?s$/;

export function readQuestion(target: string, least: string | undefined, variedKeys: readonly string[]): Question {
  const known = ["device", ...BUDGET_KEYS];
  const chosen =
    least ?? known.find((key) => variedKeys.includes(key)) ?? (variedKeys.length > 0 ? "resources" : "budget.lut");
  if (least !== undefined && !known.includes(least)) {
    throw invalid(`--least cannot take \`${least}\``, { help: suggest(least, known) });
  }
  if (least !== undefined && variedKeys.length > 0 && !variedKeys.includes(least)) {
    throw invalid(`--least ${least} chooses among the varied points, and \`${least}\` is not varied`, {
      help: "vary it too, or leave out --vary to search for it",
    });
  }
  return { target, least: chosen, resource: RESOURCE_KINDS[BUDGET_KEYS.indexOf(chosen)], reaches: readTarget(target) };
}

function readTarget(text: string): Question["reaches"] {
  const { number = 0, unit = "" } = quantityOf(text) ?? {};
  if (number > 0 && unit === "s") return (built) => paceOf(built).seconds <= number;
  const prefix = unit === "Hz" ? "" : RATE.exec(unit)?.[1];
  if (number > 0 && prefix !== undefined) return (built) => rateOf(built) >= number * PREFIXES[prefix];
  throw invalid(`--target ${text}: expected a time or a rate, above 0 and with its unit`, {
    help: 'for example, --target "250 ms" or --target "2e8 items/s"',
  });
}

type Tried = readonly { readonly setting: Setting; readonly built?: Built }[];

function fastestText(points: Tried): string {
  const [fastest] = points
    .flatMap(({ setting, built }) => (built ? { setting, rate: rateOf(built), ...paceOf(built) } : []))
    .sort((a, b) => b.rate - a.rate);
  if (!fastest) return "";
  const { setting, rate, seconds, what, isJob } = fastest;
  const time = isJob ? `, and takes ${duration(seconds)}` : "";
  return ` The fastest, ${overridesOf(setting).join(", ")}, gives an estimated ${rate.toPrecision(4)} ${what}/s${time}.`;
}

export function answerOf({ target, least, resource, reaches }: Question, points: Tried): SweepAnswer {
  const sizeOf = ({ design, capacity }: Built) => {
    const used = resourcesOf(design);
    const first = resource ? [design.budget[resource]] : least === "device" ? [capacity.lut, capacity.dsp] : [];
    return [...first, ...RESOURCE_KINDS.map((kind) => used[kind])];
  };
  const [best] = points
    .flatMap(({ built }, index) => (built && reaches(built) ? { index, size: sizeOf(built) } : []))
    .sort((a, b) => a.size.map((part, at) => part - b.size[at]).find((difference) => difference !== 0) ?? 0);
  if (!best)
    return { target, least, point: null, text: `No point that was tried reaches ${target}.${fastestText(points)}` };
  const what = resource ? `least ${least}` : least === "device" ? "smallest device" : "design with the fewest LUTs";
  const where = overridesOf(points[best.index].setting).join(", ");
  const text = `Of ${whole(points.length)} tried, the ${what} that reaches ${target}, by estimate: ${where}.`;
  return { target, least, point: best.index, text };
}
