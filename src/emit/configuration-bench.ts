import { emitDriver, memoryOf, simulatedLanes } from "./configuration-driver.js";
import type { ConfigurationTop } from "./configuration-top.js";
import type { DescribedPort, DescribedTestBench } from "./design-file.js";
import type { DesignFolder } from "./folder.js";
import { ModuleBuilder } from "./module-builder.js";
import { bind, indent, paragraphs } from "./module-text.js";
import { addVectors } from "./vectors.js";

/** What goes through one step. */
export interface StepVectors {
  /** The sizes of the streams, which follow one another in the columns. */
  readonly streams: readonly number[];
  /** For each port that the step uses: the words to feed, or the words to expect. */
  readonly columns: readonly { readonly port: DescribedPort; readonly words: readonly bigint[] }[];
}

export function emitConfigurationBench(
  folder: DesignFolder,
  top: ConfigurationTop,
  steps: readonly StepVectors[],
): DescribedTestBench {
  const driver = emitDriver(folder, top);
  const bench = new ModuleBuilder(folder, folder.claimName(`${top.name}_tb`));
  const sum = (sizes: readonly number[]) => sizes.reduce((total, size) => total + size, 0);
  const sizes = steps.flatMap(({ streams }) => streams);

  const parts = steps.map(({ streams, columns }, step) => {
    const name = `step${step}`;
    const table = columns.map(({ port: { port, width }, words }) => ({ name: port, width, words }));
    const vectors = addVectors(folder, bench, name, sum(streams), table);
    const eachItem = (direction: string, statement: (port: DescribedPort, column: number) => string) => [
      "for (item = 0; item < size; item = item + 1) begin",
      ...indent(columns.flatMap(({ port }, column) => (port.direction === direction ? statement(port, column) : []))),
      "end",
    ];
    const check = [
      ...eachItem("in", (port, column) => `driver.${memoryOf(port)}[item] = ${name}.at(first + item, ${column});`),
      `driver.run(${step}, size, stalls);`,
      "driver.sequencer.linger;",
      ...eachItem(
        "out",
        (port, column) => `${name}.compare("${port.port}", first + item, ${column}, driver.${memoryOf(port)}[item]);`,
      ),
    ];
    return {
      path: vectors.path,
      lines: [
        ...vectors.lines,
        `task check_${name}(input integer first, input integer size, input stalls);`,
        "  begin",
        ...indent(check, 2),
        "  end",
        "endtask",
      ],
      script: [
        ...streams.map((size, at) => `check_${name}(${sum(streams.slice(0, at))}, ${size}, ${at % 2});`),
        `${name}.check_sum;`,
      ],
    };
  });

  const checked = `${sum(sizes)} items in ${sizes.length} streams match the model`;
  const script = [
    "#1;",
    ...parts.flatMap((part) => part.script),
    `$display("PASS: ${checked}, with LANES = %0d (${top.lanes} as built)", LANES);`,
    "$finish;",
  ];
  const { name, files } = bench.finish("tb", {
    comment: [
      `Tests ${top.name} against Pipewright's model, and prints PASS or FAIL. Run it from the design's folder.`,
    ],
    ports: [],
    body: paragraphs(
      [
        `parameter LANES = ${simulatedLanes(top)};`,
        "integer item;",
        ...bench.instance(driver, "driver", bind({ LANES: "LANES", CAPACITY: Math.max(...sizes) }), []),
      ],
      ...parts.map(({ lines }) => lines),
      ["initial begin", ...indent(script), "end"],
    ),
  });
  return { top: name, files: [...files], vectors: parts.map(({ path }) => path) };
}
