import { type Cell, type Circuit, type Net, netsReadBy } from "./circuit.js";
import { LIMB_BITS, type LimbCircuit, splitIntoLimbs } from "./limbs.js";
import { type LoopNest, nestLoops, type Run } from "./loop-nest.js";
import { memoSource } from "./memo-source.js";
import {
  CELLS_PER_FUNCTION,
  definitionOf,
  fitsDouble,
  fitsInt32,
  literal,
  PRELUDE,
  tablesOf,
} from "./model-expressions.js";

/** Exact weighted sums of a circuit's outputs over a grid. Bit-exact for inputs in range. */
interface GridSums {
  /** By port, one word, or a word for each index of its axis. Every axis has these weights: small whole numbers. */
  load(columns: readonly (readonly bigint[])[], weights: readonly number[]): void;
  total(): bigint[];
  /** Over the other axes, at this index of axis 0, without its weight. */
  slice(index: number): bigint[];
}

interface Sweep {
  load(columns: readonly (readonly (number | bigint)[])[], weights: Float64Array, isSteadyNew: boolean): void;
  total(): Float64Array;
  slice(index: number): Float64Array;
}

/** The circuit has no state. A port without an axis is steady. Axis 0 is the outermost loop. */
export function compileGridSums(circuit: Circuit, axes: number, axisOfPort: readonly (number | undefined)[]): GridSums {
  const limbs = splitIntoLimbs(circuit);
  const source = sweepSource(limbs, nestLoops(limbs, axes, axisOfPort));
  const sweep: Sweep = new Function("tables", source)(tablesOf(limbs.cells));
  const wordsOf = (parts: Float64Array) => {
    let at = 0;
    return limbs.outputs.map(({ length }) => {
      let word = 0n;
      for (let k = 0; k <= length; k++) word += BigInt(parts[at++]) << BigInt(k * LIMB_BITS);
      return word;
    });
  };
  let steadyWords: string | undefined;
  return {
    load(columns, weights) {
      const words = columns.map((column, port) => {
        const count = axisOfPort[port] === undefined ? 1 : weights.length;
        if (column.length < count) throw new RangeError(`input ${circuit.inputs[port].name} has under ${count} words`);
        return fitsDouble(limbs.cells[limbs.inputs[port]]) ? column.map(Number) : column;
      });
      const steady = columns.filter((_, port) => axisOfPort[port] === undefined).join(";");
      sweep.load(words, Float64Array.from(weights), steady !== steadyWords);
      steadyWords = steady;
    },
    total: () => wordsOf(sweep.total()),
    slice: (index) => wordsOf(sweep.slice(index)),
  };
}

/** A loop is long beside a look-up, so few hits repay the table of its sums. */
const LOOP_HIT_RATE = 0.02;
const RUN_HIT_RATE = 0.25;

/**
 * Values pass between functions in slots, by net. A loop leaves its sum in `parts`: for each output, a double for each
 * limb and one for what is carried out of them. Only numbers from the circuit reach the text.
 */
