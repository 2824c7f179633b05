// Synthesises each bit-stream example, and the same spec in fixed point.
import { built, shipped, synthesised, table } from "./harness.js";

const EXAMPLES = ["roberts-cross", "median", "bilinear-scaling", "scene-merging"];

function rowOf(name, ...settings) {
  const { folder, design } = built(shipped(name), ...settings);
  const { resources } = synthesised(folder);
  const { bitstream, interval, clockHertz, outputs } = design;
  return [
    name,
    bitstream ? `${bitstream.method}, ${bitstream.length} bits, ${bitstream.lanes} a clock` : "fixed point",
    Number(Object.values(outputs)[0].errorBound.toPrecision(3)),
    resources.lut,
    resources.ff,
    resources.dsp,
    interval,
    Number((clockHertz / interval / 1e6).toPrecision(3)),
  ];
}

export const bitstreamBench = () =>
  table(
    ["spec", "arithmetic", "proved error", "LUT", "FF", "DSP", "clocks a result", "million results a second"],
    EXAMPLES.flatMap((name) => [rowOf(name), rowOf(name, "arithmetic=fixed", "interval=1")]),
  );
