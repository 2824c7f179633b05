import { scaleLinear, scaleLog, scalePoint } from "d3-scale";
import { shortened } from "./markup.js";

export interface Axis {
  /** With its unit. */
  readonly label: string;
  /** Linear unless said. `auto` is logarithmic for positive values that lie far apart. */
  readonly scale?: "log" | "auto" | "from zero";
  readonly isWhole?: boolean;
  /** Makes each value an index into these. */
  readonly categories?: readonly string[];
}

interface PlacedAxis {
  readonly label: string;
  readonly ticks: readonly { readonly value: number; readonly text: string }[];
  place(value: number): number;
}

const MOST_TICKS = 7;
const LOGARITHMIC_RATIO = 30;
const CATEGORY_CHARACTERS = 60;

function tickText(value: number): string {
  const [size, rounded] = [Math.abs(value), Number(value.toPrecision(10))];
  return size === 0 || (size >= 1e-3 && size < 1e5) ? `${rounded}` : rounded.toExponential().replace("+", "");
}

function thinned<Tick>(ticks: Tick[]): Tick[] {
  const stride = Math.ceil(ticks.length / MOST_TICKS);
  return ticks.filter((_, at) => at % stride === 0);
}

/** Powers of ten where there are enough of them, and otherwise 1, 2 and 5 times each. */
function logarithmicTicks(candidates: number[]): number[] {
  const leading = (digits: number[]) =>
    candidates.filter((tick) => digits.includes(Number(tick.toExponential(3).split("e")[0])));
  return thinned([leading([1]), leading([1, 2, 5])].find((ticks) => ticks.length >= 3) ?? candidates);
}

/** Fits an axis to finite `values`, of which there is at least one. Under `log` they are positive. */
export function placeAxis(axis: Axis, values: readonly number[], range: [number, number]): PlacedAxis {
  const { label, categories } = axis;
  if (categories) {
    const scale = scalePoint<number>(categories.keys(), range).padding(0.5);
    const shown = thinned([...categories.keys()]);
    const characters = Math.floor(CATEGORY_CHARACTERS / shown.length);
    const ticks = shown.map((value) => ({ value, text: shortened(categories[value], characters) }));
    return { label, ticks, place: (value) => scale(value) ?? range[0] };
  }
  const [least, most] = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
  const written = (ticks: number[]) =>
    ticks.filter((tick) => !axis.isWhole || Number.isInteger(tick)).map((value) => ({ value, text: tickText(value) }));
  if (axis.scale === "log" || (axis.scale === "auto" && least > 0 && most / least >= LOGARITHMIC_RATIO)) {
    const margin = Math.max(1.25, (most / least) ** 0.03);
    const scale = scaleLog([least / margin, most * margin], range);
    return { label: `${label}, log scale`, ticks: written(logarithmicTicks(scale.ticks())), place: scale };
  }
  const isFromZero = axis.scale === "from zero" && least >= 0;
  const margin = 0.05 * (isFromZero ? most : most - least) || 0.1 * Math.abs(most) || 1;
  const scale = scaleLinear([isFromZero ? 0 : least - margin, most + margin], range);
  return { label, ticks: written(thinned(scale.ticks(5))), place: scale };
}
