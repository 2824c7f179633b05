import fc from "fast-check";
import { expect, test } from "vitest";
import { readTable, TableReader } from "../../src/apps/read-table.js";
import { Rational } from "../../src/numbers/rational.js";
import { FileDecoder } from "../../src/spec/encoding.js";
import { decodeText } from "../../src/tools/disk.js";
import { failureOf } from "../support/specs.js";

const column = (name, more = {}) => ({ name, low: Rational.parse("-1e7"), high: Rational.parse("1e7"), ...more });
const OPTIONS = ["strike", "volatility"].map((name) => column(name, { default: Rational.ONE }));
const tableOf = (file, columns = OPTIONS) => readTable("a.csv", decodeText(Buffer.from(file), "a.csv"), columns);
const read = (file, columns) => tableOf(file, columns).rows.map((row) => row.map((value) => value.toNumber()));
const CLEAN = "strike,volatility\n1234,0.25\n-2,0.5\n";
const utf16 = (text) => Buffer.from(text, "utf16le");

test.each([
  `\ufeff${CLEAN}`,
  utf16(`\ufeff${CLEAN}`),
  utf16(CLEAN),
  utf16(CLEAN).swap16(),
  Buffer.from("caf\xe9;strike;volatility\r\n\x80;1\xa0234;0,25\r\n;\x962;0,5", "latin1"),
  CLEAN.replaceAll("\n", "\r"),
  "sep=;\nstrike;volatility\n1.234;0,25\n-2;0,5\n",
  "strike\tvolatility\n1,234\t0.25\n−2\t.5\n",
  'strike,volatility\n"1,234",25%\n(2),50.0 %\n',
  "strike   volatility\n1234 0.25\n-2 0.5\n",
  'Options, by strike\n# made up\n\n, Volatility ,STRIKE,\n0,0.25,1234,\n,,,\n\n1,"0.5",-2,,\n',
  '# strike,volatility,note\n1234,0.25,"a;\n""b"""\n-2,0.5,5" disk\n',
  "day;strike;volatility\n01.02.2024;1'234;0.25\n02.02.2024;-2;0.5\n",
])("form %# gives the clean file's rows", (file) => {
  expect(read(file)).toEqual([
    [1234, 0.25],
    [-2, 0.5],
  ]);
});

test.each([
  ["strike;volatility\n1.234;1\n", "row 1, column `strike`: `1.234` is ambiguous"],
  ['strike,volatility\n"1,234",1\n', "`1,234` is ambiguous"],
  ["strike;volatility\n0,5;0.5\n", "`0.5` does not go with `0,5`"],
  ["strike,volatility,\n1,234,5\n", "row 1 has 3 values, but the header has 2"],
  ["strike,volatilty\n1,1\n", "there is no column `volatility`"],
  ["strike,vol\n1,1\n", "there is no column `volatility`"],
  ["strike,Volatility (%)\n1,1\n", "there is no column `volatility`"],
  ["Strike Price,volatility\n1,1\n", "there is no column `strike`"],
  ["Strike,STRIKE\n1,1\n", "the column `strike` is given twice"],
  ["id,strike\na,1\nb,2\nTotal,3\n", "row 3 is labelled `Total`"],
  ["id,strike\na,1\nSource: the desk,\n", "row 2 holds only `Source: the desk`"],
  ["Title\nstrike\n\n2e7\n", "row 1, column `strike`: 2e7 lies outside"],
  ["PK\x03\x04", "a.csv is a spreadsheet"],
  ["strike\n1\0\0\0\0", "a.csv is a binary file"],
])("%j is refused", (file, message) => expect(failureOf(() => read(file)).message).toContain(message));

test("a default beside a column that nothing reads is warned of", () => {
  const messages = (file) => tableOf(file).warnings?.map(({ message }) => message);
  expect(messages("strike,sigma\n1,2\n")).toEqual([
    "nothing reads `sigma`, and the spec's value is used for `volatility`",
  ]);
  expect(messages("volatility: 2\nstrike,\n1,\n")).toHaveLength(1);
  expect(messages("strike\n1\n")).toBeUndefined();
});

test("a row of defaults needs quotes", () => expect(read('strike,volatility\n,\n"",""\n')).toEqual([[1, 1]]));

test("case tells two columns apart", () => expect(read("T,t\n1,2\n", [column("t"), column("T")])).toEqual([[2, 1]]));

test("one column may have decimal commas", () => expect(read("x\n0,5\n2\n", [column("x")])).toEqual([[0.5], [2]]));

test("an observation may be empty", () => {
  const [y, z] = ["y", "z"].map((name) => column(name, { whenEmpty: Rational.ZERO }));
  expect(read("Title\n\ny\n3\n\n4\n\n", [y]).flat()).toEqual([3, 1, 0, 0, 4, 1]);
  expect(read("y;z\n;\n\n4;\n", [y, z]).flat()).toEqual([0, 0, 0, 0, 4, 1, 0, 0]);
});

test("a file may be cut anywhere", () => {
  const rows = Array.from({ length: 800 }, (_, at) => `"é€\r\n${"n".repeat(90)}";${at},5\r\n`);
  const text = `\ufeffnote;strike\r\n${rows.join("")}`;
  const agrees = (bytes, size) => {
    const [decoder, reader] = [new FileDecoder("a.csv"), new TableReader("a.csv", OPTIONS)];
    const found = [];
    for (let at = 0; at <= bytes.length; at += size) {
      const isLast = at + size > bytes.length;
      const batch = reader.read(decoder.decode(bytes.subarray(at, at + size), isLast), isLast);
      found.push(...batch.rows.map((row, k) => `${row[0].toNumber()} on ${batch.spanOfRow(k).line}`));
    }
    expect(found).toEqual(rows.map((_, at) => `${at + 0.5} on ${2 * at + 2}`));
  };
  const files = fc.constantFrom(Buffer.from(text), utf16(text));
  fc.assert(fc.property(files, fc.integer({ min: 11, max: 300 }), agrees), { seed: 1, numRuns: 6 });
});
