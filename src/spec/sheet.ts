import { unlessRefused } from "./diagnostic.js";
import { findHeader, isComment, widthOf } from "./headers.js";
import { looksNumeric, Notation } from "./notation.js";
import { type Delimiter, isBlank, RowSplitter, type SheetRow } from "./records.js";

/** The start of a file, from which its form is judged. */
export const HEAD_CHARACTERS = 2 ** 16;
const SAMPLE_ROWS = 200;
/** In order of preference: a file of semicolons often holds commas, and seldom the reverse. */
const DELIMITERS: readonly Delimiter[] = ["\t", ";", "|", ",", " "];
const DECLARATION = /^"?sep=([,;\t|])"?[,;\t]*(?=[\r\n]|$)/i;

/** A user's table, fed in pieces. Every table is read through this. */
export class Sheet extends RowSplitter {
  readonly notation: Notation;
  private isAtStart = true;

  /** `head` is the start of the text, and is only looked at. `names` are those that a header may have. */
  constructor(file: string, head: string, names: readonly string[] = []) {
    super(file, delimiterOf(withoutMark(head), names));
    this.notation = new Notation(this.delimiter);
  }

  override split(piece: string, isLast: boolean): SheetRow[] {
    const text = this.isAtStart ? withoutMark(piece).replace(DECLARATION, "") : piece;
    this.isAtStart = false;
    // DOS ends a file with Ctrl-Z.
    return super.split(isLast && text.endsWith("\x1a") ? text.slice(0, -1) : text, isLast);
  }
}

const withoutMark = (text: string) => text.replace(/^\uFEFF+/, "");

/** The one that finds most of the names, and then the one that makes most cells numbers. */
function delimiterOf(text: string, names: readonly string[]): Delimiter {
  const declared = DELIMITERS.find((delimiter) => delimiter === DECLARATION.exec(text)?.[1]);
  if (declared) return declared;
  const head = `${text.slice(0, HEAD_CHARACTERS)}\n`;
  const trials = DELIMITERS.map((delimiter) => {
    const all = unlessRefused(() => new RowSplitter("", delimiter).split(head, false)) ?? [];
    const sample = all.filter((row) => !isBlank(row)).slice(0, SAMPLE_ROWS);
    const { at, named } = findHeader(sample, names);
    const rows = sample.slice(named > 0 ? at : 0).filter((row) => !isComment(row));
    const cells = rows.flatMap((row) => row.cells).filter((cell) => cell !== "");
    const numeric = cells.filter(looksNumeric).length / Math.max(1, cells.length);
    const split = rows.filter((row) => row.cells.length > 1 && (named > 0 || row.cells.some(looksNumeric)));
    const splits = named > 0 ? sample[at].cells.length > 1 : split.length > 0 && 3 * split.length >= rows.length;
    return { delimiter, named, numeric, splits, rows };
  });
  const mostNamed = Math.max(...trials.slice(0, -1).map(({ named }) => named));
  const [best] = trials
    .filter(({ splits, named }) => splits && named >= mostNamed)
    .filter(({ delimiter, named }) => delimiter !== " " || names.length === 0 || named > Math.max(1, mostNamed))
    .sort((a, b) => b.named - a.named || b.numeric - a.numeric);
  const commas = trials[DELIMITERS.indexOf(",")];
  if (isColumnOfDecimalCommas(commas.rows) && (best ?? commas) === commas) return "\n";
  return best?.delimiter ?? ",";
}

/** One name above rows such as `0,25`, whose first parts do not count the rows; or no name, and a row such as `0,05`. */
function isColumnOfDecimalCommas([header, ...rows]: readonly SheetRow[]): boolean {
  if (!header) return false;
  if (looksNumeric(header.cells[0]))
    return [header, ...rows].every(isBareNumber) && [header, ...rows].some(({ text }) => /^-0,|,0\d/.test(text));
  if (header.cells.length > 1) return false;
  const pairs = rows.filter((row) => widthOf(row) > 1);
  const counts = pairs.length === rows.length && rows.every(({ cells }, at) => +cells[0] === +rows[0].cells[0] + at);
  return pairs.length > 0 && !counts && rows.every(isBareNumber);
}

const isBareNumber = ({ text }: SheetRow) => !text.includes(".") && looksNumeric(text.trim());
