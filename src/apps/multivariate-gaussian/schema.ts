import { z } from "zod";
import type { Constants } from "../../kernel/constants.js";
import { LEAST_WIDTH, MOST_WIDTH } from "../../precision/covariance/choice.js";
import type { Rows } from "../../precision/covariance/matrices.js";
import type { Method } from "../../precision/covariance/methods.js";
import { nearestCorrelation, nearestCovariance } from "../../precision/covariance/nearest.js";
import { choleskyColumns, leastEigenvalue } from "../../precision/covariance/validity.js";
import { invalid, type Span } from "../../spec/diagnostic.js";
import type { SpecDocument } from "../../spec/document.js";
import type { Field } from "../../spec/field.js";
import { list, mapping, openDocument, scalar } from "../../spec/shape.js";
import { counted, listWords } from "../../spec/suggest.js";
import type { Context } from "../app.js";
import { commonSchema, readCommon, readSeed } from "../common.js";
import { doubleOf, type NumberTable, readNumberTable } from "./numbers.js";
import type { VectorSpec } from "./population.js";
import { MOST_ELEMENTS, REPAIR_HELP, readHistory, readSymmetric } from "./read-matrix.js";

export interface CovarianceSpec extends VectorSpec {
  readonly covariance: Rows;
  /** Its `choleskyColumns`. */
  readonly root: Rows;
  readonly method: Method | "auto";
  readonly multipliers?: number;
  readonly error?: number;
  readonly width?: number;
  /** Of `error`, or else of `multipliers`. */
  readonly goalSpan: Span;
}

const SOURCES = ["covariance", "correlation", "returns", "prices"] as const;
/** Squares of errors must stay inside the range of doubles. */
const [LEAST_VARIANCE, MOST_VARIANCE] = [1e-60, 1e60];

const table = (key: string) =>
  z
    .union([scalar(`${key}: data.csv`), list(list(scalar("0.04"), "[0.04, 0.01]"), `${key}: [[1, 0.5], [0.5, 1]]`)])
    .optional();
const vector = (key: string) =>
  z.union([scalar(`${key}: data.csv`), list(scalar("0.2"), `${key}: [0.2, 0.3]`)]).optional();

export const vectorSchema = mapping({
  ...commonSchema.shape,
  seed: scalar("seed: 1").optional(),
  covariance: table("covariance"),
  correlation: table("correlation"),
  volatilities: vector("volatilities"),
  returns: table("returns"),
  prices: table("prices"),
  gaps: z.enum(["refuse", "skip"]).optional(),
  names: list(scalar("oil"), "names: [oil, gas]").optional(),
  mean: vector("mean"),
  repair: z.enum(["none", "nearest"]).optional(),
  method: z.enum(["auto", "cholesky", "svd", "factor"]).optional(),
  multipliers: scalar("multipliers: 16").optional(),
  error: scalar("error: 1e-9").optional(),
  width: scalar("width: 18").optional(),
});

type Root = Field<z.output<typeof vectorSchema>>;

export function readVectorSpec(document: SpecDocument, context: Context): CovarianceSpec {
  const root = openDocument(document, vectorSchema);
  const { name, constants, target } = readCommon(root, context);
  const error = constants.number(root.get("error").text)?.toNumber();
  if (error !== undefined && !(error > 0))
    root.get("error").error("`error`, the mean square error of the entries, must be above zero");
  const settings = {
    seed: readSeed(root.get("seed"), constants),
    method: root.get("method").choice ?? "auto",
    multipliers: constants.integer(root.get("multipliers"), 1, 2 * MOST_ELEMENTS),
    width: constants.integer(root.get("width"), LEAST_WIDTH, MOST_WIDTH),
    error,
    goalSpan: root.get(error === undefined ? "multipliers" : "error").span,
  };
  const population = readPopulation(root, constants, context);
  constants.warnOfUnused();
  const { warnings } = root.problems;
  return root.problems.settle<CovarianceSpec>(
    target && population && { kind: "multivariate-gaussian", name, target, warnings, ...settings, ...population },
  );
}

