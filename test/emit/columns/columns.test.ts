import { describe, expect, test } from "vitest";
import { wrapColumns } from "../../../src/emit/axi-cores.js";
import { emitColumnBench } from "../../../src/emit/columns/bench.js";
import { columnModel } from "../../../src/emit/columns/model.js";
import { budgetFor, chooseSplit, timingOf } from "../../../src/emit/columns/split.js";
import { emitColumnTop } from "../../../src/emit/columns/top.js";
import { DesignFolder } from "../../../src/emit/folder.js";
import { exceeded } from "../../../src/estimators/resources.js";
import { artix } from "../../circuit/trial-circuits.js";
import { lint } from "../../support/designs.js";
import { runOn, scratchFolder } from "../../support/scratch.js";
import { context, renderedFailureOf } from "../../support/specs.js";
import { engineOf, randomProblems, solve } from "./engines.js";

const THREE_POINT = { points: 23, steps: 4, width: 12, interior: { terms: [-1, 0, 1] } };
const EVERYTHING = {
  ...THREE_POINT,
  interior: { terms: [-1, 0, 1, "t0", "t1", "s0", "g0", "g1"], rounds: 1 },
  low: { terms: [-1, 0, 2, "g0", "s1"], rounds: 2 },
  high: { terms: [-2, 1, "g1"] },
  step: { terms: ["count", "s1"], rounds: 8 },
};
const SHARING = { ...EVERYTHING, step: { terms: ["count", "s0"], rounds: 4, interval: 3 } };
const withTerms = (points, ...terms) => ({ ...THREE_POINT, points, interior: { terms } });

function designOf(scheme, split) {
  const [engine, folder] = [engineOf(scheme), new DesignFolder(context.readAsset)];
  return { engine, folder, top: emitColumnTop(folder, "trial", engine, { memory: "lut", ...split }) };
}

const simulate = (folder, { top, files }) =>
  runOn(Object.fromEntries(folder.files), ["iverilog", "-g2005", "-s", top, ...files], ["vvp", "-n", "a.out"]);

async function measure(scheme, split, count) {
  const { engine, folder, top } = designOf(scheme, split);
  const problems = randomProblems(engine, count);
  expect(problems.map(columnModel(engine))).toEqual(problems.map((sent) => solve(scheme, sent)));
  const printed = await simulate(folder, emitColumnBench(folder, top, problems, { ...split, steps: scheme.steps }));
  expect(printed).toMatch(/^PASS: /);
  const [rate, latency, clocks] = /([\d.]+) with loading.* (\d+) clocks .* (\d+) for all/.exec(printed).slice(1);
  return { rate: Number(rate), latency: Number(latency), clocks: Number(clocks), timing: timingOf(engine, split) };
}

describe("the Verilog, the model and a plain loop agree", () => {
  test.each([
    ["without neighbours", withTerms(9, 0, "t0"), { cores: 1, lanes: 2 }],
    ["in one odd lane", THREE_POINT, { cores: 1, lanes: 1, memory: "block" }],
    ["in even lanes with a spare slot", THREE_POINT, { cores: 1, lanes: 2, memory: "logic" }],
    ["with a reach of 2 in odd lanes", withTerms(31, -2, -1, 0, 1, 2), { cores: 2, lanes: 3 }],
    ["looking only up", withTerms(17, 1, 3), { cores: 1, lanes: 2 }],
    ["with a reach of 8", withTerms(49, -8, -5, 4, 7, 8), { cores: 1, lanes: 3 }],
    ["in lanes of two points, some of them empty", withTerms(7, -1, 1), { cores: 3, lanes: 6 }],
    ["on three points and one step", { ...withTerms(3, -1, 1, "s0"), steps: 1 }, { cores: 1, lanes: 1 }],
    ["on words too wide for doubles", { ...THREE_POINT, width: 60 }, { cores: 1, lanes: 4 }],
    ["with edge rules, tables and a slow step unit", EVERYTHING, { cores: 2, lanes: 4 }],
    ["with a step unit that shares its multipliers", SHARING, { cores: 1, lanes: 1 }],
  ])("%s", async (_, scheme, split) => {
    const { latency, timing } = await measure(scheme, split, 4 * split.cores + 1);
    expect(latency).toBe(timing.latencyClocks);
  });
});

test.each([
  ["the cores", { ...THREE_POINT, steps: 8 }, { cores: 2, lanes: 2 }],
  ["the banks", { ...THREE_POINT, steps: 2 }, { cores: 1, lanes: 2 }],
  ["the unloader", { ...THREE_POINT, steps: 1 }, { cores: 3, lanes: 2 }],
])("a portfolio runs at the predicted rate where %s bound it", async (_, scheme, split) => {
  const round = 2 * split.cores;
  const [short, long] = [await measure(scheme, split, 2 * round), await measure(scheme, split, 3 * round)];
  expect((long.clocks - short.clocks) / round).toBe(long.timing.problemClocks);
});

test("a portfolio keeps the lanes busy, loading and unloading included", async () => {
  const { rate } = await measure({ ...THREE_POINT, points: 32, steps: 64 }, { cores: 1, lanes: 2 }, 4);
  expect(rate).toBeGreaterThanOrEqual(0.95);
});

