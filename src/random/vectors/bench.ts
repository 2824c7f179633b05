import type { DescribedTestBench } from "../../emit/design-file.js";
import type { DesignFolder, Module } from "../../emit/folder.js";
import { ModuleBuilder } from "../../emit/module-builder.js";
import { bind } from "../../emit/module-text.js";
import { emitSourceBench } from "../bench.js";
import { bitsOf } from "../seeds.js";
import { limbsOf } from "../source.js";
import { blockStream } from "../values.js";
import { elementWords, type MixerHardware } from "./mixer.js";
import { productsOf } from "./shape.js";

/** Icarus takes time with the products. A bench has at least a vector and the start of the next. */
const [MOST_BEATS, BENCH_PRODUCTS] = [600, 6000];

/** Tests the mixer as a source whose values are `out_last` above `out_data`, with the RAM as it was built. */
export function emitMixerBench(
  folder: DesignFolder,
  top: Module,
  hardware: MixerHardware,
  seed: bigint,
  mostBeats = MOST_BEATS,
): DescribedTestBench {
  const { shape, contents, layout, normals, startClocks, estimate } = hardware;
  const { width } = contents.format;
  const harness = new ModuleBuilder(folder, folder.claimName(`${top.name}_harness`));
  const ports = bind({
    ...{ clk: "clk", rst: "rst", load_valid: "1'b0", load_beat: `${layout.beatBits}'d0` },
    ...{
      out_valid: "out_valid",
      out_ready: "out_ready",
      out_last: `out_data[${width}]`,
      out_data: `out_data[${width - 1}:0]`,
    },
  });
  const module = harness.finish("tb", {
    comment: [`${top.name} with the ports of a random source.`],
    ports: [["input wire clk, rst, out_ready"], ["output wire out_valid"], [`output wire [${width}:0] out_data`]],
    body: harness.instance(top, "mixer", [], ports),
  });
  const format = { width: width + 1, signed: false, fraction: 0 };
  const stream = () => {
    const vectors = hardware.stream(seed);
    return blockStream(() =>
      Uint32Array.from(
        elementWords(hardware, vectors, 1).flatMap((word, at) => {
          const marked = BigInt.asUintN(width, word) | (BigInt(at === shape.size - 1) << BigInt(width));
          return Array.from({ length: limbsOf(format) }, (_, limb) => Number(bitsOf(marked, 32 * limb, 32)));
        }),
      ),
    );
  };
  const beats = Math.max(shape.size + 2, Math.min(mostBeats, Math.ceil(BENCH_PRODUCTS / productsOf(shape))));
  const source = { ...normals, format, values: 1, startClocks, estimate, stream };
  return emitSourceBench(folder, module, source, 0n, beats, false);
}
