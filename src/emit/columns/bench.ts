import { counted } from "../../spec/suggest.js";
import type { DescribedTestBench } from "../design-file.js";
import type { DesignFolder } from "../folder.js";
import { ModuleBuilder } from "../module-builder.js";
import { bind, indent, paragraphs } from "../module-text.js";
import { addVectors } from "../vectors.js";
import { columnModel } from "./model.js";
import { timingOf } from "./timing.js";
import { COLUMN_CONTROLS, type ColumnTop, sameNames, tickPath } from "./top.js";

/** How much of the design a bench runs. */
export interface BenchSize {
  readonly cores: number;
  readonly steps: number;
}

/** Icarus computes about this many nodes of a real scheme in a second or two. */
const NODES_A_PASS = 4000;
/** Idle lanes cost it time too, so a second core is simulated only up to this many lanes in each. */
const MOST_PAIRED_LANES = 16;
const LEAST_STEPS = 3;

function quickSize({ engine, split }: ColumnTop, problems: number): BenchSize {
  const steps = Math.max(LEAST_STEPS, Math.floor(NODES_A_PASS / (problems * engine.points)));
  return {
    cores: Math.min(split.cores, split.lanes > MOST_PAIRED_LANES ? 1 : 2),
    steps: Math.min(engine.steps, steps),
  };
}

/**
 * Sends `problems` (each as `columnModel` takes it) without stalls and then with them. Between the two, a reset cuts
 * a pass short. Without `size`, it runs few enough cores and steps to end in seconds.
 */
export function emitColumnBench(
  folder: DesignFolder,
  top: ColumnTop,
  problems: readonly (readonly (readonly bigint[])[])[],
  size: BenchSize = quickSize(top, problems.length),
): DescribedTestBench {
  if (problems.length === 0) throw new RangeError("a bench needs a problem");
  const { points } = top.engine;
  const { lanes } = top.split;
  const engine = { ...top.engine, steps: size.steps };
  const model = columnModel(engine);
  const solved = problems.map((sent) => [...sent, model(sent)]);
  const beats = problems.length * points;
  const bench = new ModuleBuilder(folder, folder.claimName(`${top.name}_tb`));
  const columns = top.ports.map((port, at) => ({ ...port, words: solved.flatMap((words) => words[at]) }));
  const vectors = addVectors(folder, bench, "vectors", beats, columns);

  const wires = top.ports.map(({ port, direction, width }, column) => {
    const source = direction === "in" ? ` = in_valid ? vectors.at(sent, ${column}) : {${width}{1'bx}}` : "";
    return `wire [${width - 1}:0] port_${port}${source};`;
  });
  const [resultColumn, { port: result }] = [top.ports.length - 1, top.ports[top.ports.length - 1]];
  const patience = 2 * timingOf(engine, top.split).latencyClocks + 100;
  const scope = `${size.cores} of ${counted(top.split.cores, "core")} and ${size.steps} of ${counted(top.engine.steps, "step")}`;
  const rates = [
    ...(size.steps > 1 ? [["%0.3f from step to step", `${points}.0 / (${lanes} * step_clocks)`]] : []),
    ["%0.3f with loading and unloading", `${beats * size.steps}.0 / (${size.cores * lanes} * clocks)`],
  ];
  const verdict = [
    `PASS: the model agrees on ${counted(problems.length, "problem")}, with and without stalls, run with ${scope}`,
    `measured nodes per lane per clock: ${rates.map(([text]) => text).join(", ")}`,
    "%0d clocks for the first problem, %0d for all",
  ];
  const script = [
    `driver.pass(${beats}, ${beats}, 0);`,
    "driver.expect_silence;",
    "{latency, clocks} = {driver.latency, driver.clocks};",
    `driver.pass(${beats}, 1, 0);`,
    `driver.pass(${beats}, ${beats}, 1);`,
    "driver.expect_silence;",
    "vectors.check_sum;",
    `$display("${verdict.join("; ")}",`,
    `         ${rates.map(([, value]) => value).join(", ")}, latency, clocks);`,
    "$finish;",
  ];

  const { name, files } = bench.finish("tb", {
    comment: [
      `Tests ${top.name} against Pipewright's model, and prints PASS or FAIL. Run it from the design's folder.`,
    ],
    ports: [],
    body: paragraphs(
      [`wire ${COLUMN_CONTROLS.join(", ")};`, "wire [31:0] sent, received;", ...wires],
      vectors.lines,
      bench.instance(
        "column_driver",
        "driver",
        bind({ POINTS: points, PATIENCE: patience }),
        sameNames([...COLUMN_CONTROLS, "sent", "received"]),
      ),
      bench.instance(top, "dut", bind({ CORES: size.cores, STEPS: size.steps }), [
        ...sameNames(COLUMN_CONTROLS),
        ...top.ports.map(({ port }) => [port, `port_${port}`] as const),
      ]),
      [
        "always @(posedge clk)",
        `  if (out_valid && !rst) vectors.compare("${result}", received, ${resultColumn}, port_${result});`,
      ],
      [
        "// The clocks that the first problem's first step takes.",
        "integer ticks = 0, step_clocks = 0, latency, clocks;",
        "always @(posedge clk) begin",
        "  if (ticks == 1) step_clocks = step_clocks + 1;",
        `  if (dut.${tickPath(top)}) ticks = ticks + 1;`,
        "end",
      ],
      ["initial begin", ...indent(script), "end"],
    ),
  });
  return { top: name, files: [...files], vectors: [vectors.path] };
}
