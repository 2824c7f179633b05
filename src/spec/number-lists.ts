import { type Source, scalarText } from "./source.js";

/* The YAML parser takes about a kilobyte for each value, so long lists of plain numbers, as in a matrix, go round it. */

const LONG_LIST = /\[[\s\d.,eE+-]{400,}\]/g;
const NUMBER = /^\s*[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?\s*$/i;

/** The text with such lists emptied and nothing moved, and the place of each one's bracket with its end. */
export function withoutNumberLists(text: string): { text: string; lists: Map<number, number> } {
  const lists = new Map<number, number>();
  const emptied = text.replace(LONG_LIST, (list: string, start: number) => {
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
