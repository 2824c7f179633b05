import type { Circuit } from "../circuit/circuit.js";
import { compileModel, type Model } from "../circuit/simulator.js";
import { estimate } from "../estimators/area.js";
import type { Target } from "../estimators/device.js";
import { addResources, NO_RESOURCES } from "../estimators/resources.js";
import type { Format } from "../numbers/format.js";
import type { FloatFormat } from "../operators/float/format.js";
import { bitsOf, denseWord } from "./seeds.js";
import { limbsOf, type Source, type Stream } from "./source.js";
import {
  circuitControls,
  ENABLE,
  handshakeArea,
  innerSource,
  pipelineAtFullRate,
  validDelay,
  withModule,
} from "./source-module.js";
import { blockStream, integersOf, wordsOf } from "./values.js";

interface TransformOptions {
  /** Of the module. */
  readonly name?: string;
  readonly format: Format;
  readonly float?: FloatFormat;
  /** With it, the circuit's last output is one bit that is 0 to drop the beat. This is the share that it keeps. */
  readonly keepRate?: number;
}

interface TransformedSource extends Source {
  /** The model on other streams, one in place of each source's. */
  streamFrom(inputs: readonly Stream[]): Stream;
}

const BLOCK_BEATS = 1024;

/** The seed word of a source made of others: theirs side by side, the first lowest. */
export function jointSeeds(sources: readonly Source[], purpose: string) {
  const places = sources.map((_, at) => sources.slice(0, at).reduce((sum, { seedBits }) => sum + seedBits, 0));
  return {
    places,
    seedBits: sources.reduce((sum, { seedBits }) => sum + seedBits, 0),
    seedWord: (seed: bigint, lane: number): bigint =>
      sources.reduce((word, source, at) => {
        return word | (source.seedWord(denseWord(seed, lane, `${purpose} ${at}`, 64), lane) << BigInt(places[at]));
      }, 0n),
    streams: (seedWord: bigint): Stream[] =>
      sources.map((source, at) => source.stream(bitsOf(seedWord, places[at], source.seedBits))),
  };
}

/**
 * A beat is the circuit's outputs on one beat of each source. The circuit has no state. Its inputs are the sources'
 * values in order, each port as wide as its value, and its outputs are as wide as `format`.
 */
export function transformed(
  sources: readonly Source[],
  circuit: Circuit,
  target: Target,
  options: TransformOptions,
): TransformedSource {
  const { name = "transform", format, float, keepRate } = options;
  const values = circuit.outputs.length - (keepRate === undefined ? 0 : 1);
  const feeds = sources.flatMap(({ values, format: { width } }, at) =>
    Array.from({ length: values }, (_, value) => ({ width, text: `source${at}_data[${value * width}+:${width}]` })),
  );
  const results = circuit.outputs.map((_, at) =>
    at < values
      ? { width: format.width, text: `out_data[${at * format.width}+:${format.width}]` }
      : { width: 1, text: "keep" },
  );
  const [ports, wires] = [
    [...circuit.inputs, ...circuit.outputs],
    [...feeds, ...results],
  ];
  if (ports.length !== wires.length || ports.some((port, at) => port.format.width !== wires[at].width)) {
    throw new RangeError(`the ports of ${name} must be ${wires.map(({ width }) => width).join(", ")} bits wide`);
  }
  if (circuit.cells.some(({ op }) => op === "register")) throw new RangeError(`${name} must have no state`);

  const pipelined = pipelineAtFullRate(circuit, target);
  const seeds = jointSeeds(sources, name);
  const streamFrom = transformModel(sources, circuit, format, values);
  const slowest = Math.min(...sources.map(({ rate }) => rate));
  const rejections = keepRate === undefined ? 0 : Math.ceil(32 / (keepRate * slowest));
  const source = withModule(
    {
      format,
      ...(float && { float }),
      values,
      rate: slowest * (keepRate ?? 1),
      startClocks: Math.max(...sources.map(({ startClocks }) => startClocks)) + pipelined.latency + rejections,
      estimate: addResources(
        ...sources.map((each) => each.estimate),
        estimate(pipelined, target.device),
        handshakeArea(pipelined.latency),
        { ...NO_RESOURCES, lut: sources.length },
      ),
      seedBits: seeds.seedBits,
      seedWord: seeds.seedWord,
      stream: (seedWord) => streamFrom(seeds.streams(seedWord)),
    },
    {
      name,
      comment: ["Each beat is a function of one beat of each source."],
      body(module, folder) {
        const core = folder.addCircuit(`${module.name}_core`, pipelined);
        const connections = ports.map((port, at) => [core.portOf(port.name), wires[at].text] as const);
        return [
          ENABLE,
          ...sources.flatMap((each, at) => innerSource(module, folder, `source${at}`, each, seeds.places[at])),
          `wire offered = ${sources.map((_, at) => `source${at}_valid`).join(" && ")};`,
          ...sources.map((_, at) => `assign source${at}_ready = enable && offered;`),
          keepRate === undefined ? "wire computed;" : "wire computed, keep;",
          ...validDelay(module, "filling", pipelined.latency, "offered", "computed"),
          ...module.instance(core, "core", [], [...circuitControls(pipelined), ...connections]),
          `assign out_valid = computed${keepRate === undefined ? "" : " && keep"};`,
        ];
      },
    },
  );
  return { ...source, streamFrom };
}

