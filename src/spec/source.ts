import type { Span } from "./diagnostic.js";

/** A user's text, with the means to turn offsets in it into lines and columns. */
export class Source {
  private readonly lines: string[];
  private readonly lineStarts: number[] = [];

  constructor(
    readonly file: string,
    readonly text: string,
  ) {
    let start = 0;
    this.lines = text.split("\n").map((line) => {
      this.lineStarts.push(start);
      start += line.length + 1;
      return line.replace(/\r$/, "");
    });
  }

  /** A whole line, counted from 1. */
  line(line: number): Span {
    return this.span(this.lineStarts[line - 1] ?? this.text.length, this.text.length);
  }

  /** From `start` up to `end` or the end of the line, whichever comes first. */
  span(start: number, end: number): Span {
    let [low, high] = [0, this.lines.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if (this.lineStarts[middle] <= start) low = middle;
      else high = middle - 1;
    }
    const [lineText, offset] = [this.lines[low], start - this.lineStarts[low]];
    const length = Math.max(1, Math.min(end - start, lineText.length - offset));
    return { file: this.file, line: low + 1, column: offset + 1, length, lineText };
  }
}

/** A scalar's value, which knows where each of its characters was written. */
export interface Text {
  readonly value: string;
  /** The place of `value.slice(start, end)`. */
  locate(start: number, end: number): Span;
}

export type ScalarStyle = "plain" | "single" | "double" | "block";

/** What a style writes for one character or none. */
const WRITTEN_CHARACTER: Record<ScalarStyle, RegExp> = {
  plain: /\S/g,
  block: /\S/g,
  single: /''|\S/g,
  double: /\\(?:x..|u.{4}|U.{8}|[\s\S])|\S/g,
};

/** How many code units, other than white space, an escape of a double-quoted scalar stands for. */
function visibleLength(sequence: string): number {
  if (sequence.length === 2) return /[ntrvf_LP\s]/.test(sequence[1]) ? 0 : 1;
  return String.fromCodePoint(Number.parseInt(sequence.slice(2), 16)).trim().length;
}

/**
 * The scalar written from `start` to `end`. Folding and indentation change only white space,
 * so the other characters of the value and of the source pair off in order.
 */
export function scalarText(source: Source, value: string, style: ScalarStyle, start: number, end: number): Text {
  const pair = () => {
    const skipped = { plain: 0, single: 1, double: 1, block: source.text.indexOf("\n", start) + 1 - start }[style];
    const from = start + Math.max(0, skipped);
    const written: [number, number][] = [];
    for (const match of source.text.slice(from, end).matchAll(WRITTEN_CHARACTER[style])) {
      const count = style === "double" && match[0].length > 1 ? visibleLength(match[0]) : 1;
      for (let unit = 0; unit < count; unit++) written.push([from + match.index, from + match.index + match[0].length]);
    }
    let [next, position] = [0, from];
    return value.split("").map((character): [number, number] => {
      if (/\s/.test(character) || next >= written.length) return [position, position];
      position = written[next][1];
      return written[next++];
    });
  };
  let places: [number, number][] | undefined;
  return {
    value,
    locate(first, last) {
      places ??= pair();
      const after = places.at(-1)?.[1] ?? start;
      if (first >= places.length) return source.span(after, after + 1);
      return source.span(places[first][0], places[Math.max(first, last - 1)]?.[1] ?? after);
    },
  };
}
