import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { quadratureApp as app } from "../../../src/apps/quadrature/app.js";
import { searchDesigns, terrainOf } from "../../../src/apps/quadrature/search.js";
import { Trials } from "../../../src/apps/quadrature/trials.js";
import { readTable } from "../../../src/apps/read-table.js";
import { parseDesignFile } from "../../../src/emit/design-file.js";
import { runRtl } from "../../../src/tools/cosimulation.js";
import { writeDesign } from "../../../src/tools/output-folder.js";
import { verifyDesign } from "../../../src/tools/verify.js";
import { lint } from "../../support/designs.js";
import { scratchFolder } from "../../support/scratch.js";
import { context, renderedFailureOf } from "../../support/specs.js";
import { BARRIER_CASES } from "./closed-forms.js";
import { integrating, shipped, specWith } from "./specs.js";

/** Its integral is a/3 + 1/4. */
const cubic = (keys, rms = 2e-4) =>
  specWith({
    parameters: { a: { range: [1, 3], value: 2 } },
    ...integrating("x^2 * (a + x)", { rms }),
    ...{ rule: "trapezoidal", density: [25, 88], samples: 6, arithmetic: "float", mantissa: [8, 16], exponent: 6 },
    budget: { lut: 6000 },
    ...keys,
  });

const withCache = (entries) => ({
  ...context,
  cache: { get: (key) => entries.get(key), set: (key, value) => entries.set(key, value) },
});

describe("the search", () => {
  test("finds the optimum of an exhaustive scan, with under a tenth of its evaluations", () => {
    const trials = new Trials(cubic({ samples: 30 }), context);
    const { frontier } = searchDesigns(trials);
    const searched = trials.evaluated.size;
    const terrain = terrainOf(trials, (mantissa) => ({ arithmetic: "float", mantissa, exponent: 6 }));
    const points = [8, 9, 10, 11, 12, 13, 14, 15, 16].flatMap((bits) =>
      terrain.work.map((_, rung) => ({ bits, rung })),
    );
    const optimum = Math.max(...points.filter(terrain.passes).map(terrain.rate));
    const rates = frontier.map(({ precision, density }) => trials.cores(precision, density).problemsPerSecond);
    expect(Math.max(...rates)).toBe(optimum);
    expect(searched).toBeLessThan(points.length / 10);
  });

  test("resumes from what an interrupted one had stored", () => {
    const entries = new Map();
    const whole = searchDesigns(new Trials(cubic({ mantissa: 14 }), withCache(entries)));
    const half = new Map([...entries].slice(0, entries.size >> 1));
    const reports = (stored) => {
      let count = 0;
      const resumed = { ...withCache(stored), progress: () => count++ };
      expect(searchDesigns(new Trials(cubic({ mantissa: 14 }), resumed))).toEqual(whole);
      return count;
    };
    const [afresh, resumed] = [reports(new Map()), reports(half)];
    expect([resumed > 0, resumed < afresh, reports(entries)]).toEqual([true, true, 0]);
  });

  test.each([
    [
      "density",
      cubic({ density: [2, 8] }),
      /best error reached is \d\.\d\de-3, at 53 bits and density 8.*raise the top of `density`/s,
    ],
    ["mantissa", cubic({ mantissa: [4, 5] }), /best error reached is .* at 5 bits.*widen `mantissa`/s],
    ["budget", cubic({ mantissa: 14, budget: { lut: 100 } }), /set budget\.lut to/],
  ])("says what it reached where the %s is too small", (_, spec, message) => {
    expect(renderedFailureOf(() => app.build(spec, context))).toMatch(message);
  });
});

