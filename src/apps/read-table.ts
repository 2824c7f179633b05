import type { Rational } from "../numbers/rational.js";
import { type Diagnostic, invalid } from "../spec/diagnostic.js";
import {
  columnsNamed,
  findHeader,
  isComment,
  marksNote,
  marksTotal,
  NOT_DATA_HELP,
  nearMiss,
  widthOf,
} from "../spec/headers.js";
import { itemsOf, looksNumeric, Notation } from "../spec/notation.js";
import { Problems } from "../spec/problems.js";
import { isBlank, type SheetRow } from "../spec/records.js";
import { HEAD_CHARACTERS, Sheet } from "../spec/sheet.js";
import { counted, listWords } from "../spec/suggest.js";
import type { InputColumn, RowLimit, Table, Warned } from "./app.js";
import { readCell, scalarNames } from "./read-cell.js";

export { givenName } from "./read-cell.js";

const MOST_ERRORS = 10;

/** Reads CSV with a header into `columns`, in their order. A list becomes its scalars. Other columns are ignored. */
export function readTable(
  file: string,
  text: string,
  columns: readonly InputColumn[],
  limit?: RowLimit,
): Table & Warned {
  return new TableReader(file, columns, limit).read(text, true);
}

/** One row of defaults, where every column has one. */
export function defaultTable(columns: readonly InputColumn[]): Table | undefined {
  const cells = columns.map((column) => readCell("", column, new Notation(",")));
  if (!cells.every((cell) => Array.isArray(cell))) return undefined;
  return { columns: columns.flatMap(scalarNames), rows: [cells.flat()] };
}

/** `readTable` for text that comes in pieces, which may be cut anywhere. */
export class TableReader {
  private head = "";
  private body?: TableBody;

  constructor(
    private readonly file: string,
    private readonly columns: readonly InputColumn[],
    private readonly limit?: RowLimit,
  ) {}

  /** The next rows, perhaps none, with any new warnings. `spanOfRow` counts from the first of these rows. */
  read(piece: string, isLast: boolean): Table & Warned {
    if (this.body) return this.body.read(this.body.sheet.split(piece, isLast), isLast);
    const { file, columns } = this;
    this.head += piece;
    const waiting = { columns: columns.flatMap(scalarNames), rows: [] };
    if (this.head.length < HEAD_CHARACTERS && !isLast) return waiting;
    const names = columns.map(({ name }) => name);
    const sheet = new Sheet(file, this.head, names);
    const rows = sheet.split(this.head, isLast);
    const { at } = findHeader(rows, names);
    if (at < 0 && !isLast && this.head.length < 16 * HEAD_CHARACTERS) return waiting;
    if (at < 0) throw invalid(`${file} is empty`, { help: headerHelp(names) });
    this.body = new TableBody(sheet, rows.slice(0, at), rows[at], columns, this.limit);
    return this.body.read(rows.slice(at + 1), isLast);
  }
}

const headerHelp = (names: readonly string[]) => `the first line must name the columns: ${names.join(",")}`;

/** Where each column is, or -1 where its default stands in. */
function placeColumns(
  sheet: Sheet,
  titles: readonly SheetRow[],
  header: SheetRow,
  columns: readonly InputColumn[],
  problems: Problems,
): number[] {
  const names = columns.map(({ name }) => name);
  const places = columnsNamed(header.cells, names);
  const indices = places.map(([first = -1]) => first);
  const unread = header.cells.filter((cell, at) => cell !== "" && !indices.includes(at));
  const spanOf = (heading?: string) =>
    sheet.spanOf(header, heading === undefined ? undefined : header.cells.indexOf(heading));
  for (const [k, name] of names.entries()) {
    if (places[k].length > 1)
      problems.error(sheet.spanOf(header, places[k].at(-1)), `the column \`${name}\` is given twice`);
    if (indices[k] >= 0) continue;
    const close = nearMiss(name, unread);
    if (columns[k].default && close === undefined) continue;
    const otherwise = columns[k].default ? `; or, if it is something else, add a column \`${name}\`` : "";
    problems.error(spanOf(close), `there is no column \`${name}\``, {
      help: close === undefined ? headerHelp(names) : `rename \`${close}\` to \`${name}\`${otherwise}`,
    });
  }
  const defaulted = names.filter((_, k) => columns[k].default && indices[k] < 0);
  if (defaulted.length === 0) return indices;
  if (defaulted.length === names.length)
    problems.error(spanOf(), "the header names none of the columns", { help: headerHelp(names) });
  const fallback = `the spec's value is used for ${listWords(defaulted, "and")}`;
  if (unread.length > 0) {
    problems.warning(spanOf(unread[0]), `nothing reads ${listWords(unread, "or")}, and ${fallback}`, {
      help: "if a column is meant for one of these, rename it",
    });
  }
  const setting = titles.find(({ text }) => columnsNamed(text.split(/[\s,;:=]+/), defaulted).flat().length > 0);
  if (setting)
    problems.warning(sheet.spanOf(setting), `lines above the header are not read, and ${fallback}`, {
      help: "give a value in a column of its own",
    });
  return indices;
}

/** The rows below a header. */
class TableBody {
  private readonly indices: number[];
  private readonly unread: number[];
  private readonly width: number;
  /** Where each column may be empty, a row of empty cells is an item. */
  private readonly keepsEmptyRows: boolean;
  private warnings: Diagnostic[];
  private hasWarnedOfEmptyRow = false;
  private count = 0;
  private above?: SheetRow;
  /** Rows whose meaning depends on whether any follow. */
  private held: SheetRow[] = [];
  private firstTooMany?: SheetRow;

