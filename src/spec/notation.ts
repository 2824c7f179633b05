import { Rational } from "../numbers/rational.js";
import { MOST_DIGITS } from "./expression.js";
import type { Delimiter } from "./records.js";

type Mark = "." | ",";

export interface Fault {
  readonly cause: string;
  readonly help?: string;
}

const MARK_NAMES = { ".": "point", ",": "comma" };
const PLAIN = /^[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?$/;
const DRESSED = /^([+-]?)(?:[$€£¥]\s?)?([+-]?)([\d.,](?:[\d.,'’\s]*[\d.,])?)(?:[eE]([+-]?\d+))?\s?(%|[$€£¥])?$/;
/** In threes, or in the Indian way. */
const GROUPED = /^[1-9](?:\d{0,2}([.,'’\s])(?:\d{3}\1)*|\d?,(?:\d{2},)+)\d{3}$/;

/** The cell as a plain decimal, supposing that decimal mark. */
function plainWith(cell: string, mark: Mark): string | undefined {
  if (cell.length > MOST_DIGITS) return undefined;
  if (mark === "." && PLAIN.test(cell)) return cell;
  const match = DRESSED.exec(cell.replace(/[−–‐‑]/g, "-").replace(/^\((.*)\)$/, "-$1"));
  if (!match || (match[1] && match[2])) return undefined;
  const [, before, after, digits, exponent, suffix] = match;
  const [whole, decimals = "", ...more] = digits.split(mark);
  const isWhole = /^\d*$/.test(whole) || (exponent === undefined && GROUPED.test(whole));
  if (more.length > 0 || !isWhole || !/^\d*$/.test(decimals) || whole + decimals === "") return undefined;
  const power = Number(exponent ?? 0) - (suffix === "%" ? 2 : 0);
  return `${before}${after}${whole.replace(/\D/g, "")}${decimals && `.${decimals}`}${power === 0 ? "" : `e${power}`}`;
}

/** With either decimal mark. */
export const looksNumeric = (cell: string): boolean => (plainWith(cell, ".") ?? plainWith(cell, ",")) !== undefined;

/** The items of a cell that holds a list. */
export const itemsOf = (cell: string): string[] => cell.split(/\s+(?![\s%])/).filter((item) => item !== "");

/** How one file writes its numbers. The first that can be read in only one way settles the decimal mark. */
export class Notation {
  private settled?: { readonly mark: Mark; readonly cell: string };

  constructor(private readonly delimiter: Delimiter) {}

  get isSettled(): boolean {
    return this.settled !== undefined;
  }

  /** Looks ahead, so that a later number can settle an earlier one. */
  learn(cell: string): void {
    if (this.settled || !/[.,]/.test(cell)) return;
    const [point, comma] = [plainWith(cell, "."), plainWith(cell, ",")];
    if (!point !== !comma) this.settled = { mark: point ? "." : ",", cell };
  }

  exact(cell: string): Rational | Fault {
    const text = this.plain(cell);
    return typeof text === "string" ? (Rational.parse(text) ?? notANumber(cell)) : text;
  }

  /** The same as a double, and quicker. */
  double(cell: string): number | Fault {
    const text = this.plain(cell);
    if (typeof text !== "string") return text;
    return Number.isFinite(Number(text)) ? Number(text) : notANumber(cell);
  }

  private plain(cell: string): string | Fault {
    if (cell.length > MOST_DIGITS) return { cause: `a number can have at most ${MOST_DIGITS} digits` };
    this.learn(cell);
    const text = plainWith(cell, this.settled?.mark ?? ".");
    if (this.settled) {
      if (text || !looksNumeric(cell)) return text ?? notANumber(cell);
      return {
        cause: `\`${cell}\` does not go with \`${this.settled.cell}\`, which implies a decimal ${MARK_NAMES[this.settled.mark]}`,
        help: "use one decimal mark in the whole file",
      };
    }
    if (!text || !/[.,]/.test(cell)) return text ?? notANumber(cell);
    const mark = cell.includes(".") ? "." : ",";
    if (mark === "." ? ";\t".includes(this.delimiter) : this.delimiter !== ";") {
      return {
        cause: `\`${cell}\` is ambiguous: the ${MARK_NAMES[mark]} may mark decimals or thousands, and no other number settles it`,
        help: `write ${cell.replace(/[.,]\d{3}/, "$&0")} for decimals, or ${cell.replace(mark, "")} for thousands`,
      };
    }
    this.settled = { mark, cell };
    return this.plain(cell);
  }
}

const notANumber = (cell: string): Fault => ({ cause: `\`${cell}\` is not a number` });
