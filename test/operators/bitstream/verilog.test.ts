import { expect, test } from "vitest";
import { streamModel, toBigints } from "../../../src/apps/kernel/model.js";
import { wrapKernel } from "../../../src/emit/axi-cores.js";
import { DesignFolder } from "../../../src/emit/folder.js";
import { emitKernelBench } from "../../../src/emit/kernel-bench.js";
import { emitKernelTop } from "../../../src/emit/kernel-top.js";
import { sampleWords } from "../../../src/emit/vectors.js";
import { seededRandom } from "../../../src/numbers/random.js";
import { bitstreamDatapath } from "../../../src/precision/bitstream-datapath.js";
import { simulate } from "../../../src/tools/icarus.js";
import { inScratchFolder } from "../../../src/tools/process.js";
import { lint } from "../../support/designs.js";
import { context, kernelSpec } from "../../support/specs.js";
import { graphOf, portsOf, product, randomDesign } from "./designs.js";

const { target } = kernelSpec({ inputs: { x: { range: [0, 1] } }, outputs: { y: { value: "x", error: 0.1 } } });

async function simulated(design, streams, { offsets = [], clockHertz = target.clockHertz, lints = false } = {}) {
  const ports = portsOf(design.graph);
  const taps = ports.inputs.map(({ name }, at) => ({ port: name, input: name, offset: offsets[at] ?? 0 }));
  const datapath = bitstreamDatapath(design, { ...ports, taps }, { ...target, clockHertz });
  const folder = new DesignFolder(context.readAsset);
  const [top, random, model] = [emitKernelTop(folder, "trial", datapath), seededRandom(2), streamModel(datapath)];
  const parts = streams.map((size) => {
    const inputs = ports.inputs.map(({ words }) => sampleWords(words, size, random));
    return { inputs, expected: model(inputs, size).map(toBigints) };
  });
  const joined = (side) => parts[0][side].map((_, at) => parts.flatMap((part) => part[side][at]));
  const bench = emitKernelBench(folder, top, { streams, inputs: joined("inputs"), expected: joined("expected") });
  const wrapper = wrapKernel(folder, top);
  await inScratchFolder(folder.files, async (path) => {
    const result = await simulate({ folder: path, sources: bench.files, top: bench.top });
    expect(result.output ?? result.reason, JSON.stringify(design)).toMatch(/^PASS/m);
    if (lints) expect(lint(path, { top: wrapper.name, files: wrapper.files })).toBe("");
  });
  return { top, datapath };
}

test("random designs match the model, with and without windows", async () => {
  const random = seededRandom(5);
  for (let trial = 0; trial < 10; trial++)
    await simulated(randomDesign(random), [6, 4, 1], { offsets: trial % 2 ? [-1, 0, 2] : [], lints: trial < 2 });
});

test("a stream as long as its lanes gives a result every clock", async () => {
  const schedule = { method: "direct-ld", bits: [2, 2], length: 16, lanes: 16 };
  const { top } = await simulated({ graph: product(2, 2, 16), schedule }, [30, 30], { offsets: [1], lints: true });
  expect(top.interval).toBe(1);
});

test("a divider too slow for the clock takes several clocks for each cycle", async () => {
  const graph = graphOf(2, 6, 64, [
    { op: "input", input: 0, source: 0 },
    { op: "input", input: 1, source: 1 },
    { op: "divide", dividend: 0, divisor: 1, source: 2, bits: 6 },
  ]);
  const schedule = { method: "direct-ld", bits: [6, 6, 6], length: 128, lanes: 4, warmUp: 64 };
  const { top, datapath } = await simulated({ graph, schedule }, [8, 6], { clockHertz: 250e6 });
  expect(datapath.pipeline.interval).toBeGreaterThan(1);
  expect(top.interval).toBe(32 * datapath.pipeline.interval);
});

test("an exact 8-bit product takes 65,536 clocks", async () => {
  const schedule = { method: "clock-division", bits: [8, 8], length: 65536, lanes: 1 };
  const { top } = await simulated({ graph: product(2, 8, 65536), schedule }, [2]);
  expect(top.interval).toBe(65536);
});
