import type { IntegerRange } from "../numbers/integers.js";
import { type Cell, type Net, netsReadBy } from "./circuit.js";
import { BOOTH_SCALES, contains } from "./ranges.js";

/* JavaScript for one cell. Only numbers from the circuit reach the text: never a name. */

const SAFE: IntegerRange = { min: BigInt(Number.MIN_SAFE_INTEGER), max: BigInt(Number.MAX_SAFE_INTEGER) };
const INT32: IntegerRange = { min: -(2n ** 31n), max: 2n ** 31n - 1n };
const UINT32: IntegerRange = { min: 0n, max: 2n ** 32n - 1n };

/** Whether a net is held in a double, and not in a BigInt. */
export const fitsDouble = (range: IntegerRange): boolean => contains(SAFE, range);

export const fitsInt32 = (range: IntegerRange): boolean => contains(INT32, range);

/** The engine does not optimise long functions, and very long ones overflow its stack. */
export const CELLS_PER_FUNCTION = 400;

export const literal = (value: bigint, big: boolean): string => `(${value}${big ? "n" : ""})`;

/** What the expressions know as `tables`. */
export function tablesOf(cells: readonly Cell[]): (ArrayLike<number | bigint> | undefined)[] {
  return cells.map((cell) => {
    if (cell.op !== "table") return undefined;
    return fitsDouble(cell) ? cell.values.map(Number) : cell.values;
  });
}

/** The value of a cell, from variables `v0`, `v1` and so on for the nets that are not constants. */
export function definitionOf(cells: readonly Cell[], net: Net, slot: string): string {
  const cell = cells[net];
  const read = (operand: Net, big: boolean) => {
    const source = cells[operand];
    if (source.op === "constant") return literal(source.value, big);
    return big && fitsDouble(source) ? `BigInt(v${operand})` : `v${operand}`;
  };
  if (cell.op === "input" || cell.op === "register") return slot;
  if (cell.op === "constant") return literal(cell.value, !fitsDouble(cell));
  if (cell.op === "table") return `tables[${net}][${read(cell.index, false)}]`;
  const big = ![net, ...netsReadBy(cell)].every((operand) => fitsDouble(cells[operand]));
  const operands: Operands = {
    value: (operand) => read(operand, big),
    small: (operand) => read(operand, false),
    range: (at) => cells[at],
  };
  const onWord = !big && contains(UINT32, cell) ? uint32ExpressionOf(cell, operands) : undefined;
  if (onWord) return onWord;
  if (!big && fitsInt32(cell)) return int32ExpressionOf(cell, operands);
  const expression = expressionOf(cell, operands, big);
  return big && fitsDouble(cell) ? `Number(${expression})` : expression;
}

type Computed = Exclude<Cell, { op: "input" | "constant" | "register" | "table" }>;

interface Operands {
  /** The net in the arithmetic of the expression. */
  value(net: Net): string;
  /** A net that is always small, as a double. */
  small(net: Net): string;
  range(net: Net): IntegerRange;
}

/** Declarations that the expressions rely on. */
export const PRELUDE = `const SCALES = [${BOOTH_SCALES.join()}], BIG_SCALES = SCALES.map(BigInt), floor = Math.floor;`;

const OPERATORS = { add: "+", subtract: "-", and: "&", or: "|", xor: "^", less: "<", equal: "===" } as const;

/** Bit operations on whole unsigned words, which would otherwise go by way of doubles. */
function uint32ExpressionOf(cell: Computed, { value, range }: Operands): string | undefined {
  if (fitsInt32(cell) && netsReadBy(cell).every((net) => fitsInt32(range(net)))) return undefined;
  const a = value(cell.a);
  if (cell.op === "low") return cell.bits === 32 ? `${a} >>> 0` : undefined;
  if (cell.op === "and" || cell.op === "or" || cell.op === "xor") {
    return `(${a} ${OPERATORS[cell.op]} ${value(cell.b)}) >>> 0`;
  }
  if (cell.op === "concat" && cell.bits < 32) return `((${a} << ${cell.bits}) | ${value(cell.b)}) >>> 0`;
  if (cell.op !== "shift" || Math.abs(cell.by) >= 32 || !contains(UINT32, range(cell.a))) return undefined;
  return cell.by < 0 ? `${a} >>> ${-cell.by}` : `(${a} << ${cell.by}) >>> 0`;
}

