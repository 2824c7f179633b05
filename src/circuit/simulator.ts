import { type Cell, type Circuit, type Net, netsReadBy, seedBitsOf } from "./circuit.js";
import { CELLS_PER_FUNCTION, definitionOf, fitsDouble, literal, PRELUDE, tablesOf } from "./model-expressions.js";

/**
 * The circuit's output words for one set of input words, both in port order. Bit-exact for inputs in range.
 * Each call is the next item of a stream: registers keep their values from call to call.
 */
export interface Model {
  (inputs: readonly bigint[]): bigint[];
  /** Clears the registers, so that the next item is the first of a stream. A new model starts so. */
  readonly reset: () => void;
  /** The same for the next `count` items, with a column for each port. Present where every port's words fit doubles. */
  readonly batch?: (inputs: readonly ArrayLike<number>[], count: number) => Float64Array[];
}

interface ModelOptions {
  /** Throw a RangeError where an input or a `narrow` is outside its range. */
  readonly checked?: boolean;
}

export function compileModel(circuit: Circuit, { checked = false }: ModelOptions = {}): Model {
  const { cells, inputs, outputs } = circuit;
  if (seedBitsOf(circuit) > 0) throw new RangeError("a circuit with a seed needs `compileSeededModel`");
  // Values that pass between functions, by net.
  const doubles = new Float64Array(cells.length);
  const bigs = new Array<bigint>(cells.length).fill(0n);
  const order = neededNets(circuit, checked);
  const registers = order.flatMap((net) => {
    const cell = cells[net];
    return cell.op === "register" ? { net, next: cell.next } : [];
  });
  const inDouble = cells.map(fitsDouble);
  const steps = compileSteps(circuit, order, checked, doubles, bigs);
  const advance = advanceOf(registers, inDouble, doubles, bigs);
  const reset = () => {
    doubles.fill(0);
    bigs.fill(0n);
  };
  const requireInputs = (count: number) => {
    if (count !== inputs.length) throw new RangeError(`the circuit has ${inputs.length} inputs, not ${count}`);
  };

  function model(words: readonly bigint[]): bigint[] {
    requireInputs(words.length);
    inputs.forEach(({ net }, port) => {
      if (inDouble[net]) doubles[net] = Number(words[port]);
      else bigs[net] = words[port];
    });
    for (const step of steps) step();
    const results = outputs.map(({ net }) => (inDouble[net] ? BigInt(doubles[net]) : bigs[net]));
    advance();
    return results;
  }

  function batch(columns: readonly ArrayLike<number>[], count: number): Float64Array[] {
    requireInputs(columns.length);
    if (columns.some((column) => column.length < count)) throw new RangeError(`a column has under ${count} items`);
    const results = outputs.map(() => new Float64Array(count));
    for (let item = 0; item < count; item++) {
      for (let port = 0; port < inputs.length; port++) doubles[inputs[port].net] = columns[port][item];
      for (const step of steps) step();
      for (let port = 0; port < outputs.length; port++) results[port][item] = doubles[outputs[port].net];
      if (registers.length > 0) advance();
    }
    return results;
  }

  const canBatch = [...inputs, ...outputs].every(({ net }) => inDouble[net]);
  return Object.assign(model, { reset }, canBatch && { batch });
}

/** Reads every register's next value before it writes any, since one register may feed another. */
function advanceOf(
  registers: readonly { net: Net; next: Net }[],
  inDouble: readonly boolean[],
  doubles: Float64Array,
  bigs: bigint[],
): () => void {
  const small = registers.filter(({ net }) => inDouble[net]);
  const large = registers.filter(({ net }) => !inDouble[net]);
  const [nextDoubles, nextBigs] = [new Float64Array(small.length), large.map(() => 0n)];
  return () => {
    for (let k = 0; k < small.length; k++) nextDoubles[k] = doubles[small[k].next];
    for (let k = 0; k < large.length; k++) {
      const { next } = large[k];
      nextBigs[k] = inDouble[next] ? BigInt(doubles[next]) : bigs[next];
    }
    for (let k = 0; k < small.length; k++) doubles[small[k].net] = nextDoubles[k];
    for (let k = 0; k < large.length; k++) bigs[large[k].net] = nextBigs[k];
  };
}

function compileSteps(
  circuit: Circuit,
  order: readonly Net[],
  checked: boolean,
  doubles: Float64Array,
  bigs: bigint[],
): (() => void)[] {
  const { cells } = circuit;
  const groups: Net[][] = [];
  for (let start = 0; start < order.length; start += CELLS_PER_FUNCTION) {
    groups.push(order.slice(start, start + CELLS_PER_FUNCTION));
  }
  const imports = groups.map((nets) => {
    const read = nets.flatMap((net) => netsReadBy(cells[net]));
    return new Set(read.filter((net) => net < nets[0] && cells[net].op !== "constant"));
  });
  const stored = new Set([...imports.flatMap((nets) => [...nets]), ...circuit.outputs.map(({ net }) => net)]);
  for (const cell of cells) if (cell.op === "register") stored.add(cell.next);
  const tables = tablesOf(cells);
  const fail = (net: Net, value: number | bigint) => {
    const cell = cells[net];
    const name = cell.op === "input" ? `input ${cell.port}` : cell.origin.name;
    throw new RangeError(`${name} is ${value}, outside [${cell.min}, ${cell.max}]`);
  };

  return groups.map((nets, group) => {
    const lines = [...imports[group]].map((net) => `const v${net} = ${slotOf(cells[net], net)};`);
    for (const net of nets) {
      const cell = cells[net];
      lines.push(`const v${net} = ${definitionOf(cells, net, slotOf(cell, net))};`);
      if (checked && isClaim(cell)) {
        const [min, max] = [cell.min, cell.max].map((value) => literal(value, !fitsDouble(cell)));
        lines.push(`if (!(v${net} >= ${min} && v${net} <= ${max})) fail(${net}, v${net});`);
      }
      if (stored.has(net)) lines.push(`${slotOf(cell, net)} = v${net};`);
    }
    const source = `"use strict"; ${PRELUDE} return () => {\n${lines.join("\n")}\n};`;
    return new Function("doubles", "bigs", "tables", "fail", source)(doubles, bigs, tables, fail);
  });
}

const isClaim = (cell: Cell): boolean => cell.op === "input" || cell.op === "narrow";
const slotOf = (cell: Cell, net: Net): string => `${fitsDouble(cell) ? "doubles" : "bigs"}[${net}]`;

export function neededNets({ cells, outputs }: Circuit, checked: boolean): Net[] {
  const claims = [...cells.keys()].filter((net) => checked && isClaim(cells[net]));
  const needed = new Set([...claims, ...outputs.map(({ net }) => net)]);
  for (const net of needed) {
    const cell = cells[net];
    for (const operand of cell.op === "register" ? [cell.next] : netsReadBy(cell)) needed.add(operand);
  }
  return [...cells.keys()].filter((net) => needed.has(net));
}
