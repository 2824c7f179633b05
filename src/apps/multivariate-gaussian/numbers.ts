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
const DATE = /^\d+[-/.]\d+[-/.]\d+/;
/** What stands where a number was meant. */
const GAP = /^(nan?|#?n\/a|null|none|inf)$/i;
const LABEL_HEADS =
  /^(|dates?|time(stamp)?|days?|weeks?|months?|years?|periods?|index|idx|id|rows?|no\.?|nr\.?|obs|names?|assets?|#|unnamed: 0)$/i;

/** A large matrix would be slow to read as exact expressions. */
export function doubleOf(field: Field<unknown>, constants: Constants): number {
  const text = field.text?.value ?? "";
  const value = PLAIN_NUMBER.test(text) ? Number(text) : constants.number(field.text)?.toNumber();
  if (value !== undefined && !Number.isFinite(value)) field.error("this number is too large");
  return value ?? Number.NaN;
}

/** A list of lists, or the name of a CSV file. With `hasGaps`, a word such as `NA` is an empty cell. */
export function readNumberTable(
  field: Field<string | string[][] | undefined>,
  constants: Constants,
  context: Context,
  hasGaps = false,
): NumberTable | undefined {
  const path = field.text?.value;
  if (path !== undefined) {
    return field.attempt(() => {
      const { file, text } = context.readRelative(path);
      const sheet = new Sheet(file, text);
      return tableOfSheet(sheet, sheet.split(text, true), hasGaps);
    });
  }
  const lists = field.items();
  const numberOf = (item: Field<unknown>) =>
    hasGaps && GAP.test(item.text?.value ?? "") ? Number.NaN : doubleOf(item, constants);
  const rows = lists.map((list) => Float64Array.from(list.items(), numberOf));
  const spanOf = (row: number, column?: number) => (lists[row].items()[column ?? -1] ?? lists[row]).span;
  return field.problems.errors.length > 0 ? undefined : { rows, spanOf };
}

const isText = (cell: string) => cell !== "" && !looksNumeric(cell);

/** Without empty rows, comments, a title, and the empty columns on either side. */
function rowsOfTable(written: readonly SheetRow[]): { rows: SheetRow[]; margin: number } {
  const filled = written.filter((row) => !isBlank(row) && !/^#+\s/.test(row.cells[0]) && !isComment(row));
  const isData = ({ cells }: SheetRow) =>
    cells.some((cell) => looksNumeric(cell) || DATE.test(cell) || /^(nan|#?n\/a)$/i.test(cell));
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

/** A first row of numbers is a header only if they count the columns or, like maturities, rise and label the rows too. */
function startsWithHeader([first, ...rest]: readonly SheetRow[]): boolean {
  const [corner, ...heads] = first.cells;
  const isDecimal = (cell: string) => /[.,]/.test(cell) && looksNumeric(cell);
  const counts = (cells: readonly string[], from: number) => cells.every((cell, at) => cell === `${from + at}`);
  const sizeOf = (cell = "0") => Number(cell.replace(",", "."));
  const isRisingLabel = (cell: string, at: number) =>
    cell === rest[at]?.cells[0] && sizeOf(cell) > sizeOf(heads[at - 1]);
  const startsWithLabel = rest.length > 0 && isText(rest[0].cells[0]);
  if (/^(dates?|time)$/i.test(corner)) return true;
  // A slip among decimals does not make them a header.
  const names = startsWithLabel && heads.length > 0 ? heads : first.cells;
  if (names.some(isText) && !names.some(isDecimal)) return true;
  if (corner !== "")
    return heads.length > 0 && counts(first.cells, 0) && rest.some(({ cells }) => cells.some(isDecimal));
  return startsWithLabel || counts(heads, 0) || counts(heads, 1) || heads.every(isRisingLabel);
}

/** A first column of names or dates, or one that is headed like dates, labels the rows. Other columns of words are left out. */
function tableOfSheet(sheet: Sheet, written: readonly SheetRow[], hasGaps: boolean): NumberTable {
  const { rows, margin } = rowsOfTable(written);
  const [first] = rows;
  if (!first) throw invalid(`${sheet.file} is empty`);
  const hasHeader = startsWithHeader(rows);
  const body = rows.slice(hasHeader ? 1 : 0);
  if (body.length === 0) throw invalid(`${sheet.file} has a header and no numbers`, { span: sheet.spanOf(first) });
  const widest = body.reduce((most, { cells }) => Math.max(most, cells.length), 0);
  const heads = hasHeader && first.cells.length === widest ? first.cells : undefined;
  const places = Array.from({ length: widest }, (_, at) => at);
  const holdsWords = (at: number) =>
    body.every(({ cells }) => !looksNumeric(cells[at] ?? "")) &&
    body.some(
      ({ cells }) =>
        isText(cells[at] ?? "") && (DATE.test(cells[at]) || /^\p{L}/u.test(cells[at])) && !GAP.test(cells[at]),
    );
  const labelsAt =
    body.every(({ cells }) => isText(cells[0])) || (heads && widest > 1 && LABEL_HEADS.test(heads[0]))
      ? 0
      : places.find((at) => heads && LABEL_HEADS.test(heads[at]) && holdsWords(at));
  const isDate = (at: number) => /^dates?$/i.test(heads?.[at] ?? "");
  const kept = places.filter((at) => at !== labelsAt && !(heads && (isDate(at) || holdsWords(at))));
  if (kept.length === 0) throw invalid(`${sheet.file} has no numbers`, { span: sheet.spanOf(body[0]) });
  const columnNames = heads ? kept.map((at) => heads[at]) : hasHeader ? first.cells : undefined;
  if (columnNames && columnNames.length !== kept.length) {
    const message = `the header has ${counted(columnNames.length, "name")}, but the rows have ${counted(kept.length, "number")}`;
    throw invalid(message, {
      span: sheet.spanOf(first),
      help: "give a name for each column, or start a title with `# `",
    });
  }
  const last = body[body.length - 1];
  const label = last.cells[labelsAt ?? 0] ?? "";
  const isNote = widthOf(last) === 1 && widest > 1 && isText(label);
  if ((isNote || marksTotal(label, true)) && !columnNames?.includes(label)) {
    const message = `row ${body.length} is labelled \`${label}\`, like ${isNote ? "a note" : "a row of totals"}`;
    throw invalid(message, { span: sheet.spanOf(last, margin + (labelsAt ?? 0)), help: NOT_DATA_HELP });
  }
  const cellsOf = ({ cells }: SheetRow) => kept.filter((at) => at < cells.length).map((at) => cells[at]);
  for (const row of body) if (!sheet.notation.isSettled) for (const cell of cellsOf(row)) sheet.notation.learn(cell);
  const spanOf = (row: number, column?: number) =>
    sheet.spanOf(body[row], column === undefined ? undefined : (kept[column] ?? widest) + margin);
  const numbersOf = (row: SheetRow, number: number) =>
    Float64Array.from(cellsOf(row), (cell, at) => {
      const value = cell === "" || (hasGaps && GAP.test(cell)) ? Number.NaN : sheet.notation.double(cell);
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
    rowNames: labelsAt === undefined ? undefined : body.map(({ cells }) => cells[labelsAt] ?? ""),
    spanOf,
  };
}
