import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { readTable } from "../../../src/apps/read-table.js";
import { decimalOf } from "../../../src/cli/table.js";
import { list, string } from "../../../src/emit/host/c-text.js";
import { prologueTable, quantityTable } from "../../../src/emit/host/numbers.js";
import { seededRandom } from "../../../src/numbers/random.js";
import { Rational } from "../../../src/numbers/rational.js";
import { PipewrightError } from "../../../src/spec/diagnostic.js";
import { randomCircuit } from "../../circuit/trial-circuits.js";
import { runOn } from "../../support/scratch.js";

const SOURCES = ["error.c", "integer.c", "number.c", "settings.c"];

/** Runs C against the host's arithmetic, and gives the lines that it prints. */
async function printedBy(tables, statements) {
  const names = [...SOURCES, "design.h", "integer.h", "pipewright.h"];
  const files = Object.fromEntries(names.map((name) => [name, readFileSync(`host/${name}`, "utf8")]));
  const main = `#include "pipewright.h"\n${tables}\nint main(void) { pw_pool pool = {0}; pw_error error; ${statements} }`;
  const compile = ["cc", "-std=c11", "-o", "trial", "trial.c", ...SOURCES, "-lm"];
  return (await runOn({ ...files, "trial.c": main }, compile, ["./trial"])).trimEnd().split("\n");
}

test("decimals become words and words decimals exactly as in `run`, at any width", async () => {
  const third = Rational.of(1n, 3n);
  const [one, huge] = [Rational.ONE, Rational.fixed(1n, -140)];
  const columns = [
    [{ low: one.negate(), high: one }, { fraction: 3 }],
    [{ low: third.negate(), high: third }, { fraction: 200 }],
    [
      { low: Rational.ZERO, high: huge },
      { fraction: -7, rounding: "down" },
    ],
    [
      { low: huge.negate(), high: one },
      { fraction: 31, rounding: "down" },
    ],
    [{ low: third.negate(), high: one, fraction: 40 }, { fraction: 64 }],
    [{ low: huge.negate(), high: huge, fraction: -2 }, { fraction: -2 }],
  ];
  const random = seededRandom(7);
  const digits = (most) => Array.from({ length: 1 + random() * most }, () => Math.floor(10 * random())).join("");
  const sign = () => (random() < 0.5 ? "-" : "");
  const cells = [
    ...["0", "-0", "1", "-1.", "+.5", "0.0625", "-0.0625", "-0.1875", "1e-999", "-1e-999", "1e999", "12E+0001", "-8"],
    ...["1.0000000000000008", "1.000000000000001", "-1.0000000000000002", "0.3333333333333334", "-0.33333333333333337"],
    ...[".", "-", "1e", "1e1000", "e5", "0x1", "nan", "1 2", "1..", "--1", `0.${"1".repeat(1999)}`],
    ...Array.from({ length: 60 }, () => `${sign()}0.${digits(90)}`),
    ...Array.from({ length: 60 }, () => `${sign()}${digits(30)}.${digits(9)}e${sign()}${digits(1)}`),
    ...Array.from({ length: 30 }, () => `${sign()}${Math.floor(random() * 2 ** 40) / 2 ** 40}`),
  ];
  const expected = columns.flatMap(([declared, { fraction, rounding }]) =>
    cells.map((cell) => {
      try {
        const [[value]] = readTable("data", `x\n${cell}\n`, [{ name: "x", ...declared }]).rows;
        return decimalOf(Rational.fixed(rounding ? value.floor(fraction) : value.round(fraction), fraction));
      } catch (error) {
        if (error instanceof PipewrightError) return "refused";
        throw error;
      }
    }),
  );
  const quantities = columns.map(([declared, conversion]) => quantityTable({ name: "x", ...declared }, conversion));
  const printed = await printedBy(
    `const pw_quantity quantities[] = {${quantities}}; const char *cells[] = {${cells.map(string)}};`,
    `for (int q = 0; q < ${columns.length}; q++) for (int c = 0; c < ${cells.length}; c++) {
       pw_integer word;
       bool ok = pw_parse_word(&pool, cells[c], &quantities[q], &word, &error);
       puts(ok ? pw_decimal(&pool, word, quantities[q].fraction) : "refused");
     }`,
  );
  expect(printed).toEqual(expected);
  expect(new Set(expected).size).toBeGreaterThan(200);
});

test("prologues follow the meaning of every cell, on words past 128 bits", async () => {
  const trials = Array.from({ length: 30 }, (_, seed) => randomCircuit(seed, { widest: 200, rows: 8 }));
  const wide = { low: Rational.fixed(-1n, -300), high: Rational.fixed(1n, -300), value: Rational.ZERO };
  const prologues = trials.map(({ circuit }, at) => {
    const parameters = circuit.inputs.map((_, k) => ({ name: `p${at}_${k}`, ...wide, format: { fraction: 0 } }));
    return prologueTable({ parameters, circuit });
  });
  const steps = trials.flatMap(({ inputs }, at) =>
    inputs.flatMap((row) => [
      ...row.map((word, k) => `pw_set_parameter(&settings, "p${at}_${k}", "${word}", &error);`),
      `show(&pool, &settings, ${at});`,
    ]),
  );
  const printed = await printedBy(
    `const pw_design design = {.prologues = ${list("pw_prologue", prologues)}};
     void show(pw_pool *pool, pw_settings *settings, size_t at) {
       const pw_integer *values = pw_evaluate_prologue(pool, settings, at);
       const pw_prologue *prologue = &design.prologues.at[at];
       for (size_t k = 0; k < prologue->registers.count; k++) puts(pw_decimal(pool, values[prologue->registers.at[k].cell], 0));
     }`,
    `pw_settings settings; pw_settings_open(&settings, &design); ${steps.join("\n")}`,
  );
  expect(printed).toEqual(trials.flatMap(({ expected }) => expected.flat().map(String)));
  expect(printed.some((word) => word.length > 45)).toBe(true);
});

test("any text stays text in C", async () => {
  const texts = ['"; exit(1); /* ??/ %n \\', "π1\t", "x".repeat(5000)];
  expect(await printedBy("", texts.map((text) => `puts(${string(text)});`).join(""))).toEqual(texts);
});
