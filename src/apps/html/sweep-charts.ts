import { RESOURCE_KINDS } from "../../estimators/resources.js";
import type { FeasiblePoint, Merit, SweepPoint, SweepResult, VariedKey } from "../sweep/format.js";
import type { Axis } from "./axis.js";
import type { Chart, Point, Series } from "./chart.js";
import { numberText } from "./markup.js";

/** With more combinations of the other keys than colours, a chart shows the best at each value. */
const MOST_LINES = 8;

export const feasiblePoints = ({ points }: SweepResult): FeasiblePoint[] => points.filter((point) => point.feasible);

export const settingsText = ({ settings }: SweepPoint, keys: readonly VariedKey[]): string =>
  keys.map(({ key }) => `${key} = ${settings[key]}`).join(", ");

export const bestOf = (points: readonly FeasiblePoint[], { moreIsBetter }: Merit): FeasiblePoint =>
  points.reduce((a, b) => {
    const isBetter = a.merit === b.merit ? b.pareto && !a.pareto : b.merit > a.merit === moreIsBetter;
    return isBetter ? b : a;
  });

const withUnit = (name: string, unit?: string): string => (unit ? `${name} (${unit})` : name);

const meritAxis = ({ basis, name, unit }: Merit): Axis => ({
  label: withUnit(`${basis} ${name}`, unit),
  scale: "auto",
});

const placedAt = (x: number, point: FeasiblePoint, { varied }: SweepResult): Point => ({
  x,
  y: point.merit,
  title: `${settingsText(point, varied)}: ${numberText(point.merit)}`,
});

/** Merit against the resource that binds most often, of those whose use differs between points. */
export function frontierChart(result: SweepResult): Chart {
  const points = feasiblePoints(result);
  const differing = RESOURCE_KINDS.filter((kind) => new Set(points.map(({ resources }) => resources[kind])).size > 1);
  const binds = (kind: string) => points.filter(({ binding }) => binding === kind).length;
  const [kind = "lut"] = differing.sort((a, b) => binds(b) - binds(a));
  const marked = (pareto: boolean) =>
    points.filter((point) => point.pareto === pareto).map((point) => placedAt(point.resources[kind], point, result));
  return {
    title: "The frontier",
    x: { label: `estimated ${kind.toUpperCase()} used (count)`, scale: "auto", isWhole: true },
    y: meritAxis(result.merit),
    series: [
      { name: "dominated", mark: "dots", points: marked(false) },
      { name: "Pareto-optimal", mark: "rings", colour: 1, points: marked(true) },
    ],
  };
}

function groupedBy<Key>(points: readonly FeasiblePoint[], keyOf: (point: FeasiblePoint) => Key) {
  const groups = new Map<Key, FeasiblePoint[]>(points.map((point) => [keyOf(point), []]));
  for (const point of points) groups.get(keyOf(point))?.push(point);
  return [...groups];
}

const inUsualUnit = (varied: VariedKey): VariedKey =>
  varied.unit === "Hz" ? { ...varied, unit: "MHz", numbers: varied.numbers?.map((hertz) => hertz / 1e6) } : varied;

export function meritChart(result: SweepResult, varied: VariedKey): Chart {
  const { key, values, numbers, unit, scale } = inUsualUnit(varied);
  const [points, others] = [feasiblePoints(result), result.varied.filter((each) => each !== varied)];
  const xOf = ({ settings }: FeasiblePoint) => {
    const setting = settings[key];
    const at = values.findIndex((value) => value === setting || Number(value) === setting);
    if (at < 0) return numbers && unit === varied.unit ? Number(setting) : Number.NaN;
    return numbers ? numbers[at] : at;
  };
  const placed = (some: readonly FeasiblePoint[]) =>
    some.map((point) => placedAt(xOf(point), point, result)).sort((a, b) => a.x - b.x);
  const mark = numbers ? "joined" : "dots";
  // Several keys' names would not fit in a legend.
  const lines = groupedBy(points, (point) =>
    others.length === 1 ? settingsText(point, others) : others.map((other) => point.settings[other.key]).join(", "),
  );
  const best = groupedBy(points, xOf).map(([, group]) => bestOf(group, result.merit));
  const series: Series[] =
    lines.length <= MOST_LINES
      ? lines.map(([name, group], colour) => ({ name: name || result.merit.name, mark, colour, points: placed(group) }))
      : [
          { name: "every point", mark: "dots", points: placed(points) },
          { name: "best at each value", mark, colour: 0, points: placed(best) },
        ];
  const isLogarithmic = scale === "log" && numbers?.every((value) => value > 0);
  return {
    title: `${result.merit.name} against ${key}`,
    x: numbers
      ? {
          label: withUnit(key, unit || (key.startsWith("budget.") ? "count" : "")),
          scale: isLogarithmic ? "log" : scale === "linear" ? undefined : "auto",
          isWhole: numbers.every(Number.isInteger),
        }
      : { label: key, categories: values },
    y: meritAxis(result.merit),
    series,
  };
}