  constructor(
    readonly sheet: Sheet,
    titles: readonly SheetRow[],
    private readonly header: SheetRow,
    private readonly columns: readonly InputColumn[],
    private readonly limit?: RowLimit,
  ) {
    const problems = new Problems();
    this.indices = problems.settle(placeColumns(sheet, titles, header, columns, problems));
    if (sheet.delimiter === "\n")
      problems.warning(sheet.spanOf(header), "there is one column, so a comma is read as part of a number");
    this.warnings = problems.warnings;
    this.width = widthOf(header);
    this.unread = [...header.cells.keys()].filter((at) => at < this.width && !this.indices.includes(at));
    this.keepsEmptyRows = this.unread.length === 0 && columns.every((column) => column.whenEmpty);
  }

  read(written: readonly SheetRow[], isLast: boolean): Table & Warned {
    const { sheet, columns, indices } = this;
    const items = this.withinLimit(this.itemsAmong(written, isLast), isLast);
    for (const { cells } of items) {
      if (sheet.notation.isSettled) break;
      for (const [k, { list }] of columns.entries()) {
        const cell = cells[indices[k]] ?? "";
        for (const text of list ? itemsOf(cell) : [cell]) sheet.notation.learn(text);
      }
    }
    const problems = new Problems();
    const rows: Rational[][] = [];
    let errors = 0;
    for (const [at, row] of items.entries()) {
      const number = this.count + at + 1;
      const refuse = (index: number | undefined, message: string, help?: string): [] => {
        errors++;
        problems.error(sheet.spanOf(row, index), `row ${number}${message}`, { help });
        return [];
      };
      rows.push(this.valuesOf(row, isLast && at === items.length - 1, refuse));
      this.above = row;
      if (errors >= MOST_ERRORS) break;
    }
    this.count += items.length;
    const warnings = this.warnings.splice(0);
    const table = problems.settle({
      columns: columns.flatMap(scalarNames),
      rows,
      ...(warnings.length > 0 && { warnings }),
    });
    // Only a refusal asks for it, so it stays out of the table's value.
    return Object.defineProperty(table, "spanOfRow", { value: (row: number) => sheet.spanOf(items[row]) });
  }

  /** In a file of one column that may be empty, an empty line before the last row is an empty cell. */
  private itemsAmong(written: readonly SheetRow[], isLast: boolean): SheetRow[] {
    const isEmptyLine = ({ cells, text }: SheetRow) => cells.length === 1 && text.trim() === "";
    const items = this.held.concat(
      written.filter((row) => {
        if (!isBlank(row)) return !isComment(row);
        if (this.keepsEmptyRows) return this.width === 1 || !isEmptyLine(row);
        if (isEmptyLine(row) || !this.columns.every((column) => column.default)) return false;
        const isQuoted = row.text.trimEnd().endsWith('"');
        if (!this.hasWarnedOfEmptyRow) {
          const message = 'rows of bare delimiters are skipped, but a row of `""` takes the spec\'s values';
          this.warnings.push({ severity: "warning", message, span: this.sheet.spanOf(row) });
        }
        this.hasWarnedOfEmptyRow = true;
        return isQuoted;
      }),
    );
    let end = items.length;
    while (end > 0 && isEmptyLine(items[end - 1])) end--;
    this.held = items.splice(isLast ? end : Math.max(0, end - 1));
    return items;
  }

  /** Past the limit, rows are only counted, so that the refusal can say how far to raise it. */
  private withinLimit(items: SheetRow[], isLast: boolean): SheetRow[] {
    const { limit } = this;
    const count = this.count + items.length;
    if (!limit || count <= limit.count) return items;
    this.firstTooMany ??= items[limit.count - this.count];
    this.count = count;
    if (!isLast && count < limit.count + 2 ** 20) return [];
    const message = `there are ${isLast ? "" : "over "}${count} rows, but a stream has at most ${counted(limit.count, "item")}`;
    throw invalid(message, {
      span: this.sheet.spanOf(this.firstTooMany),
      label: "the first row too many",
      help: `the design is proved only that far: raise \`${limit.key}\`${isLast ? ` to ${count}` : ""}, or split the data`,
    });
  }

  private valuesOf(
    row: SheetRow,
    isLastRow: boolean,
    refuse: (index: number | undefined, message: string, help?: string) => [],
  ): Rational[] {
    const { header, columns, indices, width } = this;
    const { cells } = row;
    const total = cells.findIndex((cell, at) => (at === 0 || this.unread.includes(at)) && marksTotal(cell, isLastRow));
    if (total >= 0 && !columns[indices.indexOf(total)]?.choices)
      return refuse(total, ` is labelled \`${cells[total]}\`, like a row of totals`, NOT_DATA_HELP);
    const isNote = widthOf(row) === 1 && width > 1 && marksNote(cells[0], this.above?.cells[0]);
    if (isNote && !columns[indices.indexOf(0)]?.choices)
      return refuse(0, ` holds only \`${cells[0]}\`, like a note`, NOT_DATA_HELP);
    // A number past the last name may be the end of one that a comma has split.
    const isStray = (cell: string, at: number) =>
      at >= width && cell !== "" && (at >= header.cells.length || looksNumeric(cell));
    if (cells.length < width || cells.some(isStray)) {
      const help = `give one for each of ${listWords(header.cells.slice(0, width), "and")}, with a point in decimals and no comma in thousands`;
      return refuse(undefined, ` has ${counted(cells.length, "value")}, but the header has ${width}`, help);
    }
    return columns.flatMap((column, k) => {
      const read = readCell(cells[indices[k]] ?? "", column, this.sheet.notation);
      if (Array.isArray(read)) return read;
      const item = read.item === undefined ? "" : `, item ${read.item + 1}`;
      return refuse(indices[k], `, column \`${column.name}\`${item}: ${read.cause}`, read.help);
    });
  }
}
