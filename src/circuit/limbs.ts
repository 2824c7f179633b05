import { type IntegerRange, widthOf } from "../numbers/integers.js";
import { type Cell, type Circuit, type Net, netsReadBy, type Operation, type Origin } from "./circuit.js";
import { fitsDouble } from "./model-expressions.js";
import { exactly, hull, lowRange, productRange } from "./ranges.js";

/** A double holds the sum of many products of two limbs. */
export const LIMB_BITS = 24;

/** Cells for a model, not for hardware. */
export interface LimbCircuit {
  readonly cells: readonly Cell[];
  readonly inputs: readonly Net[];
  /** The limbs of each output, least first. Only the last has a sign. */
  readonly outputs: readonly (readonly Net[])[];
}

/** net × 2^at */
interface Term {
  readonly net: Net;
  readonly at: number;
  readonly negated?: boolean;
}

const OPERANDS = ["a", "b", "carry", "digit", "select", "index"] as const;
const shifted = ({ min, max }: IntegerRange, by: number) => ({ min: min << BigInt(by), max: max << BigInt(by) });
const limbCount = (range: IntegerRange) => Math.ceil(widthOf(range) / LIMB_BITS);

/** Does the wide arithmetic of a circuit without state in pieces that fit doubles, which are far quicker than BigInts. */
export function splitIntoLimbs(circuit: Circuit): LimbCircuit {
  const cells: Cell[] = [];
  // By old net, whichever forms have been made.
  const wholes = new Map<Net, Net>();
  const pieces = new Map<Net, Net[]>();
  let origin: Origin = { name: "limb", description: "limb" };

  const push = (operation: Operation, { min, max }: IntegerRange): Net => {
    const isKnown = min === max && operation.op !== "input";
    return cells.push({ ...(isKnown ? { op: "constant", value: min } : operation), min, max, origin }) - 1;
  };
  const constant = (value: bigint) => push({ op: "constant", value }, exactly(value));
  const shift = (a: Net, by: number) => (by === 0 ? a : push({ op: "shift", a, by }, shifted(cells[a], by)));
  const low = (a: Net, bits: number) =>
    cells[a].min >= 0n && cells[a].max >> BigInt(bits) === 0n
      ? a
      : push({ op: "low", a, bits }, lowRange(cells[a], bits));
  const add = (a: Net | undefined, b: Net, negated?: boolean): Net => {
    if (a === undefined) return negated ? add(constant(0n), b, true) : b;
    const [x, y] = [cells[a], cells[b]];
    if (y.min === 0n && y.max === 0n) return a;
    if (negated) return push({ op: "subtract", a, b }, { min: x.min - y.max, max: x.max - y.min });
    return push({ op: "add", a, b }, { min: x.min + y.min, max: x.max + y.max });
  };

  /** Joins the top limbs of a number in `range` until `count` are left. */
  function joined(limbs: readonly Net[], range: IntegerRange, count: number): Net[] {
    let top = limbs[limbs.length - 1];
    for (let k = limbs.length - 2; k >= count - 1; k--) {
      top = push({ op: "concat", a: top, b: limbs[k], bits: LIMB_BITS }, shifted(range, -k * LIMB_BITS));
    }
    return [...limbs.slice(0, count - 1), top];
  }

  /** Each term is rounded down by itself. */
  function sumOf(terms: readonly Term[], range: IntegerRange): Net[] {
    const columnOf = ({ at }: Term) => Math.max(0, Math.floor(at / LIMB_BITS));
    const count = Math.max(limbCount(range), ...terms.map((term) => columnOf(term) + 1));
    const limbs: Net[] = [];
    let carry: Net | undefined;
    for (let column = 0; column < count; column++) {
      for (const term of terms.filter((each) => columnOf(each) === column)) {
        carry = add(carry, shift(term.net, term.at - column * LIMB_BITS), term.negated);
      }
      carry ??= constant(0n);
      if (column === count - 1) limbs.push(push({ op: "narrow", a: carry }, shifted(range, -column * LIMB_BITS)));
      else limbs.push(low(carry, LIMB_BITS));
      carry = shift(carry, -LIMB_BITS);
    }
    return joined(limbs, range, limbCount(range));
  }

  function wholeOf(old: Net): Net {
    if (!wholes.has(old)) wholes.set(old, joined(limbsOf(old), circuit.cells[old], 1)[0]);
    return wholes.get(old) as Net;
  }

  function limbsOf(old: Net): Net[] {
    if (!pieces.has(old)) pieces.set(old, sumOf([{ net: wholeOf(old), at: 0 }], circuit.cells[old]));
    return pieces.get(old) as Net[];
  }

  const termsOf = (old: Net, by = 0, negated = false): Term[] =>
    limbsOf(old).map((net, k) => ({ net, at: k * LIMB_BITS + by, negated }));

  /** Nothing for the operations that are rarely wide, which stay in BigInts. */
  function expansionOf(cell: Cell): Term[] | undefined {
    switch (cell.op) {
      case "narrow":
      case "signal":
        return termsOf(cell.a);
      case "shift":
        return termsOf(cell.a, cell.by);
      case "concat":
        return [...termsOf(cell.a, cell.bits), ...termsOf(cell.b)];
      case "low":
        return termsOf(cell.a).flatMap(({ net, at }) => (at < cell.bits ? { net: low(net, cell.bits - at), at } : []));
      case "add":
      case "subtract": {
        const rest = netsReadBy(cell).slice(1);
        return [...termsOf(cell.a), ...rest.flatMap((old) => termsOf(old, 0, cell.op === "subtract"))];
      }
      case "multiply":
        return termsOf(cell.a).flatMap(({ net: a, at }) =>
          termsOf(cell.b, at).map(({ net: b, at: sum }) => ({
            net: push({ op: "multiply", a, b, dsp: false }, productRange(cells[a], cells[b])),
            at: sum,
          })),
        );
      case "mux": {
        const [select, left, right] = [wholeOf(cell.select), limbsOf(cell.a), limbsOf(cell.b)];
        return Array.from({ length: Math.max(left.length, right.length) }, (_, k) => {
          const [a, b] = [left[k] ?? constant(0n), right[k] ?? constant(0n)];
          return { net: push({ op: "mux", select, a, b }, hull([cells[a], cells[b]])), at: k * LIMB_BITS };
        });
      }
      case "less":
      case "equal": {
        const [a, b] = [circuit.cells[cell.a], circuit.cells[cell.b]];
        const range = { min: a.min - b.max, max: a.max - b.min };
        const limbs = sumOf([...termsOf(cell.a), ...termsOf(cell.b, 0, true)], range);
        const top = limbs[limbs.length - 1];
        const test = (net: Net) => push({ op: cell.op, a: net, b: constant(0n) }, { min: 0n, max: 1n });
        const all = (x: Net, y: Net) => push({ op: "and", a: x, b: y }, { min: 0n, max: 1n });
        return [{ net: cell.op === "less" ? test(top) : limbs.map(test).reduce(all), at: 0 }];
      }
      default:
        return undefined;
    }
  }

  circuit.cells.forEach((cell, old) => {
    if (cell.op === "register") throw new RangeError("a circuit with state cannot be split into limbs");
    origin = cell.origin;
    const isWide = ![old, ...netsReadBy(cell)].every((net) => fitsDouble(circuit.cells[net]));
    const terms = isWide ? expansionOf(cell) : undefined;
    if (terms) pieces.set(old, sumOf(terms, cell));
    else {
      const operands = Object.entries(cell).flatMap(([key, net]) =>
        OPERANDS.some((each) => each === key) && typeof net === "number" ? [[key, wholeOf(net)]] : [],
      );
      wholes.set(old, push({ ...cell, ...Object.fromEntries(operands) }, cell));
    }
  });
  return {
    cells,
    inputs: circuit.inputs.map(({ net }) => wholeOf(net)),
    outputs: circuit.outputs.map(({ net }) => limbsOf(net)),
  };
}
