import { expect, test } from "vitest";
import { callGraph, collapsed } from "../../../src/apps/html/call-graph.js";
import { chartOf } from "../../../src/apps/html/chart.js";
import { designReport } from "../../../src/apps/html/design-report.js";
import { sweepPlots, sweepReport } from "../../../src/apps/html/sweep.js";
import { built, chain, KINDS, smallSweep } from "./builds.js";

const scheduleOf = (design) => JSON.parse(design.files.get("schedule.json"));
const edgesOf = ({ nodes, edges }) => edges.map(({ from, to }) => `${nodes[from].names} > ${nodes[to].names}`).sort();

test("the same spec gives the same report, and so do its stored files", async () => {
  const [first, second] = [await built(chain(2)), await built(chain(2))];
  const stored = JSON.parse(JSON.stringify(first.description));
  expect(second.files.get("report.html")).toBe(first.files.get("report.html"));
  expect(designReport(stored, scheduleOf(first), first.summary)).toBe(first.files.get("report.html"));
});

test("the graph has the program's dependences, those that a loop carries too", async () => {
  const program = ["a = f0(u)", { repeat: 5, do: ["b = f1(a)", "a = f2(b)"] }];
  const schedule = scheduleOf(await built({ ...chain(3), program, results: ["a"] }));
  expect(edgesOf(callGraph(schedule, schedule.static.timeline))).toEqual([
    "f0 > f1",
    "f1 > f2",
    "f2 > a",
    "f2 > f1",
    "u > f0",
  ]);
});

test("200 functions of 1,000 signals make a small report, and the graph loses no call", async () => {
  const design = await built(KINDS.pipeline[0]);
  const [{ description }, schedule] = [design, scheduleOf(design)];
  const names = Array.from({ length: 200 }, (_, at) => `f${at}`);
  const { first } = description.functions;
  const signals = Array.from({ length: 1000 }, (_, at) => ({
    ...first.signals[0],
    name: `s${at}`,
    errorShare: { y: at / 499500 },
  }));
  description.functions = Object.fromEntries(names.map((name) => [name, { ...first, signals }]));
  const inputs = [{ kind: "memory", array: "u" }];
  schedule.segments = names.map((name) => ({
    calls: [{ function: name, inputs, outputs: [{ array: "u", store: true }] }],
  }));
  const [load] = schedule.partitions[0].timeline;
  const timeline = [load, ...names.map((_, segment) => ({ kind: "run", segment, times: 2 }))];
  for (const partition of schedule.partitions) partition.timeline = timeline;
  const { nodes } = collapsed(callGraph(schedule, timeline));
  expect(nodes.length).toBeLessThanOrEqual(20);
  expect(nodes.filter(({ role }) => role === "calls").flatMap((node) => node.names)).toEqual(names);
  const report = designReport(description, schedule, []);
  expect(report.length).toBeLessThan(200_000);
  expect(report).toContain("<td>s999</td>");
  expect(report).toContain("188 more in design.json");
});

test("a point lies on the grid lines of its own values", () => {
  const points = [
    [1, 0],
    [100, 4],
    [1e4, 10],
  ].map(([x, y]) => ({ x, y }));
  const { source } = chartOf({
    title: "",
    x: { label: "x", scale: "log" },
    y: { label: "y" },
    series: [{ name: "", mark: "dots", points }],
  });
  const x = source.match(/d="M([\d.]+) \d+V\d+"\/><text[^>]*>100</)[1];
  const y = source.match(/d="M\d+ ([\d.]+)H\d+"\/><text[^>]*>4</)[1];
  expect(source).toContain(`cx="${x}" cy="${y}"`);
});

test("a sweep opens with its best point, its question's answer, or that nothing is feasible", async () => {
  const result = await smallSweep();
  const opening = (each) => sweepReport(each).match(/class="answer">(.*?)</)[1];
  expect(opening(result)).toMatch(/budget\.lut = 40000\. Feasible: 3 of 4 points/);
  expect(opening({ ...result, answer: { point: null, text: "None reaches it" } })).toBe("None reaches it.");
  const infeasible = { ...result, points: result.points.filter((point) => !point.feasible) };
  expect(opening(infeasible)).toContain("No point is feasible");
  expect(sweepPlots(infeasible).size).toBe(0);
});
