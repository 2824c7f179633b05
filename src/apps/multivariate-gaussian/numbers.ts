import type { Constants } from "../../kernel/constants.js";
import { invalid, type Span } from "../../spec/diagnostic.js";
import type { Field } from "../../spec/field.js";
import { Sheet, type SheetRow } from "../../spec/sheet.js";
import { counted } from "../../spec/suggest.js";
import type { Context } from "../app.js";

/** Rows of numbers from a spec or a file, with the labels that they had. An empty cell is NaN, and rows may be ragged. */
export interface NumberTable {
  readonly rows: readonly Float64Array[];
  readonly columnNames?: readonly string[];
  readonly rowNames?: readonly string[];
  spanOf(row: number, column?: number): Span;
}

const PLAIN_NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const LABEL_HEADS =
  /^(|dates?|time(stamp)?|days?|weeks?|months?|years?|periods?|index|id|names?|assets?|#|unnamed: 0)$/i;

/** A large matrix would be slow to read as exact expressions. */
export function doubleOf(field: Field<unknown>, constants: Constants): number {
  const text = field.text?.value ?? "";
  const value = PLAIN_NUMBER.test(text) ? Number(text) : constants.number(field.text)?.toNumber();
  if (value !== undefined && !Number.isFinite(value)) field.error("this number is too large");
  return value ?? Number.NaN;
}

/** A list of lists, or the name of a CSV file. */
export function readNumberTable(
  field: Field<string | string[][] | undefined>,
  constants: Constants,
  context: Context,
): NumberTable | undefined {
  const path = field.text?.value;
  if (path !== undefined) {
    return field.attempt(() => {
      const { file, text } = context.readRelative(path);
      return tableOfSheet(new Sheet(file, text));
    });
  }
  const lists = field.items();
  const rows = lists.map((list) => Float64Array.from(list.items(), (item) => doubleOf(item, constants)));
  const spanOf = (row: number, column?: number) => (lists[row].items()[column ?? -1] ?? lists[row]).span;
  return field.problems.errors.length > 0 ? undefined : { rows, spanOf };
}

/** A first row of names is a header. So is a first column of names or dates, or one that is headed like dates. */
function tableOfSheet(sheet: Sheet): NumberTable {
  const isText = (cell: string) => cell !== "" && sheet.double(cell) === undefined;
  const [first, second] = sheet.rows;
  if (!first) throw invalid(`${sheet.file} is empty`);
  const startsWithLabel = second !== undefined && isText(second.cells[0]);
  const hasHeader =
    first.cells[0] === "" || first.cells.slice(startsWithLabel && first.cells.length > 1 ? 1 : 0).some(isText);
  const body = sheet.rows.slice(hasHeader ? 1 : 0);
  if (body.length === 0) throw invalid(`${sheet.file} has a header and no numbers`, { span: sheet.spanOf(first) });
  const widest = body.reduce((most, { cells }) => Math.max(most, cells.length), 0);
  const isHeaded = hasHeader && first.cells.length === widest;
  const labels = Number(
    body.every(({ cells }) => isText(cells[0])) || (isHeaded && widest > 1 && LABEL_HEADS.test(first.cells[0])),
  );
  const columnNames = hasHeader ? first.cells.slice(isHeaded ? labels : 0) : undefined;
  if (columnNames && columnNames.length !== widest - labels) {
    const message = `the header has ${counted(columnNames.length, "name")}, but the rows have ${counted(widest - labels, "number")}`;
    throw invalid(message, { span: sheet.spanOf(first), help: "give a name for each column" });
  }
  const numbersOf = (row: SheetRow, number: number) =>
    Float64Array.from(row.cells.slice(labels), (cell, at) => {
      const value = cell === "" ? Number.NaN : sheet.double(cell);
      if (value !== undefined) return value;
      const column = columnNames ? `\`${columnNames[at]}\`` : at + 1;
      throw invalid(`row ${number + 1}, column ${column}: \`${cell}\` is not a number`, {
        span: sheet.spanOf(row, at + labels),
      });
    });
  return {
    rows: body.map(numbersOf),
    columnNames,
    rowNames: labels ? body.map(({ cells }) => cells[0]) : undefined,
    spanOf: (row, column) => sheet.spanOf(body[row], column === undefined ? undefined : column + labels),
  };
}
