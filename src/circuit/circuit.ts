import type { Format } from "../numbers/format.js";
import { type IntegerRange, widthOf } from "../numbers/integers.js";
import type { Span } from "../spec/diagnostic.js";

/** An index into `Circuit.cells`, standing for that cell's value. */
export type Net = number;

/**
 * An input that holds its value until a stream has left the pipeline, so that no register need carry it. What depends
 * only on those of the kind `parameter` is cut off for a host to compute.
 */
export type Steadiness = "parameter" | "port";

/** Operations on unbounded integers. Nothing wraps: a word is as wide as the range of its cell needs. */
export type Operation =
  | { readonly op: "input"; readonly port: string; readonly steady?: Steadiness }
  | { readonly op: "constant"; readonly value: bigint }
  /**
   * What `next` was at the stream's previous item; zero at its first. `next` may come later, which closes a loop.
   * With `seedAt` it starts instead from the bits of its module's parameter SEED, from that one up.
   */
  | { readonly op: "register"; readonly next: Net; readonly seedAt?: number }
  /** a × 2^by, rounded down where `by` is negative. */
  | { readonly op: "shift"; readonly a: Net; readonly by: number }
  /** a modulo 2^bits. */
  | { readonly op: "low"; readonly a: Net; readonly bits: number }
  /** a × 2^bits + b, where b lies in [0, 2^bits). */
  | { readonly op: "concat"; readonly a: Net; readonly b: Net; readonly bits: number }
  /** a, which analysis has proved to lie in this cell's range. */
  | { readonly op: "narrow"; readonly a: Net }
  /** a, under a name from the spec and with its binary point. */
  | { readonly op: "signal"; readonly a: Net; readonly name: string; readonly fraction: number }
  /** a + (b + carry) or a - (b + carry), on one carry chain. `carry` is 0 or 1. */
  | { readonly op: "add" | "subtract"; readonly a: Net; readonly b: Net; readonly carry?: Net }
  | { readonly op: "multiply"; readonly a: Net; readonly b: Net; readonly dsp: boolean }
  /**
   * One row of a radix-4 Booth multiplier, ready to be subtracted. The bits t, m, l of `digit` stand for
   * d = m + l - 2t. The row is |d| × a where t is 1 and its complement -|d| × a - 1 where t is 0, so that
   * row + (1 - t) = -d × a. On six-input LUTs it shares the LUTs of the subtractor that takes it as `b`.
   */
  | { readonly op: "booth"; readonly a: Net; readonly digit: Net }
  /** Bitwise, in two's complement. */
  | { readonly op: "and" | "or" | "xor"; readonly a: Net; readonly b: Net }
  /** 1 or 0. */
  | { readonly op: "less" | "equal"; readonly a: Net; readonly b: Net }
  /** a where `select` is 1, b where it is 0. */
  | { readonly op: "mux"; readonly select: Net; readonly a: Net; readonly b: Net }
  /** `values[index]`; the range of `index` lies inside the table. */
  | { readonly op: "table"; readonly index: Net; readonly values: readonly bigint[] };

/** The operation of the spec that a cell helps to compute, for Verilog names, comments and diagnostics. */
export interface Origin {
  /** The user's name, or a made one such as `y_product2`. Not yet a Verilog identifier. */
  readonly name: string;
  /** Such as "18 x 16 bit product". */
  readonly description: string;
  readonly span?: Span;
}

export type Cell = Operation & IntegerRange & { readonly origin: Origin };

export interface CircuitPort {
  /** Unique among the circuit's ports. Not yet a Verilog identifier. */
  readonly name: string;
  readonly net: Net;
  /** Holds the range of the net, and may be wider. */
  readonly format: Format;
}

/** A word-level netlist without pipeline registers. Operands come before their users; some cells may be unused. */
export interface Circuit {
  readonly cells: readonly Cell[];
  readonly inputs: readonly CircuitPort[];
  readonly outputs: readonly CircuitPort[];
}

/** At the same item, so a register reads none. */
export function netsReadBy(cell: Operation): Net[] {
  switch (cell.op) {
    case "input":
    case "constant":
    case "register":
      return [];
    case "shift":
    case "low":
    case "narrow":
    case "signal":
      return [cell.a];
    case "add":
    case "subtract":
      return cell.carry === undefined ? [cell.a, cell.b] : [cell.a, cell.b, cell.carry];
    case "concat":
    case "multiply":
    case "and":
    case "or":
    case "xor":
    case "less":
    case "equal":
      return [cell.a, cell.b];
    case "booth":
      return [cell.a, cell.digit];
    case "mux":
      return [cell.select, cell.a, cell.b];
    case "table":
      return [cell.index];
  }
}

export const isSteady = (cell: Operation): boolean => cell.op === "input" && cell.steady !== undefined;

export const isParameter = (cell: Operation): boolean => cell.op === "input" && cell.steady === "parameter";

/** The width of SEED; 0 where no register is seeded. */
export const seedBitsOf = ({ cells }: Circuit): number =>
  cells.reduce(
    (bits, cell) =>
      cell.op === "register" && cell.seedAt !== undefined ? Math.max(bits, cell.seedAt + widthOf(cell)) : bits,
    0,
  );
