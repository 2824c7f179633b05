import { join } from "node:path";
import { expect, test } from "vitest";
import { builtInDevice, builtInDevices, loadDevice } from "../../src/apps/devices.js";
import { DELAY_NAMES, LUT_FEATURES } from "../../src/estimators/costs.js";
import { delayKey } from "../../src/estimators/costs-file.js";
import { familyOf } from "../../src/estimators/families.js";
import { diskContext, readText } from "../../src/tools/disk.js";
import { build } from "../support/designs.js";
import { scratchFolder } from "../support/scratch.js";
import { context, failureOf, kernelSpec } from "../support/specs.js";
import { yamlExamples } from "../support/workspace.js";

const ALL = builtInDevices(context);
const [WHOLE_EXAMPLE, COSTS_EXAMPLE] = yamlExamples("docs/devices.md");
const PRODUCT = {
  clock: "40 MHz",
  inputs: { a: { range: [-1, 1] }, b: { range: [-1, 1] } },
  outputs: { y: { value: "a * b + a", error: "2^-10" } },
};

const deviceFile = (text) => join(scratchFolder({ "mine.yaml": text }), "mine.yaml");
const load = (text) => loadDevice(deviceFile(text), diskContext("."));

test.each(ALL)("$name is as the manual says, is found by every spelling, and can be built for", (device) => {
  const { name, description, family, resources, aliases, part } = device;
  const counts = Object.values(resources).map((count) => count.toLocaleString("en-US"));
  const start = `| \`${name}\` | ${[description, family, ...counts].join(" | ")} |`;
  const row = readText("docs/devices.md")
    .split("\n")
    .find((line) => line.startsWith(start));
  expect(row.split("†").length - 1).toBe(device.unconfirmed.length);
  for (const spelling of [description, part, aliases[0].toUpperCase()]) {
    expect(builtInDevice(spelling, context).name).toBe(name);
  }
  expect(device.bramShapes).toHaveLength(familyOf(device).fabric.ramShapes.filter(({ blocks }) => blocks === 1).length);
  expect(Math.max(...device.bramShapes.map(([entries, width]) => entries * width))).toBe(device.bramBits);

  const { estimate, target } = build(kernelSpec({ ...PRODUCT, device: name })).description;
  expect(target).toEqual({ family, part, package: device.package });
  expect(estimate.dsp).toBeLessThanOrEqual(resources.dsp);
});

test.each([
  ["xc7a35", "did you mean `xc7a35t`? (or"],
  ["xc7a35tcsg324-1", "`extends: xc7a35t`"],
  ["stratix", "expected `ice40hx8k`"],
])("%s is unknown", (name, help) => {
  expect(failureOf(() => builtInDevice(name, context)).diagnostics[0].help).toContain(help);
});

test("a file needs only the keys of the first format, and no DSP shape without DSP blocks", () => {
  const plain = WHOLE_EXAMPLE.replace(/part:.*\n/, "").replace(", partial: true", "");
  expect(load(plain)).toMatchObject({ part: undefined, partialReconfiguration: undefined, dspWidths: [25, 18] });
  const shapeless = plain.replace(/^dsp:.*\n/m, "");
  expect(load(shapeless.replace("dsp: 240", "dsp: 0")).resources.dsp).toBe(0);
  expect(failureOf(() => load(shapeless)).message).toBe("the file has no `dsp`");
  expect(failureOf(() => load(plain.replace("ff: 126800, ", ""))).message).toBe("`resources` has no `ff`");
});

test("a file takes what it leaves out from the device that it extends", () => {
  expect(load("{ name: half, extends: ecp5-85f, resources: { lut: 40000 }, bitstream: 1 MB }")).toMatchObject({
    family: "ecp5",
    resources: { lut: 40000, ff: 83640, dsp: 156, bram: 208 },
    bitstreamBytes: 1e6,
    partialReconfiguration: false,
    unconfirmed: ["configuration.rate"],
    costs: undefined,
  });
});

test.each([
  ["extends: hx9k", "unknown device `hx9k`"],
  ["extends: hx8k, resources: { dsp: 4 }", "the file has no `dsp`"],
  ["extends: hx8k, part: 'a; exit'", "`part` may hold only letters, digits and `_ . + -`"],
  ["extends: hx8k, configuration: { partial: maybe }", "`partial` cannot be `maybe`"],
  ["extends: hx8k, costs: { lut: { adderBit: -1 } }", "`adderBit` must lie from 0 to 1000"],
  ["extends: hx8k, costs: { lut: { adderbits: 1 } }", "unknown key `adderbits`"],
  ["extends: hx8k, costs: { delay: { lut: 1 } }", "expected a number and its unit"],
  ["extends: hx8k, costs: { delayScale: 0 }", "`delayScale` must be above zero"],
])("a file with %s is refused", (keys, message) => {
  expect(failureOf(() => load(`{ name: mine, ${keys} }`)).message).toBe(message);
});

test("a user's costs change the design, and are labelled as the user's", () => {
  const on = (device) => build(kernelSpec({ ...PRODUCT, clock: "150 MHz", budget: { dsp: 0 }, device }));
  const [ours, theirs] = [on("xc7a35t"), on(deviceFile(COSTS_EXAMPLE.replace("lut: 0.9 ns", "lut: 2.5 ns")))];
  expect(theirs.description.latency).toBeGreaterThan(ours.description.latency);
  expect(theirs.description.target.userCosts).toMatchObject({ lut: { adderBit: 1.1 }, delay: { lutNs: 2.5 } });
  expect([ours, theirs].map(({ summary }) => summary.join().includes("your own costs"))).toEqual([false, true]);
});

test("a file keeps the costs of the device that it extends, and scales from there", () => {
  const { carryBitNs } = familyOf(builtInDevice("up5k", context)).delay;
  const delayWith = (costs) => familyOf(load(`{ name: mine, extends: up5k, costs: ${costs} }`)).delay;
  expect(delayWith("{ delay: { lut: 2 ns } }")).toMatchObject({ lutNs: 2, carryBitNs });
  expect(delayWith("{ delayScale: 2 }").carryBitNs).toBeCloseTo(2 * carryBitNs);
});

test("the manual names every cost", () => {
  const page = readText("docs/devices.md");
  expect([...LUT_FEATURES, ...DELAY_NAMES.map(delayKey)].filter((key) => !page.includes(`\`${key}\``))).toEqual([]);
});
