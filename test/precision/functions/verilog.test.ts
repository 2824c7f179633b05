import { expect, it } from "vitest";
import { printDatapath } from "../../../src/emit/verilog/datapath.js";
import { seededRandom } from "../../../src/numbers/random.js";
import { pipelineNear } from "../../circuit/trial-circuits.js";
import { runOn } from "../../support/scratch.js";
import { sampledWords, TYPICAL, unitOf } from "./units.js";

function benchOf({ circuit, latency }, portOf, words) {
  const [x, y] = [circuit.inputs[0].format, circuit.outputs[0].format];
  const steps = Array.from({ length: words.length + latency - 1 }, (_, step) => {
    const drive = `x = ${x.width}'d${BigInt.asUintN(x.width, words[step] ?? words[0])}; #1 clk = 1; #1 clk = 0;`;
    return step >= latency - 1 ? `${drive} $display("%0d", y);` : drive;
  });
  return `module bench; reg clk = 0; reg [${x.width - 1}:0] x; wire ${y.signed ? "signed" : ""} [${y.width - 1}:0] y;
    unit under_test(.clk(clk), .enable(1'b1), .${portOf("x")}(x), .${portOf("y")}(y));
    initial begin ${steps.join("\n")} end endmodule`;
}

it.each(TYPICAL.map((row, k) => [...row, [10, 18, 53, 26][k % 4], k % 3 === 0]))(
  "gives the model's words in lint-clean Verilog: %s on [%d, %d] at %d bits",
  async (f, lo, hi, bits, dsp) => {
    const unit = unitOf(f, lo, hi, bits + 4, bits, { dsp });
    const pipelined = pipelineNear(unit.circuit, 200);
    const { text, portOf } = printDatapath(pipelined, "unit");
    const words = sampledWords(unit.words, seededRandom(bits), 200);
    const files = { "unit.v": text, "bench.v": benchOf(pipelined, portOf, words) };
    expect(await runOn(files, ["verilator", "--lint-only", "-Wall", "unit.v"])).toBe("");
    const printed = await runOn(
      files,
      ["iverilog", "-g2005", "-o", "bench", "bench.v", "unit.v"],
      ["vvp", "-n", "bench"],
    );
    expect(printed.trim().split("\n")).toEqual(words.map((word) => `${unit.at(word).floor(bits)}`));
  },
);
