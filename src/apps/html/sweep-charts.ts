import { RESOURCE_KINDS, type ResourceKind } from "../../estimators/resources.js";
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

const resourceAxis = (kind: ResourceKind): Axis => ({
  label: `estimated ${kind.toUpperCase()} used (count)`,
  scale: "auto",
  isWhole: true,
});

const placedAt = (x: number, point: FeasiblePoint, { varied }: SweepResult, y = point.merit): Point => ({
  x,
  y,
  title: `${settingsText(point, varied)}: ${numberText(y)}`,
});

/** The resource that binds most often, of those whose use differs between points. */
export function tellingResource(result: SweepResult): ResourceKind {
  const points = feasiblePoints(result);
  const differing = RESOURCE_KINDS.filter((kind) => new Set(points.map(({ resources }) => resources[kind])).size > 1);
  const binds = (kind: string) => points.filter(({ binding }) => binding === kind).length;
  return differing.sort((a, b) => binds(b) - binds(a))[0] ?? "lut";
}

export function frontierChart(result: SweepResult): Chart {
  const [points, kind] = [feasiblePoints(result), tellingResource(result)];
  const marked = (pareto: boolean) =>
    points.filter((point) => point.pareto === pareto).map((point) => placedAt(point.resources[kind], point, result));
  return {
    title: "The frontier",
    x: resourceAxis(kind),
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

/** Whether the merit stays the same wherever only this key changes. */
export function isFlatIn(result: SweepResult, varied: VariedKey): boolean {
  const others = result.varied.filter((each) => each !== varied);
  const lines = groupedBy(feasiblePoints(result), (point) => settingsText(point, others));
  return (
    lines.some(([, line]) => line.length > 1) &&
    lines.every(([, line]) => line.every(({ merit }) => merit === line[0].merit))
  );
}

/** The merit against a key, or the use of a `resource`. */
export function keyChart(result: SweepResult, varied: VariedKey, resource?: ResourceKind): Chart {
  const name = resource?.toUpperCase() ?? result.merit.name;
  const yOf = (point: FeasiblePoint) => (resource ? point.resources[resource] : point.merit);
  const { key, values, numbers, unit, scale } = inUsualUnit(varied);
  const [points, others] = [feasiblePoints(result), result.varied.filter((each) => each !== varied)];
  const xOf = ({ settings }: FeasiblePoint) => {
    const setting = settings[key];
    const at = values.findIndex((value) => value === setting || Number(value) === setting);
    if (at < 0) return numbers && unit === varied.unit ? Number(setting) : Number.NaN;
    return numbers ? numbers[at] : at;
  };
  const placed = (some: readonly FeasiblePoint[]) =>
    some.map((point) => placedAt(xOf(point), point, result, yOf(point))).sort((a, b) => a.x - b.x);
  const mark = numbers ? "joined" : "dots";
  // Several keys' whole paths would not fit in a legend.
  const lines = groupedBy(points, (point) =>
    others.length === 1
      ? settingsText(point, others)
      : others.map(({ key }) => `${key.split(".").at(-1)} ${point.settings[key]}`).join(", "),
  );
  const best = groupedBy(points, xOf).map(([, group]) =>
    resource ? group.reduce((a, b) => (yOf(b) < yOf(a) ? b : a)) : bestOf(group, result.merit),
  );
  const series: Series[] =
    lines.length <= MOST_LINES
      ? lines.map(([line, group], colour) => ({ name: line || name, mark, colour, points: placed(group) }))
      : [
          { name: "every point", mark: "dots", points: placed(points) },
          { name: "best at each value", mark, colour: 0, points: placed(best) },
        ];
  const isLogarithmic = scale === "log" && numbers?.every((value) => value > 0);
  return {
    title: `${name} against ${key}`,
    x: numbers
      ? {
          label: withUnit(key, unit || (key.startsWith("budget.") ? "count" : "")),
          scale: isLogarithmic ? "log" : scale === "linear" ? undefined : "auto",
          isWhole: numbers.every(Number.isInteger),
        }
      : { label: key, categories: values },
    y: resource ? resourceAxis(resource) : meritAxis(result.merit),
    series,
  };
}
