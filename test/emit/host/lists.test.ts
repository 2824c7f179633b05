import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { problemColumns, problemCsv, problemHost, problemRows } from "../../../src/apps/problems.js";
import { defaultTable, readTable } from "../../../src/apps/read-table.js";
import { runWhole } from "../../../src/apps/row-stream.js";
import { hostFiles } from "../../../src/emit/host/host.js";
import { scalarParameters } from "../../../src/kernel/formulas.js";
import { Rational } from "../../../src/numbers/rational.js";
import { csvOf } from "../../support/csv.js";
import { scratchFolder } from "../../support/scratch.js";
import { context, failureOf } from "../../support/specs.js";
import { exact, fixed, parameter, taskOf } from "../../support/tasks.js";

/** Stands for cosim.c: a register window that answers every BEATS words with their sum, and a flag if that is over 200. */
const ADDER = `
#include "pipewright.h"
#include "registers.h"
static uint32_t left, taken, sum;
static bool load(pw_backend *self, const pw_load *load, pw_error *error) { return true; }
static void close_adder(pw_backend *self) {}
static bool get(pw_backend *self, uint32_t at, uint32_t *value, pw_error *error) {
  *value = at == PW_REG_MAGIC ? PW_MAGIC : at == PW_REG_LANES;
  if (at == PW_REG_STATUS) *value = taken == BEATS ? PW_STATUS_OUT_VALID : left ? PW_STATUS_IN_READY : PW_STATUS_DONE;
  if (at == PW_REG_DATA_OUT) *value = sum | (sum > 200) << 16, taken = sum = 0;
  return true;
}
static bool put(pw_backend *self, uint32_t at, uint32_t value, pw_error *error) {
  if (at == PW_REG_ITEMS) left = value;
  if (at == PW_REG_DATA_IN) sum += value, taken++, left--;
  return true;
}
pw_backend *pw_open_cosim(const pw_options *options, pw_error *error) {
  static pw_backend adder = {load, load, load, load, get, put, NULL, close_adder, 5};
  return &adder;
}`;

const third = Rational.ONE.divide(exact(3));
const parameters = [
  parameter("levels", 0, 100, 0, { value: third, list: { least: 2, most: 3, values: [third, exact(5)] } }),
  parameter("place", 0, 2, 0),
];
const read = (csv) => readTable("data.csv", csv, problemColumns(parameters));

function adding(sends) {
  const described = taskOf({ parameters: scalarParameters(parameters), items: 3 }, (node) => {
    const level = ["select", ["less", "i", 1], "levels 0", ["select", ["less", "i", 2], "levels 1", "levels 2"]];
    const value = node(["add", ["add", "sum", ["input", "sum", 1]], ["multiply", 1000, "levels count"]]);
    return {
      sent: sends ? [{ port: "level", node: node(level), ...fixed(8, 0) }] : [],
      received: [
        { port: "sum", ...fixed(16, 0) },
        { port: "over", format: { width: 1, signed: false, fraction: 0 } },
      ],
      outputs: [{ name: "total", value, at: node("place"), fraction: 0 }],
    };
  });
  const alarms = [{ port: "over", message: "the sum is over 200%", help: "lower the levels" }];
  const task = { ...described, parameters, itemsBack: 1, alarms };
  const fields = (words) => words.map(({ port, format }) => ({ port, width: format.width, unit: 0 }));
  const units = [{ lanes: 1, isFixed: true }];
  const layout = { lanes: 1, units, inputs: fields(task.sent), outputs: fields(task.received) };
  const design = problemHost(task, { name: "top", files: [], identifier: "0", layout }, { batch: 2 });
  const files = hostFiles(design, context).set("host/cosim.c", ADDER);
  const cwd = scratchFolder(Object.fromEntries(files));
  const sources = [...files.keys()].filter((path) => path.endsWith(".c"));
  execFileSync("cc", ["-DBEATS=3", "-o", "program", ...sources, "-ldl", "-lm"], { cwd });
  const solve = ([levels = []]) => {
    const sum = levels.reduce((a, b) => a + b, 0n);
    return [[sum], [BigInt(sum > 200n)]];
  };
  return {
    cwd,
    model: (table) => csvOf(runWhole(problemRows(task, solve, context), table)),
    host: (input, ...args) => spawnSync("./program", args, { cwd, input, encoding: "utf8" }),
  };
}

const CSV = 'place,levels\n0,1 2 4\n,"  10\t 20 "\n0,\n0,100 0\n0,7.4 1e1 0\n';

test("lists, fewer beats back and alarms work alike in the model and in the host program", () => {
  const { cwd, model, host } = adding(true);
  const expected = "total\n3007\n2050\n2010\n2100\n3017\n";
  expect(read(CSV).columns).toEqual(scalarParameters(parameters).map(({ name }) => name));
  expect(model(read(CSV))).toBe(expected);
  for (const csv of [CSV, problemCsv(parameters, read(CSV))]) expect(host(csv).stdout).toBe(expected);
  for (const printed of [host("").stdout, model(defaultTable(problemColumns(parameters)))])
    expect(printed).toBe("total\n2010\n");
  expect(host("", "--help").stdout).toMatch(
    /levels: 2 to 3 items with spaces between, each \[0, 100\]; default 0.3+ 5\n/,
  );

  for (const [bad, ...parts] of [
    ["levels\n1 2\n1\n", "row 2, column `levels`, item 2: the list has 1 item, but the design takes 2 to 3"],
    ["levels\n1 2 3 4 5\n", "row 1, column `levels`, item 4: the list has 5 items"],
    ["levels\n1 2 101\n", "row 1, column `levels`, item 3: 101 lies outside the declared range"],
    ["levels\n1 x\n", "row 1, column `levels`, item 2: `x` is not a number"],
    ["place\n1\n", "row 1: `total` is asked for at a place outside"],
    ["levels\n1 1\n2 2\n3 3\n90 90\n", "row 4: the sum is over 200%", "lower the levels"],
  ]) {
    const [{ message, help }] = failureOf(() => model(read(bad))).diagnostics;
    const { status, stdout, stderr } = host(bad);
    expect([status, stdout]).toEqual([2, ""]);
    for (const part of parts) for (const said of [`${message} ${help}`, stderr]) expect(said).toContain(part);
  }
  expect(readFileSync(join(cwd, "pipewright-rescue.csv"), "utf8")).toBe("total\n2003\n2006\n2009\n");
  expect(host(`levels\n1 2${" ".repeat(70_000)}3\n`).stderr).toContain("a list can have at most");
});

test("a task may send no word", () => {
  const { model, host } = adding(false);
  for (const printed of [model(read(CSV)), host(CSV).stdout])
    expect(printed).toBe("total\n3000\n2000\n2000\n2000\n3000\n");
});
