import { capacityOf, type Format } from "../numbers/format.js";
import { bitLength, greatest, type IntegerRange, least, magnitude, widthOf } from "../numbers/integers.js";
import {
  type Cell,
  type Circuit,
  type CircuitPort,
  type Net,
  netsReadBy,
  type Operation,
  type Origin,
  type Steadiness,
} from "./circuit.js";
import { bitwiseRange, boothRange, contains, exactly, hull, lowRange, productRange, squareRange } from "./ranges.js";

const BIT: IntegerRange = { min: 0n, max: 1n };
const UNFED: Net = -1;
const WIRING = 0;
const LOGIC = 1;
const MULTIPLIER = 3;

/**
 * Builds a Circuit from the operations of `Operation`. It works out ranges, folds constants and identities, and
 * shares equal cells, so a method may return a net that already exists. A broken precondition throws.
 */
export class CircuitBuilder {
  /** Given to each new cell. */
  origin: Origin = { name: "logic", description: "logic" };

  private readonly cells: Cell[] = [];
  private readonly depths: number[] = [];
  private readonly shared = new Map<string, Net>();
  private readonly inputs: CircuitPort[] = [];
  private readonly outputs: CircuitPort[] = [];
  private readonly portNames = new Set<string>();
  private seedBits = 0;

  range(net: Net): IntegerRange {
    const { min, max } = this.cells[net];
    return { min, max };
  }

  /** Levels of logic on the longest path to the net: wiring counts 0, a multiplier 3 and anything else 1. */
  depth(net: Net): number {
    return this.depths[net];
  }

  input(name: string, range: IntegerRange, format: Format, steady?: Steadiness): Net {
    this.claimPort(name, range, format);
    const net = this.append({ op: "input", port: name, ...(steady && { steady }) }, range, WIRING);
    this.inputs.push({ name, net, format });
    return range.min === range.max ? this.constant(range.min) : net;
  }

  output(name: string, net: Net, format: Format): void {
    this.claimPort(name, this.cells[net], format);
    this.outputs.push({ name, net, format });
  }

  /** What was fed to it at the previous item of the stream, and zero at the first: its range is widened to hold zero. */
  register(range: IntegerRange): Net {
    return this.append({ op: "register", next: UNFED }, hull([range, exactly(0n)]), WIRING);
  }

  /** An unsigned register that starts from the next `bits` bits of the seed word. */
  seededRegister(bits: number): Net {
    const seedAt = this.seedBits;
    this.seedBits += bits;
    return this.append({ op: "register", next: UNFED, seedAt }, { min: 0n, max: (1n << BigInt(bits)) - 1n }, WIRING);
  }

  /** Gives a register its value for the next item, once. The range of `next` lies in the register's. */
  feed(register: Net, next: Net): void {
    const cell = this.cells[register];
    if (cell.op !== "register" || cell.next !== UNFED) {
      throw new RangeError(`${cell.origin.name} is not a register that waits to be fed`);
    }
    this.expect(next, cell, `what is fed to the register ${cell.origin.name}`);
    this.cells[register] = { ...cell, next };
  }

  finish(): Circuit {
    const unfed = this.cells.find((cell) => cell.op === "register" && cell.next === UNFED);
    if (unfed) throw new RangeError(`the register ${unfed.origin.name} is never fed`);
    return { cells: [...this.cells], inputs: [...this.inputs], outputs: [...this.outputs] };
  }

  constant(value: bigint): Net {
    return this.share(`${value}`, { op: "constant", value }, exactly(value), WIRING);
  }

  /** a × 2^by, rounded down. */
  shift(a: Net, by: number): Net {
    if (by === 0) return a;
    const cell = this.cells[a];
    if (cell.op === "shift" && (cell.by > 0 || by < 0)) return this.shift(cell.a, cell.by + by);
    const range = { min: cell.min << BigInt(by), max: cell.max << BigInt(by) };
    return this.make(`shift ${a} ${by}`, { op: "shift", a, by }, range, WIRING);
  }

  low(a: Net, bits: number): Net {
    if (bits < 0) throw new RangeError(`cannot take ${bits} low bits`);
    const cell = this.cells[a];
    if (cell.min >= 0n && bitLength(cell.max) <= bits) return a;
    if (cell.op === "low") return this.low(cell.a, bits);
    if (cell.op === "shift" && cell.by > 0) return this.shift(this.low(cell.a, Math.max(0, bits - cell.by)), cell.by);
    return this.make(`low ${a} ${bits}`, { op: "low", a, bits }, lowRange(cell, bits), WIRING);
  }

