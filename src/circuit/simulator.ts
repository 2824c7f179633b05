import { type Cell, type Circuit, type Net, netsReadBy } from "./circuit.js";
import { expressionOf, fitsDouble, PRELUDE } from "./model-expressions.js";

/** The circuit's output words for one set of input words, both in port order. Bit-exact for inputs in range. */
export interface Model {
  (inputs: readonly bigint[]): bigint[];
  /** The same for `count` items, with a column for each port. Present where every port's words fit doubles. */
  readonly batch?: (inputs: readonly ArrayLike<number>[], count: number) => Float64Array[];
}

export interface ModelOptions {
  /** Throw a RangeError where an input or a `narrow` is outside its range. */
  readonly checked?: boolean;
}

/** The engine does not optimise long functions, and very long ones overflow its stack. */
const CELLS_PER_FUNCTION = 400;

export function compileModel(circuit: Circuit, { checked = false }: ModelOptions = {}): Model {
  const { cells, inputs, outputs } = circuit;
  // Values that pass between functions, by net.
  const doubles = new Float64Array(cells.length);
  const bigs = new Array<bigint>(cells.length).fill(0n);
  const steps = compileSteps(circuit, checked, doubles, bigs);
  const inDouble = cells.map(fitsDouble);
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
    return outputs.map(({ net }) => (inDouble[net] ? BigInt(doubles[net]) : bigs[net]));
  }

  function batch(columns: readonly ArrayLike<number>[], count: number): Float64Array[] {
    requireInputs(columns.length);
    if (columns.some((column) => column.length < count)) throw new RangeError(`a column has under ${count} items`);
    const results = outputs.map(() => new Float64Array(count));
    for (let item = 0; item < count; item++) {
      for (let port = 0; port < inputs.length; port++) doubles[inputs[port].net] = columns[port][item];
      for (const step of steps) step();
      for (let port = 0; port < outputs.length; port++) results[port][item] = doubles[outputs[port].net];
    }
    return results;
  }

  return [...inputs, ...outputs].every(({ net }) => inDouble[net]) ? Object.assign(model, { batch }) : model;
}

function compileSteps(circuit: Circuit, checked: boolean, doubles: Float64Array, bigs: bigint[]): (() => void)[] {
  const { cells } = circuit;
  const order = neededNets(circuit, checked);
  const groups: Net[][] = [];
  for (let start = 0; start < order.length; start += CELLS_PER_FUNCTION) {
    groups.push(order.slice(start, start + CELLS_PER_FUNCTION));
  }
  const imports = groups.map((nets) => {
    const read = nets.flatMap((net) => netsReadBy(cells[net]));
    return new Set(read.filter((net) => net < nets[0] && cells[net].op !== "constant"));
  });
  const stored = new Set([...imports.flatMap((nets) => [...nets]), ...circuit.outputs.map(({ net }) => net)]);
  const tables = cells.map((cell) => cell.op === "table" && (fitsDouble(cell) ? cell.values.map(Number) : cell.values));
  const fail = (net: Net, value: number | bigint) => {
    const cell = cells[net];
    const name = cell.op === "input" ? `input ${cell.port}` : cell.origin.name;
    throw new RangeError(`${name} is ${value}, outside [${cell.min}, ${cell.max}]`);
  };

  return groups.map((nets, group) => {
    const lines = [...imports[group]].map((net) => `const v${net} = ${slotOf(cells[net], net)};`);
    for (const net of nets) {
      const cell = cells[net];
      lines.push(`const v${net} = ${definitionOf(cells, net)};`);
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
const literal = (value: bigint, big: boolean): string => `(${value}${big ? "n" : ""})`;

function neededNets({ cells, outputs }: Circuit, checked: boolean): Net[] {
  const needed = cells.map((cell) => checked && isClaim(cell));
  for (const { net } of outputs) needed[net] = true;
  for (let net = cells.length - 1; net >= 0; net--) {
    if (needed[net]) for (const operand of netsReadBy(cells[net])) needed[operand] = true;
  }
  return [...cells.keys()].filter((net) => needed[net]);
}

function definitionOf(cells: readonly Cell[], net: Net): string {
  const cell = cells[net];
  const read = (operand: Net, big: boolean) => {
    const source = cells[operand];
    if (source.op === "constant") return literal(source.value, big);
    return big && fitsDouble(source) ? `BigInt(v${operand})` : `v${operand}`;
  };
  if (cell.op === "input") return slotOf(cell, net);
  if (cell.op === "constant") return literal(cell.value, !fitsDouble(cell));
  if (cell.op === "table") return `tables[${net}][${read(cell.index, false)}]`;
  const big = ![net, ...netsReadBy(cell)].every((operand) => fitsDouble(cells[operand]));
  const expression = expressionOf(
    cell,
    { value: (operand) => read(operand, big), small: (operand) => read(operand, false), range: (at) => cells[at] },
    big,
  );
  return big && fitsDouble(cell) ? `Number(${expression})` : expression;
}
