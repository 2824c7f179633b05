import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readKernelSpec } from "../../../src/apps/kernel/schema.js";
import { evaluateStreams } from "../../../src/kernel/evaluate.js";
import { Rational } from "../../../src/numbers/rational.js";
import { parseSpecDocument } from "../../../src/spec/document.js";
import { diskContext } from "../../../src/tools/disk.js";
import { scratchFolder } from "../../support/scratch.js";
import { failureOf, kernelSpec, renderedFailureOf } from "../../support/specs.js";

const BASE = { inputs: { x: { range: [-1, 1] } }, outputs: { y: { value: "x^2", error: "2^-10" } } };
const exactly = (kernel, ...inputs) => evaluateStreams(kernel, [inputs.map(Rational.fromNumber)])[0].map(String);

test("the colour example gives BT.601's values for pure red", () => {
  const { kernel, target, warnings } = kernelSpec(readFileSync("specs/rgb-to-ycbcr.yaml", "utf8"));
  const [y, cb, cr] = evaluateStreams(kernel, [[255, 0, 0].map(Rational.fromNumber)])[0].map((value) =>
    value.toNumber(),
  );
  expect([y, cr]).toEqual([76.245, 255.5]);
  expect(cb).toBeCloseTo(128 - 0.168736 * 255, 3);
  expect([target.clockHertz, [...kernel.lets.keys()], warnings]).toEqual([2e8, ["luma"], []]);
});

test("numbers are read exactly from their text", () => {
  const { kernel } = kernelSpec(`
kind: kernel
device: XC7A200T
clock: 0.2GHz
constants: { third: one / 3, one: 1 }
inputs:
  x: &input { range: [-third, 0.10000000000000000001], fraction: 2 * 4 }
  z: { <<: *input, fraction: 4 }
outputs:
  y: { value: 9007199254740993 * x + z, error: 1e-3 }
`);
  expect(kernel.inputs.map(({ low, high, fraction }) => `${low} ${high} ${fraction}`)).toEqual([
    "-1/3 10000000000000000001/100000000000000000000 8",
    "-1/3 10000000000000000001/100000000000000000000 4",
  ]);
  expect([kernel.name, `${kernel.outputs[0].error}`, ...exactly(kernel, 1, 0)]).toEqual([
    "spec",
    "1/1000",
    "9007199254740993",
  ]);
});

test("a budget is counts and percentages, and the whole device by default", () => {
  const { target } = kernelSpec({ ...BASE, budget: { lut: "2e4", dsp: "12.5 %", bram: 0 } });
  expect(target.budget).toEqual({ lut: 20000, ff: 33650 * 8, dsp: 92, bram: 0 });
});

test("--set changes, adds and removes keys", () => {
  const settings = ["clock=50 MHz", "budget.dsp=0", "inputs.x.range=[0, 4]", "inputs.x.range[1]=8", "wordlength=12"];
  const more = ["outputs.y.error=", "outputs.w=if(x == 2, x[0], y)", "formats.x={fraction: 3, signed: false}"];
  const { kernel, target } = kernelSpec(BASE, ...settings, ...more);
  expect([target.clockHertz, target.budget.dsp, `${kernel.inputs[0].high}`, kernel.wordlength]).toEqual([
    5e7,
    0,
    "8",
    12,
  ]);
  expect([kernel.outputs[0].error, ...exactly(kernel, 3)]).toEqual([undefined, "9", "9"]);
  expect(kernel.formats.get("x")).toMatchObject({ fraction: 3, signed: false });
});

test("the names of JavaScript's own properties are ordinary names", () => {
  const settings = ["inputs.__proto__.range=[0, 9]", "let.constructor=__proto__ * toString", "constants.toString=5"];
  const { kernel } = kernelSpec(BASE, ...settings, "outputs.y.value=constructor + x");
  expect(exactly(kernel, 1, 2)).toEqual(["11"]);
  expect(failureOf(() => kernelSpec(BASE, "inputs.__proto__.rang=[0, 1]")).message).toBe("unknown key `rang`");
  expect(failureOf(() => kernelSpec(BASE, "__proto__.a=1")).message).toBe("unknown key `__proto__`");
  expect(failureOf(() => kernelSpec(BASE, "outputs.y.value=valueOf")).message).toBe("unknown name `valueOf`");
});

test("an output may export the let of its own name", () => {
  expect(exactly(kernelSpec(BASE, "let.y=x + 1", "outputs.y.value=y").kernel, 1)).toEqual(["2"]);
});

test("what is never used gets a warning", () => {
  const { warnings } = kernelSpec(BASE, "constants.gian=2", "let.m=x + 1", "formats.m.fraction=3");
  expect(warnings.map(({ message }) => message).sort()).toEqual([
    "`m` is never used",
    "the constant `gian` is never used",
    "the format of `m` has no effect: simplification leaves no such signal",
  ]);
});

