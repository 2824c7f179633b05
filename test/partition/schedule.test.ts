import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { planReconfiguration } from "../../src/partition/planner.js";
import { parseSchedule, scheduleAt, storeSchedule } from "../../src/partition/schedule.js";
import { scheduleLines, summaryLines } from "../../src/partition/text.js";
import { call, repeat } from "../rdfg/programs.js";
import { block, problemOf } from "./oracle.js";

// Written by the first release. Users keep such files, so this one must always be readable.
const kept = readFileSync(new URL("schedule-format-1.json", import.meta.url), "utf8");

const program = [repeat(1e6, repeat(1000, call("A"), call("C")), repeat(1000, call("B")))];
const functions = { A: block(4000), B: block(5000), C: block(1000, [0, 0]) };
const plan = planReconfiguration(problemOf(program, functions, { platform: { linkBytesPerSecond: 1e9 } }));

describe("schedule.json", () => {
  it("is written as format 1 always was, and reads back whole", () => {
    expect(storeSchedule(plan)).toMatchObject(JSON.parse(kept));
    expect(parseSchedule(JSON.stringify(storeSchedule(plan)))).toEqual(storeSchedule(plan));
  });

  it("switches partition at the break-even size", () => {
    const extraLoads = 2e6 - 1;
    const breakEven = (extraLoads * 0.79) / ((2e9 / 1e8) * (1 / 24 - 1 / 48) - (extraLoads * 8) / 1e9);
    const loadsAt = (size) => scheduleAt(parseSchedule(kept), size).loads;
    expect([loadsAt(Math.floor(breakEven)), loadsAt(Math.ceil(breakEven))]).toEqual([1, 2e6]);
  });

  it.each([
    ["{", /is not JSON/],
    ["null", /is not a schedule/],
    ['{"format": 2}', /has format 2/],
    [kept.replace('"loads": 1,', '"loads": -1,'), /partitions.0.loads/],
    [kept.replace('"configuration": "B"', '"configuration": "Z"'), /uses configuration `Z`/],
    [kept.replace('"segment": 1', '"segment": 7'), /uses segment 7/],
  ])("refuses damaged file %#", (text, message) => {
    expect(() => parseSchedule(text)).toThrow(message);
  });

  it.each([0, -5, 1.5, Number.NaN, Infinity])("refuses the size %d", (size) => {
    expect(() => scheduleAt(parseSchedule(kept), size)).toThrow(/whole number/);
  });
});

describe("text", () => {
  it("shows a timeline without unrolling it", () => {
    const lines = scheduleLines(parseSchedule(kept), 1e8);
    expect(lines.slice(lines.indexOf("Timeline:") + 1)).toEqual([
      "  load A_C",
      "  repeat 1,000,000 times:",
      "    run A + C, 1,000 times",
      "    load B, saving and restoring v",
      "    run B, 1,000 times",
      "    unless this is the last time, load A_C, saving and restoring v",
      "Not counted: the memory bandwidth limit (no platform.memory)",
    ]);
  });

  it("says when a size is outside the planned range", () => {
    const warns = (size) => scheduleLines(parseSchedule(kept), size).some((line) => line.includes("outside"));
    expect([99, 100, 1e9, 1e9 + 1].map(warns)).toEqual([true, false, false, true]);
    expect(scheduleAt(parseSchedule(kept), 1e12)).toMatchObject({ inPlannedRange: false, loads: 2e6 });
  });

  it("summarises 200 functions on one screen", () => {
    const names = Array.from({ length: 200 }, (_, at) => `f${at}`);
    const many = Object.fromEntries(names.map((name, at) => [name, block(300 + ((at * 7919) % 8700))]));
    const chain = names.map((name) => repeat(10, call(name)));
    const lines = summaryLines(planReconfiguration(problemOf(chain, many)));
    expect(lines.length).toBeLessThanOrEqual(20);
    expect(lines.filter((line) => line.length > 110)).toEqual([]);
    expect(lines.join("\n")).toMatch(/estimated.*platform\.link.*platform\.memory/s);
  });
});
