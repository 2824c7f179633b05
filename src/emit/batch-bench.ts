import { counted } from "../spec/suggest.js";
import { BATCH_CONTROLS, type BatchTop, sameNames } from "./batch-top.js";
import type { DescribedTestBench } from "./design-file.js";
import type { DesignFolder } from "./folder.js";
import { ModuleBuilder } from "./module-builder.js";
import { type Bindings, bind, indent, paragraphs } from "./module-text.js";
import { addVectors } from "./vectors.js";

interface BatchBench {
  /** By problem, by port of the top, then by beat. */
  readonly solved: readonly (readonly (readonly bigint[])[])[];
  readonly beatsIn: number;
  readonly beatsOut: number;
  /** Of the top, whose instance is `dut`. */
  readonly parameters: Bindings;
  readonly patienceClocks: number;
  readonly probes: readonly string[];
  /** What was run, for the PASS line. */
  readonly scope: string;
  readonly rateName: string;
  /** Each may read `clocks`, which the pass without stalls took. */
  readonly rates: readonly (readonly [text: string, expression: string])[];
}

/** Sends the problems without stalls and then with them. Between the two, a reset cuts a pass short. */
export function emitBatchBench(folder: DesignFolder, top: BatchTop, plan: BatchBench): DescribedTestBench {
  const { solved, beatsIn, beatsOut, rates } = plan;
  if (solved.length === 0) throw new RangeError("a bench needs a problem");
  const [beats, results] = [solved.length * beatsIn, solved.length * beatsOut];
  const bench = new ModuleBuilder(folder, folder.claimName(`${top.name}_tb`));
  const rows = Math.max(beats, results);
  const columns = top.ports.map((port, at) => {
    const words = solved.flatMap((problem) => problem[at]);
    return { ...port, words: Array.from({ length: rows }, (_, row) => words[row] ?? 0n) };
  });
  const vectors = addVectors(folder, bench, "vectors", rows, columns);

  const wires = top.ports.map(({ port, direction, width }, column) => {
    const source = direction === "in" ? ` = in_valid ? vectors.at(sent, ${column}) : {${width}{1'bx}}` : "";
    return `wire [${width - 1}:0] port_${port}${source};`;
  });
  const checks = top.ports.flatMap(({ port, direction }, column) =>
    direction === "out" ? `vectors.compare("${port}", received, ${column}, port_${port});` : [],
  );
  const verdict = [
    `PASS: the model agrees on ${counted(solved.length, "problem")}, with and without stalls, run with ${plan.scope}`,
    `measured ${plan.rateName}: ${rates.map(([text]) => text).join(", ")}`,
    "%0d clocks for the first problem, %0d for all",
  ];
  const script = [
    `driver.pass(${beats}, ${results}, 0);`,
    "driver.expect_silence;",
    "{latency, clocks} = {driver.latency, driver.clocks};",
    `driver.pass(${beats}, 1, 0);`,
    `driver.pass(${beats}, ${results}, 1);`,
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
      [`wire ${BATCH_CONTROLS.join(", ")};`, "wire [31:0] sent, received;", "integer latency, clocks;", ...wires],
      vectors.lines,
      bench.instance(
        "batch_driver",
        "driver",
        bind({ BEATS: beatsIn, RESULTS: beatsOut, PATIENCE: plan.patienceClocks }),
        sameNames([...BATCH_CONTROLS, "sent", "received"]),
      ),
      bench.instance(top, "dut", plan.parameters, [
        ...sameNames(BATCH_CONTROLS),
        ...top.ports.map(({ port }) => [port, `port_${port}`] as const),
      ]),
      ["always @(posedge clk)", ...indent(["if (out_valid && !rst) begin", ...indent(checks), "end"])],
      plan.probes,
      ["initial begin", ...indent(script), "end"],
    ),
  });
  return { top: name, files: [...files], vectors: [vectors.path] };
}
