import { describe, expect, test } from "vitest";
import { failureOf, kernelSpec, renderedFailureOf } from "../support/specs.js";

const HEAD = "name: filter\nkind: kernel\ndevice: xc7a200t\nclock: 200 MHz\ninputs:\n  x: { range: [-1, 1] }\n";
const VALID = `${HEAD}outputs:\n  y: { value: x^2, error: 0.01 }\n`;

const shown = (text, ...overrides) => `\n${renderedFailureOf(() => kernelSpec(text, ...overrides))}\n`;
const marked = (text) =>
  failureOf(() => kernelSpec(text)).diagnostics.map(({ span }) => [
    span.line,
    span.lineText.substr(span.column - 1, span.length),
  ]);

test("one reading shows every error, in order", () => {
  const text = `name: filter
kind: kernel
device: xc7a200
clock: 200 Mhz
constants:
  gain: 3
inputs:
  x: { rnage: [-1, 1] }
  z: { range: [1, -1] }
outputs:
  y:
    value: gian * x / (z - 1) + x / (gain - 3)
    error: 0
rounding: truncated
`;
  expect(shown(text)).toMatchInlineSnapshot(`
    "
    error: unknown device \`xc7a200\`
      --> spec.yaml:3:9
       |
     3 | device: xc7a200
       |         ^^^^^^^
       = help: did you mean \`xc7a200t\`? (or give the path of a device file)

    error: unknown unit \`Mhz\`
      --> spec.yaml:4:12
       |
     4 | clock: 200 Mhz
       |            ^^^
       = help: did you mean \`MHz\`?

    error: unknown key \`rnage\`
      --> spec.yaml:8:8
       |
     8 |   x: { rnage: [-1, 1] }
       |        ^^^^^
       = help: did you mean \`range\`?

    error: the range of \`z\` is reversed
      --> spec.yaml:9:15
       |
     9 |   z: { range: [1, -1] }
       |               ^^^^^^^
       = help: write the lower end first: [-1, 1]

    error: unknown name \`gian\`
      --> spec.yaml:12:12
       |
    12 |     value: gian * x / (z - 1) + x / (gain - 3)
       |            ^^^^
       = help: did you mean \`gain\`?

    error: division by zero
      --> spec.yaml:12:37
       |
    12 |     value: gian * x / (z - 1) + x / (gain - 3)
       |                                     ^^^^^^^^^^ is 0

    error: the error limit of \`y\` must be above zero
      --> spec.yaml:13:12
       |
    13 |     error: 0
       |            ^
       = help: for an exact result, give a limit far below its last place

    error: \`rounding\` cannot be \`truncated\`
      --> spec.yaml:14:11
       |
    14 | rounding: truncated
       |           ^^^^^^^^^
       = help: did you mean \`truncate\`?
    "
  `);
});

test("an unquoted offset or comma inside braces gets a hint", () => {
  expect(shown(`${HEAD}outputs:\n  y: { value: x[-1] + x[1], error: 0.01 }\n`)).toMatchInlineSnapshot(`
    "
    error: inside YAML braces or brackets, \`[\` starts a list
      --> spec.yaml:8:16
       |
     8 |   y: { value: x[-1] + x[1], error: 0.01 }
       |                ^^^^ not read as a stream offset
       = help: put the whole value in quotes, or write it on a line of its own without the braces
    "
  `);
  expect(shown(`${HEAD}outputs:\n  y: { value: min(x, 0), error: 0.01 }\n`)).toMatchInlineSnapshot(`
    "
    error: inside YAML braces or brackets, a comma ends the value
      --> spec.yaml:8:20
       |
     8 |   y: { value: min(x, 0), error: 0.01 }
       |                    ^ not read as part of the call
       = help: put the whole value in quotes, or write it on a line of its own without the braces
    "
  `);
});

test("an error in --set points at the flag", () => {
  expect(shown(VALID, "outputs.y.value=x + w", "budgt.lut=5", "clock", "inputs.x.range.2=1")).toMatchInlineSnapshot(`
    "
    error: expected \`path.to.key=value\`
      --> command line:1:7
       |
     1 | --set clock
       |       ^^^^^
       = help: for example, --set budget.lut=5000 or --set program.0.repeat=10

    error: unknown key \`budgt\`
      --> command line:1:7
       |
     1 | --set budgt.lut=5
       |       ^^^^^
       = help: did you mean \`budget\`?

    error: the list has no item \`2\`
      --> command line:1:22
       |
     1 | --set inputs.x.range.2=1
       |                      ^
       = help: it has 2 items, numbered from 0

    error: unknown name \`w\`
      --> command line:1:27
       |
     1 | --set outputs.y.value=x + w
       |                           ^
       = help: expected \`x\` or \`y\`
    "
  `);
});

test("a long line is cut down to the place of the error", () => {
  const lines = shown(VALID, `outputs.y.value=${"x + ".repeat(500)}oops${" + x".repeat(500)}`).split("\n");
  expect(Math.max(...lines.map((line) => line.length))).toBeLessThan(140);
  expect(lines[4].indexOf("oops")).toBe(lines[5].indexOf("^^^^"));
});

describe("the carets are under the culprit", () => {
  test.each([
    ["plain", "x + oops", 9],
    ["plain over lines", "x +\n      2*x +\n\n        oops", 12],
    ["single quotes", "'x +\n      oops'", 10],
    ["double quotes with escapes", '"\\x78\\t+\\u0020x\\n+ \\\n      oops"', 10],
    ["folded", ">-  # note\n      x +\n      x + oops\n", 11],
    ["literal", "|\n      x +\n\n        oops + x\n", 12],
    ["anchored", "&shared  oops", 9],
  ])("%s", (_, value, line) => {
    const text = `${HEAD}outputs:\n  y:\n    value: ${value}\n    error: 1\n`;
    expect(marked(text)).toEqual([[line, "oops"]]);
    expect(marked(`\uFEFF${text.replaceAll("\n", "\r\n")}`)).toEqual([[line, "oops"]]);
  });

  test("JSON", () => {
    const head = '{"kind":"kernel","device":"xc7a200t","clock":"1 MHz","inputs":{"x":{"range":[0,1]}},\n';
    expect(marked(`${head}\t"outputs":{"y":{"value":"x \\/ 2 + oops","error":1e-3}}}`)).toEqual([[2, "oops"]]);
  });
});

describe("bad YAML", () => {
  const bomb = Array.from({ length: 12 }, (_, k) => `a${k + 1}: &a${k + 1} [${Array(9).fill(`*a${k}`)}]`).join("\n");
  test.each([
    ["", "the file is empty"],
    ["- a\n- b", "expected lines of `key: value`"],
    ["a: [1, 2", "invalid YAML"],
    ["a:\n\tb: 1\nc:\n  d: 1", "invalid YAML: tabs"],
    [`${VALID}---\n${VALID}`, "more than one YAML document"],
    [`${VALID}clock: 1 MHz`, "`clock` is given twice"],
    ["a: &a [*a]", "unknown alias"],
    [`a0: &a0 1\n${bomb}`, "the aliases expand"],
    [`a: ${"[".repeat(5000)}${"]".repeat(5000)}`, "nested more than"],
    [`${VALID}[a]: 1`, "a key must be a plain name"],
  ])("case %#", (text, message) => expect(failureOf(() => kernelSpec(text)).message).toContain(message));
});
