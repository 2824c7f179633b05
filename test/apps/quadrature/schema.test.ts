import { expect, test } from "vitest";
import { failureOf } from "../../support/specs.js";
import { integrating, shipped, specWith } from "./specs.js";

const number = { range: [0, 1], value: 1 };
const list = { range: [0, 1], items: [1, 3], value: [1, 0] };
const recursion = (keys = {}) => ({
  recursion: { dates: 3, from: "s", start: 0, terminal: "x", ...keys },
  ...integrating("next * s"),
});
const withList = (keys, steps = {}) => ({
  ...recursion({ dates: "b", ...steps }),
  parameters: { b: { ...list, ...keys } },
});
const box = (...names) => ({ variables: Object.fromEntries(names.map((name) => [name, [0, 1]])) });

test.each([
  [{ ...box(), ...integrating("1") }, "`variables` must not be empty"],
  [box("x", "y", "z", "v", "w"), "5 variables, and the most is 4"],
  [{ variables: { x: [0, 1], y: [0, "x"] } }, "a limit cannot read `x`"],
  [{ variables: { x: ["pi", 1] } }, "are reversed"],
  [{ variables: { x: [1, 1] } }, "are equal"],
  [{ parameters: { x: number } }, "both a parameter and a variable"],
  [{ parameters: { area: number } }, "both a parameter and an output"],
  [{ let: { integral: 1 } }, "`integral` is built in"],
  [integrating("x[-1]"), "`x` takes no offset"],
  [integrating("integral"), "`integrand` cannot read `integral`"],
  [integrating("x * dates"), "`dates` has a value only in a recursion"],
  [integrating("next"), "`next` has a value only in a recursion"],
  [integrating("x", { value: "integral * x" }), "`value` cannot read `x`"],
  [integrating("x", { value: 2 }), "does not read `integral`"],
  [integrating("x", { rms: 0 }), "must be above zero"],
  [integrating("x", { rms: undefined }), "has no `rms`"],
  [{ density: 7 }, "needs an even `density`"],
  [{ density: [8, 4] }, "is reversed"],
  [{ ...box("x", "y", "z", "w"), density: 512 }, "from 1 to 256"],
  [{ arithmetic: "fixed", mantissa: 12 }, "does not go with `fixed`"],
  [{ mantissa: [8, 60] }, "from 4 to 53"],
  [{ samples: 0 }, "from 1 to"],
  [{ samples: "rows.csv" }, "needs `parameters`"],
  [{ parameters: { b: list } }, "only a recursion can read"],
  [{ parameters: { p: { ...number, value: [1, 1] } } }, "has no `items`"],
  [{ parameters: { p: { ...number, sample: [0, "q"] }, q: number } }, "`sample` cannot read `q`"],
  [{ parameters: { p: { ...number, sample: [2, 3] } } }, "lies outside its range"],
  [withList({ value: 1 }), "must be a list"],
  [withList({ value: [1, 1, 1, 1] }), "has 4 items"],
  [withList({ value: [1, 2] }), "lies outside its range"],
  [withList({}, { dates: 2 }), "so it must count them"],
  [withList({}, { start: "b" }), "`start` cannot read `b`"],
  [{ ...withList({}), parameters: { b: list, c: list } }, "a second list"],
  [{ ...recursion({ dates: "p" }), parameters: { p: number } }, "`p` is no list"],
  [{ ...recursion(), ...box("x", "y") }, "only one entry under `variables`"],
  [{ ...recursion(), ...integrating("x * s") }, "must read `next`"],
  [recursion({ terminal: "s" }), "`terminal` cannot read `s`"],
  [recursion({ range: [1, 0] }), "must rise"],
])("refuses %j", (keys, message) => {
  expect(failureOf(() => specWith(keys)).diagnostics.map((each) => each.message)).toEqual([
    expect.stringContaining(message),
  ]);
});

test("what is left out has its default", () => {
  expect(specWith({})).toMatchObject({
    integral: { rule: "simpson" },
    density: { least: 2, most: 4096 },
    arithmetic: "auto",
    samples: { count: 30 },
  });
});

test("only Simpson's rule narrows a range of densities to even ends", () => {
  expect(specWith({ density: [3, 9] }).density).toMatchObject({ least: 4, most: 8 });
  expect(specWith({ density: [3, 9], rule: "trapezoidal" }).density).toMatchObject({ least: 3, most: 9 });
});

test("a list counts the dates", () => {
  const { integral, warnings } = shipped("discrete-barrier");
  expect(integral.formulas.nodes[integral.recursion.dates]).toEqual({ op: "parameter", name: "barriers count" });
  expect(integral.recursion.mostDates).toBe(12);
  expect(warnings).toEqual([]);
});
