import { fitKernel } from "../../src/apps/kernel/fit.js";
import { compileFunctions } from "../../src/apps/pipeline/functions.js";
import { writtenResults } from "../../src/apps/pipeline/host.js";
import { planPipeline } from "../../src/apps/pipeline/planning.js";
import { storedWord } from "../../src/apps/pipeline/storage.js";
import { emitTops } from "../../src/apps/pipeline/tops.js";
import { DesignFolder } from "../../src/emit/folder.js";
import { emitKernelBench } from "../../src/emit/kernel-bench.js";
import { emitKernelTop } from "../../src/emit/kernel-top.js";
import { Rational } from "../../src/numbers/rational.js";
import { scheduleAt, storeSchedule } from "../../src/partition/schedule.js";
import { simulate } from "../../src/tools/icarus.js";
import { inScratchFolder } from "../../src/tools/process.js";
import { emitProgramBench } from "./program-bench.js";
import { context } from "./specs.js";

/* Data through a design's cores in Icarus Verilog. That starts far sooner than the host program, and sees unknown bits. */

async function printedRows({ files }, top, sources, formats, rows) {
  const result = await inScratchFolder(files, (folder) => simulate({ folder, sources, top }));
  if (!result.ok) throw new Error(result.reason);
  const failure = /^FAIL: .*$/m.exec(result.output) ?? /^=.*[xz].*$/im.exec(result.output);
  if (failure) throw new Error(`the simulation failed: ${failure[0]}`);
  const lines = result.output.split(/\r?\n/).filter((line) => line.startsWith("="));
  if (lines.length !== rows) throw new Error(`the simulation gave ${lines.length} results for ${rows} items`);
  return lines.map((line) => {
    const words = line.split(" ").slice(1);
    return formats.map(({ width, signed, fraction }, at) =>
      Rational.fixed(BigInt[signed ? "asIntN" : "asUintN"](width, BigInt(`0x${words[at]}`)), fraction),
    );
  });
}

async function runKernel(spec, input, folder) {
  const { datapath } = fitKernel(spec, false);
  const size = input.rows.length;
  const inputs = datapath.inputs.map(({ format }, at) => input.rows.map((row) => row[at].round(format.fraction)));
  const stimulus = { streams: size > 0 ? [size] : [], inputs };
  const bench = emitKernelBench(folder, emitKernelTop(folder, spec.name, datapath), stimulus);
  const formats = datapath.outputs.map(({ format }) => format);
  const rows = await printedRows(folder, bench.top, bench.files, formats, size);
  return { columns: datapath.outputs.map(({ name }) => name), rows };
}

async function runPipeline(spec, input, folder) {
  const planned = planPipeline(spec, compileFunctions(spec, false));
  const { plan, storage } = planned;
  const size = input.rows.length;
  const best = scheduleAt(storeSchedule(plan), Math.max(1, size));
  const used = plan.configurations.filter(({ name }) => best.configurations.some((each) => each.name === name));
  const tops = emitTops(folder, spec.name, planned, used);
  const results = writtenResults(spec);
  const given = (array) => input.rows.map((row) => row[input.columns.indexOf(array)]);
  const stored = input.columns.filter((array) => storage.arrays.has(array));
  const inputs = new Map(
    stored.map((array) => [array, given(array).map((x) => storedWord(x, storage.arrays.get(array)))]),
  );
  const data = { arrays: storage.arrays, inputs, size, results };
  const bench = emitProgramBench(folder, { program: plan.program, timeline: best.timeline, tops, ...data });
  const formats = results.map((array) => storage.arrays.get(array));
  const rows = await printedRows(folder, bench.name, bench.files, formats, size);
  const columns = spec.results.map((array) =>
    results.includes(array) ? rows.map((row) => row[results.indexOf(array)]) : given(array),
  );
  return { columns: spec.results, rows: rows.map((_, item) => columns.map((column) => column[item])) };
}

export const runOnBench = (spec, input) =>
  (spec.kind === "kernel" ? runKernel : runPipeline)(spec, input, new DesignFolder(context.readAsset));
