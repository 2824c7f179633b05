import { compileModel } from "../../circuit/simulator.js";
import type { Engine } from "../../emit/engine.js";
import type { Program } from "../../rdfg/program.js";
import { itemByItem, type StreamModel, streamModel, type Words } from "../kernel/model.js";

function shiftedLeft(words: Words, by: number): Words {
  if (by === 0) return words;
  const scale = 2 ** by;
  return words instanceof Float64Array ? words.map((word) => word * scale) : words.map((word) => word << BigInt(by));
}

/** One call, from stored words to stored words, bit for bit as its engine gives them. */
function engineModel({ datapath, converter, inputs, outputs }: Engine): StreamModel {
  const convert = itemByItem(compileModel(converter.circuit), inputs.length);
  const compute = streamModel(datapath);
  return (stored, size) => {
    const converted = convert(
      inputs.map(({ index }) => stored[index]),
      size,
    );
    const streams: Words[] = [];
    for (const [at, { index }] of inputs.entries()) streams[index] = converted[at];
    return compute(streams, size).map((words, at) =>
      shiftedLeft(words, outputs[at].format.fraction - datapath.outputs[at].format.fraction),
    );
  };
}

/** Gives each function's model, compiled when it is first needed. */
export function engineModels(engines: ReadonlyMap<string, Engine>): (name: string) => StreamModel {
  const models = new Map<string, StreamModel>();
  return (name) => {
    const model = models.get(name) ?? engineModel(engines.get(name) as Engine);
    models.set(name, model);
    return model;
  };
}

/** Runs the program call by call, as written: it owes nothing to the segments that the Verilog follows. */
export function runProgram(
  program: Program,
  engines: ReadonlyMap<string, Engine>,
  inputs: ReadonlyMap<string, Words>,
  size: number,
): Map<string, Words> {
  const [arrays, modelOf] = [new Map(inputs), engineModels(engines)];
  const run = (statements: Program): void => {
    for (const statement of statements) {
      if (statement.kind === "repeat") {
        for (let turn = 0; turn < statement.count; turn++) run(statement.body);
        continue;
      }
      const results = modelOf(statement.function)(
        statement.inputs.map((array) => arrays.get(array) as Words),
        size,
      );
      for (const [at, array] of statement.outputs.entries()) arrays.set(array, results[at]);
    }
  };
  run(program);
  return arrays;
}
