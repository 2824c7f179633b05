import { describe, expect, test } from "vitest";
import { DesignFolder } from "../../../src/emit/folder.js";
import { seededRandom } from "../../../src/numbers/random.js";
import { emitFilterBench } from "../../../src/random/particles/bench.js";
import { filterModel } from "../../../src/random/particles/model.js";
import { firstTooth, resample } from "../../../src/random/particles/resampling.js";
import { timingOf } from "../../../src/random/particles/timing.js";
import { emitFilterTop, wrapFilter } from "../../../src/random/particles/top.js";
import { lint } from "../../support/designs.js";
import { runOn, scratchFolder } from "../../support/scratch.js";
import { targetOf } from "../../support/sources.js";
import { context } from "../../support/specs.js";
import { bruteParents, engineOf, rowsFor, track } from "./engines.js";

function designOf(options, target) {
  const [engine, folder] = [engineOf(options, target), new DesignFolder(context.readAsset)];
  return { engine, folder, top: emitFilterTop(folder, "trial", engine) };
}

const simulate = (folder, { top, files }) =>
  runOn(Object.fromEntries(folder.files), ["iverilog", "-g2005", "-s", top, ...files], ["vvp", "-n", "a.out"]);

test("resampling gives each particle floor or ceil of its share, and that share on average", () => {
  const random = seededRandom(1);
  for (let trial = 0; trial < 100; trial++) {
    const weights = Array.from({ length: 2 + (trial % 9) }, () => Math.max(0, Math.floor(random() * 12) - 4));
    weights[trial % weights.length] = 8;
    const total = weights.reduce((sum, weight) => sum + weight);
    const teeth = Array.from({ length: total }, (_, tooth) => [...resample(weights, total, tooth)]);
    expect(teeth).toEqual(teeth.map((_, tooth) => bruteParents(weights.map(BigInt), BigInt(tooth))));
    for (const [at, weight] of weights.entries()) {
      const counts = teeth.map((parents) => parents.filter((parent) => parent === at).length);
      expect(counts.every((count) => Math.abs(count - (weights.length * weight) / total) < 1)).toBe(true);
      expect(counts.reduce((sum, count) => sum + count)).toBe(weights.length * weight);
    }
    expect(firstTooth(2 ** 16 - 1, total)).toBe(total - 1);
  }
});

describe("the Verilog, the model and a plain loop agree", () => {
  const noDsp = { ...targetOf("xc7a200t", "100 MHz"), budget: { ...targetOf().budget, dsp: 0 } };
  test.each([
    ["on an odd count", {}],
    ["on two particles, which wait for the divider", { particles: 2, meanExtraBits: 0 }],
    ["on more particles than the queue holds", { particles: 64, softness: 3, observed: 1 }],
    ["on values of 48 bits, without DSP blocks", { particles: 3, scale: 40 }, noDsp],
    ["with a source that pauses", { particles: 17, generator: "ziggurat" }],
    ["in two lanes, with more ranks than the ring holds", { particles: 141, lanes: 2, softness: 3, observed: 1 }],
    ["in three lanes, on values of 48 bits", { particles: 9, lanes: 3, scale: 40 }],
    ["in five lanes, with one particle in the first rank", { particles: 6, lanes: 5 }],
    ["in eight lanes, with few survivors", { particles: 45, lanes: 8, softness: 0 }],
  ])("%s", async (_, options, target = undefined) => {
    const { engine, folder, top } = designOf(options, target);
    const rows = rowsFor(engine, 7);
    expect(filterModel(engine)(rows)).toEqual(track(options, engine, rows));
    expect(await simulate(folder, emitFilterBench(folder, top, rows, engine.particles))).toMatch(/^PASS: /);
  });
});

