import type { Block } from "../../circuit/netlist.js";
import { type Bit, isConstant, ONE, signedWidth, sliceBits, type Word, ZERO } from "../../circuit/words.js";
import { literal, type StageVariables } from "./variables.js";

/* Verilog for the logic of one block. Every operand is written at its full width, so no rule of extension applies. */

/**
 * With `slot`, the result has one more bit, at the bottom, through which the carry enters. Yosys feeds the carry chain
 * from the left operand of a subtraction but from either operand of an addition, so an adder that shares its LUTs with
 * a row of gates is written as a subtraction of the complement.
 */
export function adderExpression(block: Block, variables: StageVariables, slot: boolean, hostsRow: boolean): string {
  const [a, b] = block.operands.map((operand) => sliceBits(operand, 0, block.to));
  const carry = block.operands[2]?.bits[0] ?? ZERO;
  const read = (bits: Bit[], below: Bit) => variables.read(slot ? [below, ...bits] : bits);
  if (block.cell.op === "subtract") return `${read(a, ZERO)} - ${read(b, carry)}`;
  if (hostsRow) return `${read(a, ZERO)} - ~${read(b, carry)}`;
  return `${read(a, carry === ZERO ? ZERO : ONE)} + ${read(b, carry)}`;
}

export function gateExpression({ cell, operands, from, to }: Block, variables: StageVariables): string {
  const row = (operand: number, by = 0) => variables.read(sliceBits(operands[operand], from - by, to - by));
  const bit = (operand: number, index: number) => variables.read(sliceBits(operands[operand], index, index + 1));
  if (cell.op === "mux") return `${bit(0, 0)} ? ${row(1)} : ${row(2)}`;
  if (cell.op !== "booth") return `${row(0)} ${cell.op === "and" ? "&" : cell.op === "or" ? "|" : "^"} ${row(1)}`;
  const [low, middle, top] = [0, 1, 2].map((index) => bit(1, index));
  const multiple = `${middle} != ${low} ? ${row(0)} : ${top} != ${middle} ? ${row(0, 1)} : ${literal(to - from, 0n)}`;
  return `(${multiple}) ^ {${to - from}{~${top}}}`;
}

export function comparisonExpression({ cell, operands }: Block, variables: StageVariables): string {
  // Verilator warns of an unsigned comparison with an extreme constant, but not of a signed one.
  const signed = operands.some((word) => word.signed || (cell.op === "less" && word.bits.every(isConstant)));
  const width = Math.max(...operands.map((word) => (signed ? signedWidth(word) : word.bits.length)));
  const [a, b] = operands.map((word) => sliceBits(word, 0, width));
  if (cell.op === "equal") return `${variables.read(a)} == ${variables.read(b)}`;
  return `${operandText({ bits: a, signed }, variables)} < ${operandText({ bits: b, signed }, variables)}`;
}

/** A multiplier's operands at their own widths, both signed or both unsigned. */
export function factorsOf({ operands, to }: Block): Word[] {
  const signed = operands.some((word) => word.signed);
  return operands.map((word) => ({
    bits: signed ? sliceBits(word, 0, Math.min(to, signedWidth(word))) : word.bits,
    signed,
  }));
}

export function operandText({ bits, signed }: Word, variables: StageVariables): string {
  return signed ? `$signed(${variables.read(bits)})` : variables.readUnsigned(bits);
}

/** The entries that a table's index can reach, cut down to the block's result bits. */
function entriesOf({ cell, operands, from, to }: Block): string[] {
  const values = cell.op === "table" ? cell.values.slice(0, 2 ** operands[0].bits.length) : [];
  return values.map((value) => literal(to - from, value >> BigInt(from)));
}

/**
 * Left to itself, Yosys may move a table into RAM that the budget does not have, which the attribute forbids. It would
 * also move the index's register past the table, into a stage with no time for it. The complement, which costs nothing,
 * hides that register.
 */
export function tableFunction(block: Block, name: string, argument: string): string[] {
  const indexWidth = block.operands[0].bits.length;
  const width = block.to - block.from;
  return [
    `function [${width - 1}:0] ${name}(input [${indexWidth - 1}:0] ${argument});`,
    "  // Both sides are complemented so that synthesis leaves the index's register where it is.",
    `  (* rom_style = "logic" *) case (~${argument})`,
    ...entriesOf(block).map((entry, index) => `    ~${indexWidth}'d${index}: ${name} = ${entry};`),
    `    default: ${name} = ${literal(width, 0n)};`,
    "  endcase",
    "endfunction",
  ];
}

export function tableMemory(block: Block, name: string): string[] {
  const entries = entriesOf(block);
  return [
    `(* rom_style = "block" *) reg [${block.to - block.from - 1}:0] ${name} [0:${entries.length - 1}];`,
    // Yosys takes quadratic time over one long initial block.
    ...entries.map((entry, index) => `initial ${name}[${index}] = ${entry};`),
  ];
}