test.each(["float", "fixed"])(
  "a %s design meets its tolerance, passes its bench and lints clean",
  async (arithmetic) => {
    const spec = cubic(
      arithmetic === "fixed"
        ? { arithmetic, mantissa: undefined, exponent: undefined }
        : { mantissa: 14, exponent: undefined },
    );
    const cached = withCache(new Map());
    const [design, folder] = [app.build(spec, cached), join(scratchFolder(), "design")];
    writeDesign(folder, design);
    const description = parseDesignFile(JSON.stringify(design.description), "design.json");
    expect(description.quadrature).toMatchObject({
      arithmetic,
      ...(arithmetic === "float" && { exponent: expect.toSatisfy((bits) => bits < 8) }),
    });
    expect((await verifyDesign(folder)).benches).toMatchObject([{ passed: true }]);
    expect(lint(folder, description.wrapper)).toBe("");
    const values = Array.from({ length: 21 }, (_, k) => 1 + k / 10);
    const { rows } = app.runModel(spec, readTable("a.csv", `a\n${values.join("\n")}`, app.inputColumns(spec)), cached);
    const squares = rows.map(([area], k) => (area.toNumber() - values[k] / 3 - 1 / 4) ** 2);
    expect(Math.sqrt(squares.reduce((a, b) => a + b) / values.length)).toBeLessThan(2.4e-4);
  },
);

test("barrier options through the host and the Verilog have the model's digits and the reference's prices", async () => {
  const spec = shipped(
    "discrete-barrier",
    "samples=2",
    "density=40",
    "arithmetic=float",
    "mantissa=20",
    "exponent=8",
    "outputs.price.rms=0.01",
  );
  const names = Object.keys(BARRIER_CASES[0]);
  const lines = [names, ...BARRIER_CASES.map((each) => names.map((name) => [each[name]].flat().join(" ")))];
  const input = readTable("options.csv", lines.join("\n"), app.inputColumns(spec));
  const cached = withCache(new Map());
  const { rows } = await runRtl({ ...app.prepareRtlRun(spec, input, cached), optimise: false });
  expect(rows).toEqual(app.runModel(spec, input, cached).rows);
  for (const [k, [price]] of rows.entries())
    expect(Math.abs(price.toNumber() - BARRIER_CASES[k].price)).toBeLessThan(1e-3);
});

const FLOATS = { arithmetic: "float", mantissa: 20, exponent: 8 };
const statedResult = (spec) => app.runModel(spec, { columns: [], rows: [[]] }, context).rows[0][0].toNumber();

test.each([
  // Twice the sine integral at 1.
  ["if(x == 0, 1, sin(x)/x)", [-1, 1], 2 * 0.946083],
  ["if(x > 0, x * log(x), 0)", [0, 1], -1 / 4],
  ["if(x < 1, sqrt(1 - x), 0)", [0, 2], 2 / 3],
])("an `if` guards the point at which %s has no value", (integrand, x, exact) => {
  const spec = specWith({ ...FLOATS, density: 256, variables: { x }, ...integrating(integrand, { rms: 1e-3 }) });
  expect(Math.abs(statedResult(spec) - exact)).toBeLessThan(1e-3);
});

describe("a recursion whose values outgrow the terminal ones", () => {
  // The values are 0, 30 and then 60, and the integral is 90.
  const growing = (range) =>
    specWith({
      ...{ ...FLOATS, density: 2, variables: { y: [0, 1] }, ...integrating("next + 30", { rms: 1e-2 }) },
      recursion: { dates: 3, from: "x", start: 0, terminal: 0, range },
    });

  test("gets room for them", () => expect(statedResult(growing())).toBeCloseTo(90, 1));

  test("is told what they reach, where its stated range is too small", () => {
    expect(renderedFailureOf(() => app.build(growing([0, 40]), context))).toMatch(/reach \[0, 60.*recursion\.range/s);
  });
});

test("an output may be named like a recursion's alarm", async () => {
  const outputs = { out_of_range: { integrand: "next + 30", rms: 1e-2 } };
  const recursion = { dates: 3, from: "x", start: 0, terminal: 0 };
  const spec = specWith({ ...FLOATS, density: 2, variables: { y: [0, 1] }, outputs, recursion });
  const folder = join(scratchFolder(), "design");
  writeDesign(folder, app.build(spec, context));
  expect(await verifyDesign(folder)).toMatchObject({ passed: true });
});

test("the error at the corners of the ranges is reported", () => {
  const { area } = app.build(cubic({ mantissa: 24, density: 40 }, 1e-3), context).description.quadrature.outputs;
  // The trapezoidal rule is out by (2a + 3) / (12 density²), and a is at most 3.
  expect(area.cornerError).toBeCloseTo(9 / 12 / 40 ** 2, 5);
  expect(area.largestError).toBeLessThan(area.cornerError);
});
