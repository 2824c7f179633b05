import { expect, test } from "vitest";
import { readNumberTable } from "../../../src/apps/multivariate-gaussian/numbers.js";
import { readSymmetric } from "../../../src/apps/multivariate-gaussian/read-matrix.js";
import { failureOf } from "../../support/specs.js";

const field = { text: { value: "a.csv" }, attempt: (work) => work() };
const tableOf = (text) => readNumberTable(field, undefined, { readRelative: (file) => ({ file, text }) });

test.each([
  ["Covariance of returns\n\n4,0.5\n0.5,1\n", undefined],
  ["Covariance;;\n;A;B\nA;4;0,5\nB;;1\n;;\n", ["A", "B"]],
  ["# daily, 2024\nA\t4\nB\t50%\t1\n", ["A", "B"]],
  [",,,\n,,A,B,\n,A,4,,\n,B,0.5,1,\n", ["A", "B"]],
  ["#,A,B\nA,4,0.5\nB,0.5,1\n", ["A", "B"]],
  ["A,B,asset,Remarks\n4,0.5,A,checked\n0.5,1,B,\n", ["A", "B"]],
  ["0,1\n4,0.5\n0.5,1\n", ["0", "1"]],
  ["4.0e+00 5.0e-01\n5.0e-01 1.0e+00\n", undefined],
])("%j is the same matrix", (text, names) => {
  const read = readSymmetric(tableOf(text), false);
  expect([read.matrix.flatMap((row) => [...row]), read.names]).toEqual([[4, 0.5, 0.5, 1], names]);
});

test.each([
  ["day,A,B\nMon,1,2\nTue,3,4\nTotal,4,6\n", "row 3 is labelled `Total`"],
  ["0.1,x\n0.2,0.3\n", "row 1, column 2: `x` is not a number"],
  ["day,A,B\n2024-01-01,NaN,NaN\n2024-01-02,1,2\n", "row 1, column `A`: `NaN` is not a number"],
  ["A,B\n1,n/a\n2,n/a\n", "row 1, column `B`: `n/a` is not a number"],
])("%j is refused", (text, message) => expect(failureOf(() => tableOf(text)).message).toContain(message));

test("a missing first entry does not make its row a header", () => {
  expect(failureOf(() => readSymmetric(tableOf(",0.5\n0.6,1\n"), false)).message).toContain("(1, 1) is missing");
});
