import type { DescribedTestBench } from "../emit/design-file.js";
import type { DesignFolder, Module } from "../emit/folder.js";
import { ModuleBuilder } from "../emit/module-builder.js";
import { bind, paragraphs } from "../emit/module-text.js";
import { addVectors } from "../emit/vectors.js";
import type { Source } from "./source.js";
import { seedLiteral } from "./source-module.js";
import { wordsOf } from "./values.js";

/**
 * Holds `module` to the source's model: at full rate, then with stalls and resets in mid-stream. It binds SEED unless
 * `bindsSeed` is false. Run with `+print`, it also prints the values of the first pass, each after `=`.
 */
export function emitSourceBench(
  folder: DesignFolder,
  module: Module,
  source: Omit<Source, "emit">,
  seedWord: bigint,
  beats: number,
  bindsSeed = true,
): DescribedTestBench {
  const { values, format, rate, startClocks, seedBits } = source;
  const bench = new ModuleBuilder(folder, folder.claimName(`${module.name}_tb`));
  const words = wordsOf(source, source.stream(seedWord), beats * values);
  const vectors = addVectors(folder, bench, "vectors", words.length, [
    { name: "out_data", width: format.width, words },
  ]);
  const sameName = (...names: string[]) => names.map((name) => [name, name] as const);
  const stream = sameName("clk", "rst", "out_valid", "out_ready", "out_data");
  const contract = bind({
    WIDTH: values * format.width,
    BEATS: beats,
    START_CLOCKS: Math.ceil(startClocks),
    PATIENCE: Math.ceil(2 * startClocks + 1000 / rate),
    FULL_RATE: Number(rate === 1),
  });
  const value = `out_data[value*${format.width}+:${format.width}]`;
  const { name, files } = bench.finish("tb", {
    comment: [
      `Tests ${module.name} against Pipewright's model, and prints PASS or FAIL. Run it from the design's folder.`,
    ],
    ports: [],
    body: paragraphs(
      [
        "wire clk, rst, out_valid, out_ready, stalling;",
        `wire [${values * format.width - 1}:0] out_data;`,
        "wire [31:0] received;",
        "integer value;",
        "reg printing;",
      ],
      vectors.lines,
      bench.instance("random_driver", "driver", contract, [...stream, ...sameName("stalling", "received")]),
      bench.instance(module, "dut", bindsSeed ? bind({ SEED: seedLiteral(seedWord, seedBits) }) : [], stream),
      [
        "always @(posedge clk)",
        "  if (out_valid && out_ready && !rst)",
        `    for (value = 0; value < ${values}; value = value + 1) begin`,
        `      if (printing && !stalling) $display("=%h", ${value});`,
        `      vectors.compare("out_data", received * ${values} + value, 0, ${value});`,
        "    end",
      ],
      [
        "initial begin",
        '  printing = $test$plusargs("print");',
        "  driver.run;",
        "  vectors.check_sum;",
        `  $display("PASS: ${beats} beats match the model, at %0.4f beats a clock", driver.rate);`,
        "  $finish;",
        "end",
      ],
    ),
  });
  return { top: name, files: [...files], vectors: [vectors.path] };
}
