import { type Datapath, intervalOf } from "../precision/datapath.js";
import type { DescribedTestBench } from "./design-file.js";
import type { DesignFolder } from "./folder.js";
import { controlPorts, type KernelTop } from "./kernel-top.js";
import { ModuleBuilder } from "./module-builder.js";
import { bind, indent, paragraphs } from "./module-text.js";
import { tiedRegisters } from "./registers.js";
import { windowLength } from "./taps.js";
import { addVectors, printRow } from "./vectors.js";

export interface KernelStimulus {
  /** The sizes of the streams, which follow one another in the columns. */
  readonly streams: readonly number[];
  /** A column for each input. */
  readonly inputs: readonly (readonly bigint[])[];
  /** A column for each output. Without them the bench prints its results, and does not pause. */
  readonly expected?: readonly (readonly bigint[])[];
}

/** For each stream of a bench, and lane of the design. Icarus takes a few seconds over as many. */
const SERIAL_BENCH_CYCLES = 2 ** 15;

/** The sizes of a bench's streams. Bit streams take so long that they get only two, with few items beyond the window. */
export function benchItems(datapath: Datapath): number[] {
  const window = windowLength(datapath);
  if (!datapath.bitstream) return [600 + window, 400 + window, 1, 2, window, 3];
  const affordable = Math.floor(SERIAL_BENCH_CYCLES / (intervalOf(datapath) * datapath.bitstream.schedule.lanes));
  return [Math.min(200, Math.max(1, affordable)) + window, affordable > 0 ? 3 : 1];
}

export function emitKernelBench(folder: DesignFolder, top: KernelTop, stimulus: KernelStimulus): DescribedTestBench {
  const { streams, expected } = stimulus;
  const bench = new ModuleBuilder(folder, folder.claimName(`${top.name}_tb`));
  const items = streams.reduce((sum, size) => sum + size, 0);
  const columns = [...stimulus.inputs, ...(expected ?? [])].map((words, at) => ({ ...top.ports[at], words }));
  const vectors = addVectors(folder, bench, "vectors", items, columns);

  const control = ["clk", "rst", "in_valid", "out_valid", "in_last", "in_ready"];
  const sameName = (names: readonly string[]) => names.map((name) => [name, name] as const);
  const wires = top.ports.map(({ port, direction, width }, column) => {
    const source = direction === "in" ? ` = sending ? vectors.at(sent, ${column}) : {${width}{1'bx}}` : "";
    return `wire [${width - 1}:0] port_${port}${source};`;
  });
  const designPorts = [...sameName(controlPorts(top)), ...top.ports.map(({ port }) => [port, `port_${port}`] as const)];
  const timing = bind({
    LATENCY: top.latency,
    AHEAD: top.lookAhead,
    ...(top.interval > 1 && { INTERVAL: top.interval }),
  });

  const outputs = top.ports.slice(stimulus.inputs.length);
  const onResult = expected
    ? outputs.map(
        ({ port }, at) => `vectors.compare("${port}", received, ${stimulus.inputs.length + at}, port_${port});`,
      )
    : [printRow(outputs.map(({ port }) => `port_${port}`))];
  const script = [
    "driver.reset;",
    ...streams.map((size, at) => `driver.stream(${size}, ${expected ? at % 2 : 0});`),
    "driver.drain;",
    "vectors.check_sum;",
    `$display("PASS: %0d results in ${streams.length} streams match the model", received);`,
    "$finish;",
  ];

  const { name, files } = bench.finish("tb", {
    comment: [
      `Tests ${top.name} against Pipewright's model, and prints PASS or FAIL. Run it from the design's folder.`,
    ],
    ports: [],
    body: paragraphs(
      [
        `wire ${control.join(", ")}, sending;`,
        "wire [31:0] sent, received;",
        ...(controlPorts(top).includes("in_ready") ? [] : ["assign in_ready = 1'b1;"]),
        ...wires,
      ],
      vectors.lines,
      bench.instance(
        top.isSerial ? "serial_driver" : "kernel_driver",
        "driver",
        timing,
        sameName([...control, "sending", "sent", "received"]),
      ),
      bench.instance(top, "dut", [], [...designPorts, ...tiedRegisters(top.registers)]),
      ["always @(posedge clk)", "  if (out_valid && !rst) begin", ...indent(onResult, 2), "  end"],
      ["initial begin", ...indent(script), "end"],
    ),
  });
  return { top: name, files: [...files], vectors: [vectors.path] };
}
