import { type Circuit, seedBitsOf } from "../circuit/circuit.js";
import { compileSeededModel } from "../circuit/seeded-model.js";
import { bind } from "../emit/module-text.js";
import { estimate } from "../estimators/area.js";
import type { Target } from "../estimators/device.js";
import { addResources } from "../estimators/resources.js";
import type { Format } from "../numbers/format.js";
import { denseWord, requireSeedWord, type SeedField, withLiveFields } from "./seeds.js";
import { limbsOf, type Source, type Stream } from "./source.js";
import { circuitControls, ENABLE, handshakeArea, pipelineAtFullRate, validDelay, withModule } from "./source-module.js";
import { blockStream } from "./values.js";

/** A word of random bits, read as a fraction in [0, 1). */
export const uniformFormat = (width: number): Format => ({ width, signed: false, fraction: width });

interface CircuitSourceOptions {
  /** Of the module, and the purpose of its seed words. */
  readonly name: string;
  readonly format: Format;
  readonly liveFields?: readonly SeedField[];
}

const BLOCK_WORDS = 4096;

/** The streams of a circuit without inputs, whose output ports are limbs. */
export function circuitStreams(circuit: Circuit): (seedWord: bigint) => Stream {
  const start = compileSeededModel(circuit);
  const beats = Math.ceil(BLOCK_WORDS / circuit.outputs.length);
  return (seedWord) => {
    const [run, block] = [start(seedWord), new Uint32Array(beats * circuit.outputs.length)];
    return blockStream(() => {
      run(block, block, beats);
      return block;
    });
  };
}

/**
 * A beat a clock from a circuit without inputs, whose state is in `seededRegister`s. Its output ports are the limbs of
 * a beat's values in order: 32 bits wide, but for the top one of each value.
 */
export function circuitSource(
  circuit: Circuit,
  target: Target,
  { name, format, liveFields = [] }: CircuitSourceOptions,
): Source {
  const each = limbsOf(format);
  const isLimb = (width: number, port: number) => width === Math.min(32, format.width - 32 * (port % each));
  const { inputs, outputs } = circuit;
  if (inputs.length > 0 || outputs.length % each !== 0 || !outputs.every((port, at) => isLimb(port.format.width, at))) {
    throw new RangeError(`the ports of ${name} are not the limbs of its values`);
  }
  const pipelined = pipelineAtFullRate(circuit, target);
  const [seedBits, streams] = [seedBitsOf(circuit), circuitStreams(circuit)];
  return withModule(
    {
      format,
      values: outputs.length / each,
      rate: 1,
      startClocks: pipelined.latency,
      estimate: addResources(estimate(pipelined, target.device), handshakeArea(pipelined.latency)),
      seedBits,
      seedWord: (seed, lane) => withLiveFields(denseWord(seed, lane, name, seedBits), liveFields),
      stream(seedWord) {
        requireSeedWord(name, seedWord, seedBits, liveFields);
        return streams(seedWord);
      },
    },
    {
      name,
      comment: ["One beat a clock."],
      liveFields,
      body(module, folder) {
        const core = folder.addCircuit(`${module.name}_core`, pipelined);
        const limbs = outputs.map((port, at) => {
          const from = Math.floor(at / each) * format.width + 32 * (at % each);
          return [core.portOf(port.name), `out_data[${from}+:${port.format.width}]`] as const;
        });
        return [
          ENABLE,
          ...validDelay(module, "filling", pipelined.latency, "1'b1", "out_valid"),
          ...module.instance(core, "core", bind({ SEED: "SEED" }), [...circuitControls(pipelined), ...limbs]),
        ];
      },
    },
  );
}
