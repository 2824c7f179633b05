import { describe, expect, test } from "vitest";
import { wrapSums } from "../../../src/emit/axi-cores.js";
import { DesignFolder } from "../../../src/emit/folder.js";
import { budgetFor, mostCores } from "../../../src/emit/sums/area.js";
import { emitSumBench } from "../../../src/emit/sums/bench.js";
import { sumModel } from "../../../src/emit/sums/model.js";
import { timingOf } from "../../../src/emit/sums/timing.js";
import { emitSumTop } from "../../../src/emit/sums/top.js";
import { artix } from "../../circuit/trial-circuits.js";
import { lint } from "../../support/designs.js";
import { runOn, scratchFolder } from "../../support/scratch.js";
import { context } from "../../support/specs.js";
import { engineOf, randomProblems, solve } from "./trial-engines.js";

const LINE = { axes: 1, density: 1, terms: [0, "s0"] };
const BARE = { axes: 3, density: 3, terms: [1], widths: [11] };
const FOUR = { rule: "simpson", axes: 4, density: 2, terms: [0, 1, 2, 3, "s0", "s1"], widths: [-60, 9, -20] };
const DATED = { density: 5, terms: [0, 1, "next", "s0", "s1"], mostDates: 3, shift: 8 };
const NARROW = { ...DATED, allowed: { min: -120n, max: 130n } };
const SHORT_ROWS = { ...DATED, density: 1, mostDates: 7, widths: [-50], shift: 42 };

function designOf(shape, cores) {
  const [engine, folder] = [engineOf(shape), new DesignFolder(context.readAsset)];
  return { engine, folder, top: emitSumTop(folder, "trial", engine, cores, artix) };
}

const simulate = (folder, { top, files }) =>
  runOn(Object.fromEntries(folder.files), ["iverilog", "-g2005", "-s", top, ...files], ["vvp", "-n", "a.out"]);

async function measure(shape, cores, count, dates) {
  const { engine, folder, top } = designOf(shape, cores);
  const problems = randomProblems(engine, count, dates);
  const results = problems.map((sent) => solve(shape, sent));
  expect(problems.map(sumModel(engine))).toEqual(results);
  const printed = await simulate(folder, emitSumBench(folder, top, problems, { cores, density: shape.density }));
  expect(printed).toMatch(/^PASS: /);
  const [rate, latency, clocks] = /([\d.]+) with loading.* (\d+) clocks .* (\d+) for all/
    .exec(printed)
    .slice(1)
    .map(Number);
  return { rate, latency, clocks, results, timing: timingOf(engine, cores, dates) };
}

describe("the Verilog, the model and a plain loop agree", () => {
  test.each([
    ["on two points, with three stations and a full queue", LINE, 17, 120],
    ["on a fine coordinate", { ...LINE, density: 7, fraction: 40, widths: [-46] }, 1, 3],
    ["on coordinates that tie", { rule: "simpson", density: 12, terms: [0, 1], fraction: 1 }, 1, 2],
    ["with unused axes and no scalars", BARE, 2, 3],
    ["on several sums in four dimensions", FOUR, 2, 5],
    ["on a recursion", DATED, 2, 7],
    ["on a recursion by Simpson's rule, unsigned", { ...DATED, rule: "simpson", density: 4, widths: [12] }, 9, 12],
    ["on one date", { ...DATED, mostDates: 1, terms: [0, 1, "next"] }, 1, 3],
    ["on more dates than points, with rows shorter than the accumulator", SHORT_ROWS, 2, 8],
    ["without a shift", { ...DATED, density: 2, widths: [-7], shift: 0 }, 1, 3],
  ])("%s", async (_, shape, cores, count) => {
    const { latency, timing } = await measure(shape, cores, count);
    expect(latency).toBe(timing.latencyClocks);
  });

  test("on which problems are clamped", async () => {
    const { results } = await measure(NARROW, 1, 6);
    expect(new Set(results.map(([, alarm]) => alarm))).toEqual(new Set([0n, 1n]));
  });
});

test.each([
  ["the cores of a box", { ...LINE, density: 9 }, 2],
  ["the cores of a recursion", { ...DATED, density: 3 }, 9],
  ["the output", LINE, 17],
])("problems follow at the predicted rate where %s bound it", async (_, shape, cores) => {
  const [short, long] = await Promise.all([2, 4].map((rounds) => measure(shape, cores, rounds * cores, 2)));
  expect((long.clocks - short.clocks) / (2 * cores)).toBeCloseTo(long.timing.problemClocks, 9);
});

test.each([
  ["a box", { ...BARE, density: 7 }],
  ["a recursion", { ...DATED, density: 30, shift: 10 }],
])("%s keeps its cores busy, loading and unloading included", async (_, shape) => {
  expect((await measure(shape, 2, 2, 3)).rate).toBeGreaterThanOrEqual(0.95);
});