test.each([
  ["clock=200", "expected a number and its unit"],
  ["clock=0 MHz", "`clock` must be above zero"],
  ["clock=", "the file has no `clock`"],
  ["clock=[1]", "`clock` must be a single value"],
  ["budget.lut=1.5", "`lut` must be a whole number, 0 or more, not 1.5"],
  ["budget.lut=101%", "a percentage must lie from 0% to 100%"],
  ["budget.dsp=741", "the budget has 741 `dsp`, but xc7a200t has 740"],
  ["budget=5", "`budget` must be a mapping of keys to values"],
  ["device=missing.yaml", "cannot read missing.yaml: there is no such file"],
  ["inputs=", "the file has no `inputs`"],
  ["inputs={}", "`inputs` must not be empty"],
  ["inputs.x.range=[]", "`range` must have 2 items"],
  ["inputs.x.range=[1, 1]", "the range of `x` has no width"],
  ["inputs.x.range=[0, x]", "unknown name `x`"],
  ["inputs.x={range: [0.1, 0.2], fraction: 2}", "the range of `x` holds no multiple of 2^-2"],
  ["inputs.a-b.range=[0, 1]", "`a-b` is not a name"],
  ["let.not=x", "`not` is an operator"],
  ["let={a: b, b: a + 1}", "`a` is defined in terms of itself"],
  ["let.x=1", "`x` is both an input and a `let`"],
  ["constants.y=1", "`y` is both a constant and an output"],
  ["constants={a: a}", "`a` is defined in terms of itself"],
  ["outputs.y.error=", "`y` has no `error`"],
  ["outputs.y.error=-1", "the error limit of `y` must be above zero"],
  ["outputs.y.value=", "`y` has no `value`"],
  ["outputs.y=[x]", "`y` must be a mapping of keys to values"],
  ["outputs.y.value=x + y[0]/2", "`y` is defined in terms of itself"],
  ["outputs.y.value=x + y[1]/2", "`y` depends on feedback, so its future cannot be read"],
  ["outputs.y.value=x + y[x]", "an offset must be a constant whole number of items"],
  ["outputs.y.value=(-2)^x", "the base must be above zero unless the exponent is a constant whole number"],
  ["outputs.y.value=x + sqrt(3 - pi)", "`sqrt` needs an argument that is not negative"],
  ["outputs.y.value=x + log(0)", "`log` needs an argument above zero"],
  ["outputs.y.value=x + tan(pi/2)", "`tan` has a pole here"],
  ["outputs.y.value=x / sin(pi)", "division by zero"],
  ["outputs.y.value=x + exp(1e9)", "this constant is too large"],
  ["outputs.y.value=x + exp(-750)", "this constant is too small"],
  ["outputs.y.value=exp(x, 2)", "`exp` takes 1 argument, not 2"],
  ["outputs.y.value=pi[-1]", "`pi` is a constant, so it takes no offset"],
  ["outputs.y.relative=0.1", "`y` has both `error` and `relative`"],
  ["outputs.y.error=1 ulp", "a limit in last places needs to know the last place of `y`"],
  ["outputs.y={value: x, ulps: 1%}", "`ulps` cannot be given in `%`"],
  ["length=0", "`length` must be a whole number, 1 or more, not 0"],
  ["mantissa=24", "`mantissa` is for floating point only"],
  ["outputs.y.value=0^-1", "division by zero"],
  ["outputs.y.value=if(x, 1, 2)", "`if` needs a condition"],
  ["outputs.y.value=x < 0 and x", "`and` needs a condition"],
  ["outputs.y.value=0 < x + 1 < 1", "comparisons do not chain"],
  ["outputs.y.value=min(x)", "`min` takes 2 or more arguments, not 1"],
  ["outputs.y.value=mni(x, 1)", "unknown function `mni`"],
  ["outputs.y.value=x[x]", "an offset must be a constant whole number of items"],
  ["outputs.y.value=x[1, 2]", "`x` is a stream, so it takes one offset"],
  ["outputs.y.value=2x", "expected an operator, found `x`"],
  ["outputs.y.value=(x + 1", "this `(` is never closed"],
  ["outputs.y.value=x +", "expected a number, a name or `(`, but the expression ends"],
  ["wordlength=optimize", "`wordlength` cannot be `optimize`"],
  ["wordlength=0", "`wordlength` must be a whole number from 2 to 512, not 0"],
  ["bitstream.lanes=4", "`bitstream` is for bit streams only"],
  ["formats.w.fraction=3", "unknown signal `w`"],
])("--set %s", (setting, message) => expect(failureOf(() => kernelSpec(BASE, setting)).message).toBe(message));

test("a device file is found beside the spec, and its errors have their own places", () => {
  const folder = scratchFolder();
  const [file, device] = [join(folder, "spec.yaml"), readFileSync("devices/xc7a200t.yaml", "utf8")];
  const text = JSON.stringify({ kind: "kernel", device: "mine.yaml", clock: "1 MHz", ...BASE });
  const read = () => readKernelSpec(parseSpecDocument(file, text), diskContext(file));

  writeFileSync(join(folder, "mine.yaml"), device.replace("134600", "1000"));
  expect(read().target.device).toMatchObject({ resources: { lut: 1000 }, bramBits: 18432, bitstreamBytes: 9730652 });
  writeFileSync(join(folder, "mine.yaml"), device.replace("family: xc7", "family: abacus"));
  expect(renderedFailureOf(read)).toContain("mine.yaml:4:9");
});