/** Spares the engine its checks for overflow. A `narrow` must not wrap, since a checked model tests it. */
function int32ExpressionOf(cell: Computed, operands: Operands): string {
  const a = operands.value(cell.a);
  if (cell.op === "narrow") return a;
  if (cell.op === "multiply") return `Math.imul(${a}, ${operands.value(cell.b)})`;
  if (cell.op === "shift" && cell.by >= 0 && cell.by < 32) return `${a} << ${cell.by}`;
  if (cell.op === "concat" && cell.bits < 32) return `(${a} << ${cell.bits}) | ${operands.value(cell.b)}`;
  if (cell.op === "less" || cell.op === "equal") return `+(${a} ${OPERATORS[cell.op]} ${operands.value(cell.b)})`;
  return `(${expressionOf(cell, operands, false)}) | 0`;
}

/** With `big`, in BigInt arithmetic; otherwise in doubles, which must hold the operands and the result. */
function expressionOf(cell: Computed, { value, small, range }: Operands, big: boolean): string {
  const a = value(cell.a);
  const suffix = big ? "n" : "";
  switch (cell.op) {
    case "narrow":
    case "signal":
      return a;
    case "shift":
      if (big) return `${a} << ${cell.by}n`;
      if (cell.by >= 0) return `${a} * ${power(cell.by)}`;
      return contains(INT32, range(cell.a)) ? `${a} >> ${Math.min(31, -cell.by)}` : `floor(${a} * ${power(cell.by)})`;
    case "low":
      if (big) return `BigInt.asUintN(${cell.bits}, ${a})`;
      if (cell.bits < 32) return `${a} & ${power(cell.bits) - 1}`;
      return `${a} - floor(${a} * ${power(-cell.bits)}) * ${power(cell.bits)}`;
    case "concat":
      return `${big ? `(${a} << ${cell.bits}n)` : `${a} * ${power(cell.bits)}`} + ${value(cell.b)}`;
    case "add":
    case "subtract":
      return `${a} ${OPERATORS[cell.op]} (${value(cell.b)}${cell.carry === undefined ? "" : ` + ${value(cell.carry)}`})`;
    case "multiply":
      // Adding zero turns -0 into 0, which keeps small products in integer registers.
      return `${a} * ${value(cell.b)}${big ? "" : " + 0"}`;
    case "booth": {
      const digit = small(cell.digit);
      return `${big ? "BIG_SCALES" : "SCALES"}[${digit}] * ${a} + ${big ? "BigInt" : ""}((${digit} >> 2) - 1)`;
    }
    case "and":
    case "or":
    case "xor": {
      const [operator, b] = [OPERATORS[cell.op], value(cell.b)];
      if (big || (contains(INT32, range(cell.a)) && contains(INT32, range(cell.b)))) return `${a} ${operator} ${b}`;
      const high = `floor(${a} / ${2 ** 32}) ${operator} floor(${b} / ${2 ** 32})`;
      return `(${high}) * ${2 ** 32} + ((${a} ${operator} ${b}) >>> 0)`;
    }
    case "less":
    case "equal":
      return `${a} ${OPERATORS[cell.op]} ${value(cell.b)} ? 1${suffix} : 0${suffix}`;
    case "mux":
      return `${small(cell.select)} ? ${a} : ${value(cell.b)}`;
  }
}

/** Past 2^±64 a shift of a safe integer gives the same safe result, and the clamp keeps the factor finite. */
const power = (exponent: number): number => 2 ** Math.max(-64, Math.min(64, exponent));
