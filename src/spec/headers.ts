import { looksNumeric } from "./notation.js";
import { isBlank, type SheetRow } from "./records.js";
import { nearest } from "./suggest.js";

const MOST_TITLE_ROWS = 100;
/** Words in their own right: `date` is no slip for `rate`, nor `id` for `side`. */
const LABELS = /^(id|index|date|name|note)$/i;

/** A name without its case, its separators, and the `#` that NumPy puts before a header. */
export const folded = (name: string): string =>
  name
    .normalize("NFC")
    .toLowerCase()
    .replace(/^#|[\s_\u200b-]/g, "");

/** Without the empty cells at the end. */
export function widthOf({ cells }: SheetRow): number {
  let width = cells.length;
  while (width > 0 && cells[width - 1] === "") width--;
  return width;
}

export const isComment = ({ cells }: SheetRow): boolean =>
  /^(#+|\/\/)\s/.test(cells[0]) ? !cells.slice(1).some(looksNumeric) : /^#+$/.test(cells.join(""));

/** For each name, the columns that bear it. Case counts only where it tells two names or two columns apart. */
export function columnsNamed(cells: readonly string[], names: readonly string[]): number[][] {
  const placesBy = (texts: readonly string[]) => {
    const places = new Map<string, number[]>();
    for (const [at, text] of texts.entries()) if (places.get(text)?.push(at) === undefined) places.set(text, [at]);
    return places;
  };
  const [exact, loose, rivals] = [cells, cells.map(folded), names.map(folded)].map(placesBy);
  return names.map((name) => {
    const key = folded(name);
    return exact.get(name) ?? (key && rivals.get(key)?.length === 1 ? loose.get(key) : undefined) ?? [];
  });
}

/** The row that bears most of the names, or else the first that is as wide as those below. */
export function findHeader(rows: readonly SheetRow[], names: readonly string[]): { at: number; named: number } {
  const head = rows.slice(0, MOST_TITLE_ROWS);
  const keys = new Set(names.map(folded));
  let best = { at: -1, named: 0 };
  for (const [at, row] of head.entries()) {
    const named = new Set(row.cells.map(folded).filter((key) => keys.has(key))).size;
    const isBetter = named > best.named || (named > 0 && named === best.named && head[best.at].cells[0][0] === "#");
    const isData = (above: SheetRow) =>
      widthOf(above) === widthOf(row) && above.cells.slice(0, widthOf(row)).every(looksNumeric);
    if (isBetter && !head.slice(0, at).some(isData)) best = { at, named };
  }
  if (best.named > 0) return best;
  const filled = head.filter((row) => !isBlank(row) && !isComment(row));
  const widths = filled.map(widthOf).sort((a, b) => a - b);
  const first = filled.find((row) => widthOf(row) > 1 || widths[widths.length >> 1] === 1);
  return { at: first ? rows.indexOf(first) : rows.findIndex((row) => !isBlank(row)), named: 0 };
}

/** The heading that was probably meant for `name`: a slip, an abbreviation, or the name among other words. */
export function nearMiss(name: string, headings: readonly string[]): string | undefined {
  const wordsOf = (text: string) =>
    text
      .replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2")
      .toLowerCase()
      .split(/[^\p{L}\d]+/u);
  const key = folded(name);
  const isClose = (heading: string) =>
    folded(heading) === key ||
    folded(heading.replace(/[([%].*/, "")) === key ||
    (key.length >= 3 && wordsOf(heading).some((word) => word === key || (word.length >= 3 && key.startsWith(word))));
  return (
    nearest(
      name,
      headings.filter((heading) => !LABELS.test(heading)),
    ) ?? headings.find(isClose)
  );
}

const TOTAL = /^((grand |sub-?)?totals?|totale|totaal|sum|summe|somme|suma|gesamt|gesamtsumme)\s*(:.*|\(.*\))?$/i;
const STATISTIC = /^(average|mean|count|mittelwert|moyenne)\s*:?$|^totals? (of|for|all)\b/i;
const NOTE = /^(notes?|sources?|generated|exported|printed|end)\b|^[*#(]|^\p{L}.*(: |\s\S+\s)/iu;

/** Whether a cell that is not read marks its row as a sum of others. */
export const marksTotal = (cell: string, isLastRow: boolean): boolean =>
  TOTAL.test(cell) || (isLastRow && STATISTIC.test(cell));

/** Whether the only text of a row is a remark, and not a label like the one `above` it. */
export const marksNote = (cell: string, above = ""): boolean =>
  (NOTE.test(cell) && !NOTE.test(above)) || (/^\p{L}/u.test(cell) && /^\d/.test(above));

export const NOT_DATA_HELP = "delete the row; or, if it is data, label it otherwise";