  /** `bits` bits of a from bit `from` up, unsigned. Bits below bit 0 are zero. */
  slice(a: Net, from: number, bits: number): Net {
    return this.low(this.shift(a, -from), bits);
  }

  bit(a: Net, index: number): Net {
    return this.slice(a, index, 1);
  }

  /** a × 2^bits + b, where b lies in [0, 2^bits). */
  concat(a: Net, b: Net, bits: number): Net {
    const by = BigInt(bits);
    const [high, low] = [this.cells[a], this.expect(b, { min: 0n, max: (1n << by) - 1n }, "the low part of a word")];
    if (this.is(a, 0n)) return b;
    if (this.is(b, 0n)) return this.shift(a, bits);
    const range = { min: (high.min << by) + low.min, max: (high.max << by) + low.max };
    return this.make(`concat ${a} ${b} ${bits}`, { op: "concat", a, b, bits }, range, WIRING);
  }

  /** a, which the caller has proved to lie in `range` for every input. */
  narrow(a: Net, range: IntegerRange): Net {
    const cell = this.cells[a];
    if (contains(range, cell)) return a;
    const both = { min: greatest(cell.min, range.min), max: least(cell.max, range.max) };
    if (both.min > both.max) throw new RangeError(`${this.origin.name}: ${show(cell)} cannot narrow to ${show(range)}`);
    // The cell stays even where it folds, so that a checked model still tests the claim.
    const net = this.share(`narrow ${a} ${both.min} ${both.max}`, { op: "narrow", a }, both, WIRING);
    return both.min === both.max ? this.constant(both.min) : net;
  }

  signal(a: Net, name: string, fraction: number): Net {
    return this.make(`signal ${a} ${fraction} ${name}`, { op: "signal", a, name, fraction }, this.cells[a], WIRING);
  }

  /** a + b + carry. */
  add(a: Net, b: Net, carry?: Net): Net {
    if (this.cells[a].op === "constant" && this.cells[b].op !== "constant") return this.add(b, a, carry);
    return this.carryChain("add", a, b, carry);
  }

  /** a - (b + carry). */
  subtract(a: Net, b: Net, carry?: Net): Net {
    return a === b && !this.is(a, 0n)
      ? this.subtract(this.constant(0n), this.constant(0n), carry)
      : this.carryChain("subtract", a, b, carry);
  }

  multiply(a: Net, b: Net, dsp: boolean): Net {
    const [left, right] = [this.cells[a], this.cells[b]];
    if (left.op === "constant" && right.op !== "constant") return this.multiply(b, a, dsp);
    if (right.op === "constant") {
      const by = bitLength(magnitude(right.value)) - 1;
      if (right.value === 1n << BigInt(by)) return by < 0 ? b : this.shift(a, by);
      if (right.value === -(1n << BigInt(by))) return this.shift(this.subtract(this.constant(0n), a), by);
    }
    const range = a === b ? squareRange(left) : productRange(left, right);
    return this.make(`multiply ${unordered(a, b)} ${dsp}`, { op: "multiply", a, b, dsp }, range, MULTIPLIER);
  }

  booth(a: Net, digit: Net): Net {
    const range = boothRange(this.cells[a], this.expect(digit, { min: 0n, max: 7n }, "a Booth digit"));
    return this.make(`booth ${a} ${digit}`, { op: "booth", a, digit }, range, LOGIC);
  }

  and(a: Net, b: Net): Net {
    return a === b ? a : this.bitwise("and", a, b, -1n);
  }

  or(a: Net, b: Net): Net {
    return a === b ? a : this.bitwise("or", a, b, 0n);
  }

  xor(a: Net, b: Net): Net {
    return a === b ? this.constant(0n) : this.bitwise("xor", a, b, 0n);
  }

  less(a: Net, b: Net): Net {
    const [left, right] = [this.cells[a], this.cells[b]];
    if (this.is(b, 0n) && left.min < 0n && left.max >= 0n) return this.bit(a, widthOf(left) - 1);
    const range = { min: BigInt(left.max < right.min), max: BigInt(a !== b && left.min < right.max) };
    return this.make(`less ${a} ${b}`, { op: "less", a, b }, range, LOGIC);
  }

