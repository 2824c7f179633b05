import { CsvError, parse } from "csv-parse/sync";
import { Rational } from "../numbers/rational.js";
import { invalid, type Span } from "./diagnostic.js";
import { MOST_DIGITS } from "./expression.js";
import { Source } from "./source.js";

export interface SheetRow {
  /** Without the spaces round them. */
  readonly cells: readonly string[];
  readonly line: number;
}

/** A user's table, as text. Every table is read through this. */
export class Sheet {
  /** Those that are not empty. */
  readonly rows: readonly SheetRow[];
  private source?: Source;

  constructor(
    readonly file: string,
    private readonly text: string,
  ) {
    const rows: SheetRow[] = [];
    try {
      parse(text, {
        trim: true,
        skip_empty_lines: true,
        relax_column_count: true,
        record_delimiter: ["\r\n", "\n", "\r"],
        on_record: (cells, { lines }) => void rows.push({ cells, line: lines }),
      });
    } catch (error) {
      if (error instanceof CsvError) throw invalid(`${file} is not valid CSV: ${error.message}`);
      throw error;
    }
    this.rows = rows;
  }

  /** A cell's exact value, or nothing where it is no number. */
  number(cell: string): Rational | undefined {
    return cell.length > MOST_DIGITS ? undefined : Rational.parse(cell);
  }

  /** The same as a double, and quicker. */
  double(cell: string): number | undefined {
    const value = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(cell) ? Number(cell) : Number.NaN;
    return Number.isFinite(value) ? value : undefined;
  }

  /** One cell of a row, or without `index`, all of it. */
  spanOf(row: SheetRow, index?: number): Span {
    this.source ??= new Source(this.file, this.text);
    const line = this.source.line(row.line);
    const cell = [...line.lineText.matchAll(/(?<=^|,)(\s*)("(?:[^"]|"")*"|[^,]*)/g)].at(index ?? Infinity);
    return cell
      ? { ...line, column: cell.index + cell[1].length + 1, length: Math.max(1, cell[2].trimEnd().length) }
      : line;
  }
}
