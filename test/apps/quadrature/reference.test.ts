import { expect, test } from "vitest";
import { outputGain, ruleInDoubles } from "../../../src/apps/quadrature/doubles.js";
import { doublesProgram } from "../../../src/apps/quadrature/doubles-program.js";
import { referenceOf } from "../../../src/apps/quadrature/reference.js";
import { drawSamples, sampleInDoubles } from "../../../src/apps/quadrature/samples.js";
import { failureOf } from "../../support/specs.js";
import { BARRIER_CASES, CLOSED_FORMS } from "./closed-forms.js";
import { integrating, shipped, specWith } from "./specs.js";

const STATED = new Map();
const programOf = (spec) => structuredClone(doublesProgram(spec.integral));
const programWith = (keys) => programOf(specWith(keys));
const square = { variables: { x: [0, 1], y: [0, 1] } };
const optionOf = ({ barriers, price: _, ...numbers }) =>
  new Map([
    ...Object.entries(numbers),
    ["barriers count", barriers.length],
    ...barriers.map((level, k) => [`barriers ${k}`, level]),
  ]);

test.each(Object.keys(CLOSED_FORMS))("the reference of %s meets its closed form", (name) => {
  const spec = shipped(name);
  const [{ rms }] = spec.integral.outputs;
  const sample = sampleInDoubles(drawSamples(spec, 0)[0]);
  const { values, doubts } = referenceOf(programOf(spec))(sample);
  expect(doubts[0]).toBeLessThan(rms / 50);
  // The three assets' box leaves out the tails beyond five deviations.
  expect(Math.abs(values[0] - CLOSED_FORMS[name](Object.fromEntries(sample)))).toBeLessThan(
    rms / (name === "three-asset" ? 10 : 50),
  );
  expect(spec.warnings).toEqual([]);
});

test("the stated put on three assets has its closed-form price", () => {
  expect(referenceOf(programOf(shipped("three-asset")))(STATED).values[0]).toBeCloseTo(5.8745052, 4);
});

test.each(BARRIER_CASES)("the barrier option worth $price", (option) => {
  const program = programOf(shipped("discrete-barrier"));
  const { values, doubts } = referenceOf(program)(optionOf(option));
  expect(doubts[0]).toBeLessThan(2e-5);
  expect(Math.abs(values[0] - option.price)).toBeLessThan(1e-4);
  expect(ruleInDoubles(program)(optionOf(option), 128)[0]).toBeCloseTo(option.price, 3);
});

test("a date whose limits cross leaves nothing", () => {
  const program = programWith({
    variables: { x: ["if(date == 2, 2, 0)", 1] },
    recursion: { dates: 3, from: "s", start: 0, terminal: 1 },
    ...integrating("next + date"),
  });
  // V[1] is zero, so V[0] is the integral of the date alone.
  expect(ruleInDoubles(program)(STATED, 2)[0]).toBeCloseTo(1, 12);
});

test.each([
  ["trapezoidal", (0 + 2 * 1 + 16) / 2],
  ["simpson", (0 + 4 * 1 + 16) / 3],
])("the %s rule has its weights", (rule, sum) => {
  const program = programWith({ rule, variables: { x: [0, 2], y: [1, 4] }, ...integrating("x^4 * y") });
  expect(ruleInDoubles(program)(STATED, 2)[0]).toBeCloseTo(sum * 7.5, 12);
});

test("an inner loop is skipped only where every integrand is zero", () => {
  const outputs = {
    corner: { integrand: "if(x > 0.3 or y > 0.6, 0, 1)", rms: 1e-6 },
    rest: { integrand: "y * if(x > 0.7 and y > 0.2, 0, 1)", rms: 1e-6 },
  };
  const { values } = referenceOf(programWith({ ...square, outputs }))(STATED);
  expect(values).toEqual([expect.closeTo(0.18, 7), expect.closeTo(0.5 - 0.3 * 0.48, 7)]);
});

test("a jump close to an edge is found", () => {
  const program = programWith({ ...square, ...integrating("if(y < 0.0001, 1000, x)") });
  expect(referenceOf(program)(STATED).values[0]).toBeCloseTo(0.1 + 0.9999 / 2, 7);
});

test("a peak far narrower than the first panels is found", () => {
  const variables = { x: [-100, 100], y: [-100, 100] };
  const program = programWith({ variables, ...integrating("exp(-25 * ((x - 7.3)^2 + (y - 13)^2))", { rms: 1e-4 }) });
  expect(referenceOf(program)(STATED).values[0]).toBeCloseTo(Math.PI / 25, 5);
});

test("where the work runs out, the doubt says so", () => {
  const { values, doubts } = referenceOf(
    programWith({ ...square, ...integrating("if(x^2 + y^2 < 1, 1, 0)") }),
    30_000,
  )(STATED);
  expect(doubts[0]).toBeGreaterThan(Math.max(1e-6, Math.abs(values[0] - Math.PI / 4)));
});

test("the gain is the slope of `value`", () => {
  expect(outputGain(programWith(integrating("x", { value: "-integral^2" })))(STATED, [3])[0]).toBeCloseTo(6, 4);
});

test.each([
  [{ ...square, ...integrating("x / (y - 1)") }, "the integrand of `area` has no finite value at x = 0, y = 1"],
  [integrating("-1", { value: "sqrt(integral)" }), "the `value` of `area` has no finite value at integral = -"],
  [
    { parameters: { p: { range: [0, 1], value: 0 } }, variables: { x: ["log(p)", 1] } },
    "a limit of `x` has no finite value at p = 0",
  ],
])("names the point at which %j has no value", (keys, message) => {
  const program = programWith(keys);
  for (const work of [() => referenceOf(program)(STATED), () => ruleInDoubles(program)(STATED, 2)])
    expect(failureOf(work).diagnostics[0].message).toContain(message);
});