async function clocksFor(options, rows) {
  const { engine, folder, top } = designOf(options);
  const estimates = filterModel(engine)(rows);
  expect(estimates).toEqual(track(options, engine, rows));
  const printed = await simulate(folder, emitFilterBench(folder, top, rows, engine.particles));
  const [first, all] = /^PASS: .* (\d+) clocks for the first .* (\d+) for all/.exec(printed).slice(1).map(Number);
  return { estimates, first, step: (all - first) / (rows.length - 1), timing: timingOf(engine) };
}

test.each([1, 3])("without observations, every particle counts and a step is quickest: %i lanes", async (lanes) => {
  const particles = 70 * lanes + 1;
  const { estimates, first, step, timing } = await clocksFor({ particles, lanes, observed: 0 }, [[], [], []]);
  expect(estimates.map((row) => row[4])).toEqual(Array(3).fill(BigInt(particles) << 16n));
  expect(estimates.every((row) => row[3] > 0n)).toBe(true);
  expect([step, first]).toEqual([timing.leastStepClocks, timing.leastStepClocks + timing.divideClocks]);
});

test.each([1, 2])("one particle may have all the weight, and a step keeps to its most: %i lanes", async (lanes) => {
  const rows = [0n, 60n, -60n, 127n].map((seen) => [seen, 0n, 1n, 1n]);
  const { estimates, step, timing } = await clocksFor({ particles: 70 * lanes, lanes, softness: -4 }, rows);
  expect(estimates.map((row) => row[4])).toContain(1n << 16n);
  expect(step).toBeGreaterThan(timing.leastStepClocks + 20);
  expect(step).toBeLessThanOrEqual(timing.stepClocks);
});

test("with few ranks, a step waits for the divider", async () => {
  const { step, timing } = await clocksFor({ particles: 8, lanes: 2, observed: 0 }, [[], [], []]);
  expect(timing.divideClocks).toBeGreaterThan(timing.moveClocks);
  expect(step).toBe(timing.stepClocks);
});

test("the bench runs a few of a million particles, and fails a comb that favours the first parents", async () => {
  const { engine, folder, top } = designOf({ particles: 2 ** 20 });
  const bench = emitFilterBench(folder, top, rowsFor(engine, 4), 9);
  expect(await simulate(folder, bench)).toMatch(/^PASS: .* 9 of 1048576 particles/);
  const path = "rtl/pipewright_particle_core.v";
  folder.files.set(path, folder.files.get(path).replace("{in_beat, offset_drawn}", "{in_beat, 16'd0}"));
  expect(await simulate(folder, bench)).toMatch(/^FAIL: \w+ is .* but the model gives/);
});

test("the model's sums of wide values stay exact over many particles", () => {
  const options = { particles: 4100, scale: 40, softness: 9 };
  const engine = engineOf(options);
  expect(filterModel(engine)(rowsFor(engine, 1))).toEqual(track(options, engine, rowsFor(engine, 1)));
});

test("an engine is refused where its words or its clock would make it wrong", () => {
  const engine = engineOf();
  expect(() => filterModel({ ...engine, particles: 1 })).toThrow(/2 to 1048576 particles/);
  expect(() => filterModel({ ...engine, lanes: 13 })).toThrow(/fewer than its particles/);
  expect(() => filterModel(engineOf({ lanes: 2, generator: "ziggurat" }))).toThrow(/a source that pauses/);
  expect(() => filterModel({ ...engine, initial: engine.next })).toThrow(/reads what it may not/);
  expect(() => timingOf({ ...engine, target: { ...engine.target, clockHertz: 500e6 } })).toThrow(/too fast/);
});

test.each([{ particles: 4096 }, { particles: 2, observed: 0 }, { particles: 4099, lanes: 6 }])(
  "the wrapper and all in it lint clean",
  (options) => {
    const { folder, top } = designOf(options);
    const { name, files } = wrapFilter(folder, top);
    expect(lint(scratchFolder(Object.fromEntries(folder.files)), { top: name, files })).toBe("");
  },
);
