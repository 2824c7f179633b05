import { alg, Graph } from "@dagrejs/graphlib";
import { hull } from "../../circuit/ranges.js";
import type { KernelInput } from "../../kernel/kernel.js";
import { type Format, formatHolding } from "../../numbers/format.js";
import type { IntegerRange } from "../../numbers/integers.js";
import type { Rational } from "../../numbers/rational.js";
import type { Datapath } from "../../precision/datapath.js";
import type { InputColumn } from "../app.js";
import { callsOf, type Flow, type FunctionPort } from "./flows.js";
import { kernelOf } from "./ranges.js";
import type { PipelineSpec } from "./schema.js";

/** How an array lies in memory. */
export interface ArrayFormat extends Format {
  /** How a real number becomes a word, where the array is an input of the program. */
  readonly rounding: "nearest" | "down";
}

export interface Storage {
  /** Arrays that meet at a port of a function share a format. One that only blocks touch has none. */
  readonly arrays: ReadonlyMap<string, ArrayFormat>;
  /** The format that an input is fed in, and the words that can arrive. */
  input(port: FunctionPort): { readonly format: Format; readonly words: IntegerRange };
  output(port: FunctionPort): Format;
}

export function storedWord(
  value: Rational,
  { fraction, rounding }: Pick<ArrayFormat, "fraction" | "rounding">,
): bigint {
  return rounding === "nearest" ? value.round(fraction) : value.floor(fraction);
}

const arrayKey = (array: string) => `array ${array}`;
const portKey = (side: "in" | "out", port: FunctionPort) => `${side} ${port.index} ${port.function}`;

/** Numbers the classes of arrays and ports that must share a format. */
function classify(spec: PipelineSpec): Map<string, number> {
  const graph = new Graph();
  for (const call of callsOf(spec.program).filter((each) => kernelOf(spec, each.function))) {
    for (const side of ["in", "out"] as const) {
      for (const [index, array] of (side === "in" ? call.inputs : call.outputs).entries()) {
        graph.setEdge(arrayKey(array), portKey(side, { function: call.function, index }));
      }
    }
  }
  return new Map(alg.components(graph).flatMap((keys, id) => keys.map((key) => [key, id] as const)));
}

/**
 * A real number must end up as if its reader had rounded it to nearest, once. Either the store is that rounding, or
 * it rounds down and keeps at least one bit more, which leaves the reader's result the same.
 */
function chooseFraction(
  exact: readonly number[],
  rounded: readonly number[],
): Pick<ArrayFormat, "fraction" | "rounding"> {
  const all = [...exact, ...rounded];
  const finest = all.length > 0 ? Math.max(...all) : 0;
  if (rounded.every((fraction) => fraction === finest)) return { fraction: finest, rounding: "nearest" };
  return { fraction: Math.max(finest, Math.max(...rounded) + 1), rounding: "down" };
}

/** Chooses formats that hold every producer's words exactly. */
export function chooseStorage(
  spec: PipelineSpec,
  datapaths: ReadonlyMap<string, Datapath>,
  flows: readonly Flow[],
  columns: readonly InputColumn[],
): Storage {
  const classes = classify(spec);
  const formats = new Map<number, ArrayFormat>();
  const arriving = new Map<string, IntegerRange>();
  const outputAt = (port?: FunctionPort) => port && datapaths.get(port.function)?.outputs[port.index];
  const declared = ({ consumer }: Flow) => kernelOf(spec, consumer.function)?.inputs[consumer.index] as KernelInput;
  const fractionRead = ({ consumer }: Flow) =>
    (datapaths.get(consumer.function) as Datapath).inputs[consumer.index].format.fraction;

  for (const id of new Set(classes.values())) {
    const inflows = flows.filter(({ consumer }) => classes.get(portKey("in", consumer)) === id);
    const produced = [...datapaths].flatMap(([name, { outputs }]) =>
      outputs.filter((_, index) => classes.get(portKey("out", { function: name, index })) === id),
    );
    const external = inflows.filter(({ producer }) => !outputAt(producer));
    const exact = external.flatMap((flow) => declared(flow).fraction ?? []);
    const rounded = external.filter((flow) => declared(flow).fraction === undefined).map(fractionRead);
    const grid = chooseFraction([...produced.map(({ format }) => format.fraction), ...exact], rounded);

    const widened = ({ words, format }: Datapath["outputs"][number]): IntegerRange => {
      const by = BigInt(grid.fraction - format.fraction);
      return { min: words.min << by, max: words.max << by };
    };
    const held = produced.map(widened);
    for (const flow of inflows) {
      const output = outputAt(flow.producer);
      const { low, high } = (!flow.producer && columns.find(({ name }) => name === flow.array)) || declared(flow);
      const words = output ? widened(output) : { min: storedWord(low, grid), max: storedWord(high, grid) };
      const key = portKey("in", flow.consumer);
      arriving.set(key, hull([words, arriving.get(key) ?? words]));
      held.push(words);
    }
    formats.set(id, { ...formatHolding(hull(held), grid.fraction), rounding: grid.rounding });
  }

  const arrayFormat = (key: string) => formats.get(classes.get(key) as number) as ArrayFormat;
  const formatAt = (key: string): Format => {
    const { width, signed, fraction } = arrayFormat(key);
    return { width, signed, fraction };
  };
  const arrays = callsOf(spec.program)
    .flatMap(({ inputs, outputs }) => [...inputs, ...outputs])
    .filter((array) => classes.has(arrayKey(array)));
  return {
    arrays: new Map(arrays.map((array) => [array, arrayFormat(arrayKey(array))])),
    input: (port) => ({
      format: formatAt(portKey("in", port)),
      words: arriving.get(portKey("in", port)) as IntegerRange,
    }),
    output: (port) => formatAt(portKey("out", port)),
  };
}
