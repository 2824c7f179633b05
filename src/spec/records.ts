import { invalid, type Span } from "./diagnostic.js";
import { whole } from "./suggest.js";

const MOST_ROW_CHARACTERS = 2 ** 24;
/** Of a table that is read whole: room for the largest matrix. */
export const MOST_CELLS = 4_500_000;
export const MOST_WHOLE_ROWS = 2_000_000;

export interface SheetRow {
  /** Without the spaces and quotes round them. */
  readonly cells: readonly string[];
  /** The first, if a quoted cell spans several. */
  readonly line: number;
  readonly text: string;
}

/** A space stands for any run of blanks, and a line break for a table of one column. */
export type Delimiter = "," | ";" | "\t" | "|" | " " | "\n";

export const isBlank = ({ cells }: SheetRow): boolean => cells.every((cell) => cell === "");

interface Scanned {
  readonly cells: string[];
  readonly starts: number[];
  readonly end: number;
}

/** Splits text, fed in pieces, into rows of cells. */
export class RowSplitter {
  private rest = "";
  private line = 1;

  constructor(
    readonly file: string,
    readonly delimiter: Delimiter,
  ) {}

  /** The rows that this piece completes, with the empty ones. */
  split(piece: string, isLast: boolean): SheetRow[] {
    const text = this.rest + piece;
    const rows: SheetRow[] = [];
    const lineEnd = /\r\n?|\n|$/g;
    const breakAfter = (from: number) => {
      lineEnd.lastIndex = from;
      return lineEnd.exec(text)?.index ?? text.length;
    };
    let [start, cellCount] = [0, 0];
    while (start < text.length) {
      let end = breakAfter(start);
      let written = text.slice(start, end);
      const isPlain = !written.includes('"') && this.delimiter !== " ";
      const scanned = isPlain ? undefined : this.scan(text, start);
      if (!isPlain && !scanned) {
        if (!isLast) break;
        throw invalid(`${this.file} is not valid CSV: a quote on line ${this.line} is never closed`, {
          span: this.spanOf({ cells: [], line: this.line, text: written }),
          help: "close the quote, or remove it",
        });
      }
      if (scanned) [end, written] = [breakAfter(scanned.end), text.slice(start, scanned.end)];
      // A line feed may yet follow a carriage return.
      if (!isLast && end >= text.length - (text.endsWith("\r") ? 1 : 0)) break;
      const cells = scanned?.cells ?? written.split(this.delimiter, MOST_CELLS + 1).map((cell) => cell.trim());
      cellCount += cells.length;
      if (cellCount > MOST_CELLS) throw invalid(`${this.file} has more than ${whole(MOST_CELLS)} cells`);
      if (rows.length === MOST_WHOLE_ROWS) throw invalid(`${this.file} has more than ${whole(MOST_WHOLE_ROWS)} rows`);
      rows.push({ cells, line: this.line, text: written });
      this.line += scanned ? written.split(/\r\n?|\n/).length : 1;
      start = lineEnd.lastIndex;
    }
    this.rest = text.slice(start);
    if (this.rest.length <= MOST_ROW_CHARACTERS) return rows;
    throw invalid(`the row on line ${this.line} of ${this.file} has over ${whole(MOST_ROW_CHARACTERS)} characters`, {
      help: "look for a quote that is never closed",
    });
  }

  /** One cell of a row, or without `index`, all of it. */
  spanOf(row: SheetRow, index?: number): Span {
    const { starts = [], cells = [] } = this.scan(row.text, 0) ?? {};
    const start = starts.at(index ?? Infinity);
    const before = row.text.slice(0, start ?? 0).split(/\r\n?|\n/);
    const column = before[before.length - 1].length + 1;
    const lineText = row.text.split(/\r\n?|\n/)[before.length - 1];
    const width = start === undefined ? Infinity : cells[index ?? 0].length + (row.text[start] === '"' ? 2 : 0);
    const length = Math.max(1, Math.min(width, lineText.length - column + 1));
    return { file: this.file, line: row.line + before.length - 1, column, length, lineText };
  }

  /** Gives nothing while a quote is open. A quote that does not enclose its whole cell is an ordinary character. */
  private scan(text: string, from: number): Scanned | undefined {
    const { delimiter } = this;
    const endsRow = (at: number) => at >= text.length || text[at] === "\n" || text[at] === "\r";
    const endsCell = (at: number) => endsRow(at) || text[at] === delimiter;
    const pastBlanks = (first: number, stops: (at: number) => boolean) => {
      let at = first;
      while (!stops(at) && /\s/.test(text[at])) at++;
      return at;
    };
    const [cells, starts]: [string[], number[]] = [[], []];
    for (let end = from; ; end++) {
      const start = pastBlanks(end, delimiter === " " ? endsRow : endsCell);
      let quoted: string | undefined;
      if (text[start] === '"') {
        let close = text.indexOf('"', start + 1);
        while (close >= 0 && text[close + 1] === '"') close = text.indexOf('"', close + 2);
        if (close < 0) return undefined;
        end = pastBlanks(close + 1, endsCell);
        if (endsCell(end)) quoted = text.slice(start + 1, close).replaceAll('""', '"');
      }
      if (quoted === undefined) for (end = start; !endsCell(end); ) end++;
      cells.push((quoted ?? text.slice(start, end)).trim());
      starts.push(start);
      if (endsRow(end) || cells.length > MOST_CELLS) return { cells, starts, end };
    }
  }
}