function readPopulation(root: Root, constants: Constants, context: Context) {
  const [source, second] = SOURCES.filter((key) => root.get(key).isPresent);
  if (!source)
    return root.reportMissing(
      "covariance",
      "give `covariance`, `correlation` with `volatilities`, `returns` or `prices`",
    );
  if (second) return root.get(second).error(`there is both \`${source}\` and \`${second}\``, "keep one");
  const volatilities = root.get("volatilities");
  if (source === "correlation" && !volatilities.isPresent)
    return root.reportMissing("volatilities", "a correlation needs each element's standard deviation");
  if (source !== "correlation" && volatilities.isPresent)
    return volatilities.error("`volatilities` go with `correlation`", "remove them");
  const isHistory = source === "returns" || source === "prices";
  if (!isHistory && root.get("gaps").isPresent)
    return root.get("gaps").error("`gaps` goes with `returns` or `prices`", "remove it");
  const numbers = readNumberTable(root.get(source), constants, context, isHistory);
  if (!numbers) return undefined;
  return root.get(source).attempt(() => {
    const repairs = root.get("repair").choice === "nearest";
    const warn = (message: string) => root.problems.warning(root.get(source).keySpan, message);
    const read = isHistory
      ? readHistory(numbers, source, root.get("gaps").choice === "skip", warn)
      : readSymmetric(numbers, repairs);
    const names = readNames(root.get("names"), read.names, read.matrix.length);
    const vectorOf = (field: Field<string | string[] | undefined>) => readVector(field, names, constants, context);
    if (source === "correlation" && !repairs) checkCorrelation(numbers, read.matrix, names);
    const valid = validated(
      root.get(source),
      read.matrix,
      names,
      repairs,
      "wasAsymmetric" in read && read.wasAsymmetric,
    );
    const scales = source === "correlation" ? vectorOf(volatilities) : names.map(() => 1);
    const negative = scales.findIndex((scale) => scale < 0);
    if (negative >= 0)
      throw invalid(`the volatility of \`${names[negative]}\` is negative`, { span: volatilities.span });
    const covariance = valid.matrix.map((row, i) => row.map((entry, j) => entry * scales[i] * scales[j]));
    const largest = Math.max(...covariance.map((row, at) => row[at]));
    if (!(largest >= LEAST_VARIANCE && largest <= MOST_VARIANCE))
      throw invalid(`the largest variance is ${largest}`, {
        help: `rescale the data, so that it lies from ${LEAST_VARIANCE} to ${MOST_VARIANCE}`,
      });
    const meanField = root.get("mean");
    if (meanField.text?.value === "sample" && !isHistory)
      throw invalid("`mean: sample` needs `returns` or `prices`", {
        span: meanField.span,
        help: "give the mean as a list",
      });
    const mean =
      meanField.text?.value === "sample" && "mean" in read
        ? read.mean
        : meanField.isPresent
          ? vectorOf(meanField)
          : undefined;
    return {
      names,
      mean,
      covariance,
      root: valid.columns.map((column) => column.map((entry, at) => entry * scales[at])),
    };
  });
}

function readNames(
  field: Field<string[] | undefined>,
  labels: readonly string[] | undefined,
  size: number,
): readonly string[] {
  const names = field.isPresent
    ? field.items().map((item) => item.text?.value ?? "")
    : (labels ?? Array.from({ length: size }, (_, at) => `x${at}`));
  const span = field.isPresent ? field.span : undefined;
  if (names.length !== size)
    throw invalid(`there are ${counted(names.length, "name")} for ${counted(size, "element")}`, { span });
  const repeated = names.find((name, at) => name === "" || names.indexOf(name) < at);
  if (repeated === undefined) return names;
  throw invalid(repeated === "" ? "an element has no name" : `two elements are named \`${repeated}\``, {
    span,
    help: "give each a name of its own",
  });
}

