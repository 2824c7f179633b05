import { invalid } from "../../spec/diagnostic.js";
import { whole } from "../../spec/suggest.js";
import type { SweepPoint, VariedKey } from "./format.js";
import { type Quantity, quantityOf, readQuantity } from "./quantity.js";

export const MOST_POINTS = 5000;
/** Of a range that gives no count. */
const MOST_IMPLIED_VALUES = 100;
const SIGNIFICANT_DIGITS = 6;
const FORMS =
  "write a list `a,b,c`, a range `100..500:5`, a logarithmic range `1e-6..1e-2:5:log`, or `first:last:step`";

export interface Axis {
  readonly key: string;
  readonly values: readonly string[];
  /** For a range with whole ends and fractions between them: the values for a key that is a count. */
  readonly wholeValues?: readonly string[];
}

/** A value for each varied key. */
export type Setting = readonly (readonly [key: string, value: string])[];

const distinct = (values: readonly string[]) => [...new Set(values)];

/** Reads `KEY=VALUES`. */
export function readAxis(text: string): Axis {
  const refuse = (cause: string, help = FORMS) => invalid(`--vary ${text}: ${cause}`, { help });
  const [, key, list] = /^\s*([^=\s]+)\s*=(.*)$/s.exec(text) ?? [];
  if (!key) throw refuse("expected `KEY=VALUES`", "for example, --vary budget.dsp=0,48,96");
  const items = splitList(list);
  if (items.includes("")) throw refuse("a value is missing");
  const parts = items.map((item) => readRange(item, refuse) ?? { values: [item], wholeValues: undefined });
  const values = distinct(parts.flatMap((part) => part.values));
  if (!parts.some((part) => part.wholeValues)) return { key, values };
  return { key, values, wholeValues: distinct(parts.flatMap((part) => part.wholeValues ?? part.values)) };
}

/** At each comma outside brackets and quotations. */
function splitList(text: string): string[] {
  const items = [""];
  let depth = 0;
  for (const [token] of text.matchAll(/"[^"]*"|'[^']*'|./gs)) {
    if (/^[([{]$/.test(token)) depth++;
    if (/^[)\]}]$/.test(token)) depth--;
    if (token === "," && depth <= 0) items.push("");
    else items[items.length - 1] += token;
  }
  return items.map((item) => item.trim());
}

type Refusal = (cause: string, help?: string) => Error;

