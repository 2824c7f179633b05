import { describe, expect, it } from "vitest";
import { z } from "zod";
import { commonSchema, readCommon } from "../../../src/apps/common.js";
import {
  readReconfiguration,
  reconfigurationSchema,
  reportReconfiguration,
} from "../../../src/apps/finite-difference/reconfiguration.js";
import { NO_RESOURCES } from "../../../src/estimators/resources.js";
import { Constants } from "../../../src/kernel/constants.js";
import { problemParametersSchema, readProblemParameters } from "../../../src/kernel/problem-parameters.js";
import { Rational } from "../../../src/numbers/rational.js";
import { describedReconfigurationSchema, loadsFileSchema } from "../../../src/partition/specialised/format.js";
import { parseSpecDocument } from "../../../src/spec/document.js";
import { mapping, openDocument } from "../../../src/spec/shape.js";
import { context, renderedFailureOf } from "../../support/specs.js";

const ranged = (name, ...numbers) => {
  const [low, high, value] = numbers.map((text) => Rational.parse(text));
  return { name, low, high, value };
};
const parameters = [
  ranged("spot", "20", "200", "100"),
  ranged("rate", "0", "0.1", "0.05"),
  {
    ...ranged("type", "-1", "1", "-1"),
    choices: new Map(Object.entries({ '"call", up': Rational.ONE, put: Rational.of(-1n) })),
  },
];
const laneOf = (lut) => ({ lane: { ...NO_RESOURCES, lut } });

function report(reconfiguration, { csv, spec, ...subject } = {}) {
  const text = JSON.stringify(
    { kind: "any", device: "xc6vlx760", clock: "200 MHz", ...spec, reconfiguration },
    null,
    1,
  );
  const schema = mapping({ ...commonSchema.shape, reconfiguration: reconfigurationSchema });
  const root = openDocument(parseSpecDocument("spec.yaml", text), schema);
  const files = { ...context, readRelative: (file) => ({ file, text: csv }) };
  const { constants, device, target } = readCommon(root, context);
  const settings = readReconfiguration(root.get("reconfiguration"), constants, device, parameters, files);
  return reportReconfiguration(root.problems.settle(settings), {
    target,
    grid: { points: 1000, steps: 100000 },
    parameters,
    specialisedTo: ["rate", "type"],
    general: laneOf(10000),
    specialised: laneOf(2000),
    ...subject,
  });
}

it("gives the paper's 4.7 times from stated costs", () => {
  const { description, summary } = report({
    cost: { general: { lut: 13759 }, specialised: { lut: 2977 } },
    clock: { general: "1 / 4.76 GHz", specialised: "1 / 4.31 GHz" },
    nodes: "3000 * 60000",
    rate: "300 MB/s",
    regions: [8, 16],
  });
  expect(describedReconfigurationSchema.parse(description)).toEqual(description);
  expect(description.best).toEqual({ kind: "partial", regions: 16 });
  expect(summary.join("\n")).toMatch(/estimated from stated costs.*speed-up 4\.43.*same regions, speed-up 4\.71/s);
});

it("asks real cores what fits a region, and loads only the regions' part of the bitstream", () => {
  const fit = ({ lut }) => ({ lanes: 1, secondsPerOption: 1000 / lut });
  const budget = { lut: "50%", ff: "25%", dsp: 0, bram: "10%" };
  const { description } = report(
    { regions: [4], time: "80 ms", infrastructure: { lut: 118560 }, clock: { specialised: "400 MHz" } },
    { spec: { budget }, specialised: { ...laneOf(1), fit } },
  );
  expect(description.designs).toMatchObject([
    { kind: "full", loadSeconds: 0.08 },
    { regions: 4, lanes: 4, loadSeconds: 0.005, computeSeconds: 500 / 29640 },
  ]);
});

it("stays static when bitstreams are slow to make", () => {
  const { description } = report({ bitstreamTime: "20 min", machines: 8 });
  expect(description.best.kind).toBe("static");
  expect(description.designs.at(-1)).toMatchObject({ secondsPerOption: 150, limitedBy: "bitstreams" });
});

it("tries no regions on a device without them", () => {
  expect(report(undefined, { spec: { device: "ice40hx8k" }, specialised: laneOf(500) }).description).toMatchObject({
    static: null,
    designs: [{ kind: "full" }],
  });
});

it.each([
  [{ time: "1 s", rate: "1 MB/s" }, "both a `time` and a `rate`"],
  [{ machines: 2 }, "no `bitstreamTime`"],
  [{ regions: [2, 0] }, "from 1 to 64"],
  [{ regions: { a: 1 } }, "`regions` must be"],
  [{ cost: { general: { lut: 0 } } }, "costs nothing"],
  [{ regions: 2 }, "partial reconfiguration", { spec: { device: "ice40hx8k" } }],
  [{ portfolio: "p.csv" }, "p.csv has no options", { csv: "spot,rate,type\n" }],
  [{ portfolio: "p.csv" }, "p.csv:3", { csv: "rate\n0.1\n0.2\n" }],
])("refuses %j: %s", (reconfiguration, message, rest) => {
  expect(renderedFailureOf(() => report(reconfiguration, rest))).toContain(message);
});

describe("a portfolio", () => {
  const close = "0.050000000000000000001";
  const csv = `spot,rate,type\n90,0.05,put\n95,0.05,1\n99,5e-2,-1\n90,${close},put\n`;
  const plan = () => report({ portfolio: "p.csv", regions: 2, time: "2 ms" }, { csv });

  it("is grouped by exact values, which the arguments keep", () => {
    const { groups } = loadsFileSchema.parse(JSON.parse(plan().files.get("loads.json")));
    expect(groups.map(({ rows }) => rows)).toEqual([[1, 3], [2], [4]]);
    expect(groups[0].arguments.join(" ")).toBe(
      "--set specialise=true --set parameters.rate.value=0.05 --set parameters.type.value=put",
    );
    const text = "parameters: { rate: { range: [0, 0.1] }, type: { choices: { put: -1, '\"call\", up': 1 } } }";
    const readBack = groups.map((group) => {
      const document = parseSpecDocument(
        "spec.yaml",
        text,
        group.arguments.filter((word) => word !== "--set"),
      );
      const root = openDocument(document, z.looseObject({ parameters: problemParametersSchema }));
      const read = readProblemParameters(root.get("parameters"), new Constants(root.problems));
      return root.problems.settle(read).map(({ value }) => value.toString());
    });
    expect(readBack).toEqual([
      ["1/20", "-1"],
      ["1/20", "1"],
      [Rational.parse(close).toString(), "-1"],
    ]);
  });

  it("has every row in one load, and a summary of at most eight lines", () => {
    const { files, description, summary } = plan();
    const [header, ...lines] = files.get("loads.csv").trimEnd().split("\n");
    expect(header).toBe("group,region,startSeconds,endSeconds,doneSeconds,parameters.rate,parameters.type,rows");
    expect(lines.flatMap((line) => line.split(",")[7].split(" ")).sort()).toEqual(["1", "2", "3", "4"]);
    expect(describedReconfigurationSchema.parse(description)).toEqual(description);
    expect(description.portfolio.staticSeconds).toBe(4 * description.static.secondsPerOption);
    expect(summary.length).toBeLessThanOrEqual(8);
  });
});