test("the bench fails a design without its halo", async () => {
  const { engine, folder, top } = designOf(THREE_POINT, { cores: 4, lanes: 2 });
  const bench = emitColumnBench(folder, top, randomProblems(engine, 2));
  expect(await simulate(folder, bench)).toContain("with 2 of 4 cores and 4 of 4 steps");
  const path = "rtl/pipewright_column_tap.v";
  folder.files.set(path, folder.files.get(path).replace("= neighbour[", "= window["));
  expect(await simulate(folder, bench)).toMatch(/^FAIL: taps is/);
});

test("the model refuses a result outside the column's format", () => {
  const engine = engineOf(THREE_POINT);
  const narrow = { ...engine, initial: { port: "initial", format: { width: 6, signed: true, fraction: 0 } } };
  expect(() => columnModel(narrow)(randomProblems(narrow, 1)[0])).toThrow(/outside its format/);
});

test.each([
  [SHARING, { cores: 2, lanes: 9 }],
  [withTerms(2, 0), { cores: 1, lanes: 1, memory: "block" }],
])("the wrapper and all within it lint clean", (scheme, split) => {
  const { folder, top } = designOf(scheme, split);
  const { name, files } = wrapColumns(folder, top);
  expect(lint(scratchFolder(Object.fromEntries(folder.files)), { top: name, files })).toBe("");
});

test("the wrapper frames a pass, and starts cleanly after one that was cut short", async () => {
  const scheme = withTerms(5, -1, 1, "s0");
  const { engine, folder, top } = designOf(scheme, { cores: 2, lanes: 2 });
  const wrapper = wrapColumns(folder, top);
  const problems = randomProblems(engine, 3);
  const beats = problems.flatMap(([initial, [scalar]]) =>
    initial.map((word) => BigInt.asUintN(12, word) | (BigInt.asUintN(6, scalar) << 12n)),
  );
  const sends = beats.map((beat, at) => `send(${beat}, ${Number(at === beats.length - 1)});`);
  const bench = `module bench;
    reg aclk = 0, aresetn = 0, writing = 0, valid = 0, last = 0, taking = 0;
    reg [15:0] address; reg [31:0] data, beat;
    wire written, ready, out_valid, out_last; wire [31:0] status, out;
    always #1 aclk = !aclk;
    ${wrapper.name} dut (.aclk(aclk), .aresetn(aresetn), .s_axi_awaddr(address), .s_axi_awvalid(writing),
      .s_axi_awready(written), .s_axi_wdata(data), .s_axi_wvalid(writing), .s_axi_bready(1'b1),
      .s_axi_araddr(16'h14), .s_axi_arvalid(1'b1), .s_axi_rready(1'b1), .s_axi_rdata(status), .s_axis_tdata(beat),
      .s_axis_tvalid(valid), .s_axis_tlast(last), .s_axis_tready(ready), .m_axis_tready(taking),
      .m_axis_tvalid(out_valid), .m_axis_tlast(out_last), .m_axis_tdata(out));
    task write(input [15:0] at, input [31:0] word);
      begin {address, data, writing} <= {at, word, 1'b1}; @(posedge aclk); while (!written) @(posedge aclk); writing <= 0; end
    endtask
    task send(input [31:0] word, input is_last);
      begin {valid, beat, last} <= {1'b1, word, is_last}; @(posedge aclk); while (!ready) @(posedge aclk); valid <= 0; end
    endtask
    always @(posedge aclk) if (out_valid && taking) $display("%0d %0d", $signed(out[11:0]), out_last);
    initial #2000 begin $display("%0d", status); $finish; end
    initial begin
      repeat (2) @(posedge aclk);
      aresetn <= 1;
      write(16'h1c, ${beats.length}); write(16'h10, 1); ${sends.slice(2, 9).join(" ")}
      repeat (80) @(posedge aclk);
      write(16'h10, 1); taking <= 1; ${sends.join(" ")}
    end
  endmodule`;
  folder.files.set("bench.v", bench);
  const results = problems.flatMap((sent) => solve(scheme, sent));
  const lines = results.map((word, at) => `${word} ${Number(at === results.length - 1)}\n`);
  expect(await simulate(folder, { top: "bench", files: ["bench.v", ...wrapper.files] })).toBe(`${lines.join("")}2\n`);
});

describe("the choice of a split", () => {
  const engine = engineOf({ ...EVERYTHING, points: 101, steps: 500 });
  const target = { device: artix, clockHertz: 100e6, budget: { lut: 9000, ff: 20000, dsp: 60, bram: 0 } };
  const fitting = Array.from({ length: 101 * 20 }, (_, at) => {
    return { cores: 1 + (at % 20), lanes: 1 + Math.floor(at / 20), memory: "lut" };
  }).filter((split) => exceeded(budgetFor(engine, split, target), target.budget).length === 0);

  test.each([
    ["throughput", "problemClocks"],
    ["latency", "latencyClocks"],
  ])("for %s is as good as brute force finds", (goal, figure) => {
    const split = chooseSplit(engine, target, goal);
    expect(fitting).toContainEqual(split);
    const best = Math.min(...fitting.map((each) => timingOf(engine, each)[figure]));
    expect(timingOf(engine, split)[figure]).toBeLessThanOrEqual(best * 1.002);
  });

  test("keeps what is fixed, or says what it would need", () => {
    expect(chooseSplit(engine, target, "latency", { lanes: 2 }).lanes).toBe(2);
    expect(chooseSplit(engine, target, "throughput", { cores: 1 }).cores).toBe(1);
    expect(renderedFailureOf(() => chooseSplit(engine, target, "latency", { cores: 40 }))).toMatch(
      /with 40 cores of 1 lane it needs .*120 dsp`, but the budget has .*60 dsp/,
    );
  });
});
