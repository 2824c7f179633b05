import type { Loop } from "../../circuit/pipeliner.js";
import { kernelWrapperArea } from "../../emit/axi-area.js";
import { DesignFolder } from "../../emit/folder.js";
import { benchItems, emitKernelBench, type KernelStimulus } from "../../emit/kernel-bench.js";
import { emitKernelTop, type KernelTop } from "../../emit/kernel-top.js";
import { windowLength } from "../../emit/taps.js";
import { sampleWords } from "../../emit/vectors.js";
import { rateText } from "../../emit/verilog/datapath.js";
import { checkOperations } from "../../kernel/size.js";
import { describeFormat } from "../../numbers/format.js";
import { seededRandom } from "../../numbers/random.js";
import type { Datapath } from "../../precision/datapath.js";
import { counted, whole } from "../../spec/suggest.js";
import type { App, RowStream } from "../app.js";
import { benchSizes, checkGridRows, describeGrid, gridLines } from "../grids.js";
import { hostRun } from "../host-run.js";
import { boundText, comparisonLines, describeDatapath, firstLines, megahertzText, sharesText } from "../report.js";
import { runWhole } from "../row-stream.js";
import { singleTopDesign } from "../single-top.js";
import { bitstreamLines, describeBitstream } from "./bitstream.js";
import { fitKernel, slowestLoop } from "./fit.js";
import { hostKernel } from "./host.js";
import { streamModel, toBigints } from "./model.js";
import { kernelRows } from "./rows.js";
import { type KernelSpec, readKernelSpec } from "./schema.js";

const SUMMARY_OUTPUTS = 6;
const SUMMARY_INPUTS = 8;

export const kernelApp: App<KernelSpec> = {
  read: readKernelSpec,

  check({ kernel }) {
    checkOperations(kernel, `\`${kernel.name}\``);
    return [];
  },

  build(spec, context) {
    const fitted = fitKernel(spec, true);
    const folder = new DesignFolder(context.readAsset);
    const { length } = spec.kernel;
    const top = emitKernelTop(folder, spec.name, fitted.datapath, length);
    const atClock = (clockHertz: number) =>
      fitKernel({ ...spec, target: { ...spec.target, clockHertz } }, false).datapath;
    const loop = slowestLoop(fitted.datapath, atClock);
    const host = hostKernel(folder, spec.kernel, fitted.datapath, top);
    const bitstream = describeBitstream(spec, fitted);
    const datapath = describeDatapath(fitted.datapath);
    return singleTopDesign(spec, context, {
      folder,
      top,
      host,
      estimate: fitted.estimate,
      wrapperEstimate: kernelWrapperArea(top, spec.target.device),
      described: {
        testBenches: [emitKernelBench(folder, top, testStimulus(fitted.datapath, length))],
        ports: [...top.ports],
        ...(top.registers.length > 0 && { registers: [...top.registers] }),
        lookAhead: top.lookAhead,
        grid: describeGrid(spec.kernel.grid, length),
        ...datapath,
        ...(bitstream && { bitstream, interval: bitstream.clocks }),
        latency: top.latency,
        loop: loop && { name: loop.origin.name, closingHertz: loop.closingHertz },
        length,
      },
      stages: [{ stages: datapath.stages ?? [] }],
      summary: kernelLines(spec, fitted.datapath, top, loop),
      closingLines: [...widthLines(fitted.datapath), ...(bitstream ? bitstreamLines(bitstream) : [])],
    });
  },

  inputColumns: ({ kernel }) => kernel.inputs,

  mostRows: ({ kernel }) => (kernel.length ? { count: kernel.length, key: "length" } : undefined),

  checkRows: ({ kernel }, rows) => checkGridRows(kernel.grid, rows),

  runModel: (spec, input) => runWhole(startModel(spec), input),

  startModel,

  prepareRtlRun(spec, input, context) {
    const { datapath } = fitKernel(spec, false);
    const folder = new DesignFolder(context.readAsset);
    const top = emitKernelTop(folder, spec.name, datapath, spec.kernel.length);
    return hostRun(hostKernel(folder, spec.kernel, datapath, top), folder.files, [top.name], input, context);
  },
};

function startModel(spec: KernelSpec): RowStream {
  return kernelRows(fitKernel(spec, false).datapath);
}

/** Long streams with and without pauses, and short ones that never fill the window. */
function testStimulus(datapath: Datapath, length = Infinity): KernelStimulus {
  const window = windowLength(datapath);
  const streams = benchSizes(benchItems(datapath), window, datapath.grid, length);
  const [random, model] = [seededRandom(1), streamModel(datapath)];
  const parts = streams.map((size) => {
    const inputs = datapath.inputs.map(({ words }) => sampleWords(words, size, random));
    return { inputs, expected: model(inputs, size).map(toBigints) };
  });
  return {
    streams,
    inputs: datapath.inputs.map((_, at) => parts.flatMap(({ inputs }) => inputs[at])),
    expected: datapath.outputs.map((_, at) => parts.flatMap(({ expected }) => expected[at])),
  };
}

function kernelLines(spec: KernelSpec, datapath: Datapath, top: KernelTop, loop: Loop | undefined): string[] {
  const inputs = datapath.inputs.map(({ name, format }) => `${name} ${describeFormat(format)}`);
  const shown = firstLines(inputs, SUMMARY_INPUTS).map((text) => text.trim());
  const outputs = datapath.outputs.map((output) => `  ${output.name}: ${boundText(output)}`);
  const waiting = top.lookAhead > 0 ? `, ${top.lookAhead * top.interval} of them looking ahead` : "";
  return [
    ...gridLines(datapath.grid),
    ...(datapath.float
      ? [`Floating point: ${datapath.float.mantissa} mantissa bits, ${datapath.float.exponent} exponent bits`]
      : []),
    `Inputs: ${shown.join(", ") || "none"}`,
    "Outputs:",
    ...firstLines(outputs, SUMMARY_OUTPUTS),
    `Latency: ${counted(top.latency, "clock")}${waiting}; one item ${rateText(top.interval)}`,
    ...(loop
      ? [
          `  the loop through ${loop.origin.name} would close in one clock at an estimated ${megahertzText(loop.closingHertz)}`,
        ]
      : []),
    ...(spec.kernel.length ? [`Proved for streams of at most ${whole(spec.kernel.length)} items`] : []),
  ];
}

/** What the choice of widths gained, and where the error comes from. */
function widthLines(datapath: Datapath): string[] {
  const shares = datapath.outputs.flatMap(({ name }) => {
    const text = sharesText(datapath, name);
    return text ? `  ${name}: ${text}` : [];
  });
  return [
    ...(datapath.comparison ? comparisonLines(datapath.comparison) : []),
    ...(shares.length > 0 ? ["Largest shares of the error bound:", ...firstLines(shares, SUMMARY_OUTPUTS)] : []),
  ];
}
