import { compileModel, type Model } from "../../circuit/simulator.js";
import { type Grid, positionOf, withinPlaneTest } from "../../kernel/grid.js";
import type { BitstreamDesign } from "../../operators/bitstream/design.js";
import { streamModel as bitstreamModel } from "../../operators/bitstream/model.js";
import type { Datapath, Tap } from "../../precision/datapath.js";
import { registerWords } from "../../precision/parameters.js";
import { type Words, wordsFrom } from "./word-queue.js";

export type { Words };

const STRETCH_ITEMS = 4096;

/** From a stream for each input to a stream for each output, all of `size` items. */
export type StreamModel = (inputs: readonly Words[], size: number) => Words[];

export const toBigints = (words: Words): readonly bigint[] =>
  words instanceof Float64Array ? Array.from(words, (word) => BigInt(word)) : words;

const toDoubles = (words: Words): Float64Array =>
  words instanceof Float64Array ? words : Float64Array.from(words, Number);

/** Applies a circuit's model to each item in turn, going on from the last call. */
function nextItems(model: Model, outputCount: number): StreamModel {
  return (inputs, size) => {
    if (model.batch) return model.batch(inputs.map(toDoubles), size);
    const columns = inputs.map(toBigints);
    const rows = Array.from({ length: size }, (_, item) => model(columns.map((column) => column[item])));
    return Array.from({ length: outputCount }, (_, output) => rows.map((row) => row[output]));
  };
}

/** Applies a circuit's model to each item of one stream in turn. */
export function itemByItem(model: Model, outputCount: number): StreamModel {
  const next = nextItems(model, outputCount);
  return (inputs, size) => {
    model.reset();
    return inStretches(size, (first, count) =>
      next(
        inputs.map((words) => wordsFrom(words, first, count)),
        count,
      ),
    );
  };
}

/** Every tap and wide word takes room for each item in hand, so a long stream is worked a stretch at a time. */
function inStretches(size: number, run: (first: number, count: number) => Words[]): Words[] {
  const head = run(0, Math.min(size, STRETCH_ITEMS));
  if (size <= STRETCH_ITEMS) return head;
  const results = head.map((words) => (words instanceof Float64Array ? new Float64Array(size) : ([] as bigint[])));
  for (let first = 0; first < size; first += STRETCH_ITEMS) {
    const stretch = first === 0 ? head : run(first, Math.min(STRETCH_ITEMS, size - first));
    for (const [at, result] of results.entries()) {
      if (result instanceof Float64Array) result.set(toDoubles(stretch[at]), first);
      else result.push(...toBigints(stretch[at]));
    }
  }
  return results;
}

/** The circuit would take a step for every cycle of every item's streams. */
function resultByResult(design: BitstreamDesign, { taps, prologue }: Datapath): StreamModel {
  const model = bitstreamModel(design);
  const ports = design.graph.inputs.flatMap(({ name, word }) => (word ? [] : name));
  const places = ports.map((name) => taps.findIndex(({ port }) => port === name));
  const stated = new Map(prologue?.parameters.map(({ name, value, format }) => [name, value.round(format.fraction)]));
  return (inputs, size) => {
    const columns = places.map((place, at) =>
      place < 0 ? new Float64Array(size).fill(Number(stated.get(ports[at]))) : toDoubles(inputs[place]),
    );
    const results = design.graph.outputs.map(() => new Float64Array(size));
    for (let item = 0; item < size; item++) {
      for (const [at, word] of model.words(columns.map((column) => column[item])).entries()) results[at][item] = word;
    }
    return results;
  };
}

/** Zero where the tap lies beyond an edge of its plane. */
function withinPlanes(words: Words, first: number, grid: Grid | undefined, { indices = [] }: Tap): Words {
  if (!grid || !indices.slice(1).some(Boolean)) return words;
  const isWithin = withinPlaneTest(grid, indices);
  return words instanceof Float64Array
    ? words.map((word, item) => (isWithin(first + item) ? word : 0))
    : words.map((word, item) => (isWithin(first + item) ? word : 0n));
}

interface StretchModel {
  /** Starts another stream. A new model starts so. */
  reset(): void;
  /**
   * The results for `count` items from `first`, which follow those of the last call. `read` gives as many words of an
   * input from a place in the stream, with zeros beyond its ends. `size` is the stream's length, or any length
   * that the taps do not pass.
   */
  run(read: (input: number, from: number) => Words, first: number, count: number, size: number): Words[];
}

/** A datapath behind its windows, bit for bit. The stream of an input that no tap reads is never looked at. */
export function stretchModel(datapath: Datapath): StretchModel {
  const { pipeline, inputs, taps, outputs, grid, bitstream } = datapath;
  const registers = registerWords(datapath);
  const model = bitstream ? undefined : compileModel(pipeline.circuit);
  const next = bitstream ? resultByResult(bitstream, datapath) : nextItems(model as Model, outputs.length);
  const columns = taps.map((tap) => inputs.findIndex(({ name }) => name === tap.input));
  return {
    reset: () => model?.reset(),
    run(read, first, count, size) {
      const wordsOf = ({ axis, offset }: Tap, column: number): Words => {
        const from = first + offset;
        if (column >= 0) return read(column, from);
        const [start, end] = [Math.max(0, -from), Math.max(0, size - from)];
        const present = new Float64Array(count).fill(1, start, end);
        if (!grid || axis === undefined) return present;
        return present.map((flag, item) => flag && positionOf(grid, from + item, axis));
      };
      return next(
        [
          ...taps.map((tap, at) => withinPlanes(wordsOf(tap, columns[at]), first, grid, tap)),
          ...registers.map((word) => new Array<bigint>(count).fill(word)),
        ],
        count,
      );
    },
  };
}

/** The same for whole streams. */
export function streamModel(datapath: Datapath): StreamModel {
  const { reset, run } = stretchModel(datapath);
  return (streams, size) => {
    reset();
    return inStretches(size, (first, count) =>
      run((input, from) => wordsFrom(streams[input], from, count), first, count, size),
    );
  };
}
