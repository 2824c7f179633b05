import { countName, itemName } from "../kernel/formulas.js";
import { clamped, Rational } from "../numbers/rational.js";
import { exactValue, slackAt } from "../numbers/slack.js";
import { type Fault, itemsOf, type Notation } from "../spec/notation.js";
import { counted, listWords } from "../spec/suggest.js";
import type { InputColumn } from "./app.js";

/** The scalar that says whether a cell of a column with `whenEmpty` held a value. No spec can use the name. */
export const givenName = (name: string): string => `${name} given`;

export function scalarNames({ name, list, whenEmpty }: InputColumn): string[] {
  if (list) return [countName(name), ...Array.from({ length: list.most }, (_, item) => itemName(name, item))];
  return whenEmpty ? [name, givenName(name)] : [name];
}

interface Refusal extends Fault {
  /** Of a list, from 0. */
  readonly item?: number;
}

/** A value for each of the column's `scalarNames`. */
export function readCell(cell: string, column: InputColumn, notation: Notation): Rational[] | Refusal {
  const { list, whenEmpty } = column;
  if (cell === "" && whenEmpty) return [whenEmpty, Rational.ZERO];
  if (!list) {
    const value = readValue(cell, column, notation);
    if (!(value instanceof Rational)) return value;
    return whenEmpty ? [value, Rational.ONE] : [value];
  }
  const { least, most } = list;
  const texts = itemsOf(cell);
  const items = texts.length === 0 && column.default ? [...list.values] : [];
  const count = items.length + texts.length;
  if (count < least || count > most) {
    return {
      item: Math.min(count, most),
      cause: `the list has ${counted(count, "item")}, but the design takes ${least === most ? least : `${least} to ${most}`}`,
      help: `put spaces between the items; or change the length of \`${column.name}\` in the spec`,
    };
  }
  for (const [item, text] of texts.entries()) {
    const value = readValue(text, column, notation);
    if (!(value instanceof Rational)) return { ...value, item };
    items.push(value);
  }
  const last = items.at(-1) ?? column.low;
  return [Rational.fromNumber(count), ...Array.from({ length: most }, (_, item) => items[item] ?? last)];
}

function specialised(cell: string, name: string, value: string): Refusal {
  return {
    cause: `the design is specialised to ${value}, and this is ${cell}`,
    help: `mend the data, or give \`${name}\` a range in the spec`,
  };
}

function readChoice(
  cell: string,
  number: Rational | undefined,
  { name, low, high }: InputColumn,
  choices: ReadonlyMap<string, Rational>,
) {
  const all = [...choices];
  const chosen =
    choices.get(cell) ??
    all.find(([word, value]) => word.toLowerCase() === cell.toLowerCase() || number?.compare(value) === 0)?.[1];
  const isAllowed = (value: Rational) => value.compare(low) >= 0 && value.compare(high) <= 0;
  if (chosen && isAllowed(chosen)) return chosen;
  const words = listWords(
    all.filter(([, value]) => isAllowed(value)).map(([word]) => word),
    "or",
  );
  return chosen ? specialised(cell, name, words) : { cause: `\`${cell}\` is not a choice`, help: `expected ${words}` };
}

function readValue(cell: string, column: InputColumn, notation: Notation): Rational | Refusal {
  const { name, low, high, fraction, choices } = column;
  if (cell === "" && column.default) return column.default;
  if (cell === "") return { cause: "the value is missing" };
  const value = notation.exact(cell);
  if (choices) return readChoice(cell, value instanceof Rational ? value : undefined, column, choices);
  if (!(value instanceof Rational)) return value;
  const outside = () =>
    column.default && low.compare(high) === 0
      ? specialised(cell, name, `${low.toNumber()}`)
      : {
          cause: `${cell} lies outside the declared range, [${low.toNumber()}, ${high.toNumber()}]`,
          help: `the design is proved only inside it: mend the data, or widen the range of \`${name}\``,
        };
  const inside = clamped(value, low, high);
  if (inside !== value && value.subtract(inside).abs().compare(slackAt(inside)) > 0) return outside();
  if (fraction === undefined) return inside;
  const word = exactValue(inside, fraction);
  if (!word) {
    return {
      cause: `${cell} is not a multiple of 2^${-fraction}`,
      help: `\`${name}\` is declared exact: round the data, or change or remove its \`fraction\``,
    };
  }
  return word.compare(low) < 0 || word.compare(high) > 0 ? outside() : word;
}
