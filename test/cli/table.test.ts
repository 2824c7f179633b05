import fc from "fast-check";
import { expect, test } from "vitest";
import { readTable } from "../../src/apps/read-table.js";
import { decimalOf } from "../../src/cli/table.js";
import { Rational } from "../../src/numbers/rational.js";
import { failureOf, renderedFailureOf } from "../support/specs.js";

const COLUMNS = [
  { name: "x", low: Rational.ZERO, high: Rational.parse("0.3") },
  { name: "level", low: Rational.parse("-1"), high: Rational.parse("1"), fraction: 30 },
];
const read = (text) => readTable("data.csv", text, COLUMNS).rows.map((row) => row.map(String));

test("columns are found by name, and values are exact", () => {
  expect(read('note, level ,x\r\n"a, b",-0.5,0.1\r\n\r\nc,1,"2e-1"\n')).toEqual([
    ["1/10", "-1/2"],
    ["1/5", "1"],
  ]);
});

test("what a double prints is taken for what it meant", () => {
  expect(read(`x,level\n${0.1 + 0.2},${2 ** -30}`)).toEqual([["3/10", `1/${2 ** 30}`]]);
});

test.each([
  ["", "data.csv is empty"],
  ["x,levle\n", "there is no column `level`"],
  ["x,level,x\n", "the column `x` is given twice"],
  ["x,level\n0,0\n0,1,5", "row 2 has 3 values, but the header has 2"],
  ["x,level\n0.3000000000000003,0", "row 1, column `x`: 0.3000000000000003 lies outside the declared range, [0, 0.3]"],
  ["x,level\n-1e-300,0", "row 1, column `x`: -1e-300 lies outside"],
  ["x,level\n0,0.1", "row 1, column `level`: 0.1 is not a multiple of 2^-30"],
  ["x,level\n,0", "row 1, column `x`: the value is missing"],
  ["x,level\nNaN,0", "row 1, column `x`: `NaN` is not a number"],
  ['x,level\n"0,0', "data.csv is not valid CSV"],
])("%j is refused", (text, message) => expect(failureOf(() => read(text)).message).toContain(message));

test("an error shows its cell", () => {
  expect(`\n${renderedFailureOf(() => read("x,level\n0,0\n\n0.1, 1.5\n"))}\n`).toMatchInlineSnapshot(`
    "
    error: row 2, column \`level\`: 1.5 lies outside the declared range, [-1, 1]
      --> data.csv:4:6
       |
     4 | 0.1, 1.5
       |      ^^^
       = help: the design is proved only inside it: mend the data, or widen the range of \`level\`
    "
  `);
});

test("a fixed-point value is printed exactly", () => {
  const roundTrips = (word, fraction) => {
    const value = Rational.fixed(word, fraction);
    expect(Rational.parse(decimalOf(value))).toEqual(value);
  };
  fc.assert(fc.property(fc.bigInt(-(2n ** 80n), 2n ** 80n), fc.integer({ min: -9, max: 90 }), roundTrips), { seed: 3 });
});
