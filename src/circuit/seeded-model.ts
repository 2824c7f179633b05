import { widthOf } from "../numbers/integers.js";
import type { Circuit, Net } from "./circuit.js";
import { definitionOf, fitsDouble, PRELUDE, tablesOf } from "./model-expressions.js";
import { neededNets } from "./simulator.js";

/** Runs the next `count` items. Both arrays hold a word for each port, item by item. */
type WordRun = (inputs: Uint32Array, outputs: Uint32Array, count: number) => void;

/**
 * The model of a small circuit with seeded registers, as one loop that keeps its state in variables. Inputs are
 * unsigned, and no port is wider than 32 bits. Each seed word starts a run of its own.
 */
export function compileSeededModel(circuit: Circuit): (seedWord: bigint) => WordRun {
  const { cells, inputs, outputs } = circuit;
  if ([...inputs, ...outputs].some(({ format }) => format.width > 32)) throw new RangeError("a port is over 32 bits");
  const order = neededNets(circuit, false);
  const registers = order.flatMap((net) => {
    const cell = cells[net];
    return cell.op === "register" ? { net, cell, isWord: cell.min === 0n && widthOf(cell) <= 32 } : [];
  });
  // The engine keeps signed words in machine registers from one turn of the loop to the next.
  const slots = new Map<Net, string>([
    ...inputs.map(({ net }, port) => [net, `inputs[item * ${inputs.length} + ${port}]`] as const),
    ...registers.map(({ net, isWord }) => [net, isWord ? `r${net} >>> 0` : `r${net}`] as const),
  ]);
  const text = [
    `"use strict"; ${PRELUDE} return (state, inputs, outputs, count) => {`,
    ...registers.map(({ net, isWord }, at) => `let r${net} = state[${at}]${isWord ? " | 0" : ""};`),
    "for (let item = 0; item < count; item++) {",
    ...order.map((net) => `const v${net} = ${definitionOf(cells, net, slots.get(net) ?? "")};`),
    ...outputs.map(({ net, format }, port) => {
      return `outputs[item * ${outputs.length} + ${port}] = v${net} & ${(2 ** format.width - 1) | 0};`;
    }),
    ...registers.map(({ net, cell, isWord }) => {
      return `r${net} = ${fitsDouble(cell) ? `v${cell.next}` : `BigInt(v${cell.next})`}${isWord ? " | 0" : ""};`;
    }),
    "}",
    ...registers.map(({ net }, at) => `state[${at}] = r${net};`),
    "};",
  ];
  const run = new Function("tables", text.join("\n"))(tablesOf(cells));
  return (seedWord) => {
    const state = registers.map(({ cell }) => {
      const start = cell.seedAt === undefined ? 0n : BigInt.asUintN(widthOf(cell), seedWord >> BigInt(cell.seedAt));
      return fitsDouble(cell) ? Number(start) : start;
    });
    return (inputWords, outputWords, count) => run(state, inputWords, outputWords, count);
  };
}
