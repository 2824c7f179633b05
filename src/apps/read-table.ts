import { countName, itemName } from "../kernel/formulas.js";
import { Rational } from "../numbers/rational.js";
import { exactValue, slackAt } from "../numbers/slack.js";
import { invalid } from "../spec/diagnostic.js";
import { MOST_DIGITS } from "../spec/expression.js";
import { Problems } from "../spec/problems.js";
import { Sheet, type SheetRow } from "../spec/sheet.js";
import { counted, listWords, nearest } from "../spec/suggest.js";
import type { InputColumn, RowLimit, Table } from "./app.js";

const MOST_ERRORS = 10;

/** Reads CSV with a header into `columns`, in their order. A list becomes its scalars. Other columns are ignored. */
export function readTable(file: string, text: string, columns: readonly InputColumn[], limit?: RowLimit): Table {
  const sheet = new Sheet(file, text);
  const [header, ...written] = sheet.rows;
  const names = columns.map((column) => column.name);
  const help = `the first line must name the columns: ${names.join(",")}`;
  if (!header) throw invalid(`${file} is empty`, { help });
  const body = header.cells.length === 1 && columns[0]?.whenEmpty ? withEmptyLines(header, written) : written;
  const problems = new Problems();
  const spanOf = (row: SheetRow, index?: number) => sheet.spanOf(row, index);

  const indices = names.map((name) => header.cells.indexOf(name));
  for (const [k, name] of names.entries()) {
    const last = header.cells.lastIndexOf(name);
    if (last !== indices[k]) problems.error(spanOf(header, last), `the column \`${name}\` is given twice`);
    if (last >= 0) continue;
    const others = header.cells.filter((cell) => !names.includes(cell));
    const close = nearest(name, others);
    if (columns[k].default && close === undefined) continue;
    problems.error(
      spanOf(header, close === undefined ? undefined : header.cells.indexOf(close)),
      `there is no column \`${name}\``,
      {
        help: close === undefined ? help : `rename \`${close}\` to \`${name}\``,
      },
    );
  }
  if (columns.length > 0 && columns.every((column, k) => column.default && indices[k] < 0))
    problems.error(spanOf(header), "the header names none of the columns", { help });
  if (limit && body.length > limit.count) {
    const message = `there are ${body.length} rows, but a stream has at most ${counted(limit.count, "item")}`;
    problems.error(spanOf(body[limit.count]), message, {
      label: "the first row too many",
      help: `the design is proved only that far: raise \`${limit.key}\` to ${body.length}, or split the data`,
    });
  }
  problems.settle(header);

  const rows: Rational[][] = [];
  let errors = 0;
  for (const [number, row] of body.entries()) {
    const refuse = (index: number | undefined, message: string, advice?: string) => {
      errors++;
      problems.error(spanOf(row, index), `row ${number + 1}${message}`, { help: advice });
      return Rational.ZERO;
    };
    if (row.cells.length === header.cells.length) {
      rows.push(
        columns.flatMap((column, k) => {
          const read = readCell(row.cells[indices[k]] ?? "", column);
          if (Array.isArray(read)) return read;
          const item = read.item === undefined ? "" : `, item ${read.item + 1}`;
          return refuse(indices[k], `, column \`${column.name}\`${item}: ${read.cause}`, read.help);
        }),
      );
    } else {
      const advice = `give one for each of ${listWords(header.cells, "and")}, with a point in decimals`;
      refuse(
        undefined,
        ` has ${counted(row.cells.length, "value")}, but the header has ${header.cells.length}`,
        advice,
      );
    }
    if (errors >= MOST_ERRORS) break;
  }
  const table = problems.settle({ columns: columns.flatMap(scalarNames), rows });
  // Only a refusal asks for it, so it stays out of the table's value.
  return Object.defineProperty(table, "spanOfRow", { value: (row: number) => spanOf(body[row]) });
}

/** In a file of one column, an empty line before the last row is an empty cell. */
function withEmptyLines(header: SheetRow, rows: readonly SheetRow[]): SheetRow[] {
  return rows.flatMap((row, at) => {
    const first = (rows[at - 1] ?? header).line + 1;
    return [...Array.from({ length: row.line - first }, (_, gap) => ({ cells: [""], line: first + gap })), row];
  });
}

/** One row of defaults, where every column has one. */
export function defaultTable(columns: readonly InputColumn[]): Table | undefined {
  const cells = columns.map((column) => readCell("", column));
  if (!cells.every((cell) => Array.isArray(cell))) return undefined;
  return { columns: columns.flatMap(scalarNames), rows: [cells.flat()] };
}

/** The scalar that says whether a cell of a column with `whenEmpty` held a value. No spec can use the name. */
export const givenName = (name: string): string => `${name} given`;

function scalarNames({ name, list, whenEmpty }: InputColumn): string[] {
  if (list) return [countName(name), ...Array.from({ length: list.most }, (_, item) => itemName(name, item))];
  return whenEmpty ? [name, givenName(name)] : [name];
}

interface Refusal {
  readonly cause: string;
  readonly help?: string;
  /** Of a list, from 0. */
  readonly item?: number;
}

/** A value for each of the column's `scalarNames`. */
function readCell(cell: string, column: InputColumn): Rational[] | Refusal {
  const { list, whenEmpty } = column;
  if (cell === "" && whenEmpty) return [whenEmpty, Rational.ZERO];
  if (!list) {
    const value = readValue(cell, column);
    if (!(value instanceof Rational)) return value;
    return whenEmpty ? [value, Rational.ONE] : [value];
  }
  const { least, most } = list;
  const texts = cell.split(/[ \t]+/).filter((text) => text !== "");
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
    const value = readValue(text, column);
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

function readChoice(cell: string, { name, low, high }: InputColumn, choices: ReadonlyMap<string, Rational>) {
  const number = Rational.parse(cell);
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

function readValue(cell: string, column: InputColumn): Rational | Refusal {
  const { name, low, high, fraction, choices } = column;
  if (cell === "" && column.default) return column.default;
  if (cell.length > MOST_DIGITS) return { cause: `a number can have at most ${MOST_DIGITS} digits` };
  if (choices && cell !== "") return readChoice(cell, column, choices);
  const value = Rational.parse(cell);
  if (!value) return { cause: cell === "" ? "the value is missing" : `\`${cell}\` is not a number` };
  const outside = () =>
    column.default && low.compare(high) === 0
      ? specialised(cell, name, `${low.toNumber()}`)
      : {
          cause: `${cell} lies outside the declared range, [${low.toNumber()}, ${high.toNumber()}]`,
          help: `the design is proved only inside it: mend the data, or widen the range of \`${name}\``,
        };
  const inside = value.compare(low) < 0 ? low : value.compare(high) > 0 ? high : value;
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
