import { describe, expect, test } from "vitest";
import { build } from "../support/designs.js";
import { runOn } from "../support/scratch.js";
import { kernelSpec, pipelineSpec } from "../support/specs.js";

const smooth = (error) => ({
  inputs: { x: { range: [-1, 1] } },
  outputs: { y: { value: "(x[-1] + x[1]) / 2", error } },
});
const pipelineOf = (error) =>
  pipelineSpec({
    size: 100,
    budget: { lut: 1000 },
    functions: { f: smooth(error) },
    program: ["v = f(u)"],
    results: ["v"],
  });

describe.each([
  ["a kernel's", (error) => kernelSpec(smooth(error))],
  ["a configuration's", pipelineOf],
])("%s wrapper", (_, specOf) => {
  const { files, description } = build(specOf(1e-3));
  const { wrapper } = description;
  const sources = Object.fromEntries(wrapper.files.map((path) => [path, files.get(path)]));

  test("has no combinational path from an input to an output", async () => {
    const script = [
      `read_verilog ${wrapper.files.join(" ")}; hierarchy -top ${wrapper.top}; proc; flatten; opt_clean`,
      "select -assert-any w:shell.busy %coe* o:* %i",
      "select -assert-none i:* %coe* o:* %i",
    ];
    expect(await runOn(sources, ["yosys", "-q", "-p", script.join("; ")])).toBe("");
  });

  test("has an identifier that follows its content", () => {
    expect(build(specOf(1e-3)).description.wrapper.identifier).toBe(wrapper.identifier);
    expect(build(specOf(1e-4)).description.wrapper.identifier).not.toBe(wrapper.identifier);
  });

  test.each([
    ["its only beat marked last", 1, "send(1);", 0x02],
    ["a missing TLAST", 1, "send(0);", 0x12],
    ["no items", 0, "", 0x02],
    ["a window write outside a window pass", 1, "write(16'h28, 0);", 0x21],
  ])("reports %s", async (_, items, steps, status) => {
    const bench = `module bench;
      reg aclk = 0, aresetn = 0, writing = 0, valid = 0, last = 0;
      reg [15:0] address; reg [31:0] data;
      wire written, ready; wire [31:0] status;
      always #1 aclk = !aclk;
      ${wrapper.top} dut (.aclk(aclk), .aresetn(aresetn), .s_axi_awaddr(address), .s_axi_awvalid(writing),
        .s_axi_awready(written), .s_axi_wdata(data), .s_axi_wvalid(writing), .s_axi_bready(1'b1),
        .s_axi_araddr(16'h14), .s_axi_arvalid(1'b1), .s_axi_rready(1'b1), .s_axi_rdata(status), .s_axis_tdata(0),
        .s_axis_tvalid(valid), .s_axis_tlast(last), .s_axis_tready(ready), .m_axis_tready(1'b1));
      task write(input [15:0] at, input [31:0] word);
        begin {address, data, writing} <= {at, word, 1'b1}; @(posedge aclk); while (!written) @(posedge aclk); writing <= 0; end
      endtask
      task send(input is_last);
        begin {valid, last} <= {1'b1, is_last}; @(posedge aclk); while (!ready) @(posedge aclk); valid <= 0; end
      endtask
      initial #1000 $finish;
      initial begin
        repeat (2) @(posedge aclk);
        aresetn <= 1;
        write(16'h1c, ${items}); write(16'h10, 1); ${steps}
        #100 $display("%0d", status);
      end
    endmodule`;
    const compile = ["iverilog", "-g2005", "-s", "bench", "bench.v", ...wrapper.files];
    expect(await runOn({ ...sources, "bench.v": bench }, compile, ["vvp", "-n", "a.out"])).toBe(`${status}\n`);
  });
});
