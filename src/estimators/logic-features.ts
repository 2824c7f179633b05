import type { Block, Netlist } from "../circuit/netlist.js";
import { type Bit, bitAt, isConstant, ONE, ZERO } from "../circuit/words.js";
import type { ByFeature } from "./costs.js";
import { tableEntries } from "./hard-blocks.js";

/* Each function adds the features of one block to a running count. */

export function liveIndices({ firstBit, from, to }: Block, { live }: Netlist): number[] {
  const indices: number[] = [];
  for (let index = from; index < to; index++) if (live[firstBit + index]) indices.push(index);
  return indices;
}

/**
 * Each place of the chain needs a xor b, or its complement, unless that is a wire or is among the `known` of its stage,
 * which it joins.
 */
export function countAdder(block: Block, { drivers }: Netlist, known: Set<number>, features: ByFeature): void {
  const [a, b] = block.operands;
  const adds = block.cell.op === "add";
  const passes = adds ? ZERO : ONE;
  for (let index = 0; index < block.to; index++) {
    const [x, y] = [bitAt(a, index), bitAt(b, index)];
    const pair = 2 * (Math.min(x, y) * drivers.length + Math.max(x, y)) + Number(adds);
    const repeats = known.has(pair);
    known.add(pair);
    const row = drivers[y];
    if (repeats) features.adderWireBit++;
    else if (row?.host === block) features[row.cell.op === "booth" ? "hostedBoothBit" : "hostedGateBit"]++;
    else if (x === y || x === passes || y === passes || (isConstant(x) && isConstant(y))) features.adderWireBit++;
    else if (isConstant(x) || isConstant(y)) features.adderInvertedBit++;
    else features[adds ? "adderBit" : "subtractorBit"]++;
  }
}

export function countComparison({ cell, operands }: Block, lutInputs: number, features: ByFeature): void {
  const wiresOf = (bits: readonly Bit[]) => new Set(bits.filter((bit) => !isConstant(bit))).size;
  const wires = wiresOf(operands.flatMap(({ bits }) => bits));
  if (wires <= lutInputs) features.smallComparison++;
  else if (cell.op === "equal") features.equalBit += wires / 2;
  else if (operands.some(({ bits }) => wiresOf(bits) === 0)) features.lessConstantBit += wires;
  else features.lessBit += wires / 2;
}

export function countProduct({ operands: [a, b], to }: Block, features: ByFeature): void {
  a.bits.forEach((x, row) => {
    if (x !== ZERO) features.productBit += b.bits.slice(0, to - row).filter((y) => y !== ZERO).length;
  });
}

/** One result bit of a table, for each entry in turn. */
export function tableColumn(block: Block, index: number): string {
  const values = block.cell.op === "table" ? block.cell.values.slice(0, tableEntries(block)) : [];
  const mask = 1n << BigInt(index);
  return values.map((value) => (value & mask ? "1" : "0")).join("");
}

export const varies = (column: string): boolean => column.includes("0") && column.includes("1");

/** A LUT for each different slice of a column that is not constant, and a choice wherever two halves differ. */
export function countTable(columns: readonly string[], lutInputs: number, features: ByFeature): void {
  const depth = 2 ** lutInputs;
  const seen = new Set<string>();
  const visit = (part: string): void => {
    if (seen.has(part) || !varies(part)) return;
    seen.add(part);
    if (part.length <= depth) {
      features.tableSlice++;
      return;
    }
    const halves = [part.slice(0, part.length / 2), part.slice(part.length / 2)];
    // The slices of most families join up to four LUTs for nothing.
    if (halves[0] !== halves[1]) features[part.length <= 4 * depth ? "tableMux" : "largeTableMux"]++;
    halves.forEach(visit);
  };
  for (const column of columns) visit(column.padEnd(2 ** Math.ceil(Math.log2(column.length)), "0"));
}