function sweepSource({ cells, inputs, outputs }: LimbCircuit, { steady, loops }: LoopNest): string {
  const slot = (net: Net) => {
    const cell = cells[net];
    if (cell.op === "constant") return literal(cell.value, false);
    return `${fitsInt32(cell) ? "ints" : fitsDouble(cell) ? "doubles" : "bigs"}[${net}]`;
  };
  const keyOf = (nets: readonly Net[]) => nets.map((net) => ({ place: slot(net), values: countOf(cells[net]) }));
  const readers = cells.map((): Net[] => []);
  for (const net of [
    ...steady,
    ...loops.flatMap(({ tabulated, runs }) => [tabulated, ...runs.map(({ nets }) => nets)]).flat(),
  ]) {
    for (const operand of netsReadBy(cells[net])) readers[operand].push(net);
  }
  for (const net of outputs.flat()) readers[net].push(-1);
  const resultsOf = (nets: readonly Net[]) => {
    const inside = new Set(nets);
    return nets.filter((net) => readers[net].some((reader) => !inside.has(reader)));
  };
  const operandsOf = (nets: readonly Net[]) => {
    const read = new Set(nets.flatMap((net) => netsReadBy(cells[net])));
    for (const net of nets) read.delete(net);
    return [...read].filter((net) => cells[net].op !== "constant");
  };

  const declarations: string[] = [];
  const declare = (body: string, parameter = "") => {
    const name = `f${declarations.length}`;
    declarations.push(`const ${name} = (${parameter}) => {\n${body}\n};`);
    return name;
  };
  const remember = (work: string, key: readonly Net[], results: string[], epoch: string, leastHitRate: number) => {
    const name = `f${declarations.length}`;
    declarations.push(memoSource({ name, work, key: keyOf(key), results, epoch, leastHitRate }));
    return name;
  };

  /** Statements that work these cells. Inputs are read at `index`. */
  function callsOf(all: readonly Net[], index = ""): string {
    const calls: string[] = [];
    for (let start = 0; start < all.length; start += CELLS_PER_FUNCTION) {
      const nets = all.slice(start, start + CELLS_PER_FUNCTION);
      const lines = [
        ...operandsOf(nets).map((net) => `const v${net} = ${slot(net)};`),
        ...nets.map((net) => `const v${net} = ${definitionOf(cells, net, `columns[${inputs.indexOf(net)}][k]`)};`),
        ...resultsOf(nets).map((net) => `${slot(net)} = v${net};`),
      ];
      calls.push(`${declare(lines.join("\n"), index && "k")}(${index});`);
    }
    return calls.join(" ");
  }

  function statementOf({ nets, when, key }: Run): string {
    let calls = callsOf(nets);
    if (key) {
      const epoch = operandsOf(nets).every((net) => key.includes(net)) ? "1" : "epochs[0]";
      calls = `${remember(declare(calls), key, resultsOf(nets).map(slot), epoch, RUN_HIT_RATE)}();`;
    }
    const tests = when.map(([select, isOne]) => `${isOne ? "" : "!"}${slot(select)}`);
    return tests.length > 0 ? `if (${tests.join(" && ")}) { ${calls} }` : calls;
  }

  const terms = outputs.flatMap((limbs) => [...limbs.map(slot), "0"]);
  const parts = terms.map((_, k) => `parts[${k}]`);
  const carriesOut = outputs.flatMap((limbs) => [...limbs.map(() => true), false]);
  const each = (line: (k: number) => string) => terms.map((_, k) => line(k)).join(" ");
  const spill = (k: number) =>
    carriesOut[k]
      ? `const c${k} = floor(s${k} / ${2 ** LIMB_BITS}); s${k + 1} += c${k}; ${parts[k]} = s${k} - c${k} * ${2 ** LIMB_BITS};`
      : `${parts[k]} = s${k};`;

  const tabulations: string[] = [];
  let [inner, addends, slice] = ["", terms, ""];
  for (const [axis, { tabulated, runs, crossing }] of [...loops.entries()].reverse()) {
    const kept = resultsOf(tabulated);
    const arrayOf = (net: Net) =>
      fitsInt32(cells[net]) ? "Int32Array" : fitsDouble(cells[net]) ? "Float64Array" : "Array";
    declarations.push(...kept.map((net) => `var t${net};`));
    tabulations.push(
      ...kept.map((net) => `t${net} = new ${arrayOf(net)}(weights.length);`),
      `for (let k = 0; k < weights.length; k++) {
        ${callsOf(tabulated, "k")} ${kept.map((net) => `t${net}[k] = ${slot(net)};`).join(" ")}
      }`,
    );
    const point = [...kept.map((net) => `${slot(net)} = t${net}[k];`), ...runs.map(statementOf), inner].join("\n");
    const sumOver = (loop: string, weight: string) => `${each((k) => `let s${k} = 0;`)}
      ${loop} { ${point}\n${each((k) => `s${k} += ${weight} * ${addends[k]};`)} }
      ${each(spill)}`;
    if (axis === 0) slice = declare(sumOver("", "1"), "k");
    let sum = declare(sumOver("for (let k = 0; k < weights.length; k++)", "weights[k]"));
    if (axis > 0 && crossing.every((net) => fitsDouble(cells[net]))) {
      sum = remember(sum, crossing, parts, "epochs[1]", LOOP_HIT_RATE);
    }
    [inner, addends] = [`${sum}();`, parts];
  }
  const steadyCalls = callsOf(steady, "0");
  return `"use strict"; ${PRELUDE}
    const ints = new Int32Array(${cells.length}), doubles = new Float64Array(${cells.length});
    const bigs = new Array(${cells.length}).fill(0n);
    const parts = new Float64Array(${parts.length}), epochs = new Float64Array(2);
    var columns, weights;
    ${declarations.join("\n")}
    return {
      load(newColumns, newWeights, isSteadyNew) {
        columns = newColumns; weights = newWeights;
        if (isSteadyNew) epochs[0]++;
        epochs[1]++;
        ${steadyCalls}
        ${tabulations.join("\n")}
      },
      total() { ${inner} return parts; },
      slice(k) { ${slice}(k); return parts; },
    };`;
}

const countOf = ({ min, max }: Cell): number => Number(max - min) + 1;