  equal(a: Net, b: Net): Net {
    const [left, right] = [this.cells[a], this.cells[b]];
    const range = { min: BigInt(a === b), max: BigInt(left.min <= right.max && right.min <= left.max) };
    return this.make(`equal ${unordered(a, b)}`, { op: "equal", a, b }, range, LOGIC);
  }

  /** a where `select` is 1, b where it is 0. */
  mux(select: Net, a: Net, b: Net): Net {
    this.expect(select, BIT, "a select");
    if (a === b || this.is(select, 1n)) return a;
    if (this.is(select, 0n)) return b;
    if (this.is(a, 1n) && this.is(b, 0n)) return select;
    return this.make(
      `mux ${select} ${a} ${b}`,
      { op: "mux", select, a, b },
      hull([this.cells[a], this.cells[b]]),
      LOGIC,
    );
  }

  table(index: Net, values: readonly bigint[]): Net {
    const { min, max } = this.expect(index, { min: 0n, max: BigInt(values.length - 1) }, "a table index");
    const range = hull(values.slice(Number(min), Number(max) + 1).map(exactly));
    return this.make(`table ${index} ${values.join()}`, { op: "table", index, values: [...values] }, range, LOGIC);
  }

  private carryChain(op: "add" | "subtract", a: Net, b: Net, carry: Net | undefined): Net {
    const [left, right] = [this.cells[a], this.cells[b]];
    const extra = carry === undefined ? exactly(0n) : this.expect(carry, BIT, "a carry");
    if (carry !== undefined) {
      if (extra.max === 0n) return this[op](a, b);
      if (extra.min === 1n && right.op === "constant") return this[op](a, this.constant(right.value + 1n));
      if (this.is(b, 0n)) return this[op](a, carry);
    } else if (this.is(b, 0n)) return a;
    else if (op === "add" && a === b) return this.shift(a, 1);
    const [min, max] = [right.min + extra.min, right.max + extra.max];
    const range =
      op === "add" ? { min: left.min + min, max: left.max + max } : { min: left.min - max, max: left.max - min };
    const key = `${op} ${op === "add" ? unordered(a, b) : `${a} ${b}`} ${carry}`;
    return this.make(key, carry === undefined ? { op, a, b } : { op, a, b, carry }, range, LOGIC);
  }

  private bitwise(op: "and" | "or" | "xor", a: Net, b: Net, identity: bigint): Net {
    if (this.is(a, identity)) return b;
    if (this.is(b, identity)) return a;
    return this.make(`${op} ${unordered(a, b)}`, { op, a, b }, bitwiseRange(op, this.cells[a], this.cells[b]), LOGIC);
  }

  private is(net: Net, value: bigint): boolean {
    const cell = this.cells[net];
    return cell.op === "constant" && cell.value === value;
  }

  private expect(net: Net, range: IntegerRange, role: string): Cell {
    const cell = this.cells[net];
    if (contains(range, cell)) return cell;
    throw new RangeError(`${this.origin.name}: ${role} must lie in ${show(range)}, not ${show(cell)}`);
  }

  private claimPort(name: string, range: IntegerRange, format: Format): void {
    if (this.portNames.has(name)) throw new RangeError(`there is already a port named ${name}`);
    if (range.min > range.max || !contains(capacityOf(format), range)) {
      throw new RangeError(`port ${name} holds ${show(capacityOf(format))}, not ${show(range)}`);
    }
    this.portNames.add(name);
  }

  private make(key: string, operation: Operation, range: IntegerRange, levels: number): Net {
    return range.min === range.max ? this.constant(range.min) : this.share(key, operation, range, levels);
  }

  private share(key: string, operation: Operation, range: IntegerRange, levels: number): Net {
    const net = this.shared.get(key) ?? this.append(operation, range, levels);
    this.shared.set(key, net);
    return net;
  }

  private append(operation: Operation, { min, max }: IntegerRange, levels: number): Net {
    this.depths.push(levels + Math.max(0, ...netsReadBy(operation).map((net) => this.depths[net])));
    return this.cells.push({ min, max, origin: this.origin, ...operation }) - 1;
  }
}

const unordered = (a: Net, b: Net): string => (a < b ? `${a} ${b}` : `${b} ${a}`);
const show = ({ min, max }: IntegerRange): string => `[${min}, ${max}]`;
