import type { Constants } from "../../kernel/constants.js";
import type { Rational } from "../../numbers/rational.js";
import type { Field } from "../../spec/field.js";
import type { Problems } from "../../spec/problems.js";
import { Sheet, type SheetRow } from "../../spec/sheet.js";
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
    `${what} must lie from ${least} to ${most.toExponential().length < `${most}`.length ? most.toExponential() : most}, not ${number}`,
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

  static named(field: Field<unknown>, context: Context): HeadedTable | undefined {
    const { problems } = field;
    const sheet = field.attempt(() => {
      const { file, text } = context.readRelative(field.text?.value ?? "");
      return new Sheet(file, text.replace(/^\uFEFF/, ""));
    });
    if (!sheet) return undefined;
    const [header, ...rows] = sheet.rows;
    if (rows.length === 0) return field.error(`${sheet.file} has no data`, "give it a header, and a row or more below");
    const twice = header.cells.findIndex((name, at) => header.cells.indexOf(name) < at);
    if (twice >= 0)
      return problems.error(sheet.spanOf(header, twice), `there are two columns \`${header.cells[twice]}\``, {
        help: "rename one",
      });
    const ragged = rows.find(({ cells }) => cells.length !== header.cells.length);
    if (!ragged) return new HeadedTable(sheet, header, rows, problems);
    const message = `this row has ${counted(ragged.cells.length, "cell")}, and the header has ${header.cells.length}`;
    return problems.error(sheet.spanOf(ragged), message, { help: "give every row a cell for each column" });
  }

  number(row: SheetRow, column: number, text = row.cells[column]): Placed<Rational> {
    const span = () => this.sheet.spanOf(row, column);
    const fault = text === "" ? "this cell is empty" : `\`${text}\` is not a number`;
    return {
      span,
      value:
        this.sheet.number(text) ??
        this.problems.error(span(), fault, { help: "write a plain number, such as 0.4 or 2.5e6" }),
    };
  }
}
