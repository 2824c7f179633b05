import { widthOf } from "../numbers/integers.js";
import { type Cell, type Circuit, type Net, netsReadBy } from "./circuit.js";
import { type Bit, bitAt, collectBits, isConstant, ONE, sliceBits, trimmed, type Word, ZERO } from "./words.js";

type WiringOp = "constant" | "shift" | "low" | "concat" | "narrow" | "signal";
type BlockCell = Cell & { readonly op: Exclude<Cell["op"], WiringOp> };

/**
 * An input port, a register, or the logic of one cell. Its result bit i is the wire `firstBit + i`. Low bits that need no logic
 * (as in a + 8b) are wired round the block, so its bit 0 need not be the cell's.
 */
export interface Block {
  readonly net: Net;
  readonly cell: BlockCell;
  readonly firstBit: Bit;
  /** It computes result bits `from` up to but excluding `to`; no others are read. */
  from: number;
  to: number;
  /** In the order of `netsReadBy`, except that those of an addition may be swapped. Bits that do not matter are zero. */
  operands: readonly Word[];
  /** For a row of gates, the adder that alone reads it, and whose LUTs it shares. */
  host?: Block;
  /** For such an adder, the slowest kind of row that it hosts. */
  hosts?: "booth" | "gates";
}

/** A value that passes from each item of a stream to the next. All of its bits are built. */
interface StateRegister {
  readonly block: Readonly<Block>;
  /** As wide as the block. */
  readonly next: Word;
}

/** The bit-level view of a Circuit, in which shifts, slices and concatenations are only wiring. */
export interface Netlist {
  /** By net. */
  readonly words: readonly Word[];
  /** Those that an output depends on, each after the blocks that it reads. */
  readonly blocks: readonly Readonly<Block>[];
  /** Those that an output may depend on. */
  readonly registers: readonly StateRegister[];
  /** By bit; nothing for a constant. */
  readonly drivers: readonly (Readonly<Block> | undefined)[];
  /** By bit: 1 where an output depends on it. */
  readonly live: Uint8Array;
}

export const isAdder = ({ cell }: Block): boolean => cell.op === "add" || cell.op === "subtract";

/** Whether each result bit is a function of a few operand bits, with no carry. */
export function isGateRow({ cell: { op } }: Block): boolean {
  return op === "and" || op === "or" || op === "xor" || op === "mux" || op === "booth";
}

export function toNetlist(circuit: Circuit): Netlist {
  const { words, blocks, drivers } = wire(circuit);
  const live = new Uint8Array(drivers.length);
  // A block with no entry is unread; one with `undefined` has several readers, or is an output.
  const soleReaders = new Map<Block, Block | undefined>();
  const demand = (word: Word, reader?: Block) => {
    let previous: Block | undefined;
    for (const bit of word.bits) {
      live[bit] = 1;
      const driver = drivers[bit];
      if (driver === undefined || driver === previous) continue;
      soleReaders.set(driver, !soleReaders.has(driver) || soleReaders.get(driver) === reader ? reader : undefined);
      previous = driver;
    }
  };
  for (const { net } of circuit.outputs) demand(words[net]);
  const registers = neededRegisters(circuit, words, blocks, drivers);
  for (const { block, next } of registers) {
    demand(words[block.net]);
    demand(next);
  }
  for (const block of blocks.toReversed()) {
    if (!soleReaders.has(block)) continue;
    keepDemanded(block, live);
    for (const operand of block.operands) demand(operand, block);
  }
  const needed = blocks.filter((block) => soleReaders.has(block));
  for (const adder of needed.filter(isAdder)) {
    hostRows(adder, ({ bits }) => {
      const sources = [...new Set(bits.map((bit) => drivers[bit]))];
      return sources.filter(
        (row): row is Block => row !== undefined && isGateRow(row) && soleReaders.get(row) === adder,
      );
    });
  }
  return { words, blocks: needed, registers, drivers, live };
}

function neededRegisters(
  { outputs }: Circuit,
  words: readonly Word[],
  blocks: readonly Block[],
  drivers: Netlist["drivers"],
): StateRegister[] {
  const nexts = new Map<Block, Word>();
  for (const block of blocks) {
    if (block.cell.op !== "register") continue;
    nexts.set(block, { bits: sliceBits(words[block.cell.next], 0, block.to), signed: false });
  }
  if (nexts.size === 0) return [];
  const reached = new Set<Block>();
  const reach = ({ bits }: Word) => {
    for (const bit of bits) if (drivers[bit]) reached.add(drivers[bit]);
  };
  for (const { net } of outputs) reach(words[net]);
  for (const block of reached) for (const word of [...block.operands, nexts.get(block) ?? []].flat()) reach(word);
  return [...nexts].filter(([block]) => reached.has(block)).map(([block, next]) => ({ block, next }));
}

