import { expect, test } from "vitest";
import { nodesUnder } from "../../../src/kernel/doubles.js";
import { failureOf } from "../../support/specs.js";
import { shipped } from "./closed-forms.js";
import { specWith } from "./schemes.js";

const output = (keys) => ({ outputs: { y: { at: 2, error: 1e-3, ...keys } } });
const parameter = (p) => ({ parameters: { p }, initial: "p" });

test.each([
  [{ initial: "a", let: { a: "2 * u" } }, "`initial` cannot read `u`"],
  [output({ at: "u" }), "`at` cannot read `u`"],
  [output({ at: "i / 2" }), "`at` cannot read `i`"],
  [output({ at: "points" }), "`at` is 6, which lies outside the grid"],
  [output({ error: undefined }), "`y` has no `error`"],
  [output({ tolerance: 0 }), "must be above zero"],
  [{ let: { a: "b[-1]", b: "a + u" }, update: "a" }, "defined in terms of itself"],
  [{ let: { a: "u[5]" }, update: "a[4]", grid: { points: 20, steps: 1 } }, "9 points away, and the most is 8"],
  [{ update: "u[6]" }, "the grid has only 6 points"],
  [{ boundary: "u[1]" }, "the high boundary reads `u[1]`"],
  [{ boundary: { low: "1 / j" } }, "no value at the first point"],
  [{ initial: "log(i)" }, "no value before the first step"],
  [{ let: { steps: 4 } }, "`steps` is built in"],
  [{ constants: { j: 4 } }, "`j` is built in"],
  [{ ...parameter({ range: [0, 1], value: 1 }), let: { p: 1 } }, "both a parameter and a `let`"],
  [{ grid: { points: 2, steps: 1 } }, "from 3 to"],
  [{ grid: { points: [8, 64], steps: 1 } }, "needs a `tolerance`"],
  [{ grid: { points: [64, 8], steps: 1 } }, "is reversed"],
  [{ arithmetic: "single", mantissa: 20 }, "does not go with `single`"],
  [parameter({ choices: { call: 1, put: -1 }, value: "cal" }), "`cal` is no choice of `p`"],
  [parameter({ range: [0, 1], value: 2 }), "lies outside its range"],
  [parameter({ value: 2 }), "`p` has no `range`"],
  [{ update: undefined }, "has no `update`"],
])("refuses %j", (keys, message) => {
  const { kind, diagnostics } = failureOf(() => specWith(keys));
  expect(kind).toBe("invalid");
  expect(diagnostics.map((each) => each.message)).toEqual([expect.stringContaining(message)]);
  expect(diagnostics[0].span?.file).toBe("spec.yaml");
});

test("warns of unused names, and the shipped specs have none", () => {
  const { warnings } = specWith({ constants: { c: 1 }, parameters: { p: { range: [0, 1], value: 0 } }, let: { a: 1 } });
  expect(warnings.map(({ message }) => message.match(/`(\w)` is never used/)?.[1])).toEqual(["c", "p", "a"]);
  for (const name of ["european", "american", "asian", "heat", "digital"]) expect(shipped(name).warnings).toEqual([]);
});

test("choices are exact only where they are dyadic", () => {
  const read = (choices) => specWith(parameter({ choices, value: "a" })).scheme.parameters[0];
  expect(read({ a: 0.75, b: -2 }).fraction).toBe(2);
  expect(read({ a: 0.75, b: -2 }).low.toNumber()).toBe(-2);
  expect(read({ a: 0.1, b: 1 }).fraction).toBeUndefined();
});

test("a named float needs no limit", () => {
  const spec = specWith({ ...output({ error: undefined }), arithmetic: "double", optimise: "latency", lanes: 4 });
  expect(spec).toMatchObject({ float: { mantissa: 53, exponent: 11 }, goal: "latency", split: { lanes: 4 } });
});

test("a rule tests for the grid's ends only where it may pass them", () => {
  const comparisons = (update) => {
    const { scheme } = specWith({ let: { flux: "j * u" }, update, boundary: { low: "flux[2]", high: "flux[-2]" } });
    const { nodes } = scheme.formulas;
    const roots = [scheme.update, scheme.low, scheme.high].flatMap((rule) => rule?.node ?? []);
    return nodesUnder(nodes, roots).filter((id) => ["less", "present"].includes(nodes[id].op)).length;
  };
  expect(comparisons("flux[1] - flux[-1]")).toBe(0);
  expect(comparisons("flux[2] - flux[-2]")).toBe(2);
});
