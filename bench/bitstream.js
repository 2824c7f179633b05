// Synthesises each bit-stream example, and the same spec in fixed point.
import { fileURLToPath } from "node:url";
import { pipewright, table, timedBuild } from "./harness.js";

const EXAMPLES = ["roberts-cross", "median", "bilinear-scaling", "scene-merging"];

function rowOf(name, ...settings) {
  const spec = fileURLToPath(new URL(`../specs/${name}.yaml`, import.meta.url));
  const { folder, design, failure } = timedBuild(spec, ...settings.flatMap((setting) => ["--set", setting]));
  const verified = failure ? { failure } : pipewright("verify", folder, "--synth", "--json");
  if (verified.failure) throw new Error(`${name}: ${verified.failure}`);
  const [{ resources }] = JSON.parse(verified.stdout).synthesis.tops;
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
