import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { fitKernel } from "../../../src/apps/kernel/fit.js";
import { streamModel, toBigints } from "../../../src/apps/kernel/model.js";
import { problemColumns, problemHost, problemRows, problemRun, valuesOfRow } from "../../../src/apps/problems.js";
import { defaultTable, readTable } from "../../../src/apps/read-table.js";
import { runWhole } from "../../../src/apps/row-stream.js";
import { decimalOf } from "../../../src/cli/table.js";
import { wrapKernel } from "../../../src/emit/axi-cores.js";
import { DesignFolder } from "../../../src/emit/folder.js";
import { hostFiles } from "../../../src/emit/host/host.js";
import { emitKernelTop } from "../../../src/emit/kernel-top.js";
import { seededRandom } from "../../../src/numbers/random.js";
import { faultOf } from "../../../src/precision/host/conditions.js";
import { resultsOf, wordsSent } from "../../../src/precision/host/words.js";
import { makeHost, runRtl } from "../../../src/tools/cosimulation.js";
import { csvOf } from "../../support/csv.js";
import { runOn, scratchFolder } from "../../support/scratch.js";
import { context, failureOf, kernelSpec } from "../../support/specs.js";
import { exact, fixed, floating, parameter, randomTerm, taskOf } from "../../support/tasks.js";

const TRIALS = Number(process.env.PIPEWRIGHT_TRIALS ?? 100);
const WORDS = [
  fixed(24, 0),
  fixed(30, 1),
  fixed(64, 44),
  fixed(200, 170),
  floating(5, 4),
  floating(24, 8),
  floating(53, 11),
];
const CSV = "x,y\n0.5,-2.5\n0.1,0.1\n0,17\n-3.3,1e-30\n";

/** Prints each row's refusal, or its words, and then its results for a device that echoes them. */
const driver = (count) => `
#include "problems.h"
#include "designs.c"
int main(void) {
  const pw_design *designs[] = {${Array.from({ length: count }, (_, at) => `&design${at}`)}};
  for (int at = 0; at < ${count}; at++) {
    const pw_problem *problem = designs[at]->problem;
    pw_rows rows = {.problem = problem};
    pw_memory memory;
    pw_error error;
    pw_integer result;
    FILE *file = fopen("rows.csv", "r");
    if (!pw_rows_read(&rows, file, false, &error) || !pw_memory_open(&memory, designs[at], problem->items, &error) ||
        !pw_memory_reserve(&memory, 0, problem->items, &error)) return 1;
    memory.arrays[1] = memory.arrays[0];
    for (pw_problem_row *row = rows.first; row; row = row->next) {
      if (!pw_check_conditions(problem, row->values, &error) || !pw_check_places(problem, row->values, &error) ||
          !pw_store_words(row->values, &memory, 0, &error) ||
          !pw_find_results(row->values, &memory, 0, &rows.pool, &result, &error)) {
        puts(error.message);
        continue;
      }
      for (size_t item = 0; item < problem->items; item++)
        printf("%s ", pw_decimal(&rows.pool, pw_memory_word(&rows.pool, &memory, 0, item), 0));
      puts(pw_decimal(&rows.pool, result, problem->outcomes.at[0].fraction));
    }
    fclose(file);
  }
}`;

function randomTask(seed) {
  const random = seededRandom(seed);
  const word = WORDS[seed % WORDS.length];
  const parameters = [parameter("x", -20, 20, 0), parameter("y", -20, 20, 0)];
  return taskOf({ parameters, settings: { steps: 4 }, items: 4 }, (node) => ({
    sent: [{ port: "u", node: node(randomTerm(random, 1 + (seed % 3))), ...word }],
    received: [{ port: "v", ...word }],
    outputs: [
      {
        name: "w",
        value: node(["subtract", ["add", "i", "v"], ["input", "v", 1]]),
        at: node(seed % 2 ? ["sqrt", ["multiply", ["abs", "x"], 2]] : ["abs", "x"]),
        fraction: 9 * (seed % 5),
      },
    ],
    conditions: [
      {
        margin: node(["subtract", "steps", seed % 4 ? 0 : ["multiply", 9, randomTerm(random, 2)]]),
        over: [{ name: "i", offset: 0, low: node("x"), high: node(5), isWhole: true }],
        failure: "it is not stable",
        raise: { setting: "steps", key: "steps" },
      },
    ],
  }));
}

test("C and TypeScript agree on the words, results and refusals of random formulas", async () => {
  const tasks = Array.from({ length: TRIALS }, (_, seed) => randomTask(seed + 1));
  const folders = tasks.map((task) => {
    const fields = (words) => words.map(({ port, format }) => ({ port, width: format.width, unit: 0 }));
    const layout = { lanes: 1, units: [], inputs: fields(task.sent), outputs: fields(task.received) };
    return hostFiles(problemHost(task, { name: "top", files: [], identifier: "0", layout }), context);
  });
  const designs = folders.map((files, at) => files.get("host/design.c").replace("pw_this_design", `design${at}`));
  const sources = "arrays conditions csv error evaluator functions integer number quick rows wide words".split(" ");
  const printed = runOn(
    { ...Object.fromEntries(folders[0]), "designs.c": designs.join(""), "trial.c": driver(TRIALS), "rows.csv": CSV },
    ["cc", "-Ihost", "-o", "trial", "trial.c", ...sources.map((name) => `host/${name}.c`), "-lm"],
    ["./trial"],
  );
  const input = readTable("rows.csv", CSV, problemColumns(tasks[0].parameters));
  const expected = tasks.flatMap((task) =>
    input.rows.map((_, row) => {
      const values = valuesOfRow(input, row);
      const fault = faultOf(task, values);
      if (fault) return [fault.message, fault.help ?? []].flat().join("; ");
      const words = wordsSent(task, values);
      return [...words[0], decimalOf(resultsOf(task, values, words)[0])].join(" ");
    }),
  );
  expect((await printed).trimEnd().split("\n")).toEqual(expected);
  expect(expected.filter((line) => /^[-\d]/.test(line)).length).toBeGreaterThan(expected.length / 2);
  expect(expected.join()).toMatch(/or more/);
});

