import { expect, test } from "vitest";
import { drawSamples, sampleInDoubles } from "../../../src/apps/quadrature/samples.js";
import { failureOf } from "../../support/specs.js";
import { shipped, specWith } from "./specs.js";

const column = (spec, round, name) => drawSamples(spec, round).map((sample) => sample.get(name).toNumber());
const counting = (length) => Array.from({ length }, (_, k) => k);
const sorted = (numbers) => numbers.toSorted((a, b) => a - b);
const p = { range: [0, 30], value: 1 };

test("each stratum has one short decimal, and each round and seed its own", () => {
  const spec = specWith({ parameters: { p } });
  const drawn = column(spec, 0, "p");
  expect(sorted(drawn).map(Math.floor)).toEqual(counting(30));
  expect(drawn.join()).not.toMatch(/\.\d{4}/);
  expect(column(spec, 0, "p")).toEqual(drawn);
  expect(column(specWith({ parameters: { p }, seed: 2 }), 0, "p")).not.toEqual(drawn);
  expect(column(spec, 1, "p")).toHaveLength(60);
  expect(column(spec, 1, "p")).not.toEqual(column(spec, 2, "p"));
});

test("whole numbers and choices are drawn evenly", () => {
  const parameters = {
    n: { range: [0, 5], fraction: 0, value: 1 },
    side: { choices: { call: 1, put: -1 }, value: "put" },
  };
  const spec = specWith({ parameters, samples: 6 });
  expect(sorted(column(spec, 0, "n"))).toEqual(counting(6));
  expect(sorted(column(spec, 0, "side"))).toEqual([-1, -1, -1, 1, 1, 1]);
});

test("a list keeps to its window, and repeats its last item", () => {
  const spec = shipped("discrete-barrier");
  expect(new Set(column(spec, 0, "barriers count")).size).toBe(11);
  for (const sample of drawSamples(spec, 0).map(sampleInDoubles)) {
    const shares = counting(12).map((k) => sample.get(`barriers ${k}`) / sample.get("spot"));
    expect(shares.filter((share) => !(share > 0.0999 && share < 1.0001))).toEqual([]);
    expect(new Set(shares.slice(sample.get("barriers count") - 1)).size).toBe(1);
    expect(sample.get("strike")).toBeLessThanOrEqual(120);
  }
});

test("a reversed window is refused", () => {
  const spec = specWith({ parameters: { p, q: { ...p, sample: ["p", 15] } } });
  expect(failureOf(() => drawSamples(spec, 0)).diagnostics[0].message).toContain("the `sample` of `q` is [");
});

test("a long file is halved, and a short one is confirmed on drawn samples", () => {
  const fromFile = (rows) => specWith({ parameters: { p }, samples: "rows.csv" }, ["p", ...counting(rows)].join("\n"));
  expect(sorted([0, 1].flatMap((round) => column(fromFile(20), round, "p")))).toEqual(counting(20));
  expect(column(fromFile(19), 0, "p")).toEqual(counting(19));
  expect(column(fromFile(19), 1, "p")).toHaveLength(60);
  expect(failureOf(() => fromFile(0)).diagnostics[0].message).toContain("has 0 rows");
});

test("a file gives a list in one cell", () => {
  const parameters = { b: { range: [0, 9], items: [1, 3], value: [1] } };
  const keys = {
    recursion: { dates: "b", from: "s", start: 0, terminal: "b" },
    outputs: { v: { integrand: "next", rms: 1 } },
  };
  const [sample] = drawSamples(specWith({ ...keys, parameters, samples: "rows.csv" }, "b\n4 5\n"), 0);
  expect(Object.fromEntries(sampleInDoubles(sample))).toEqual({ "b count": 2, "b 0": 4, "b 1": 5, "b 2": 5 });
});

test("without parameters there is one sample", () => {
  expect(drawSamples(specWith({}), 1)).toEqual([new Map()]);
});