function readRange(item: string, refuse: Refusal): Omit<Axis, "key"> | undefined {
  if (!/^[-+]?\.?\d/.test(item) || !/\.\.|:/.test(item) || /\.(ya?ml|json|csv)$|\?/i.test(item)) return undefined;
  const [head, ...options] = item.split(":").map((part) => part.trim());
  const isStepped = !head.includes("..");
  const ends = isStepped ? [head, options.shift() ?? ""] : head.split(/\.{2,3}/);
  const [first, last] = ends.map(readQuantity);
  if (ends.length !== 2 || !first || !last) throw refuse("a range needs a number at each end");
  const unit = last.unit || first.unit;
  const inUnit = (quantity: Quantity) => {
    if (quantity.unit === "" || quantity.unit === unit) return quantity.number;
    const [from, to] = [quantity.unit, unit].map((each) => quantityOf(`1 ${each}`));
    if (!from || !to || from.unit !== to.unit) throw refuse(`\`${quantity.unit}\` and \`${unit}\` do not agree`);
    return (quantity.number * from.number) / to.number;
  };
  const [from, to] = [inUnit(first), inUnit(last)];
  const spaced = (count: number, at: (index: number) => number) => {
    if (count > MOST_POINTS) throw tooMany(count);
    return Array.from({ length: count }, (_, index) => at(index));
  };
  const byStep = (step: number) =>
    spaced(Math.floor(Math.abs(to - from) / step + 1e-9) + 1, (index) => from + Math.sign(to - from) * step * index);
  const powersOfTwo = ends.every((end) => /^\s*2\s*\^/.test(end));
  const hasWholeEnds = unit === "" && Number.isInteger(from) && Number.isInteger(to);

  let numbers: number[];
  let isLog = false;
  if (options.length === 0) {
    const span = Math.abs(powersOfTwo ? Math.log2(to / from) : to - from);
    if (!(powersOfTwo || hasWholeEnds) || !Number.isInteger(span) || span >= MOST_IMPLIED_VALUES) {
      throw refuse("the range needs a count of values", `for example, ${ends.join("..")}:5`);
    }
    numbers = powersOfTwo ? spaced(span + 1, (index) => from * 2 ** (Math.sign(to - from) * index)) : byStep(1);
  } else if (isStepped) {
    const given = readQuantity(options[0]);
    const step = given ? Math.abs(inUnit(given)) : 0;
    if (options.length > 1 || step === 0 || step > Math.abs(to - from)) {
      throw refuse("expected `first:last:step`, with a step that fits between the ends");
    }
    numbers = byStep(step);
  } else {
    const [countText, scale = "linear", ...extra] = options;
    if (!/^\d+$/.test(countText) || Number(countText) < 2) throw refuse("the count of values must be 2 or more");
    if (extra.length > 0 || !/^(log|lin|linear)$/.test(scale)) throw refuse("only `log` may follow the count");
    isLog = scale === "log";
    if (isLog && !(from * to > 0)) throw refuse("a logarithmic range cannot reach or cross 0");
    const steps = Number(countText) - 1;
    numbers = spaced(steps + 1, (index) =>
      isLog ? from * (to / from) ** (index / steps) : (from * (steps - index) + to * index) / steps,
    );
  }

  const largest = Math.max(Math.abs(from), Math.abs(to));
  const textOf = (raw: number, index: number) => {
    const clean = !isLog && !powersOfTwo && Math.abs(raw) < largest * 1e-14 ? 0 : Number(raw.toPrecision(14));
    const exponent = Math.round(Math.log2(clean));
    if (powersOfTwo && Math.abs(Math.log2(clean) - exponent) < 1e-9) return `2^${exponent}`;
    // Enough digits to tell a value from its neighbour, and all that the user wrote.
    const gap = Math.abs(raw - numbers[index === 0 ? 1 : index - 1]);
    const digits = Math.min(14, Math.max(SIGNIFICANT_DIGITS, Math.ceil(Math.log10(Math.abs(raw) / gap)) + 3 || 0));
    const isExact = isStepped || Number.isInteger(clean) || index === 0 || index === numbers.length - 1;
    return `${isExact ? clean : Number(clean.toPrecision(digits))}`;
  };
  const values = numbers.map((number, index) => textOf(number, index) + (/^%?$/.test(unit) ? unit : ` ${unit}`));
  const hasFractions = hasWholeEnds && !isStepped && values.some((value) => value.includes("."));
  return hasFractions ? { values, wholeValues: numbers.map((number) => `${Math.round(number)}`) } : { values };
}

const tooMany = (count: number) =>
  invalid(`the sweep has ${count < 1e15 ? whole(count) : "too many"} points, and the most is ${whole(MOST_POINTS)}`, {
    help: "give fewer values, or split it into several sweeps",
  });

/** Every combination. The last key varies fastest. */
export function gridOf(axes: readonly Axis[]): Setting[] {
  const paths = axes.map(({ key }) => `${key.replace(/\[(\d+)\]/g, ".$1")}.`);
  const hidden = paths.findIndex((path, at) => paths.slice(at + 1).some((later) => path.startsWith(later)));
  if (hidden >= 0) {
    throw invalid(`\`${axes[hidden].key}\` is varied twice`, { help: "give all its values in one --vary" });
  }
  const count = axes.reduce((product, { values }) => product * values.length, 1);
  if (count > MOST_POINTS) throw tooMany(count);
  return axes.reduce<Setting[]>(
    (settings, { key, values }) => settings.flatMap((setting) => values.map((value) => [...setting, [key, value]])),
    [[]],
  );
}

export const overridesOf = (setting: Setting): string[] => setting.map(([key, value]) => `${key}=${value}`);

export function describeSetting(setting: Setting): SweepPoint["settings"] {
  // A long seed would lose digits as a number.
  const isPlain = (text: string) => /^-?[\d.]+(e[-+]?\d+)?$/i.test(text) && Math.abs(Number(text)) < 2 ** 53;
  return Object.fromEntries(setting.map(([key, value]) => [key, isPlain(value) ? Number(value) : value]));
}

export function describeAxis({ key, values }: Axis): VariedKey {
  const quantities = values.flatMap((value) => quantityOf(value) ?? []);
  if (quantities.length < values.length || new Set(quantities.map(({ unit }) => unit)).size !== 1) {
    return { key, values: [...values] };
  }
  const numbers = quantities.map(({ number }) => number);
  const sorted = numbers.toSorted((a, b) => a - b);
  const [least, middle, most] = [sorted[0], sorted[(sorted.length - 1) >> 1], sorted[sorted.length - 1]];
  const isLog = least > 0 && most >= 30 * least && middle < most / 4;
  return { key, values: [...values], numbers, unit: quantities[0].unit, scale: isLog ? "log" : "linear" };
}