/** A kernel that squares its input stands for the device. */
function squaring() {
  const spec = kernelSpec({
    inputs: { u: { range: [-4, 4], fraction: 8 } },
    outputs: { v: { value: "u * u", error: 0.001 } },
  });
  const { datapath } = fitKernel(spec, false);
  const folder = new DesignFolder(context.readAsset);
  const top = emitKernelTop(folder, spec.name, datapath);
  const [u, v] = top.ports.map((port) => ({ port: port.port, format: port }));
  const choices = new Map(Object.entries({ call: exact(1), put: exact(-1), both: exact(2) }));
  const parameters = [
    parameter("spot", 0, 9, 1.5),
    parameter("rate", 0, 1, 0.25),
    parameter("side", -1, 1, 1, { choices }),
    parameter("scale", 2, 2, 2),
  ];
  const task = taskOf({ parameters, settings: { steps: 50 }, items: 5 }, (node) => ({
    sent: [{ ...u, node: node(["add", "side", ["exp", ["negate", ["multiply", "rate", "i"]]]]) }],
    received: [v],
    outputs: [{ name: "price", value: node(["multiply", "scale", v.port]), at: node("spot"), fraction: 20 }],
    conditions: [
      {
        margin: node(["subtract", "steps", ["multiply", "rate", 100]]),
        over: [],
        failure: "the scheme is not stable",
        raise: { setting: "steps", key: "grid.steps" },
      },
    ],
  }));
  const solve = (sent) => streamModel(datapath)(sent, task.items).map(toBigints);
  const read = (csv) => readTable("data.csv", csv, problemColumns(parameters));
  return { task, wrapper: wrapKernel(folder, top), files: folder.files, solve, read };
}

test("the host program solves rows in batches as the model does, and refuses the same data", async () => {
  const { task, wrapper, files, solve, read } = squaring();
  const model = (csv) => runWhole(problemRows(task, solve, context), read(csv));
  const csv = "id,side,spot,rate\na,PUT,2,0.5\nb,1,0.3,\nc,,4,0.1\nd,call,,0\ne,-1.0,3.9,0.33\n";
  expect(model(csv).rows[0][0].toNumber()).toBeCloseTo(2 * (Math.exp(-1) - 1) ** 2, 1);

  const run = problemRun(task, wrapper, files, read(csv), context, { batch: 2, quietClocks: 1e9, optimise: true });
  const heard = [];
  expect(await runRtl(run, (...report) => heard.push(report))).toEqual(model(csv));
  expect(heard[0]).toEqual([1, 5, "rows checked"]);

  const cwd = scratchFolder(Object.fromEntries(run.files));
  const program = await makeHost(cwd, run.files, run.models, true);
  const host = (input, ...args) => spawnSync(program, args, { cwd, input, encoding: "utf8" });
  for (const args of [["--stalls", "3"], ["--window"]]) {
    const { stdout, stderr } = host(csv, ...args);
    expect(stdout).toBe(csvOf(model(csv)));
    expect(stderr).toMatch(/^Problems: 5; loads: 1; passes: 3;/m);
  }
  const defaults = defaultTable(problemColumns(task.parameters));
  expect(host("").stdout).toBe(csvOf(runWhole(problemRows(task, solve, context), defaults)));
  expect(host("spot\n").stdout).toBe("price\n");
  expect(host("", "--help").stdout).toContain("Column side: `call` or `put`; default call\nColumn scale: 2; default 2");

  for (const [bad, ...parts] of [
    ["rate\n0.1\n0.777\n", "row 2: the scheme is not stable", "set `grid.steps` to 78 or more"],
    ["spot\n4.01\n", "row 1: `price` is asked for at a place outside the grid"],
    ["spot,Rtae\n1,0\n", "there is no column `rate`", "rename `Rtae` to `rate`"],
    ["spot,Interest Rate\n1,0\n", "rename `Interest Rate` to `rate`"],
    ["id,spot\na,1\nTotal,1\n", "row 2 is labelled", "like a row of totals"],
    ["id,spot\na,1\nSource: the desk,\n", "row 2 holds only", "a note"],
    ["1,2\n3,4\n", "the header names none of the columns"],
    ["side\n0\n", "`0` is not a choice", "expected `call` or `put`"],
    ["side\nboth\n", "the design is specialised to `call` or `put`, and this is both"],
    ["scale\n3\n", "row 1, column `scale`: the design is specialised to 2, and this is 3"],
    ["spot\n10\n", "10 lies outside the declared range, [0, 9]"],
  ]) {
    const [{ message, help, span }] = failureOf(() => model(bad)).diagnostics;
    const { status, stdout, stderr } = host(bad, "--models", "nowhere");
    expect([status, stdout, span.file]).toEqual([2, "", "data.csv"]);
    for (const part of parts) for (const said of [`${message} ${help}`, stderr]) expect(said).toContain(part);
  }

  expect(existsSync(join(cwd, "pipewright-rescue.csv"))).toBe(false);
  expect(host(csv, "--output", "/dev/full").status).toBe(1);
  expect(readFileSync(join(cwd, "pipewright-rescue.csv"), "utf8")).toBe(csvOf(model(csv)));
});
