import fc from "fast-check";
import { expect, test } from "vitest";
import { printSpec } from "../../src/apps/fpcore/spec-text.js";
import { PipewrightError } from "../../src/spec/diagnostic.js";
import { convertCore } from "../../src/spec/fpcore/convert.js";
import { readCore, readForms } from "../../src/spec/fpcore/forms.js";
import { renderDiagnostics } from "../../src/spec/render.js";
import { kernelSpec } from "../support/specs.js";

const words = (text) => fc.constantFrom(...text.split(" "));
const NUMBERS = words("0 1 2 3 0.5 .5 1. 1e3 1e-300 1e300 1e999 1e-999 1e9999 007 1024 9007199254740993");
const DEBRIS = fc.oneof(
  words('( ) [ ] , ^ / - . e " \\ ; : # ! % _ µ − 𝑥 \u0301 \ud800 \0 \n \t __proto__ constructor'),
  fc.string({ unit: "binary", maxLength: 2 }),
);

/** Sound text, or the same with a few characters cut out or put in. */
const mutated = (texts) =>
  fc
    .tuple(texts, fc.array(fc.tuple(fc.nat(), fc.nat(3), fc.option(DEBRIS, { freq: 2 })), { maxLength: 2 }))
    .map(([text, edits]) =>
      edits.reduce((edited, [place, cut, put]) => {
        const at = place % (edited.length + 1);
        return edited.slice(0, at) + (put ?? "") + edited.slice(at + cut);
      }, text),
    );

/** Both outcomes must be common, or the generator has lost touch with the grammar. */
function fuzz(texts, numRuns, read) {
  const outcomes = { accepted: 0, refused: 0 };
  const property = fc.property(fc.oneof(texts, mutated(texts)), (text) => {
    try {
      read(text);
      outcomes.accepted++;
    } catch (error) {
      if (!(error instanceof PipewrightError)) throw error;
      expect(renderDiagnostics(error.diagnostics)).toMatch(/^error: /);
      expect(error.diagnostics.map(({ message }) => message).join()).not.toMatch(/undefined|NaN|\[object/);
      outcomes.refused++;
    }
  });
  fc.assert(property, { seed: 1, numRuns });
  expect(Math.min(outcomes.accepted, outcomes.refused)).toBeGreaterThan(numRuns / 50);
}

const expressions = (names) =>
  fc.letrec((tie) => ({
    any: fc.oneof(
      { maxDepth: 4 },
      fc.oneof(NUMBERS, words(names)),
      fc.tuple(tie("any"), words("+ - * / ^ < >= == != and or"), tie("any")).map((parts) => `(${parts.join(" ")})`),
      fc.tuple(words("- + not"), tie("any")).map((parts) => parts.join(" ")),
      fc.tuple(words("abs sqrt cbrt exp log sin cos tan atan normcdf"), tie("any")).map(([f, x]) => `${f}(${x})`),
      fc.tuple(words("min max if"), fc.array(tie("any"), { maxLength: 3 })).map(([f, all]) => `${f}(${all})`),
      fc.tuple(words(names), tie("any")).map(([name, offset]) => `${name}[-${offset}]`),
    ),
  })).any;

const kernelWith = (value, more = {}) =>
  kernelSpec({ inputs: { x: { range: [-1, 1] } }, outputs: { y: { value, error: 0.01 } }, ...more });

test("an expression gives a kernel or diagnostics", () => fuzz(expressions("x x y pi"), 300, kernelWith));

test("so does a quantity", () => {
  const units = words("Hz kHz MHz MHz MHz GHz mhz s µs GB/s Gb/s %");
  const quantities = fc
    .tuple(fc.oneof(NUMBERS, expressions("pi")), fc.constantFrom("", " ", "\u00a0"), units)
    .map((parts) => parts.join(""));
  fuzz(quantities, 250, (clock) => kernelWith("x", { clock }));
});

test("an FPCore gives a spec or diagnostics", () => {
  const list = (...parts) =>
    fc
      .tuple(...parts.map((part) => (typeof part === "string" ? fc.constant(part) : part)))
      .map((items) => `(${items.join(" ")})`);
  const atoms = fc.oneof(
    fc.constant("x"),
    words("x 2 0.5"),
    words("a PI E TRUE INFINITY -1 1/3 1/0 0x1.8p1 0x1p99999 #f"),
    NUMBERS,
  );
  const { term } = fc.letrec((tie) => ({
    term: fc.oneof(
      { maxDepth: 3 },
      atoms,
      list(words("+ - * / pow fmin hypot atan2 < == and"), tie("term"), tie("term")),
      list(words("- fabs sqrt exp log log1p tanh floor not f cast"), tie("term")),
      list("if", list(words("< != >="), tie("term"), tie("term")), tie("term"), tie("term")),
      list(words("let let*"), list(list("a", tie("term"))), tie("term")),
      list(words("while while*"), list("< a", atoms), list(list("a 0", tie("term"))), tie("term")),
      list("! :precision binary32", tie("term")),
      list("digits", atoms, atoms, atoms),
    ),
  }));
  const precondition = fc.oneof(
    { arbitrary: fc.constant("(<= 1 x 2)"), weight: 4 },
    list("<", atoms, "x", atoms),
    list("and (<= 1 x 2)", term),
  );
  fuzz(list("FPCore f (x) :pre", precondition, term), 600, (text) => {
    const core = readCore(readForms("a.fpcore", text)[0] ?? readForms("", "()")[0]);
    const settings = { name: "f", device: "xc7a200t", clock: "150 MHz", error: "1", heading: [] };
    kernelSpec(printSpec({ ...convertCore(core, new Map([["f", core]])), ...settings }));
  });
});