/** A list, one number for all, or a file of one row or one column. A file's labels say which element each is for. */
function readVector(
  field: Field<string | string[] | undefined>,
  names: readonly string[],
  constants: Constants,
  context: Context,
): number[] {
  const { span, title, text } = field;
  if (text && !/\.(csv|tsv|txt)$/i.test(text.value)) return new Array(names.length).fill(doubleOf(field, constants));
  const file = text && readNumberTable(field as Field, constants, context);
  if (text && !file) return names.map(() => 0);
  const isColumn = file?.rows.every(({ length }) => length === 1);
  const values = file ? file.rows.flatMap((row) => [...row]) : field.items().map((item) => doubleOf(item, constants));
  if (values.length !== names.length || (file && !isColumn && file.rows.length > 1))
    throw invalid(
      `${title} has ${counted(values.length, "number")}, but there are ${counted(names.length, "element")}`,
      { span, help: "give one for each, in one row or one column" },
    );
  if (file && values.some(Number.isNaN)) throw invalid(`${title} has an empty cell`, { span });
  const labels = (isColumn ? file?.rowNames : file?.columnNames)?.map((label) => label.toLowerCase());
  if (!labels || names.every((name, at) => name === `x${at}`)) return values;
  return names.map((name) => {
    const at = labels.indexOf(name.toLowerCase());
    if (at < 0)
      throw invalid(`${title} has nothing for \`${name}\``, {
        span,
        help: "label its numbers with the elements' names",
      });
    return values[at];
  });
}

function checkCorrelation(table: NumberTable, matrix: Rows, names: readonly string[]): void {
  for (const [i, row] of matrix.entries()) {
    const j = row.findIndex((entry, at) => (at === i ? Math.abs(entry - 1) : Math.abs(entry) - 1) > 1e-9);
    if (j < 0) continue;
    const rule = i === j ? "must be 1" : "must lie from -1 to 1";
    throw invalid(`the correlation of ${names[i]} and ${names[j]} ${rule}, not ${row[j]}`, {
      span: table.spanOf(i, j),
      help: REPAIR_HELP,
    });
  }
}

function validated(
  field: Field<unknown>,
  given: Rows,
  names: readonly string[],
  repairs: boolean,
  wasAsymmetric: boolean,
) {
  const isCorrelation = field.key === "correlation";
  const hasItsDiagonal = !isCorrelation || given.every((row, at) => Math.abs(row[at] - 1) <= 1e-9);
  const columns = hasItsDiagonal ? choleskyColumns(given) : undefined;
  if (wasAsymmetric)
    field.problems.warning(field.keySpan, "the matrix is not symmetric, so mirrored entries are averaged");
  if (columns) return { matrix: given, columns };
  if (!repairs) {
    const { value, elements } = leastEigenvalue(given);
    const culprits = listWords(
      elements.slice(0, 3).map((at) => names[at]),
      "and",
    );
    throw invalid(
      `the matrix is not positive semi-definite: it has the eigenvalue ${Number(value.toPrecision(3))}, mostly from ${culprits}`,
      { span: field.keySpan, help: REPAIR_HELP },
    );
  }
  const { matrix, distanceRatio } = isCorrelation
    ? nearestCorrelation(given)
    : { matrix: nearestCovariance(given), distanceRatio: undefined };
  const change = Math.max(
    ...matrix.map((row, i) => row.reduce((most, entry, j) => Math.max(most, Math.abs(entry - given[i][j])), 0)),
  );
  const which = distanceRatio ? "a valid one that is near, though not the nearest," : "the nearest valid one";
  const excess =
    distanceRatio && distanceRatio < Infinity
      ? `, and in all the matrix moves at most ${Math.ceil(1000 * (distanceRatio - 1)) / 10}% further than it must`
      : "";
  field.problems.warning(
    field.keySpan,
    `the matrix is not valid, and ${which} is used: an entry moves by up to ${change.toPrecision(3)}${excess}`,
  );
  const repaired = choleskyColumns(matrix);
  if (!repaired)
    throw invalid("the repaired matrix is too ill-conditioned to factor", {
      help: "rescale the elements to like sizes",
    });
  return { matrix, columns: repaired };
}
