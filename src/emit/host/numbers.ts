import type { Cell, Circuit } from "../../circuit/circuit.js";
import type { Rational } from "../../numbers/rational.js";
import { exactValue, slackAt } from "../../numbers/slack.js";
import type { Datapath } from "../../precision/datapath.js";
import { array, integer, list, string, struct } from "./c-text.js";

/** What the proof assumed of a real number. With `fraction`, it is exact at that many bits. */
export interface Declared {
  readonly name: string;
  readonly low: Rational;
  readonly high: Rational;
  readonly fraction?: number;
}

/** How it becomes a word. */
export interface Conversion {
  readonly fraction: number;
  readonly rounding?: "nearest" | "down";
}

export type Prologue = NonNullable<Datapath["prologue"]>;

/** A `pw_ratio`. */
export const ratio = ({ numerator, denominator }: Rational) =>
  struct({ numerator: integer(numerator), denominator: integer(denominator) });

/** A `pw_quantity`. */
export function quantityTable({ name, low, high, fraction: exact }: Declared, conversion: Conversion): string {
  const { fraction, rounding } = conversion;
  const end = (bound: Rational, slack: Rational) => {
    const value = exact === undefined ? bound : exactValue(bound, exact);
    const isAllowed = value && value.compare(low) >= 0 && value.compare(high) <= 0;
    const word = isAllowed ? integer(rounding === "down" ? value.floor(fraction) : value.round(fraction)) : undefined;
    return struct({ bound: ratio(bound), slack: ratio(slack), word });
  };
  return struct({
    name: string(name),
    range_text: string(`[${low.toNumber()}, ${high.toNumber()}]`),
    low: end(low, low.subtract(slackAt(low))),
    high: end(high, high.add(slackAt(high))),
    is_exact: exact !== undefined,
    exact_fraction: exact,
    fraction,
    rounds_down: rounding === "down",
  });
}

function cellTable(cell: Cell, net: number, { inputs }: Circuit): string {
  const operation = `PW_${cell.op.toUpperCase()}`;
  const values = (words: readonly bigint[]) => array("pw_integer", words.map(integer));
  switch (cell.op) {
    case "input":
      return struct({ operation: "PW_PARAMETER", amount: inputs.findIndex((port) => port.net === net) });
    case "constant":
      return struct({ operation, values: values([cell.value]) });
    case "register":
      throw new Error("a prologue has no state");
    case "narrow":
    case "signal":
      return struct({ operation: "PW_COPY", a: cell.a });
    case "shift":
      return struct({ operation, a: cell.a, amount: cell.by });
    case "low":
      return struct({ operation, a: cell.a, amount: cell.bits });
    case "concat":
      return struct({ operation, a: cell.a, b: cell.b, amount: cell.bits });
    case "add":
    case "subtract":
      return struct({ operation, a: cell.a, b: cell.b, ...(cell.carry !== undefined && { c: cell.carry, amount: 1 }) });
    case "booth":
      return struct({ operation, a: cell.a, b: cell.digit });
    case "multiply":
    case "and":
    case "or":
    case "xor":
    case "less":
    case "equal":
      return struct({ operation, a: cell.a, b: cell.b });
    case "mux":
      return struct({ operation, a: cell.a, b: cell.b, c: cell.select });
    case "table":
      return struct({ operation, a: cell.index, values: values(cell.values) });
  }
}

/** A `pw_prologue`. */
export function prologueTable({ parameters, circuit }: Prologue): string {
  const read = parameters.map((parameter) =>
    struct({
      quantity: quantityTable(parameter, parameter.format),
      stated_word: integer(parameter.value.round(parameter.format.fraction)),
    }),
  );
  const cells = circuit.cells.map((cell, net) => cellTable(cell, net, circuit));
  const registers = circuit.outputs.map(({ net, format }) => struct({ cell: net, width: format.width }));
  return struct({
    parameters: list("pw_parameter", read),
    cells: list("pw_cell", cells),
    registers: list("pw_register", registers),
  });
}
