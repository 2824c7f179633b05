import { compileModel } from "../circuit/simulator.js";
import type { Kernel } from "../kernel/kernel.js";
import type { Datapath } from "./datapath.js";

/** To the analysis a parameter is one more input. This takes the parameters out of a datapath's inputs and taps. */
export function separateParameters(datapath: Datapath, { parameters = [] }: Kernel): Datapath {
  const names = new Set(parameters.map(({ name }) => name));
  const { prologue: circuit } = datapath.pipeline;
  const streams = {
    ...datapath,
    inputs: datapath.inputs.filter(({ name }) => !names.has(name)),
    taps: datapath.taps.filter(({ input }) => input === undefined || !names.has(input)),
  };
  if (!circuit) return streams;
  const read = circuit.inputs.flatMap(({ name, format }) =>
    parameters.filter((each) => each.name === name).map((each) => ({ ...each, format })),
  );
  return { ...streams, prologue: { parameters: read, circuit } };
}

/** The words of a datapath's steady inputs, for the parameters' stated values. */
export function registerWords({ prologue }: Datapath): bigint[] {
  return prologue
    ? compileModel(prologue.circuit)(prologue.parameters.map(({ value, format }) => value.round(format.fraction)))
    : [];
}