function transformModel(sources: readonly Source[], circuit: Circuit, format: Format, values: number) {
  const each = limbsOf(format);
  const topMask = 2 ** (format.width - 32 * (each - 1)) - 1;
  let port = 0;
  // A source's bits are read with the sign of the ports that take them.
  const readers = sources.map((source) => {
    const { signed } = circuit.inputs[port].format;
    const ports = circuit.inputs.slice(port, port + source.values);
    if (ports.some((input) => input.format.signed !== signed)) throw new RangeError("a source's ports differ in sign");
    port += source.values;
    return { format: { ...source.format, signed }, values: source.values };
  });

  function inDoubles(batch: NonNullable<Model["batch"]>, inputs: readonly Stream[], block: Uint32Array): number {
    const columns = readers.flatMap((reader, at) => {
      const integers = integersOf(reader, inputs[at], BLOCK_BEATS * reader.values);
      return Array.from({ length: reader.values }, (_, value) => {
        const column = new Float64Array(BLOCK_BEATS);
        for (let beat = 0; beat < BLOCK_BEATS; beat++) column[beat] = integers[beat * reader.values + value];
        return column;
      });
    });
    const results = batch(columns, BLOCK_BEATS);
    const keeps = results.at(values);
    let filled = 0;
    for (let beat = 0; beat < BLOCK_BEATS; beat++) {
      if (keeps && keeps[beat] === 0) continue;
      for (let value = 0; value < values; value++) {
        let rest = results[value][beat];
        for (let limb = 1; limb < each; limb++, rest = Math.floor(rest / 2 ** 32)) block[filled++] = rest;
        block[filled++] = rest & topMask;
      }
    }
    return filled;
  }

  function inBigInts(model: Model, inputs: readonly Stream[], block: Uint32Array): number {
    const words = readers.map((reader, at) => wordsOf(reader, inputs[at], BLOCK_BEATS * reader.values));
    let filled = 0;
    for (let beat = 0; beat < BLOCK_BEATS; beat++) {
      const results = model(readers.flatMap(({ values }, at) => words[at].slice(beat * values, (beat + 1) * values)));
      if (results.at(values) === 0n) continue;
      for (const result of results.slice(0, values)) {
        const bits = BigInt.asUintN(format.width, result);
        for (let limb = 0; limb < each; limb++) block[filled++] = Number(bitsOf(bits, 32 * limb, 32));
      }
    }
    return filled;
  }

  const model = compileModel(circuit);
  return (inputs: readonly Stream[]): Stream => {
    const block = new Uint32Array(BLOCK_BEATS * values * each);
    return blockStream(() =>
      block.subarray(0, model.batch ? inDoubles(model.batch, inputs, block) : inBigInts(model, inputs, block)),
    );
  };
}
