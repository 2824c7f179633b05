import type { Constants } from "../../kernel/constants.js";
import type { Rational } from "../../numbers/rational.js";
import type { Field } from "../../spec/field.js";
import { looksNumeric } from "../../spec/notation.js";
import type { Problems } from "../../spec/problems.js";
import { counted } from "../../spec/suggest.js";
import type { Context } from "../app.js";
import { LIMITS, type Placed } from "./pool.js";
import { HeadedTable, numberIn, within } from "./tables.js";

const MOST_YEARS = 1000;
const MOST_HAZARD = 1e6;
/** What R and pandas put above the numbers of the rows. */
const INDEX_HEADS = /^(|#|unnamed: 0)$/i;
/** So that a table may give 1/12 as 0.083333. */
const TIME_TOLERANCE_YEARS = 1e-6;

export function readTimes(field: Field<string[]>, constants: Constants): number[] {
  const items = field.items();
  if (items.length > LIMITS.steps) field.error(`there are ${items.length} times`, `give at most ${LIMITS.steps}`);
  let before = 0;
  return items.map((item) => {
    const time = within(numberIn(item, constants), "a time, in years,", 0, MOST_YEARS, field.problems)?.toNumber();
    if (time !== undefined && time <= before)
      item.error(`this time must come after ${before}`, "give rising times, all after 0");
    before = time ?? before;
    return before;
  });
}

function probabilities(name: string, points: readonly Placed<Rational>[], problems: Problems): number[] {
  let before = 0;
  return points.map((point) => {
    const value = within(point, "a probability", 0, 1, problems, "write 2% as 0.02")?.toNumber() ?? before;
    if (value < before) {
      const help = "give the probability of default up to each time, not within each period";
      problems.error(point.span(), `the curve \`${name}\` falls from ${before} to ${value}`, { help });
    }
    before = value;
    return value;
  });
}

function inlineCurve(curve: Field<unknown>, times: readonly number[], constants: Constants): number[] {
  const { problems } = curve;
  if (curve.isMapping) {
    const hazard = within(numberIn(curve.child("hazard"), constants), "a hazard rate", 0, MOST_HAZARD, problems);
    return times.map((time) => -Math.expm1(-(hazard?.toNumber() ?? 0) * time));
  }
  const points = (curve as Field<string[]>).items().map((item) => numberIn(item, constants));
  if (points.length > 0 && times.length > 0 && points.length !== times.length)
    curve.error(
      `${curve.title} has ${counted(points.length, "value")} for ${counted(times.length, "time")}`,
      "give one for each time",
    );
  return probabilities(curve.key, points, problems);
}

/** A column for each curve and a row for each time. A column `time` must repeat the spec's. */
function tabledCurves(field: Field<unknown>, times: readonly number[], context: Context): [string, number[]][] {
  const table = HeadedTable.named(field, ["time"], context);
  if (!table) return [];
  table.learnNotation([...table.header.cells.keys()]);
  if (table.rows.length !== times.length)
    field.error(
      `${table.sheet.file} has ${counted(table.rows.length, "row")} for ${counted(times.length, "time")}`,
      "give a row for each time, and a column for each curve",
    );
  const curves = table.header.cells.flatMap((name, column): [string, number[]][] => {
    const holdsWords = table.rows.every(({ cells }) => !looksNumeric(cells[column]));
    if (INDEX_HEADS.test(name) || (holdsWords && name.toLowerCase() !== "time")) return [];
    const points = table.rows.map((row) => table.number(row, column));
    if (name.toLowerCase() !== "time") return [[name, probabilities(name, points, field.problems)]];
    const step = points.findIndex(
      ({ value }, at) => value && Math.abs(value.toNumber() - times[at]) > TIME_TOLERANCE_YEARS,
    );
    if (step >= 0)
      field.problems.error(points[step].span(), `the spec has ${times[step]} for this time`, {
        help: "make the two agree",
      });
    return [];
  });
  if (curves.length === 0) field.error(`${table.sheet.file} has no curve`, "add a column for each");
  return curves;
}

/** By name. It is empty only after an error. */
export function readCurves(
  field: Field<unknown>,
  times: readonly number[],
  constants: Constants,
  context: Context,
): Map<string, number[]> {
  const entries = (field as Field<Record<string, unknown>>).entries();
  if (field.isMapping && entries.length === 0)
    field.error("there is no curve", "for example, curves: { safe: { hazard: 0.01 } }");
  const curves = new Map(
    field.text
      ? tabledCurves(field, times, context)
      : entries.map((curve) => [curve.key, inlineCurve(curve, times, constants)]),
  );
  if (curves.size > LIMITS.curves) field.error(`there are ${curves.size} curves`, `give at most ${LIMITS.curves}`);
  return curves;
}
