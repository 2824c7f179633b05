import { pipeline } from "../circuit/pipeliner.js";
import { exactly, hull } from "../circuit/ranges.js";
import { estimate } from "../estimators/area.js";
import type { Target } from "../estimators/device.js";
import { delayModel } from "../estimators/timing.js";
import { bitstreamCircuit, type StreamPort } from "../operators/bitstream/circuit.js";
import type { BitstreamDesign } from "../operators/bitstream/design.js";
import type { Datapath, Tap } from "./datapath.js";

/** Each of the graph's ports is named after a tap's port, and its outputs are these, in order. */
type BitstreamPorts = Pick<Datapath, "inputs" | "taps" | "outputs" | "grid"> &
  Partial<Pick<Datapath, "signals">> & { readonly parameters?: readonly string[] };

/**
 * Its rate is `intervalOf(datapath)`, not the pipeline's interval, and its bench's sizes are `benchItems(datapath)`.
 * A divider whose loop does not close at the target's clock takes several clocks for each cycle.
 */
export function bitstreamDatapath(
  design: BitstreamDesign,
  { inputs, taps, outputs, grid, signals = [], parameters = [] }: BitstreamPorts,
  { device, clockHertz }: Pick<Target, "device" | "clockHertz">,
): Datapath {
  const portOf = ({ port, input, axis }: Tap): StreamPort => {
    if (axis !== undefined) throw new RangeError("a position on a grid cannot be a bit stream");
    const read = inputs.find(({ name }) => name === input);
    if (read && parameters.includes(read.name)) return { ...read, name: port, steady: "parameter" };
    // A tap is zero beyond the ends of its stream.
    if (read) return { name: port, format: read.format, words: hull([read.words, exactly(0n)]) };
    return { name: port, format: { width: 1, signed: false, fraction: 0 }, words: { min: 0n, max: 1n } };
  };
  const formats = outputs.map(({ format }) => format);
  const pipelined = pipeline(bitstreamCircuit(design, taps.map(portOf), formats), delayModel(device), clockHertz);
  const ports = { inputs, taps, outputs, ...(grid && { grid }) };
  return { ...ports, signals, pipeline: pipelined, estimate: estimate(pipelined, device), bitstream: design };
}