/** The forward pass: every net as wires, and every block at its full width. */
function wire({ cells }: Circuit) {
  const words: Word[] = [];
  const blocks: Block[] = [];
  const drivers: (Block | undefined)[] = [undefined, undefined];

  function addBlock(net: Net, cell: BlockCell, operands: readonly Word[], width: number): Bit {
    const block = {
      net,
      cell,
      firstBit: drivers.length,
      from: 0,
      to: width,
      operands,
      host: undefined,
      hosts: undefined,
    };
    blocks.push(block);
    for (let index = 0; index < width; index++) drivers.push(block);
    return block.firstBit;
  }

  /** Gives an adder its own copy of a Booth row, so that two adders never have to share a stage. */
  function withOwnRows({ bits, signed }: Word): Word {
    const copies = new Map<Block, Bit>();
    const own = (bit: Bit) => {
      const row = drivers[bit];
      if (row?.cell.op !== "booth") return bit;
      const firstBit = copies.get(row) ?? addBlock(row.net, row.cell, row.operands, row.to);
      copies.set(row, firstBit);
      return firstBit + bit - row.firstBit;
    };
    return { bits: bits.map(own), signed };
  }

  function bitsOf(cell: Cell, net: Net, width: number): Bit[] {
    const operands = netsReadBy(cell).map((operand) => words[operand]);
    const [a, b, c] = operands;
    const above = (wired: Bit[], logic: BlockCell, inputs: Word[]) => {
      const firstBit = addBlock(net, logic, inputs, width - wired.length);
      return collectBits(0, width, (index) => (index < wired.length ? wired[index] : firstBit + index - wired.length));
    };
    switch (cell.op) {
      case "constant":
        return collectBits(0, width, (index) => Number((cell.value >> BigInt(index)) & 1n));
      case "shift":
        return sliceBits(a, -cell.by, width - cell.by);
      case "low":
      case "narrow":
      case "signal":
        return sliceBits(a, 0, width);
      case "concat":
        return collectBits(0, width, (index) => (index < cell.bits ? bitAt(b, index) : bitAt(a, index - cell.bits)));
      case "add":
      case "subtract": {
        if (c !== undefined && c.bits[0] !== ZERO) return above([], cell, [a, withOwnRows(b), c]);
        const wired: Bit[] = [];
        for (let index = 0; index < width; index++) {
          if (bitAt(b, index) === ZERO) wired.push(bitAt(a, index));
          else if (cell.op === "add" && bitAt(a, index) === ZERO) wired.push(bitAt(b, index));
          else break;
        }
        return above(wired, cell, [withoutLow(a, wired.length), withOwnRows(withoutLow(b, wired.length))]);
      }
      case "multiply": {
        const zeros = operands.map(({ bits }) => bits.findIndex((bit) => bit !== ZERO));
        const wired = zeros.includes(-1) ? width : Math.min(width, zeros[0] + zeros[1]);
        const factors = operands.map((operand, k) => trimmed(withoutLow(operand, zeros[k])));
        return above(new Array(wired).fill(ZERO), cell, factors);
      }
      case "and":
      case "or":
      case "xor":
        return above([], cell, operands).map((own, k) => foldGate(cell.op, bitAt(a, k), bitAt(b, k)) ?? own);
      case "mux":
        return above([], cell, operands).map((own, k) => foldMux(a.bits[0], bitAt(b, k), bitAt(c, k)) ?? own);
      case "less":
      case "equal":
      case "table":
        return above([], cell, operands.map(trimmed));
      case "input":
      case "register":
      case "booth":
        return above([], cell, operands);
    }
  }

  cells.forEach((cell, net) => {
    words.push({ bits: bitsOf(cell, net, widthOf(cell)), signed: cell.min < 0n });
  });
  return { words, blocks, drivers };
}

function withoutLow(word: Word, count: number): Word {
  if (count <= 0) return word;
  return { bits: sliceBits(word, count, Math.max(word.bits.length, count + 1)), signed: word.signed };
}

function foldGate(op: "and" | "or" | "xor", a: Bit, b: Bit): Bit | undefined {
  if (a === b) return op === "xor" ? ZERO : a;
  const [lesser, other] = a < b ? [a, b] : [b, a];
  if (lesser === (op === "and" ? ONE : ZERO)) return other;
  return op !== "xor" && isConstant(lesser) ? lesser : undefined;
}

function foldMux(select: Bit, a: Bit, b: Bit): Bit | undefined {
  if (a === b || select === ONE) return a;
  if (select === ZERO) return b;
  return a === ONE && b === ZERO ? select : undefined;
}

/** Cuts a block down to its live result bits, and its operands to the bits that those depend on. */
function keepDemanded(block: Block, live: Uint8Array): void {
  const { cell, operands } = block;
  const wanted = live.subarray(block.firstBit, block.firstBit + block.to);
  const to = wanted.lastIndexOf(1) + 1;
  block.to = to;
  if (isGateRow(block) || cell.op === "table") block.from = wanted.indexOf(1);
  const masked = (word: Word, reach = 0): Word => ({
    bits: collectBits(0, to, (index) => (wanted[index] || wanted[index + reach] ? bitAt(word, index) : ZERO)),
    signed: false,
  });
  switch (cell.op) {
    case "add":
    case "subtract":
    case "multiply":
      block.operands = operands.map(({ bits, signed }) => ({ bits: bits.slice(0, to), signed }));
      break;
    case "and":
    case "or":
    case "xor":
      block.operands = operands.map((operand) => masked(operand));
      break;
    case "mux":
      block.operands = [operands[0], masked(operands[1]), masked(operands[2])];
      break;
    case "booth":
      block.operands = [masked(operands[0], 1), operands[1]];
      break;
    case "input":
    case "register":
    case "less":
    case "equal":
    case "table":
      break;
  }
}

/** The carry chain needs the first operand as a wire of its own, so only the others can share its LUTs. */
function hostRows(adder: Block, rowsIn: (word: Word) => Block[]): void {
  const rows = adder.operands.map(rowsIn);
  if (adder.cell.op === "add" && rows[0].length > 0 && rows[1].length === 0) {
    adder.operands = [adder.operands[1], adder.operands[0], ...adder.operands.slice(2)];
    [rows[0], rows[1]] = [rows[1], rows[0]];
  }
  for (const row of rows.slice(1).flat()) {
    if (rows[0].includes(row)) continue;
    row.host = adder;
    if (row.cell.op === "booth") adder.hosts = "booth";
    else if (rows[1].includes(row)) adder.hosts ??= "gates";
  }
}
