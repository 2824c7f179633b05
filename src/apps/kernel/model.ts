import { compileModel, type Model } from "../../circuit/simulator.js";
import { type Grid, isWithinPlane, planeItems, positionOf } from "../../kernel/grid.js";
import type { BitstreamDesign } from "../../operators/bitstream/design.js";
import { streamModel as bitstreamModel } from "../../operators/bitstream/model.js";
import type { Datapath, Tap } from "../../precision/datapath.js";
import { registerWords } from "../../precision/parameters.js";

/** The words of one stream: doubles where they hold every word exactly, because that is many times faster. */
export type Words = Float64Array | readonly bigint[];

/** From a stream for each input to a stream for each output, all of `size` items. */
export type StreamModel = (inputs: readonly Words[], size: number) => Words[];

export const toBigints = (words: Words): readonly bigint[] =>
  words instanceof Float64Array ? Array.from(words, (word) => BigInt(word)) : words;

const toDoubles = (words: Words): Float64Array =>
  words instanceof Float64Array ? words : Float64Array.from(words, Number);

/** Applies a circuit's model to each item of one stream in turn. */
export function itemByItem(model: Model, outputCount: number): StreamModel {
  return (inputs, size) => {
    model.reset();
    if (model.batch) return model.batch(inputs.map(toDoubles), size);
    const columns = inputs.map(toBigints);
    const rows = Array.from({ length: size }, (_, item) => model(columns.map((column) => column[item])));
    return Array.from({ length: outputCount }, (_, output) => rows.map((row) => row[output]));
  };
}

/** The circuit would take a step for every cycle of every item's streams. */
function resultByResult(design: BitstreamDesign, taps: readonly Tap[]): StreamModel {
  const model = bitstreamModel(design);
  const places = design.graph.inputs.map(({ name }) => taps.findIndex(({ port }) => port === name));
  return (inputs, size) => {
    const columns = places.map((place) => toDoubles(inputs[place]));
    const results = design.graph.outputs.map(() => new Float64Array(size));
    for (let item = 0; item < size; item++) {
      for (const [at, word] of model.words(columns.map((column) => column[item])).entries()) results[at][item] = word;
    }
    return results;
  };
}

function atOffset(words: Words, offset: number): Words {
  if (offset === 0) return words;
  if (!(words instanceof Float64Array)) return words.map((_, item) => words[item + offset] ?? 0n);
  const moved = new Float64Array(words.length);
  if (offset > 0) moved.set(words.subarray(offset));
  else if (-offset < words.length) moved.set(words.subarray(0, offset), -offset);
  return moved;
}

/** Zero where the tap lies beyond an edge of its plane. */
function withinPlanes(words: Words, grid: Grid | undefined, { indices = [] }: Tap): Words {
  if (!grid || !indices.slice(1).some(Boolean)) return words;
  const plane = planeItems(grid);
  const kept = Uint8Array.from({ length: Math.min(plane, words.length) }, (_, item) =>
    Number(isWithinPlane(grid, item, indices)),
  );
  return words instanceof Float64Array
    ? words.map((word, item) => (kept[item % plane] ? word : 0))
    : words.map((word, item) => (kept[item % plane] ? word : 0n));
}

/** A datapath behind its windows, bit for bit. The stream of an input that no tap reads is never looked at. */
export function streamModel(datapath: Datapath): StreamModel {
  const { pipeline, inputs, taps, outputs, grid, bitstream } = datapath;
  const registers = registerWords(datapath);
  const run = bitstream ? resultByResult(bitstream, taps) : itemByItem(compileModel(pipeline.circuit), outputs.length);
  const columns = taps.map((tap) => inputs.findIndex(({ name }) => name === tap.input));
  return (streams, size) => {
    const streamOf = ({ axis }: Tap, column: number): Words => {
      if (grid && axis !== undefined) return new Float64Array(size).map((_, item) => positionOf(grid, item, axis));
      return column < 0 ? new Float64Array(size).fill(1) : streams[column];
    };
    return run(
      [
        ...taps.map((tap, at) => withinPlanes(atOffset(streamOf(tap, columns[at]), tap.offset), grid, tap)),
        ...registers.map((word) => new Array<bigint>(size).fill(word)),
      ],
      size,
    );
  };
}
