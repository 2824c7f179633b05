import { expect, it } from "vitest";
import { hasState } from "../../../src/circuit/pipeliner.js";
import { printDatapath } from "../../../src/emit/verilog/datapath.js";
import { seededRandom } from "../../../src/numbers/random.js";
import { randomStatefulCircuit } from "../../circuit/stateful-circuits.js";
import { pipelineNear } from "../../circuit/trial-circuits.js";
import { runOn } from "../../support/scratch.js";

/**
 * Sends the streams with idle clocks and stalls, during which the inputs are unknown. Streams end by turns with
 * in_last and the next one close behind, and with a reset that catches a stray item under way.
 */
function benchOf({ circuit, latency, interval }, portOf, name, streams) {
  const random = seededRandom(latency);
  const [inputs, outputs] = [circuit.inputs, circuit.outputs].map((ports) => ports.map((port) => portOf(port.name)));
  const declare = (kind, ports) =>
    ports.map(
      ({ name, format }) => `${kind} ${format.signed ? "signed" : ""} [${format.width - 1}:0] ${portOf(name)};`,
    );
  const drive = (row) => inputs.map((port, k) => `${port} = ${row ? `200'd${BigInt.asUintN(200, row[k])}` : "'bx"};`);
  const [steps, due] = [[], []];
  const tick = (enable, valid, last, row) =>
    steps.push(`enable = ${enable}; in_valid = ${valid}; in_last = ${last};`, ...drive(row), "#1 clk = 1; #1 clk = 0;");
  const advance = (row, last, isShown = row !== undefined) => {
    tick(1, row ? 1 : 0, row ? Number(last) : 1, row);
    if (random() < 0.2) tick(0, 1, 1);
    if (due[due.push(isShown) - latency])
      steps.push(`$display("${name}${" %0d".repeat(outputs.length)}", ${outputs});`);
  };
  const idle = (clocks) => Array.from({ length: clocks }, () => advance());
  const reset = () => {
    steps.push("rst = 1;");
    tick(Number(random() < 0.5), 1, 0);
    steps.push("rst = 0;");
  };
  reset();
  streams.forEach((rows, stream) => {
    const endsWithLast = stream % 2 === 0;
    rows.forEach((row, item) => {
      advance(row, endsWithLast && item === rows.length - 1);
      idle(interval - 1 + (random() < 0.25 ? 1 + Math.floor(3 * random()) : 0));
    });
    if (endsWithLast) return;
    idle(latency);
    advance(rows[0], false, false);
    reset();
  });
  idle(latency);
  const ports = ["clk", "enable", "rst", "in_valid", "in_last", ...inputs, ...outputs];
  return [
    `module ${name}_bench; reg clk = 0, enable, rst, in_valid, in_last;`,
    ...declare("reg", circuit.inputs),
    ...declare("wire", circuit.outputs),
    `${name} under_test(${ports.map((port) => `.${port}(${port})`)});`,
    `initial begin\n${steps.join("\n")}\nend endmodule`,
  ].join("\n");
}

it.each([
  [6, 400],
  [16, 150],
  [60, 60],
])(
  "random circuits with registers, of about %i bits near %i MHz, lint clean and give the defined words",
  async (widest, megahertz) => {
    const trials = Array.from({ length: Number(process.env.RANDOM_CIRCUITS ?? 20) }, (_, k) => {
      const trial = randomStatefulCircuit(1000 * megahertz + k, { widest, steps: 3 + 2 * (k % 20) });
      return { ...trial, name: `trial${k}`, pipelined: pipelineNear(trial.circuit, megahertz) };
    }).filter(({ pipelined }) => hasState(pipelined));
    expect(new Set(trials.map(({ pipelined }) => pipelined.interval > 1))).toEqual(new Set([true, false]));
    const [designs, benches] = [{}, []];
    for (const { name, pipelined, streams } of trials) {
      const { text, portOf } = printDatapath(pipelined, name);
      designs[`${name}.v`] = text;
      benches.push(benchOf(pipelined, portOf, name, streams));
    }
    const names = Object.keys(designs);
    expect(await runOn(designs, ["verilator", "--lint-only", "-Wall", "-Wno-MULTITOP", ...names])).toBe("");
    const files = { ...designs, "bench.v": benches.join("\n") };
    const printed = await runOn(
      files,
      ["iverilog", "-g2005", "-o", "bench", "bench.v", ...names],
      ["vvp", "-n", "bench"],
    );
    for (const { name, expected } of trials) {
      const lines = printed.split("\n").filter((line) => line.startsWith(`${name} `));
      expect(lines).toEqual(expected.flat().map((row) => `${name} ${row.join(" ")}`));
    }
  },
);
