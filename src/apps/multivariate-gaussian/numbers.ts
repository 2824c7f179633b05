import type { Constants } from "../../kernel/constants.js";
import { invalid, type Span } from "../../spec/diagnostic.js";
import type { Field } from "../../spec/field.js";
import { isComment, marksTotal, NOT_DATA_HELP, widthOf } from "../../spec/headers.js";
import { looksNumeric } from "../../spec/notation.js";
import { isBlank, type SheetRow } from "../../spec/records.js";
import { Sheet } from "../../spec/sheet.js";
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
const DATE_OR_GAP = /^(\d+[-/.]\d+[-/.]\d+.*|nan|#?n\/a)$/i;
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
      const sheet = new Sheet(file, text);
      return tableOfSheet(sheet, sheet.split(text, true));
    });
  }
  const lists = field.items();
  const rows = lists.map((list) => Float64Array.from(list.items(), (item) => doubleOf(item, constants)));
  const spanOf = (row: number, column?: number) => (lists[row].items()[column ?? -1] ?? lists[row]).span;
  return field.problems.errors.length > 0 ? undefined : { rows, spanOf };
}

const isText = (cell: string) => cell !== "" && !looksNumeric(cell);

/** Without empty rows, comments, a title, and the empty columns on either side. */
function rowsOfTable(written: readonly SheetRow[]): { rows: SheetRow[]; margin: number } {
  const filled = written.filter((row) => !isBlank(row) && !/^#+\s/.test(row.cells[0]) && !isComment(row));
  const isData = ({ cells }: SheetRow) => cells.some((cell) => looksNumeric(cell) || DATE_OR_GAP.test(cell));
  const start = Math.max(0, filled.findIndex(isData));
  const widest = filled.reduce((most, row) => Math.max(most, widthOf(row)), 0);
  const isWide = filled.some(({ cells }) => cells.filter(looksNumeric).length > 1);
  // One cell cannot head several columns, so it is a title.
  const header = filled.slice(0, start).findLast(({ cells }) => !isWide || cells.filter(Boolean).length > 1);
  const rows = [...(header ? [header] : []), ...filled.slice(start)];
  const margin = rows.reduce((least, { cells }) => Math.min(least, cells.findIndex(Boolean)), widest);
  const width = rows.reduce((most, row) => Math.max(most, widthOf(row)), 0);
  return { rows: rows.map((row) => ({ ...row, cells: row.cells.slice(margin, width) })), margin };
}

/** A first row of names is a header. So is a first column of names or dates, or one that is headed like dates. */
function tableOfSheet(sheet: Sheet, written: readonly SheetRow[]): NumberTable {
  const { rows, margin } = rowsOfTable(written);
  const [first, second] = rows;
  if (!first) throw invalid(`${sheet.file} is empty`);
  const startsWithLabel = second !== undefined && isText(second.cells[0]);
  const heads = first.cells.slice(startsWithLabel && first.cells.length > 1 ? 1 : 0);
  // A slip among the decimals of the first row does not make it a header.
  const hasDecimals = heads.some((cell) => /[.,]/.test(cell) && looksNumeric(cell));
  const hasHeader = first.cells[0] === "" || (heads.some(isText) && !hasDecimals);
  const body = rows.slice(hasHeader ? 1 : 0);
  if (body.length === 0) throw invalid(`${sheet.file} has a header and no numbers`, { span: sheet.spanOf(first) });
  const widest = body.reduce((most, { cells }) => Math.max(most, cells.length), 0);
  const isHeaded = hasHeader && first.cells.length === widest;
  const labels = Number(
    body.every(({ cells }) => isText(cells[0])) || (isHeaded && widest > 1 && LABEL_HEADS.test(first.cells[0])),
  );
  const columnNames = hasHeader ? first.cells.slice(isHeaded ? labels : 0) : undefined;
  if (columnNames && columnNames.length !== widest - labels) {
    const message = `the header has ${counted(columnNames.length, "name")}, but the rows have ${counted(widest - labels, "number")}`;
    throw invalid(message, {
      span: sheet.spanOf(first),
      help: "give a name for each column, or start a title with `# `",
    });
  }
  const last = body[body.length - 1];
  const [label] = last.cells;
  const isNote = widthOf(last) === 1 && widest > 1 && isText(label);
  if ((isNote || marksTotal(label, true)) && !columnNames?.includes(label)) {
    const message = `row ${body.length} is labelled \`${label}\`, like ${isNote ? "a note" : "a row of totals"}`;
    throw invalid(message, { span: sheet.spanOf(last, margin), help: NOT_DATA_HELP });
  }
  for (const { cells } of body) for (const cell of cells.slice(labels)) sheet.notation.learn(cell);
  const spanOf = (row: number, column?: number) =>
    sheet.spanOf(body[row], column === undefined ? undefined : column + labels + margin);
  const numbersOf = (row: SheetRow, number: number) =>
    Float64Array.from(row.cells.slice(labels), (cell, at) => {
      const value = cell === "" ? Number.NaN : sheet.notation.double(cell);
      if (typeof value === "number") return value;
      const column = columnNames ? `\`${columnNames[at]}\`` : at + 1;
      throw invalid(`row ${number + 1}, column ${column}: ${value.cause}`, {
        span: spanOf(number, at),
        help: value.help,
      });
    });
  return {
    rows: body.map(numbersOf),
    columnNames,
    rowNames: labels ? body.map(({ cells }) => cells[0]) : undefined,
    spanOf,
  };
}
