import { symmetricProduct, transposed } from "../../precision/covariance/matrices.js";
import { invalid } from "../../spec/diagnostic.js";
import { counted, whole } from "../../spec/suggest.js";
import { orderOfDates } from "./dates.js";
import type { NumberTable } from "./numbers.js";

export const MOST_ELEMENTS = 2048;
/** Of the two variances' geometric mean: mirrored entries that differ by less were only rounded differently. */
const ROUNDING = 1e-9;
export const REPAIR_HELP = "mend the matrix, or add `repair: nearest` to take the nearest valid one";

interface NamedMatrix {
  readonly matrix: Float64Array[];
  readonly names?: readonly string[];
}

function checkSize(table: NumberTable, size: number): void {
  if (size <= MOST_ELEMENTS) return;
  throw invalid(`there are ${whole(size)} elements, and a vector can have ${whole(MOST_ELEMENTS)}`, {
    span: table.spanOf(0),
  });
}

/** A whole square, or either triangle. With `repairs`, unequal mirror images are averaged. */
export function readSymmetric(table: NumberTable, repairs: boolean): NamedMatrix & { wasAsymmetric: boolean } {
  const { rows, columnNames, rowNames } = table;
  const size = rows.length;
  checkSize(table, size);
  const names = columnNames ?? rowNames;
  const entry = (i: number, j: number) => (names ? `(${names[i]}, ${names[j]})` : `(${i + 1}, ${j + 1})`);
  const widthOf = (row: Float64Array) => row.findLastIndex((value) => !Number.isNaN(value)) + 1;
  const tooWide = rows.findIndex((row) => widthOf(row) > size || (columnNames ?? rows).length !== size);
  if (tooWide >= 0) {
    const message = `the matrix has ${counted(size, "row")}, but ${counted(columnNames?.length ?? widthOf(rows[tooWide]), "column")}`;
    throw invalid(message, {
      span: table.spanOf(tooWide),
      help: "give a square matrix; a history goes under `returns` or `prices`",
    });
  }
  const stray =
    rowNames?.findIndex((name, at) => columnNames && name.toLowerCase() !== columnNames[at].toLowerCase()) ?? -1;
  if (stray >= 0) {
    throw invalid(
      `row ${stray + 1} is \`${rowNames?.[stray]}\`, but column ${stray + 1} is \`${columnNames?.[stray]}\``,
      {
        span: table.spanOf(stray),
        help: "put the rows and the columns in the same order",
      },
    );
  }
  const isShortUpper = size > 1 && rows.every((row, at) => widthOf(row) === size - at && !Number.isNaN(row[0]));
  const given = (i: number, j: number) => rows[i][isShortUpper ? j - i : j] ?? Number.NaN;
  const isEmpty = (side: number) =>
    rows.every((_, i) => rows.every((__, j) => Math.sign(j - i) !== side || Number.isNaN(given(i, j))));
  const missingSide = [1, -1].find(isEmpty);
  const matrix = rows.map((_, i) =>
    Float64Array.from(rows, (__, j) => {
      const [row, column] = Math.sign(j - i) === missingSide ? [j, i] : [i, j];
      if (!Number.isNaN(given(row, column))) return given(row, column);
      throw invalid(`the entry ${entry(row, column)} is missing`, {
        span: table.spanOf(row),
        help: "give the whole matrix, or one whole triangle",
      });
    }),
  );
  let wasAsymmetric = false;
  for (const [i, row] of matrix.entries()) {
    if (row[i] < 0)
      throw invalid(`the entry ${entry(i, i)} is a variance, and is negative`, {
        span: table.spanOf(i, isShortUpper ? 0 : i),
      });
    for (let j = 0; j < i; j++) {
      const differs = Math.abs(row[j] - matrix[j][i]) > ROUNDING * Math.sqrt(row[i] * matrix[j][j]);
      if (differs && !repairs) {
        const message = `the matrix is not symmetric: ${entry(i, j)} is ${row[j]}, but ${entry(j, i)} is ${matrix[j][i]}`;
        throw invalid(message, { span: table.spanOf(i, j), help: REPAIR_HELP });
      }
      wasAsymmetric ||= differs;
      row[j] = matrix[j][i] = (row[j] + matrix[j][i]) / 2;
    }
  }
  return { matrix, names, wasAsymmetric };
}

function returnsOfPrices({ rows, rowNames }: NumberTable, warn: (message: string) => void): Float64Array[] {
  const order = orderOfDates(rowNames);
  if (order === "mixed") warn("the dates neither rise nor fall throughout, and returns are taken from row to row");
  const prices = order === "newest-first" ? rows.toReversed() : rows;
  return prices.slice(1).map((row, at) => row.map((price, k) => Math.log(price / prices[at][k])));
}

/** The sample covariance of a row for each period. Prices give the logarithms of their ratios. */
export function readHistory(
  table: NumberTable,
  holds: "returns" | "prices",
  skipsGaps: boolean,
  warn: (message: string) => void,
): NamedMatrix & { mean: number[] } {
  const { rows, columnNames: names } = table;
  const size = names?.length ?? rows[0].length;
  checkSize(table, size);
  for (const [row, values] of rows.entries()) {
    if (values.length > size)
      throw invalid(`row ${row + 1} has ${counted(values.length, "number")}, but the first has ${size}`, {
        span: table.spanOf(row),
      });
    for (let column = 0; column < size; column++) {
      const value = values[column] ?? Number.NaN;
      if (Number.isNaN(value) ? skipsGaps : holds === "returns" || value > 0) continue;
      const cause = Number.isNaN(value) ? "the value is missing" : `a price must be above zero, not ${value}`;
      throw invalid(`row ${row + 1}, column ${names ? `\`${names[column]}\`` : column + 1}: ${cause}`, {
        span: table.spanOf(row, column),
        help: `mend it, or ${Number.isNaN(value) ? "add `gaps: skip` to leave out the periods that it touches" : "remove the row"}`,
      });
    }
  }
  const periods = holds === "returns" ? rows : returnsOfPrices(table, warn);
  const returns = periods.filter((row) => row.length === size && !row.some(Number.isNaN));
  const skipped = periods.length - returns.length;
  if (returns.length < 2)
    throw invalid(
      `a covariance needs ${holds === "returns" ? 2 : 3} rows of ${holds} or more${skipped > 0 ? ", without gaps" : ""}`,
      { span: table.spanOf(0) },
    );
  if (skipped > 0) warn(`gaps leave out ${whole(skipped)} of ${counted(periods.length, "period")}`);
  const series = transposed(returns);
  const mean = series.map((values) => values.reduce((a, b) => a + b) / values.length);
  const scale = Math.sqrt(returns.length - 1);
  return {
    matrix: symmetricProduct(series.map((values, at) => values.map((value) => (value - mean[at]) / scale))),
    names,
    mean,
  };
}
