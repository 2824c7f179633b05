import { invalid } from "./diagnostic.js";
import { type Source, scalarText } from "./source.js";
import { whole } from "./suggest.js";

/* The YAML parser takes about a kilobyte for each value, so long lists of plain numbers, as in a matrix, go round it. */

const LIST = /\[[\s\d.,eE+-]*\]/g;
const LONG_LIST_CHARACTERS = 402;
/** Room for the largest matrix. */
export const MOST_LISTED_NUMBERS = 4_500_000;
const NUMBER = /^\s*[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?\s*$/i;

/** The text with such lists emptied and nothing moved, and the place of each one's bracket with its end. */
export function withoutNumberLists(text: string): { text: string; lists: Map<number, number> } {
  const lists = new Map<number, number>();
  let numbers = 0;
  const emptied = text.replace(LIST, (list: string, start: number) => {
    if (list.length < LONG_LIST_CHARACTERS) return list;
    for (let at = 0; at >= 0; at = list.indexOf(",", at + 1)) numbers++;
    if (numbers > MOST_LISTED_NUMBERS) throw invalid(`the lists hold more than ${whole(MOST_LISTED_NUMBERS)} numbers`);
    if (
      !list
        .slice(1, -1)
        .split(",")
        .every((item) => NUMBER.test(item))
    )
      return list;
    lists.set(start, start + list.length);
    return `[]${" ".repeat(list.length - 2)}`;
  });
  return { text: emptied, lists };
}

class NumberItem {
  readonly type = "scalar";

  constructor(
    private readonly source: Source,
    private readonly start: number,
    private readonly end: number,
  ) {}

  get span() {
    return this.source.span(this.start, this.end);
  }

  get text() {
    return scalarText(this.source, this.source.text.slice(this.start, this.end), "plain", this.start, this.end);
  }
}

export const numberItems = (source: Source, start: number, end: number): NumberItem[] =>
  Array.from(
    source.text.slice(start, end).matchAll(/[^\s,[\]]+/g),
    ({ 0: item, index }) => new NumberItem(source, start + index, start + index + item.length),
  );
