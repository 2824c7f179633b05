import type { Constants } from "../../kernel/constants.js";
import { Rational } from "../../numbers/rational.js";
import type { Field } from "../../spec/field.js";
import { findHeader, isComment, marksTotal, NOT_DATA_HELP, widthOf } from "../../spec/headers.js";
import { type Fault, itemsOf } from "../../spec/notation.js";
import type { Problems } from "../../spec/problems.js";
import { isBlank, type SheetRow } from "../../spec/records.js";
import { Sheet } from "../../spec/sheet.js";
import { counted } from "../../spec/suggest.js";
import type { Context } from "../app.js";
import type { Placed } from "./pool.js";

export const numberIn = (field: Field<unknown>, constants: Constants): Placed<Rational> => ({
  value: constants.number(field.text),
  span: () => field.span,
});

/** The number, unless it lies outside [least, most]. */
export function within(
  placed: Placed<Rational>,
  what: string,
  least: number,
  most: number,
  problems: Problems,
  help?: string,
): Rational | undefined {
  const { value } = placed;
  const number = value?.toNumber();
  if (number === undefined || (number >= least && number <= most)) return value;
  return problems.error(
    placed.span(),
    `${placed.place?.() ?? ""}${what} must lie from ${least} to ${most.toExponential().length < `${most}`.length ? most.toExponential() : most}, not ${number}`,
    { help },
  );
}

/** A CSV file with a header, every row of which has a cell for each column. */
export class HeadedTable {
  private constructor(
    readonly sheet: Sheet,
    readonly header: SheetRow,
    readonly rows: readonly SheetRow[],
    private readonly problems: Problems,
  ) {}

  /** `names` are some that the header may have, by which it is told from a title. */
  static named(field: Field<unknown>, names: readonly string[], context: Context): HeadedTable | undefined {
    const { problems } = field;
    const read = field.attempt(() => {
      const { file, text } = context.readRelative(field.text?.value ?? "");
      const sheet = new Sheet(file, text, names);
      return { sheet, written: sheet.split(text, true).filter((row) => !isBlank(row)) };
    });
    if (!read) return undefined;
    const { sheet, written } = read;
    const [first, ...below] = written.slice(findHeader(written, names).at);
    const rows = below.filter((row) => !isComment(row));
    if (rows.length === 0) return field.error(`${sheet.file} has no data`, "give it a header, and a row or more below");
    const width = widthOf(first);
    const header = { ...first, cells: first.cells.slice(0, width).map((name) => name.replace(/^# /, "")) };
    const twice = header.cells.findIndex((name, at) => name !== "" && header.cells.indexOf(name) < at);
    if (twice >= 0)
      return problems.error(sheet.spanOf(header, twice), `there are two columns \`${header.cells[twice]}\``, {
        help: "rename one",
      });
    for (const [at, row] of rows.entries()) {
      const total = row.cells.slice(0, 2).findIndex((cell) => marksTotal(cell, false));
      // A firm may be called Total, so only the last row is suspect.
      if (total >= 0 && at === rows.length - 1) {
        const message = `row ${at + 1} is labelled \`${row.cells[total]}\`, like a row of totals`;
        return problems.error(sheet.spanOf(row, total), message, { help: NOT_DATA_HELP });
      }
      if (row.cells.length >= width && widthOf(row) <= width) continue;
      const message = `this row has ${counted(row.cells.length, "cell")}, and the header has ${width}`;
      return problems.error(sheet.spanOf(row), message, { help: "give every row a cell for each column" });
    }
    return new HeadedTable(sheet, header, rows, problems);
  }

  /** Lets the numbers of these columns settle the decimal mark. */
  learnNotation(columns: readonly number[]): void {
    for (const { cells } of this.rows)
      for (const item of columns.flatMap((column) => itemsOf(cells[column]))) this.sheet.notation.learn(item);
  }

  number(row: SheetRow, column: number, text = row.cells[column]): Placed<Rational> {
    const span = () => this.sheet.spanOf(row, column);
    const place = () => `row ${this.rows.indexOf(row) + 1}, column \`${this.header.cells[column]}\`: `;
    const read: Rational | Fault = text === "" ? { cause: "this cell is empty" } : this.sheet.notation.exact(text);
    if (read instanceof Rational) return { span, place, value: read };
    const { cause, help = "write a plain number, such as 0.4 or 2.5e6" } = read;
    return { span, place, value: this.problems.error(span(), place() + cause, { help }) };
  }
}