test.each([
  { ...FOUR, density: 64 },
  { ...DATED, density: 300, shift: 14 },
])("the bench shrinks a large design, and fails one with wrong weights", async (shape) => {
  const { engine, folder, top } = designOf(shape, 100);
  const bench = emitSumBench(folder, top, randomProblems(engine, 3));
  expect(await simulate(folder, bench)).toMatch(/^PASS: .* 2 of 100 cores and density \d\d? of/);
  const path = "rtl/pipewright_sum_axis.v";
  folder.files.set(path, folder.files.get(path).replace("first || last", "first"));
  expect(await simulate(folder, bench)).toMatch(/^FAIL: sum0 is/);
});

test.each([
  [FOUR, 9],
  [{ ...LINE, terms: [0] }, 1],
  [SHORT_ROWS, 2],
  [{ ...DATED, density: 7, mostDates: 1, terms: [1] }, 8],
])("the wrapper and all within it lint clean", (shape, cores) => {
  const { folder, top } = designOf(shape, cores);
  const { name, files } = wrapSums(folder, top);
  expect(lint(scratchFolder(Object.fromEntries(folder.files)), { top: name, files })).toBe("");
});

test.each([BARE, DATED])("the wrapper counts beats in, and marks the last result", async (shape) => {
  const { engine, folder, top } = designOf(shape, 2);
  const wrapper = wrapSums(folder, top);
  const problems = randomProblems(engine, 3);
  const packed = (fields, words) =>
    fields.reduceRight((beat, { width }, at) => (beat << BigInt(width)) | BigInt.asUintN(width, words[at]), 0n);
  const beats = problems.flatMap((sent) =>
    (sent[0] ?? [0n]).map((_, beat) =>
      packed(
        wrapper.layout.inputs,
        sent.map((words) => words[beat]),
      ),
    ),
  );
  const bench = `module bench;
    reg aclk = 0, aresetn = 0, writing = 0, started = 0; reg [47:0] written_word; reg [31:0] beats[0:${beats.length}];
    integer sent = 0; wire written, ready, out_valid, out_last; wire [31:0] status, out;
    wire valid = started && sent < ${beats.length};
    always #1 aclk = !aclk;
    ${wrapper.name} dut (.aclk(aclk), .aresetn(aresetn), .s_axi_awaddr(written_word[47:32]), .s_axi_awvalid(writing),
      .s_axi_awready(written), .s_axi_wdata(written_word[31:0]), .s_axi_wvalid(writing), .s_axi_bready(1'b1),
      .s_axi_araddr(16'h14), .s_axi_arvalid(1'b1), .s_axi_rready(1'b1), .s_axi_rdata(status),
      .s_axis_tdata(beats[sent]), .s_axis_tvalid(valid), .s_axis_tlast(sent == ${beats.length - 1}), .s_axis_tready(ready),
      .m_axis_tready(1'b1), .m_axis_tvalid(out_valid), .m_axis_tlast(out_last), .m_axis_tdata(out));
    always @(posedge aclk) begin
      if (valid && ready) sent <= sent + 1;
      if (out_valid) $display("%0d %0d", out, out_last);
    end
    initial begin
      ${beats.map((beat, at) => `beats[${at}] = ${beat};`).join(" ")}
      repeat (2) @(posedge aclk);
      {aresetn, writing, written_word} <= {2'b11, 16'h1c, 32'd${beats.length}};
      @(posedge aclk) while (!written) @(posedge aclk);
      written_word <= {16'h10, 32'd1};
      @(posedge aclk) while (!written) @(posedge aclk);
      {writing, started} <= 2'b01;
      #1000 $display("%0d", status);
      $finish;
    end
  endmodule`;
  folder.files.set("bench.v", bench);
  const lines = problems.map(
    (sent, at) => `${packed(wrapper.layout.outputs, solve(shape, sent))} ${Number(at === 2)}\n`,
  );
  expect(await simulate(folder, { top: "bench", files: ["bench.v", ...wrapper.files] })).toBe(`${lines.join("")}2\n`);
});

test("the most cores are those that fit and that can be fed", () => {
  const [large, small] = [engineOf({ ...FOUR, density: 16 }), engineOf(LINE)];
  const within = (budget) => ({ device: artix, budget });
  const budget = budgetFor(large, 37, { device: artix });
  expect(mostCores(large, within(budget))).toBe(37);
  expect(mostCores(large, within({ ...budget, lut: budget.lut - 1 }))).toBe(36);
  expect(mostCores(large, within({ ...budget, lut: 100 }))).toBe(0);
  const fed = mostCores(small, within(budget));
  expect([fed - 1, fed].map((cores) => timingOf(small, cores).boundBy)).toEqual(["cores", "transfer"]);
});
